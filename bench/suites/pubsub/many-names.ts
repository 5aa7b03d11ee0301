/** Work that must cost the same however many other names a bus has. */
import type { EventBus } from "@corbel/pubsub";
import { milliseconds } from "../../harness/measure.js";
import type { Row } from "../../harness/suite.js";

const STEPS = 10_000;

function scaleRow(name: string, fill: (bus: EventBus, n: number) => void, step: (bus: EventBus) => void): Row {
  const time = async (size: number): Promise<number> => {
    const bus = new (await import("@corbel/pubsub")).EventBus();
    for (let n = 0; n < size; n++) fill(bus, n);
    const run = (): undefined => {
      for (let i = 0; i < STEPS; i++) step(bus);
    };
    return (await milliseconds({ run, passes: 8 })).value;
  };
  return {
    name: `${name}, among 70,000 against 100`,
    unit: { label: "times as long", better: "lower" },
    target: { value: 3 },
    rounds: 1,
    contenders: {
      async corbel() {
        const few = await time(100);
        return { value: (await time(70_000)) / few };
      },
    },
  };
}

const handler = (): void => {};

export const manyNamesRows: Row[] = [
  scaleRow(
    "subscribe to one name and leave",
    (bus, n) => bus.subscribe(`user.${n}`, handler),
    (bus) => bus.subscribe("reply", handler).unsubscribe(),
  ),
  scaleRow(
    "publish to one prefix",
    (bus, n) => bus.subscribeAll(handler, { prefix: `user.${100_000 + n}.` }),
    (bus) => bus.publish("user.100007.renamed"),
  ),
];

import { AsyncLocalStorage } from "node:async_hooks";
import { millionPerSecond } from "../../harness/measure.js";
import { type Measurement, MILLION_PER_SECOND, type Row } from "../../harness/suite.js";

const MESSAGES = 10_000;
const BURST = 100;

/** Gives a function that publishes a burst of messages, and resolves when `listener` has handled them. */
type Connect = (listener: (n: number) => Promise<void>) => Promise<() => Promise<unknown>>;

const corbel: Connect = async (listener) => {
  const topic = new (await import("@corbel/pubsub")).Topic<number>();
  topic.listen(listener);
  return () => {
    for (let n = 0; n < BURST; n++) topic.publish(n);
    return topic.idle();
  };
};

const emittery: Connect = async (listener) => {
  const emitter = new (await import("emittery")).default<{ message: number }>();
  emitter.on("message", listener);
  return () => Promise.all(Array.from({ length: BURST }, (_, n) => emitter.emit("message", n)));
};

/** With a storage, each burst is published as another tenant, and the answer shows that the listener saw the right one. */
async function measure(connect: Connect, storage?: AsyncLocalStorage<number>): Promise<Measurement> {
  let total = 0;
  const publishBurst = await connect(async (n) => {
    total += n * (storage?.getStore() ?? 1);
  });
  return millionPerSecond(MESSAGES, {
    passes: 11,
    run: async () => {
      total = 0;
      for (let tenant = 0; tenant < MESSAGES / BURST; tenant++) {
        await (storage === undefined ? publishBurst() : storage.run(tenant, publishBurst));
      }
      return total;
    },
  });
}

function listenRow(name: string, storage: () => AsyncLocalStorage<number> | undefined): Row {
  return {
    name,
    unit: MILLION_PER_SECOND,
    contenders: { corbel: () => measure(corbel, storage()), emittery: () => measure(emittery, storage()) },
  };
}

export const listenRows: Row[] = [
  listenRow("listen, in bursts of 100", () => undefined),
  listenRow("listen, with an AsyncLocalStorage in use", () => new AsyncLocalStorage()),
];

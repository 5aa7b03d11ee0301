import { setImmediate } from "node:timers/promises";
import type { StreamOptions } from "@corbel/pubsub";
import { bytesInUse, millionPerSecond } from "../../harness/measure.js";
import { BYTES, type Measurement, MILLION_PER_SECOND, type Row } from "../../harness/suite.js";

const MESSAGES = 1_000_000;

/** Messages in a pass of the rows that read as they publish. */
const FLOW = 30_000;

/** A new emitter with one async iterator on it. */
interface Pipe {
  emit(n: number): unknown;
  /** As `emit`, but the way that a producer who awaits each message would call it. */
  send(n: number): unknown;
  /** Reads `count` messages, and gives their sum. */
  sum(count: number): Promise<number>;
}

async function sum<Item>(items: AsyncIterable<Item>, count: number, unwrap: (item: Item) => number): Promise<number> {
  let total = 0;
  let left = count;
  for await (const item of items) {
    total = (total + unwrap(item)) | 0;
    if (--left === 0) break;
  }
  return total;
}

async function corbelPipe(options?: StreamOptions<number>): Promise<Pipe> {
  const topic = new (await import("@corbel/pubsub")).Topic<number>();
  const stream = topic.stream(options);
  return { emit: (n) => topic.publish(n), send: (n) => topic.send(n), sum: (count) => sum(stream, count, (n) => n) };
}

async function emitteryPipe(): Promise<Pipe> {
  const emitter = new (await import("emittery")).default<{ message: number }>();
  const iterator = emitter.events("message");
  const emit = (n: number): Promise<void> => emitter.emit("message", n);
  return { emit, send: emit, sum: (count) => sum(iterator, count, (n) => n) };
}

async function nodePipe(): Promise<Pipe> {
  const { EventEmitter } = await import("node:events");
  const emitter = new EventEmitter();
  const iterator = EventEmitter.on(emitter, "message");
  const emit = (n: number): boolean => emitter.emit("message", n);
  return { emit, send: emit, sum: (count) => sum(iterator, count, (args) => args[0]) };
}

/** No emitter at all: what `await` and `for await` cost by themselves, which no contender can beat. */
async function emptyPipe(): Promise<Pipe> {
  let next = 0;
  const iterator = { next: async () => ({ value: next++, done: false }), [Symbol.asyncIterator]: () => iterator };
  const emit = (): void => {};
  return { emit, send: emit, sum: (count) => sum<number>(iterator, count, (n) => n) };
}

function streamRow(name: string, produce: (pipe: Pipe) => Promise<void>): Row {
  const measure = (setup: () => Promise<Pipe>) => (): Promise<Measurement> =>
    millionPerSecond(FLOW, {
      setup,
      passes: 8,
      run: async (pipe) => (await Promise.all([pipe.sum(FLOW), produce(pipe)]))[0],
    });
  return {
    name,
    unit: MILLION_PER_SECOND,
    target: { ratio: 1.5 },
    rounds: 2,
    against: ["emittery", "events.on"],
    contenders: {
      corbel: measure(corbelPipe),
      emittery: measure(emitteryPipe),
      "events.on": measure(nodePipe),
      "empty loop": measure(emptyPipe),
    },
  };
}

async function emitInBursts(pipe: Pipe, count = FLOW): Promise<void> {
  for (let n = 0; n < count; n++) {
    pipe.emit(n);
    if (n % 1000 === 999) await setImmediate();
  }
}

function readBacklog(setup: () => Promise<Pipe>): Promise<Measurement> {
  const run = (pipe: Pipe): Promise<number> => {
    for (let n = 0; n < MESSAGES; n++) pipe.emit(n);
    return pipe.sum(MESSAGES);
  };
  return millionPerSecond(MESSAGES, { setup, run, passes: 2 });
}

const stalled: Pipe[] = [];

async function growthWhenStalled(pipe: Pipe): Promise<Measurement> {
  stalled.push(pipe);
  await emitInBursts(pipe, 100_000);
  const before = await bytesInUse();
  await emitInBursts(pipe, MESSAGES);
  return { value: Math.max(0, (await bytesInUse()) - before) / MESSAGES };
}

export const streamRows: Row[] = [
  streamRow("stream, in bursts of 1,000", emitInBursts),
  streamRow("stream, awaiting each", async (pipe) => {
    for (let n = 0; n < FLOW; n++) await pipe.send(n);
  }),
  {
    name: "stream a million, all published before any is read",
    unit: MILLION_PER_SECOND,
    target: { ratio: 1.5 },
    note: "emittery is left out: it shifts an array at each read, which takes quadratic time at this size.",
    contenders: {
      corbel: () => readBacklog(() => corbelPipe({ buffer: Infinity })),
      "events.on": () => readBacklog(nodePipe),
    },
  },
  {
    name: "stalled reader, growth for each message",
    unit: BYTES,
    target: { value: 0.1 },
    against: [],
    rounds: 1,
    note:
      "After 100,000 unread messages, a million more are published. Corbel's stream has the default buffer and drops " +
      'the oldest; under `"wait"` it would stop the producer instead. The peers have no bound.',
    contenders: {
      corbel: async () => growthWhenStalled(await corbelPipe({ overflow: "drop-oldest" })),
      emittery: async () => growthWhenStalled(await emitteryPipe()),
      "events.on": async () => growthWhenStalled(await nodePipe()),
    },
  },
];

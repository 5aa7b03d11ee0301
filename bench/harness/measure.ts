import { setImmediate } from "node:timers/promises";
import type { Measurement } from "./suite.js";

type Answer = Measurement["answer"];

export interface Work<State> {
  /** Runs before each pass, off the clock. */
  setup?: () => State | Promise<State>;
  /** One pass, best between 10 and 200 ms. What the last pass returns is the answer. */
  run: (state: State) => Answer | Promise<Answer>;
  /** How many passes follow the first. A third of them all only warm up. Many short ones are best. Default: 4. */
  passes?: number;
}

/** Lets each of the other contenders run a pass. contender.mjs provides it. */
const nextTurn: (() => Promise<void>) | undefined = Reflect.get(globalThis, Symbol.for("corbel.bench.nextTurn"));

/** The time of the fastest pass, and how each timed pass compares with it. */
export async function milliseconds<State = undefined>({ setup, run, passes = 4 }: Work<State>): Promise<Measurement> {
  const times: number[] = [];
  let answer: Answer;
  for (let pass = 0; pass <= passes; pass++) {
    await nextTurn?.();
    const state = (await setup?.()) as State;
    const start = performance.now();
    answer = await run(state);
    times.push(performance.now() - start);
  }
  const timed = times.slice(Math.round(times.length / 3));
  const value = Math.min(...timed);
  return { value, answer, factors: timed.map((time) => time / value) };
}

/** Millions of operations a second in the fastest pass, where a pass makes `operations` of them. */
export async function millionPerSecond<State = undefined>(operations: number, work: Work<State>): Promise<Measurement> {
  const { value, answer, factors } = await milliseconds(work);
  return { value: operations / value / 1000, answer, factors: factors?.map((factor) => 1 / factor) };
}

/** Bytes in use on the heap and in array buffers, after a collection. */
export async function bytesInUse(): Promise<number> {
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    globalThis.gc?.();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const retained: unknown[] = [];

/** The memory that the result of `build` holds, for each of its `count` elements. Make the elements beforehand. */
export async function bytesEach(count: number, build: () => unknown): Promise<Measurement> {
  const before = await bytesInUse();
  retained.push(build, await build());
  return { value: ((await bytesInUse()) - before) / count };
}

/** The longest time, in milliseconds, for which `work` kept the event loop from turning. */
export async function longestStall(work: () => Promise<Answer>): Promise<Measurement> {
  let longest = 0;
  let running = true;
  const watch = async (): Promise<void> => {
    while (running) {
      const before = performance.now();
      await setImmediate();
      longest = Math.max(longest, performance.now() - before);
    }
  };
  const watching = watch();
  const answer = await work().finally(() => {
    running = false;
  });
  await watching;
  return { value: longest, answer };
}

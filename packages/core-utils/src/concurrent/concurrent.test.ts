import { getEventListeners } from "node:events";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import {
  everyConcurrent,
  filterConcurrent,
  forEachConcurrent,
  groupBy,
  groupByConcurrent,
  Limiter,
  mapConcurrent,
  range,
  reduceConcurrent,
  sleep,
  someConcurrent,
  streamConcurrent,
} from "../index.js";
import { deferred } from "../internal/promises.js";
import { counter, digits, isEven } from "../testing/laws.js";

/** A task whose calls the test settles by hand. */
function byHand() {
  const calls = [];
  const fn = (_, call) => {
    calls[call.index] = { ...deferred(), call };
    return calls[call.index].promise;
  };
  return { calls, fn };
}

/** Shows how a promise stands, without waiting for it. */
function watch(promise) {
  const state = {};
  promise.then(
    (value) => Object.assign(state, { value }),
    (error) => Object.assign(state, { error }),
  );
  return state;
}

async function* asAsync(items) {
  yield* items;
}

async function gather(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

const gatherStream = (...args) => gather(streamConcurrent(...args));

test.each([
  ["map", mapConcurrent, (n) => n * 2, (items) => items.map((n) => n * 2)],
  ["stream", gatherStream, (n) => n * 2, (items) => items.map((n) => n * 2)],
  ["filter", filterConcurrent, isEven, (items) => items.filter(isEven)],
  ["some", someConcurrent, (n) => n === 4, (items) => items.includes(4)],
  ["every", everyConcurrent, (n) => n < 4, (items) => !items.includes(4)],
  [
    "groupBy",
    async (...args) => [...(await groupByConcurrent(...args))],
    isEven,
    (items) => [...groupBy(items, isEven)],
  ],
  [
    "reduce",
    (source, fn, options) => reduceConcurrent(source, fn, { ...options, initial: ">" }),
    (a, b) => `${a}${b}`,
    (items) => `>${items.join("")}`,
  ],
])("%s agrees with its plain form in any order of completion, within its limits", async (_, helper, fn, model) => {
  const limit = fc.constantFrom(1, 2, 5, Infinity);
  const law = async (scheduler, items, concurrency, budget, isAsync) => {
    const busy = new Set();
    const task = (...args) => {
      const { worker, index } = args.at(-1);
      expect(busy.has(worker) || worker >= concurrency || busy.size >= budget).toBe(false);
      if (index % 5 === 4) return fn(...args);
      busy.add(worker);
      return scheduler.schedule(Promise.resolve()).then(() => busy.delete(worker) && fn(...args));
    };
    const limiter = budget < Infinity ? new Limiter(budget) : undefined;
    const result = await scheduler.waitFor(helper(isAsync ? asAsync(items) : items, task, { concurrency, limiter }));
    expect([result, busy.size]).toEqual([model(items), 0]);
  };
  await fc.assert(fc.asyncProperty(fc.scheduler(), digits, limit, limit, fc.boolean(), law), { numRuns: 50 });
});

test("input is pulled only as workers come free, 16 at first", async () => {
  const [source, { calls, fn }] = [counter(), byHand()];
  forEachConcurrent(source, fn);
  expect(source.pulled).toBe(16);
  calls[3].resolve();
  await turn();
  expect(source.pulled).toBe(17);
  expect({ ...calls[16].call }).toEqual({ index: 16, worker: 3, signal: expect.any(AbortSignal) });
});

test.each([
  ["a failure", mapConcurrent, (call) => call.reject("broken"), { error: "broken" }],
  ["a failure in a stream", gatherStream, (call) => call.reject("broken"), { error: "broken" }],
  ["an early yes", someConcurrent, (call) => call.resolve(true), { value: true }],
  ["an early no", everyConcurrent, (call) => call.resolve(false), { value: false }],
])(
  "%s starts nothing more, aborts and awaits the running calls, and closes the source once",
  async (_, helper, end, expected) => {
    const [source, { calls, fn }, { signal }] = [counter(), byHand(), new AbortController()];
    const state = watch(helper(source, fn, { concurrency: 3, signal }));
    const early = calls[0].call.signal;
    end(calls[1]);
    await turn();
    expect([early.aborted, calls[1].call.signal.aborted, calls[2].call.signal.aborted]).toEqual([true, false, true]);
    expect(state).toEqual({});
    calls[0].reject("late");
    calls[2].resolve();
    await turn();
    expect(state).toEqual(expected);
    expect(source).toMatchObject({ pulled: 3, closed: 1 });
    expect(getEventListeners(signal, "abort")).toEqual([]);
  },
);

test.each([mapConcurrent, gatherStream])(
  "the caller's abort rejects $name at once, and later failures are observed",
  async (helper) => {
    const [source, { calls, fn }, controller] = [counter(), byHand(), new AbortController()];
    const running = helper(source, fn, { concurrency: 2, signal: controller.signal });
    controller.abort("enough");
    await expect(running).rejects.toBe("enough");
    expect(calls[1].call.signal.reason).toBe("enough");
    calls[0].reject(new Error("unhandled if not observed"));
    await expect(helper(source, fn, { signal: controller.signal })).rejects.toBe("enough");
    await turn();
    expect(source).toMatchObject({ pulled: 2, closed: 1 });
  },
);

test("stopOnError: false finishes, then throws the failures in input order", async () => {
  const { calls, fn } = byHand();
  const state = watch(mapConcurrent(range(3), fn, { concurrency: 2, stopOnError: false }));
  calls[1].reject(undefined);
  await turn();
  calls[2].resolve();
  calls[0].reject("first");
  await turn();
  expect(state.error).toBeInstanceOf(AggregateError);
  expect(state.error.errors).toEqual(["first", undefined]);
});

test.each([[(items) => items], [asAsync]])(
  "a source that throws fails the run after the running calls end",
  async (form) => {
    function* broken() {
      yield 1;
      throw "source";
    }
    const { calls, fn } = byHand();
    const state = watch(mapConcurrent(form(broken()), fn));
    await turn();
    expect([state, calls[0].call.signal.aborted]).toEqual([{}, true]);
    calls[0].resolve();
    await turn();
    expect(state).toEqual({ error: "source" });
  },
);

test("the source's cleanup is awaited, but a stalled source is not", async () => {
  let cleaned = false;
  async function* source(stall) {
    try {
      yield 1;
      await stall;
    } finally {
      await turn();
      cleaned = true;
    }
  }
  expect(await someConcurrent(source(new Promise(() => {})), async () => turn(true))).toBe(true);
  expect(cleaned).toBe(false);
  expect(await someConcurrent(source(), async () => true, { concurrency: 1 })).toBe(true);
  expect(cleaned).toBe(true);
});

test("a failure to close is reported unless there is an earlier one", async () => {
  const source = () => Object.assign(counter(), { return: () => expect.unreachable("close") });
  await expect(someConcurrent(source(), () => true)).rejects.toThrow("close");
  await expect(someConcurrent(source(), () => Promise.reject("call"))).rejects.toBe("call");
});

test("synchronous calls do not deepen the stack, and a synchronous throw stops the run", async () => {
  expect(await mapConcurrent(range(100_000), (n) => n)).toHaveLength(100_000);
  const source = counter();
  await expect(mapConcurrent(source, () => expect.unreachable("sync"))).rejects.toThrow("sync");
  expect(source).toMatchObject({ pulled: 1, closed: 1 });
});

test("a failure takes the run's waiting calls out of a shared limiter", async () => {
  const [limiter, { calls, fn }] = [new Limiter(2), byHand()];
  limiter.run(() => new Promise(() => {}));
  const state = watch(mapConcurrent(range(9), fn, { limiter }));
  const other = limiter.run(() => "other");
  expect(limiter.pending).toBe(2);
  calls[0].reject("broken");
  await turn();
  expect([state, calls.length, await other]).toEqual([{ error: "broken" }, 1, "other"]);
  expect([limiter.active, limiter.pending]).toEqual([1, 0]);
});

test("no more is pulled than a small limiter could run", async () => {
  const [source, { calls, fn }] = [counter(), byHand()];
  forEachConcurrent(source, fn, { limiter: new Limiter(2) });
  expect(source.pulled).toBe(2);
  calls[0].resolve();
  await turn();
  expect([source.pulled, calls.length]).toEqual([3, 3]);
});

test("the stages of a pipeline can share one slot", async () => {
  const limiter = new Limiter(1);
  const doubled = streamConcurrent(range(40), async (n) => n * 2, { limiter });
  expect(await mapConcurrent(doubled, async (n) => n + 1, { limiter })).toEqual(range(1, 80, 2));
});

test("reduceConcurrent combines pairs side by side, and needs something to start from", async () => {
  const combine = vi.fn(() => new Promise(() => {}));
  reduceConcurrent(range(8), combine);
  expect(combine).toHaveBeenCalledTimes(4);
  expect(await reduceConcurrent([7], combine)).toBe(7);
  await expect(reduceConcurrent([], combine)).rejects.toThrow(TypeError);
});

test("a stream starts at its first read, and runs no further ahead than its concurrency", async () => {
  const source = counter();
  const stream = streamConcurrent(source, async (n) => n, { concurrency: 3 });
  await turn();
  expect(source.pulled).toBe(0);
  await stream.next();
  await stream.next();
  await turn();
  expect(source.pulled).toBe(4);
  await stream.return();
  expect(source).toMatchObject({ pulled: 4, closed: 1 });
});

test("an unordered stream gives results as they finish", async () => {
  const { calls, fn } = byHand();
  const results = gatherStream(range(3), fn, { ordered: false });
  for (const index of [2, 0, 1]) calls[index].resolve(index);
  expect(await results).toEqual([2, 0, 1]);
});

test("returning from a stream aborts a read that is waiting", async () => {
  const stream = streamConcurrent([1], (_, { signal }) => sleep(Infinity, { signal }));
  const read = stream.next();
  await stream.return();
  expect(await read).toEqual({ done: true, value: undefined });
});

test.each([[Infinity], [2]])(
  "a stream that passes over a failure throws it at the end, or on leaving after %d",
  async (most) => {
    const seen = [];
    const consume = async () => {
      const fn = async (n) => (n === 1 ? Promise.reject("one") : n);
      for await (const n of streamConcurrent(range(4), fn, { concurrency: 1, stopOnError: false })) {
        if (seen.push(n) === most) break;
      }
    };
    await expect(consume()).rejects.toMatchObject({ errors: ["one"] });
    expect(seen).toEqual([0, 2, 3].slice(0, most));
  },
);

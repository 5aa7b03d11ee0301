import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { countAlive } from "../../../../test/support/memory.js";
import { Cache } from "../index.js";
import { startScript, watchedCache } from "../testing/index.js";

const DAY = 86_400_000;

describe("with fake timers, installed after import and starting at 0", () => {
  beforeEach(() => vi.useFakeTimers({ now: 0 }));
  afterEach(() => vi.useRealTimers());

  test("an entry is gone at its deadline exactly", () => {
    const cache = new Cache({ ttl: 100 }).set("key", 1);
    vi.advanceTimersByTime(99);
    expect(cache.get("key")).toBe(1);
    vi.advanceTimersByTime(1);
    expect([cache.has("key"), [...cache], cache.size]).toEqual([false, [], 1]);
  });

  test("40 days hold for 40 days, as a lifetime and as an interval", () => {
    const cache = new Cache({ ttl: 40 * DAY, sweepInterval: 40 * DAY }).set("key", 1);
    vi.advanceTimersToNextTimer();
    expect(Date.now()).toBeGreaterThan(20 * DAY);
    expect(cache.has("key")).toBe(true);
    vi.runAllTimers();
    expect(cache.size).toBe(0);
  });

  test("an idle cache empties itself, renewed entries too, and then has no timer", () => {
    const cache = new Cache({ ttl: 1500, sliding: true }).set("read", 1).set("touched", 2).set("idle", 3);
    vi.advanceTimersByTime(1400);
    cache.get("read");
    cache.touch("touched", 3000);
    const sizes = [600, 1000, 2000].map((step) => vi.advanceTimersByTime(step) && cache.size);
    expect([sizes, vi.getTimerCount()]).toEqual([[2, 1, 0], 0]);
  });

  test("there is one timer, and only while something can expire", () => {
    const cache = new Cache().set("forever", 1);
    const counts = [
      () => {},
      () => cache.set("a", 1, { ttl: 5 }).set("b", 1, { ttl: 5 }),
      () => cache.clear(),
      () => cache.set("a", 1, { ttl: 5 }),
      () => cache[Symbol.dispose](),
      () => cache.set("b", 1, { ttl: 5 }),
      () => new Cache({ ttl: 5, sweepInterval: Infinity }).set("a", 1),
    ].map((step) => [step(), vi.getTimerCount()][1]);
    expect(counts).toEqual([0, 1, 0, 1, 0, 0, 0]);
  });

  test("the timer sleeps until something is due, and wakes earlier for a shorter lifetime", () => {
    const cache = new Cache({ ttl: 20 * DAY, staleIfError: DAY }).set("long", 1);
    vi.advanceTimersByTime(5000);
    cache.set("short", 1, { ttl: 10 });
    const wakings = [1, 2].map(() => vi.advanceTimersToNextTimer() && [Date.now(), cache.size]);
    expect([wakings, vi.getTimerCount()]).toEqual([
      [
        [DAY + 5010, 1],
        [21 * DAY, 0],
      ],
      0,
    ]);
  });

  test("a clock of the user's is slept on if it keeps pace, and polled if it stands still", () => {
    const paced = new Cache({ ttl: 20 * DAY, clock: () => Date.now() }).set("key", 1);
    vi.runAllTimers();
    const { cache, time } = watchedCache({ ttl: DAY, sweepInterval: 10 });
    cache.set("key", 1);
    vi.advanceTimersByTime(100);
    time.now = DAY;
    vi.advanceTimersByTime(10);
    expect([paced.size, cache.size]).toEqual([0, 0]);
  });

  test("a timer that was lost, or could not be started, is started by a later write", () => {
    const cache = new Cache({ ttl: 10 });
    vi.spyOn(globalThis, "setTimeout").mockImplementationOnce(() => expect.unreachable());
    cache.set("no timer", 1).set("lost", 1);
    expect(vi.getTimerCount()).toBe(1);
    vi.clearAllTimers();
    vi.advanceTimersByTime(5000);
    cache.set("later", 1);
    vi.runAllTimers();
    expect(cache.size).toBe(0);
    vi.restoreAllMocks();
  });

  test("a cache outlives a change of timers", () => {
    const cache = new Cache({ ttl: 10 }).set("a", 1);
    vi.useRealTimers();
    vi.useFakeTimers({ now: 0 });
    cache.set("b", 2);
    vi.advanceTimersByTime(1000);
    expect(cache.size).toBe(0);
  });

  test("a long sweep comes in slices", () => {
    let elapsed = 0;
    vi.spyOn(performance, "now").mockImplementation(() => elapsed);
    const cache = new Cache({ ttl: 1, onRemove: () => (elapsed += 0.01) });
    for (let i = 0; i < 2000; i++) cache.set(i, i);
    vi.advanceTimersToNextTimer();
    expect(cache.size).toBeGreaterThan(1500);
    expect(cache.size).toBeLessThan(2000);
    vi.advanceTimersByTime(100);
    expect(cache.size).toBe(0);
  });

  test("the sweep goes on for what onRemove stores", () => {
    const cache = new Cache({ ttl: 10, onRemove: (key) => key < 3 && cache.set(key + 1, 0) }).set(0, 0);
    vi.runAllTimers();
    expect([cache.size, cache.stats().expirations]).toEqual([0, 4]);
  });
});

test("an entry is a miss after the thread was blocked past its deadline", () => {
  const cache = new Cache({ ttl: 20 }).set("key", 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  expect(cache.get("key")).toBeUndefined();
});

test("overwriting an expired entry reports the old value once, as expired", () => {
  const { cache, time, removed } = watchedCache({ ttl: 5 });
  cache.set("key", "old");
  time.now = 5;
  cache.set("key", "new").sweep();
  expect(removed).toEqual([["key", "old", "expired"]]);
});

test("writes free what is due, so a cache keeps up without its timer", () => {
  const { cache, time } = watchedCache({ ttl: 10 });
  for (let key = 0; key < 20_000; key++) {
    time.now = 10 * Math.floor(key / 1000);
    cache.set(key, true);
  }
  expect(cache.size).toBe(1000);
});

test("the timer neither holds nor shows the context of the request that started it", async () => {
  const requests = new AsyncLocalStorage();
  const seen = [];
  const cache = new Cache({ sweepInterval: 1, onRemove: () => seen.push(requests.getStore()) });
  const refs = [DAY, 1].map((ttl) =>
    requests.run({}, () => cache.set(ttl, 1, { ttl }) && new WeakRef(requests.getStore())),
  );
  await vi.waitUntil(() => seen.length > 0, { timeout: 20_000, interval: 1 });
  expect([seen, await countAlive(refs), cache.size]).toEqual([[undefined], 0, 1]);
});

test("the clock is not read for entries that have no deadline", () => {
  const clock = vi.fn(() => 0);
  const cache = new Cache({ max: 1, clock }).set("a", 1).set("b", 2);
  expect([cache.get("b"), cache.delete("b"), clock.mock.calls]).toEqual([2, true, []]);
});

test("a cache dropped without close is collected", async () => {
  const ref = new WeakRef({});
  new Cache({ ttl: DAY }).set("key", ref.deref());
  expect(await countAlive([ref])).toBe(0);
});

test("a script that stores an entry for an hour exits by itself", async () => {
  const child = startScript(`import { Cache } from "@corbel/cache";
    globalThis.cache = new Cache({ ttl: 3_600_000 }).set("key", 1);`);
  expect(await once(child, "exit")).toEqual([0, null]);
});

import { AsyncLocalStorage } from "node:async_hooks";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { bytesInUse, countAlive } from "../../../../test/support/memory.js";
import { Cache, LoadTimeoutError, memoize } from "../index.js";
import { manualLoader, settled } from "../testing/index.js";

beforeEach(() => vi.useFakeTimers({ now: 0, toFake: ["setTimeout", "clearTimeout", "Date", "performance"] }));
afterEach(() => vi.useRealTimers());

function setUp(options) {
  const errors = [];
  const cache = new Cache({ sweepInterval: Infinity, onError: (error) => errors.push(error), ...options });
  return { cache, errors, ...manualLoader() };
}

/** With "key" expired just now. */
function expired(options) {
  const context = setUp({ ttl: 1000, staleIfError: 60_000, ...options });
  context.cache.set("key", "old", { tags: ["t"] });
  vi.advanceTimersByTime(1000);
  return context;
}

/** Shows how a promise has ended so far. */
function watch(promise) {
  const state = { outcome: "pending" };
  promise.then(
    (value) => (state.outcome = value),
    (error) => (state.outcome = error),
  );
  return state;
}

const pass = (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds);
const down = () => Promise.reject(new Error("down"));

describe("loadTimeout", () => {
  test("fails the waiters, aborts the loader and frees the key", async () => {
    const { cache, loader, calls, errors } = setUp({ loadTimeout: 100 });
    const first = watch(cache.fetch("key", loader));
    await pass(99);
    const second = watch(cache.fetchMany(["key"], loader));
    expect([first.outcome, cache.stats().loading]).toEqual(["pending", 1]);
    await pass(1);
    expect(first.outcome).toBeInstanceOf(LoadTimeoutError);
    expect(first.outcome).toMatchObject({
      code: "CORBEL_CACHE_LOAD_TIMEOUT",
      message: expect.stringMatching(/"key".*100 ms/),
    });
    expect([second.outcome, calls[0].signal.reason]).toEqual([first.outcome, first.outcome]);
    expect(cache.stats()).toMatchObject({ loads: 1, loadErrors: 1, loadTimeouts: 1, loadTime: 100, loading: 0 });
    expect([await cache.fetch("key", () => "new"), errors, vi.getTimerCount()]).toEqual(["new", [], 0]);
  });

  test("gives the stale value instead, and reports the timeout once", async () => {
    const { cache, loader, errors } = expired({ loadTimeout: 100 });
    const results = Promise.all([cache.fetch("key", loader), cache.fetch("key", loader)]);
    await pass(100);
    expect([await results, errors.length, cache.stats().staleHits]).toEqual([["old", "old"], 1, 2]);
  });

  test("holds when the load's timer has died, for a caller who joins and for one who comes later", async () => {
    const { cache, loader } = setUp({ loadTimeout: 100 });
    const [a, b] = [watch(cache.fetch("a", loader)), watch(cache.fetch("b", loader))];
    vi.clearAllTimers();
    await pass(60);
    const joiner = watch(cache.fetch("a", loader));
    await pass(40);
    expect([joiner.outcome.code, b.outcome]).toEqual(["CORBEL_CACHE_LOAD_TIMEOUT", "pending"]);
    expect(await cache.fetch("b", () => "new")).toBe("new");
    expect(b.outcome).toEqual(expect.objectContaining({ code: a.outcome.code }));
  });

  test("applies to memoize", async () => {
    const result = watch(memoize(async () => new Promise(() => {}), { loadTimeout: 5 })());
    await pass(5);
    expect(result.outcome).toBeInstanceOf(LoadTimeoutError);
  });
});

describe.each(["timed out", "was abandoned"])("the result of a load that %s", (how) => {
  async function giveUp({ cache, loader }, options) {
    const controller = new AbortController();
    const waiting = cache.fetch("key", loader, { signal: controller.signal, ...options }).catch(() => {});
    if (how === "timed out") await pass(100);
    else controller.abort();
    await waiting;
  }

  test("is kept, even while a newer load is under way, which then replaces it", async () => {
    const context = setUp({ loadTimeout: 100 });
    const { cache, loader, calls } = context;
    await giveUp(context);
    const newer = cache.fetch("key", loader);
    calls[0].resolve("late");
    await settled();
    expect(cache.get("key")).toBe("late");
    calls[1].resolve("newer");
    expect([await newer, cache.get("key")]).toEqual(["newer", "newer"]);
  });

  test("is given to the callers of a newer load that times out", async () => {
    const context = setUp({ loadTimeout: 100 });
    await giveUp(context);
    const newer = watch(context.cache.fetch("key", context.loader));
    context.calls[0].resolve("late");
    await pass(100);
    expect(newer.outcome).toBe("late");
  });

  test("does not end the stale value by being undefined", async () => {
    const context = expired({ loadTimeout: 100 });
    await giveUp(context);
    context.calls[0].resolve(undefined);
    await settled();
    expect(await context.cache.fetch("key", down)).toBe("old");
  });

  test.each([
    ["set", (cache) => cache.set("key", "new"), "new"],
    ["loaded", (cache) => cache.fetch("key", () => "new"), "new"],
    ["loaded and evicted", (cache) => cache.fetch("key", () => "new").then(() => cache.set("other", 1))],
    ["found to be gone", (cache) => cache.fetch("key", () => undefined)],
    ["deleted", (cache) => cache.delete("key")],
    ["deleted by its tag", (cache) => cache.deleteByTag("t")],
    ["cleared", (cache) => cache.clear()],
  ])("is dropped if the key was %s since", async (_, change, value) => {
    const context = setUp({ loadTimeout: 100, max: 1 });
    await giveUp(context, { tags: () => ["t"] });
    await change(context.cache);
    context.calls[0].resolve("late");
    await settled();
    expect(context.cache.get("key")).toBe(value);
  });
});

describe("softTimeout", () => {
  test("gives the stale value, and the load goes on, whoever else gives up", async () => {
    const waitUntil = vi.fn();
    const { cache, loader, calls } = expired({ softTimeout: 50, loadTimeout: 1000, waitUntil });
    const first = watch(cache.fetch("key", loader));
    await pass(49);
    expect([first.outcome, waitUntil.mock.calls]).toEqual(["pending", []]);
    await pass(1);
    const controller = new AbortController();
    watch(cache.fetch("key", loader, { signal: controller.signal }));
    controller.abort();
    expect([first.outcome, calls[0].signal.aborted, waitUntil.mock.calls.length]).toEqual(["old", false, 1]);
    calls[0].resolve("new");
    await waitUntil.mock.calls[0][0];
    expect([cache.get("key"), calls.length, vi.getTimerCount()]).toEqual(["new", 1, 0]);
  });

  test("a caller waits on where there is no stale value, or none any more", async () => {
    const { cache, loader, calls } = expired({ softTimeout: 50 });
    cache.set("deleted", "old", { ttl: 1 });
    await pass(1);
    const many = watch(cache.fetchMany(["key", "deleted", "unseen"], loader));
    cache.delete("deleted");
    await pass(500);
    expect(many.outcome).toBe("pending");
    calls[0].resolve(new Map(calls[0].key.map((key) => [key, "new"])));
    await settled();
    expect([...many.outcome.values(), cache.get("key")]).toEqual(["old", "new", "new", "new"]);
  });
});

describe("failureBackoff", () => {
  test("1,000 requests make one call and one report, and the next load follows the back-off", async () => {
    const { cache, errors } = expired({ failureBackoff: 500, staleWhileRevalidate: 100 });
    const loader = vi.fn(down);
    for (let i = 0; i < 1000; i++) {
      expect(await cache.fetch("key", loader)).toBe("old");
      if (i % 4 === 3) await pass(1);
    }
    expect([loader.mock.calls.length, errors.length, cache.stats().staleHits]).toEqual([1, 1, 1000]);
    await pass(250);
    expect(await cache.fetch("key", () => "new")).toBe("new");
  });

  test("with no stale value callers get the same error, and no entry is evicted for it", async () => {
    const { cache } = setUp({ failureBackoff: 500, max: 1 });
    cache.set("kept", 1);
    const error = await cache.fetch("key", down).catch((thrown) => thrown);
    await expect(cache.fetch("key", () => 1)).rejects.toBe(error);
    await expect(cache.fetchMany(["kept", "key"], () => new Map())).rejects.toBe(error);
    expect([cache.toArray(), cache.stats().loads]).toEqual([[["kept", 1]], 1]);
  });

  test.each([
    ["set", (cache) => cache.set("key", 1, { ttl: 1 })],
    ["delete", (cache) => cache.delete("key")],
    ["the stale entry's tag", (cache) => cache.deleteByTag("t")],
    ["the load's tag", (cache) => cache.deleteByTag("load")],
    ["clear", (cache) => cache.clear()],
    ["refresh", (cache) => cache.refresh("key", () => 1, { ttl: 1 })],
  ])("%s ends it", async (_, change) => {
    const { cache } = expired({ failureBackoff: 500 });
    await cache.fetch("key", down, { tags: ["load"] });
    cache.deleteByTag("unrelated");
    expect(await cache.fetch("key", () => "new")).toBe("old");
    await change(cache);
    await pass(1);
    expect(await cache.fetch("key", () => "new")).toBe("new");
  });

  test("a failure that an invalidation overtook starts none", async () => {
    const { cache, loader, calls } = setUp({ failureBackoff: 500 });
    const result = watch(cache.fetch("key", loader));
    cache.delete("key");
    calls[0].reject("down");
    await settled();
    expect([result.outcome, await cache.fetch("key", () => "new")]).toEqual(["down", "new"]);
  });

  test.each([
    ["fails", (call) => call.reject(new Error("down")), "down"],
    ["hangs", () => vi.advanceTimersByTime(100), expect.stringContaining("longer than 100 ms")],
    ["only stops", (call) => call.reject(call.signal.reason), "new"],
  ])("after its callers have left, a load that %s is judged by that", async (_, end, outcome) => {
    const { cache, loader, calls, errors } = setUp({ failureBackoff: 500, loadTimeout: 100 });
    const controller = new AbortController();
    watch(cache.fetch("key", loader, { signal: controller.signal }));
    controller.abort();
    end(calls[0]);
    await settled();
    expect([await cache.fetch("key", () => "new").catch(({ message }) => message), errors]).toEqual([outcome, []]);
  });

  test("a refresh that fails does not hide a load that is under way", async () => {
    const { cache, loader, calls } = setUp({ failureBackoff: 500 });
    cache.fetch("key", loader);
    await cache.refresh("key", down).catch(() => {});
    const joiner = cache.fetch("key", loader);
    calls[0].resolve("value");
    expect([await joiner, calls.length]).toEqual(["value", 1]);
  });

  test("failures take bounded memory, and none after the outage", async () => {
    const { cache } = setUp({ failureBackoff: 500 });
    const refs = [];
    const fail = () => {
      const error = {};
      refs.push(new WeakRef(error));
      throw error;
    };
    for (let key = 0; key < 45_000; key++) await cache.fetch(key, fail).catch(() => {});
    expect(await countAlive(refs)).toSatisfy((alive) => alive >= 10_000 && alive <= 20_000);
    await pass(400);
    await cache.fetch("straggler", down).catch(() => {});
    await pass(100);
    await cache.fetch("recovered", () => 1);
    expect(await countAlive(refs)).toBe(0);
  });
});

describe("refresh", () => {
  test("loads while readers keep the old value, which the loader is shown", async () => {
    const { cache, loader, calls } = setUp();
    cache.set("key", "old");
    const refreshing = cache.refresh("key", loader);
    expect([await cache.fetch("key", loader), calls.length, calls[0].stale]).toEqual(["old", 1, "old"]);
    calls[0].resolve("new");
    expect([await refreshing, cache.get("key")]).toEqual(["new", "new"]);
  });

  test("does not join an earlier load, and is not undone by it", async () => {
    const { cache, loader, calls } = setUp();
    const earlier = cache.fetch("key", loader);
    expect(await cache.refresh("key", () => "new")).toBe("new");
    calls[0].resolve("old");
    expect([await earlier, cache.get("key")]).toEqual(["old", "new"]);
  });

  test("rejects on a failure and leaves the value; an invalidation beats it", async () => {
    const { cache, loader, calls, errors } = expired();
    await expect(cache.refresh("key", down)).rejects.toThrow("down");
    const beaten = cache.refresh("key", loader);
    expect([calls[0].stale, errors]).toEqual(["old", []]);
    cache.delete("key");
    calls[0].resolve("outdated");
    expect([await beaten, cache.has("key")]).toEqual(["outdated", false]);
  });
});

test("a loader's context can be passed on as options, and a batch sees the stale values", async () => {
  const { cache } = expired();
  expect(await cache.fetch("key", (_, context) => new Cache().fetch(1, () => context.stale, context))).toBe("old");
  expect(await cache.refresh("other", (_, context) => Object.create(new Proxy(context, {})).signal.aborted)).toBe(
    false,
  );
  await pass(1000);
  const stales = await cache.fetchMany(["key", "unseen"], (_, { stale }) => stale);
  expect(stales).toEqual(new Map([["key", "old"]]));
});

test("waitUntil hears of each load that nobody awaits, once, and is released by its end or its timeout", async () => {
  const told = [];
  const options = { staleWhileRevalidate: 500, loadTimeout: 100, waitUntil: (promise) => told.push(watch(promise)) };
  const { cache, loader, calls } = expired(options);
  await cache.fetch("awaited", () => 1);
  await Promise.all([cache.fetch("key", loader), cache.fetch("key", loader)]);
  const controller = new AbortController();
  watch(cache.fetch("abandoned", loader, { signal: controller.signal }));
  controller.abort();
  calls[0].reject("down");
  await settled();
  expect(told).toEqual([{ outcome: undefined }, { outcome: "pending" }]);
  await pass(100);
  expect([told[1].outcome, cache.stats().loadTimeouts]).toEqual([undefined, 0]);
});

test("jitter shortens each lifetime by up to its share, however the entry came", async () => {
  const { cache } = setUp({ ttl: 1000, jitter: 0.2, max: 100 });
  for (const write of [(key) => cache.get(key) ?? cache.set(key, 1), (key) => cache.fetch(key, () => 1)]) {
    const deadlines = [];
    for (let i = 0; i < 500; i++) {
      const key = `${write} ${i}`.slice(-20);
      await write(key);
      deadlines.push(cache.getEntry(key).expiresAt);
    }
    expect(Math.min(...deadlines)).toSatisfy((least) => least >= 800 && least < 820);
    expect(Math.max(...deadlines)).toSatisfy((most) => most <= 1000 && most > 980);
  }
  expect(cache.set("forever", 1, { ttl: Infinity }).getEntry("forever").expiresAt).toBe(Infinity);
});

test.for(["lru", "adaptive"])("%s: serving a stale value is a use of it", async (policy) => {
  const { cache } = expired({ max: 100, policy });
  for (let i = 0; i < 1000; i++) {
    expect(await cache.fetch("key", down)).toBe("old");
    cache.set(i, i).get(i - 3);
  }
});

test("callers who gave up on a hung load, and hung loads that all have left, take no memory", async () => {
  const { cache } = setUp();
  const hang = () => new Promise(() => {});
  const giveUp = async (key) => {
    const controller = new AbortController();
    const waiting = cache.fetch(key, hang, { signal: controller.signal }).catch(() => {});
    controller.abort("gone");
    await waiting;
  };
  cache.fetch("awaited", hang);
  const before = await bytesInUse();
  for (let i = 0; i < 20_000; i++) await giveUp(i % 2 === 0 ? "awaited" : "left");
  expect((await bytesInUse()) - before).toBeLessThan(1_200_000);
  expect(cache.stats().loading).toBe(1);
});

test("a caller who has to load again does so in its own context", async () => {
  const requests = new AsyncLocalStorage();
  const { cache, loader, calls } = setUp();
  requests.run("first", () => cache.fetch("key", loader, { tags: () => ["t"] }));
  cache.deleteByTag("t");
  const second = requests.run("second", () => cache.fetch("key", () => requests.getStore()));
  calls[0].resolve("outdated");
  expect(await second).toBe("second");
});

test.for([{ loadTimeout: 0 }, { softTimeout: -1 }, { failureBackoff: NaN }, { jitter: 1.5 }, { waitUntil: 1 }])(
  "%o is refused",
  (options) => {
    expect(() => new Cache(options)).toThrow(`Cache: ${Object.keys(options)} must be`);
  },
);

test("a signal in place of the options is refused", async () => {
  await expect(new Cache().fetch(1, () => 1, new AbortController().signal)).rejects.toThrow("{ signal }");
});

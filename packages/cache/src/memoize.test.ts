import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { bytesInUse, countAlive } from "./../../../test/support/memory.js";
import { memoize } from "./index.js";
import { settled } from "./testing/index.js";

test("two argument lists share a result exactly when they are the same", () => {
  const tricky = [1, "1", 1n, "1,", "\0", "\u00001,2,", 2, "", '"0:', null, "null", undefined, NaN, true, {}, {}, [1]];
  const argument = fc.constantFrom(...tricky, Symbol("a"), Symbol("a"), Symbol.for("a"), () => {});
  fc.assert(
    fc.property(fc.array(fc.array(argument, { maxLength: 2 }), { size: "large" }), (lists) => {
      const memoized = memoize((...args) => args);
      const same = (a, b) => a.length === b.length && a.every((value, i) => Object.is(value, b[i]));
      for (const list of lists) expect(same(memoized(...list), list)).toBe(true);
      const distinct = lists.filter((list, i) => lists.findIndex((other) => same(list, other)) === i);
      expect(memoized.cache.stats().misses).toBe(distinct.length);
    }),
  );
});

test("this is passed on, and keeps receivers apart", () => {
  const times = memoize(function (x) {
    return this.factor * x;
  });
  expect([2, 3].map((factor) => ({ factor, times }).times(5))).toEqual([10, 15]);
});

test("a lone argument, or what key gives, is the key in .cache", () => {
  const double = memoize((x) => 2 * x);
  const byId = memoize((user) => user.name, { key: (user) => user.id });
  double(4);
  expect([byId({ id: 1, name: "first" }), byId({ id: 1, name: "second" })]).toEqual(["first", "first"]);
  expect([[...double.cache], [...byId.cache]]).toEqual([[[4, 8]], [[1, "first"]]]);
});

test.each([() => undefined, async () => undefined])("undefined is remembered: %s", async (fn) => {
  const onRemove = vi.fn();
  const memoized = memoize(fn, { onRemove, weigh: (value) => (value === undefined ? 3 : 0) });
  expect([await memoized(1), await memoized(1), memoized.cache.weight]).toEqual([undefined, undefined, 3]);
  expect(memoized.cache.stats()).toMatchObject({ hits: 1, misses: 1 });
  memoized.cache.clear();
  expect(onRemove.mock.calls).toEqual([[1, undefined, "cleared"]]);
});

test("calls under way are shared, always give promises, and a rejection is not remembered", async () => {
  const fn = vi.fn().mockRejectedValueOnce(new Error("down")).mockResolvedValue("up");
  const memoized = memoize(fn);
  const results = await Promise.allSettled([memoized(), memoized()]);
  expect(results.map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  await expect(memoized()).resolves.toBe("up");
  await expect(memoized()).resolves.toBe("up");
  expect(fn).toHaveBeenCalledTimes(2);
  expect(memoized.cache.stats()).toMatchObject({ hits: 1, misses: 3 });
});

test("keyOf names the entry of any call", () => {
  const add = memoize((a, b) => a + b);
  const receiver = { add };
  expect([add(1, 2), receiver.add(1, 2), add("\0", "undefined"), add("\0", "undefined")]).toEqual([
    3,
    3,
    "\0undefined",
    "\0undefined",
  ]);
  for (const key of [add.keyOf(1, 2), add.keyOf.call(receiver, 1, 2)]) expect(add.cache.delete(key)).toBe(true);
});

test("a thenable that runs a query when awaited runs it once", async () => {
  const then = vi.fn((resolve) => resolve("row"));
  expect([await memoize(() => ({ then }))(), then.mock.calls.length]).toEqual(["row", 1]);
});

test("a throw is not remembered, and recursion works", () => {
  const parse = memoize(JSON.parse);
  expect(() => parse("{")).toThrow(SyntaxError);
  expect(parse.cache.size).toBe(0);
  const fibonacci = memoize((n) => (n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2)), { max: 10 });
  expect(fibonacci(70)).toBe(190_392_490_709_135);
});

test("the stale windows apply to an async function", async () => {
  let now = 0;
  const memoized = memoize(async () => now, { ttl: 5, staleWhileRevalidate: 5, clock: () => now });
  await memoized();
  now = 7;
  expect(await memoized()).toBe(0);
  await settled();
  expect(await memoized()).toBe(7);
});

test("nothing is held once an entry has left", async () => {
  const memoized = memoize(() => ({}), { max: 2, policy: "lru" });
  const refs = [{}, {}].map((object) => new WeakRef(object));
  refs.push(new WeakRef(memoized(refs[0].deref())), new WeakRef(memoized(1, refs[1].deref())));
  const before = await bytesInUse();
  for (let i = 0; i < 100_000; i++) memoized(i, `text ${i}`);
  expect(await countAlive(refs)).toBe(0);
  expect((await bytesInUse()) - before).toBeLessThan(1_000_000);
  expect(memoized.cache.size).toBe(2);
});

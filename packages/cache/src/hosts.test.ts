// The cache inside other tools and runtimes. The packed packages meet the real ones in test/packaging.
import { isDeepStrictEqual } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import { reactive } from "vue";
import { Cache, memoize } from "./index.js";

const KEYS = [1, 1.5, "short", "medium".repeat(20), "long".repeat(100), "huge".repeat(5000), {}, 7n];

async function freshCopy() {
  vi.resetModules();
  return import("./index.js");
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("where secure randomness comes only later, every cache moves to it and keeps its entries", async () => {
  const random = vi.spyOn(crypto, "getRandomValues").mockImplementation(() => expect.unreachable());
  const copy = await freshCopy();
  const [busy, quiet] = [new copy.Cache({ max: 500 }), new copy.Cache()];
  for (const cache of [busy, quiet]) for (const [i, key] of KEYS.entries()) cache.set(key, i);
  for (let i = 100; i < 200; i++) busy.set(i, i);
  quiet.get("missed under the old secrets");
  random.mockReset();
  for (let i = 200; i < 300; i++) busy.set(i, i);
  quiet.set("missed under the old secrets", true);
  expect(random).toHaveBeenCalledOnce();
  for (const cache of [busy, quiet]) expect([...cache].every(([key, value]) => cache.get(key) === value)).toBe(true);
  expect([busy.size, quiet.size]).toEqual([KEYS.length + 200, KEYS.length + 1]);
});

test("keys of every length work without a TextEncoder", async () => {
  vi.stubGlobal("TextEncoder", undefined);
  const cache = (await freshCopy()).Cache.from(KEYS.map((key, i) => [key, i]));
  expect(KEYS.map((key) => cache.get(key))).toEqual([...KEYS.keys()]);
});

test("caches compare by their live entries, whatever their layout", () => {
  const cache = new Cache({ max: 5 }).set("gone", 0).set("b", 2).set("a", 1);
  cache.delete("gone");
  const others = [new Cache().set("a", 1).set("b", 2), new Cache().set("a", 1).set("b", 3), new Cache()];
  expect(others.map((other) => isDeepStrictEqual(cache, other))).toEqual([true, false, false]);
  expect(cache).not.toEqual(others[1]);
});

test("Vue leaves a cache alone", () => {
  const state = reactive({ cache: new Cache(), double: memoize((n) => 2 * n) });
  expect([state.cache.set("a", 1).get("a"), state.double(2), state.double.cache.size]).toEqual([1, 4, 1]);
});

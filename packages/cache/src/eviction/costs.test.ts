import { describe, expect, test } from "vitest";
import { Cache, memoize } from "../index.js";
import { seedHashesRepeatably, watchedCache } from "../testing/index.js";
import { seededRandom } from "../testing/workloads.js";

seedHashesRepeatably();

/** Asks at random for `keys` keys, and gives the share of the even and of the odd ones that is then cached. */
function sharesAfterTraffic(cache, keys, requests = 30 * keys) {
  const random = seededRandom(1);
  for (let i = 0; i < requests; i++) {
    const key = Math.floor(random() * keys);
    if (cache.get(key) === undefined) cache.set(key, key);
  }
  const count = (parity) => [...cache.keys()].filter((key) => key % 2 === parity).length;
  return [count(0), count(1)].map((cached) => (2 * cached) / keys);
}

const byParity = (even, odd) => (_, key) => (key % 2 === 0 ? even : odd);

describe("of keys that are equally popular, the cache keeps", () => {
  test.for([
    ["the light ones", { maxWeight: 1000, weigh: byParity(2, 40) }],
    ["the costly ones", { max: 250, cost: byParity(50, 1) }],
    [
      "heavy ones that cost more than their weight",
      { maxWeight: 2100, weigh: byParity(10, 2), cost: byParity(200, 1) },
    ],
  ])("%s", ([, options]) => {
    const [even, odd] = sharesAfterTraffic(new Cache(options), 400);
    expect(even).toBeGreaterThan(0.85);
    expect(odd).toBeLessThan(0.6);
  });

  test.for([
    ["if cost equals weight", { maxWeight: 2000, weigh: byParity(2, 20), cost: byParity(2, 20) }],
    ["if only the count is bounded", { max: 200, weigh: byParity(2, 40) }],
    ["if the count is the tighter bound", { max: 200, maxWeight: 100_000, weigh: byParity(2, 40) }],
    ["under LRU", { max: 200, policy: "lru", cost: byParity(50, 1) }],
  ])("both kinds alike %s", ([, options]) => {
    const [even, odd] = sharesAfterTraffic(new Cache(options), 400);
    expect(Math.abs(even - odd)).toBeLessThan(0.15);
  });
});

test.for([1e6, 1e300])("a wild cost of %d does not pin an entry", (cost) => {
  const cache = new Cache({ max: 100 }).set("wild", true, { cost });
  sharesAfterTraffic(cache, 300, 40_000);
  expect(cache.has("wild")).toBe(false);
});

test("a dump puts first what saves most for its weight", () => {
  const cache = new Cache({ maxWeight: 1000 }).set("dear", 1, { weight: 10, cost: 100 });
  cache.set("plain", 1, { weight: 10 }).set("heavy", 1, { weight: 500 });
  expect(cache.dump().map(({ key, cost }) => [key, cost])).toEqual([
    ["dear", 100],
    ["plain", 1],
    ["heavy", 1],
  ]);
});

test('"loadTime" is what the load took, and a typical time for an entry that was set', async () => {
  const { cache, time } = watchedCache({ cost: "loadTime" });
  const taking = (milliseconds) => async () => (time.now += milliseconds);
  await cache.fetch("quick", taking(10));
  await cache.fetch("slow", taking(1000));
  await cache.fetch("instant", taking(0), { ttl: () => 0 });
  cache.set("set", 1);
  expect(["quick", "slow"].map((key) => cache.getEntry(key).cost)).toEqual([10, 1000]);
  expect(cache.getEntry("set").cost).toBeCloseTo(100);
});

test("memoize shows cost the result", () => {
  const find = memoize(() => undefined, { cost: (result) => (result === undefined ? 5 : 1) });
  find(1);
  expect(find.cache.getEntry(1).cost).toBe(5);
});

test.for([0, -1, NaN, Infinity, "1"])("a cost of %s is refused before anything changes", (cost) => {
  const cache = new Cache({ cost: (value) => value }).set("key", 1);
  expect(() => cache.set("key", 2, { cost })).toThrow(/cost must be a finite positive number/);
  expect(() => cache.set("key", cost)).toThrow(/cost must be a finite positive number/);
  expect(() => cache.restore([{ key: "other", value: 1, cost }])).toThrow(/cost must be .* in record 0/);
  expect(() => new Cache({ cost })).toThrow(/cost must be a function or "loadTime"/);
  expect(cache.toArray()).toEqual([["key", 1]]);
});

test("weights that add up to more than 2^53 leave a cache that works", () => {
  const cache = new Cache();
  for (let key = 0; key < 50; key++) cache.set(key, 1, { weight: 2 ** 53 - 1 - key });
  cache.resize({ maxWeight: 10 });
  expect([cache.set("key", 1, { weight: 10 }).toArray(), cache.weight]).toEqual([[["key", 1]], 10]);
});

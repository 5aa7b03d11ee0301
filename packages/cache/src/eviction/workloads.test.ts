// The adaptive policy against LRU on made-up traffic. `CORBEL_SEED` and `CORBEL_WORKLOADS` widen the search.
import { describe, expect, test } from "vitest";
import { Cache } from "../index.js";
import { seedHashesRepeatably } from "../testing/index.js";
import { randomWorkload, requestsOf, savedBy } from "../testing/workloads.js";

seedHashesRepeatably();

const saved = (policy, requests, max) => savedBy((options) => new Cache({ ...options, policy }), requests, max);

/** In points of hit ratio, or of cost saved. */
function behindLru(phases, max, seed) {
  const requests = requestsOf(phases, max, seed);
  return saved("lru", requests, max) - saved("adaptive", requests, max);
}

const phase = (length, ...sources) => ({ length, sources });
const popular = { kind: "popular", size: 10 };
const twice = (distance, more) => ({ kind: "reuse", distance, spread: 0.4, ...more });

describe.for([20, 50, 130, 600])("in a cache of %i", (max) => {
  test.for([
    ["keys that are asked for twice", [phase(50, twice(0.3))]],
    ["codes that are read once, soon", [phase(50, twice(0.08, { written: true }))]],
    ["results that are read once, late", [phase(50, twice(0.45, { written: true }))]],
    [
      "results that are read and deleted",
      [phase(50, twice(0.7, { written: true, consumed: true }), { kind: "scan", rate: 0.3 })],
    ],
    ["second views among popular pages", [phase(50, twice(0.25), popular)]],
    ["popular pages, then only second views", [phase(25, popular), phase(25, twice(0.3))]],
    [
      "heavy results among light keys that never return",
      [phase(50, twice(0.15, { weight: 300 }), { kind: "scan", weight: 2 })],
    ],
  ])("%s come within 5 points of LRU", ([, phases]) => {
    expect(behindLru(phases, max)).toBeLessThan(5);
  });

  test("a working set that moves comes within 8 points of LRU", () => {
    expect(behindLru([phase(60, { kind: "workingSet", size: 0.9, laps: 10 })], max)).toBeLessThan(8);
  });

  test.for([1.1, 1.5])("after traffic that suits LRU, it learns a loop of %f capacities again", (size) => {
    const phases = [phase(10, twice(0.4)), phase(50, { kind: "workingSet", size })];
    expect(behindLru(phases, max)).toBeLessThan(-45 / size);
  });
});

test("a weighted cache that is resized again and again still learns", () => {
  const resizing = (options) => {
    const cache = new Cache(options);
    const set = (key, ...rest) => cache.set(key, ...rest).resize({ maxWeight: options.maxWeight + (key % 50) });
    return { get: (key) => cache.get(key), set };
  };
  expect(
    savedBy(resizing, requestsOf([phase(30, twice(0.4, { written: true, weight: 100 }))], 300), 300),
  ).toBeGreaterThan(90);
});

test.for([
  ["even", false],
  ["uneven", true],
])(
  "a search finds no workload with %s entries on which LRU is 12 points ahead",
  { timeout: 600_000 },
  ([, measured]) => {
    const first = Number(process.env.CORBEL_SEED ?? 0);
    const losses = Array.from({ length: Number(process.env.CORBEL_WORKLOADS ?? 40) }, (_, i) => {
      const [seed, max] = [first + i, [50, 120, 300][(first + i) % 3]];
      const phases = randomWorkload(seed, measured);
      return { points: behindLru(phases, max, seed), max, seed, phases };
    });
    const worst = losses.reduce((a, b) => (b.points > a.points ? b : a));
    if (process.env.CORBEL_WORKLOADS) console.log(JSON.stringify(worst));
    expect(worst.points, JSON.stringify(worst)).toBeLessThan(12);
    expect(losses.reduce((sum, { points }) => sum + points, 0)).toBeLessThan(0);
  },
);

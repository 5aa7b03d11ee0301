import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { seedHashesRepeatably } from "../packages/cache/src/testing/index.js";
import { dataPath } from "../test/support/requirements.js";
import { costSaved, hasCosts, hitRatio, madeUpCost, readCells, readTrace, sizedRatio } from "./suites/cache/traces.js";

// The built package: these are 20 million requests, and source modules run several times slower under the test runner.
const { Cache } = createRequire(import.meta.url)("@corbel/cache");
seedHashesRepeatably();

const mean = (ratios) => ratios.reduce((sum, ratio) => sum + ratio) / ratios.length;

test.for([
  ["integer", (id) => id],
  ["string", (id) => `user:${id}`],
])("the hit ratio on real traces keeps its floors, with %s keys", ([, keyOf], context) => {
  const folder = dataPath(context, "traces");
  const cells = readCells(folder);
  const ratios = cells.map(({ trace, size }) => hitRatio(new Cache({ max: size }), readTrace(folder, trace), keyOf));
  expect(mean(ratios)).toBeGreaterThanOrEqual(56.2);
  expect(Math.min(...cells.map(({ lru }, i) => ratios[i] - lru))).toBeGreaterThanOrEqual(-2);
});

test.for([
  ["requests", 49, undefined],
  ["bytes", 28.5, (size) => Math.max(1, size)],
])("a cache that is bounded in bytes keeps its floor for the %s that hit", ([, floor, cost], context) => {
  const folder = dataPath(context, "sized");
  const ratios = readCells(folder).map(({ trace, size }) => {
    const cache = new Cache({ maxWeight: size, weigh: (bytes) => bytes, cost });
    return sizedRatio(cache, readTrace(folder, trace), cost ?? (() => 1));
  });
  expect(mean(ratios)).toBeGreaterThanOrEqual(floor);
});

test("the cost saved on real traces keeps its floor", (context) => {
  const folder = dataPath(context, "traces");
  const cost = (_, key) => madeUpCost(key);
  const cells = readCells(folder).filter(hasCosts);
  const saved = cells.map(({ trace, size }) => costSaved(new Cache({ max: size, cost }), readTrace(folder, trace)));
  expect(mean(saved)).toBeGreaterThanOrEqual(66.5);
});

test.for([
  ["web07", 1200, "51.65"],
  ["web12", 3000, "76.48"],
  ["oltp", 1000, "32.83"],
])("LRU gives the published figure for %s", ([trace, max, published], context) => {
  const requests = readTrace(dataPath(context, "traces"), trace);
  expect(hitRatio(new Cache({ max, policy: "lru" }), requests).toFixed(2)).toBe(published);
});

import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { bytesInUse } from "../../../test/support/memory.js";
import { Cache, estimateBytes } from "./index.js";

const parsed = (value) => JSON.parse(JSON.stringify(value));
const row = (i) => ({
  id: i,
  name: `Customer number ${i}`,
  email: `customer-${i}@shop.example`,
  balance: i / 7,
  active: i % 2 === 0,
  tags: [`segment-number-${i}`, `campaign-number-${i}`],
  address: { street: `${i} Long Example Street`, postcode: 10_000 + i },
});
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

test.for([
  ["small integers", 40_000, (i) => i],
  ["empty strings", 40_000, () => ""],
  ["short strings", 40_000, (i) => parsed(`a short text, number ${i}`)],
  ["long strings", 2000, (i) => parsed(`${i}`.padEnd(2000, "é"))],
  ["two-byte strings", 2000, (i) => parsed(`${i}`.padEnd(2000, "語"))],
  ["parsed rows", 10_000, (i) => parsed(row(i))],
  [
    "rows of short words",
    10_000,
    (i) => parsed({ id: i, status: "active", role: "user", country: "NL", name: `u${i}` }),
  ],
  ["lists of rows", 300, (i) => parsed(times(30, (j) => row(30 * i + j)))],
  ["lists of short words", 500, (i) => parsed(times(50, (j) => ({ id: i + j, status: "active", currency: "EUR" })))],
  ["arrays of doubles", 2000, (i) => parsed(times(200, (j) => i + j / 7))],
  ["dictionaries", 200, (i) => parsed(Object.fromEntries(times(300, (j) => [`name-${i}-${j}`, j])))],
  ["objects keyed by IDs", 2000, (i) => parsed(Object.fromEntries(times(20, (j) => [`user-${20 * i + j + 1e5}`, j])))],
  ["objects keyed by sparse integers", 1000, (i) => parsed(Object.fromEntries(times(50, (j) => [i + 9973 * j, j])))],
  ["objects keyed by dense integers", 1000, (i) => parsed({ ...times(200, (j) => i + j) })],
  ["rows with no prototype", 5000, (i) => Object.assign(Object.create(null), parsed(row(i)))],
  ["rows with dates", 10_000, (i) => ({ id: i, created: new Date(1e12 + i), changed: new Date(2e12 + i) })],
  ["Maps and Sets", 1000, (i) => [new Map(times(40, (j) => [j, i])), new Set(times(40, (j) => i + j))]],
  ["pooled buffers", 10_000, (i) => Buffer.from(`${i}`.padEnd(300))],
  ["large buffers", 300, () => Buffer.alloc(20_000)],
])("is within a third of the measured memory for %s", async ([, count, make]) => {
  const filled = (from, entries) => {
    const cache = new Cache({ weigh: estimateBytes, ttl: 3_600_000, sweepInterval: Infinity });
    for (let i = from; i < from + entries; i++) cache.set(parsed(`some-longer-key:${i}`), make(i));
    return cache;
  };
  // So that the code which the engine compiles is not counted.
  filled(count, count / 10);
  const before = await bytesInUse();
  const cache = filled(0, count);
  const ratio = cache.weight / ((await bytesInUse()) - before);
  expect(ratio).toBeGreaterThan(2 / 3);
  expect(ratio).toBeLessThan(4 / 3);
  expect(cache.size).toBe(count);
});

test("counts an object once, in a cycle or very deep", () => {
  const text = "x".repeat(1000);
  const ring = { text };
  ring.self = [ring, ring];
  expect(estimateBytes(ring) - estimateBytes(text)).toBeLessThan(200);
  let deep = null;
  for (let i = 0; i < 100_000; i++) deep = { deep };
  expect(estimateBytes(deep)).toBeGreaterThan(3_000_000);
});

test("calls no getter, and no method that a subclass has replaced", () => {
  const trap = { enumerable: true, get: () => expect.unreachable() };
  const trapped = (object, ...names) =>
    Object.defineProperties(object, Object.fromEntries(names.map((name) => [name, trap])));
  const values = [
    trapped({}, "name", "constructor"),
    trapped([1, 2], "1"),
    trapped(new Map([[1, 2]]), "size", "entries", Symbol.iterator, Symbol.toStringTag),
    trapped(new Set([1]), "size", "values", Symbol.iterator),
    trapped(new Uint8Array(8), "byteLength", "buffer", "length"),
    trapped(new ArrayBuffer(8), "byteLength"),
    Object.create(trapped({}, "inherited", "constructor")),
    Object.create(Map.prototype),
    Object.create(null),
  ];
  for (const value of values) expect(estimateBytes(value)).toBeGreaterThan(estimateBytes(0));
});

test("does not walk the holes of a sparse array, and sees into another realm", () => {
  const sparse = [];
  sparse[4e9] = "x".repeat(1000);
  expect(estimateBytes(sparse) - estimateBytes(0)).toSatisfy((bytes) => bytes > 1000 && bytes < 1300);
  expect(estimateBytes(runInNewContext("new Map([[1, new ArrayBuffer(5000)]])"))).toBeGreaterThan(5000);
});

test("bounds a cache of empty values, and counts the key", () => {
  const cache = new Cache({ maxWeight: 100_000, weigh: estimateBytes });
  for (let i = 0; i < 10_000; i++) cache.set(i, "");
  expect(cache.size).toBeLessThan(1000);
  expect(estimateBytes("", "k".repeat(500)) - estimateBytes("", 1)).toBeGreaterThan(500);
});

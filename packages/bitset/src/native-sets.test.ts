import { runInNewContext } from "node:vm";
import { Cache } from "@corbel/cache";
import { HashMap, OrderedMap, OrderedSet, SortedMap, SortedSet } from "@corbel/sorted-map";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import * as algebra from "./native-sets.js";
import { between } from "./testing/algebra.js";

const { addAll, deleteAll, isSubset, overlaps, setDifference, setIntersection, setSymmetricDifference, setUnion } =
  algebra;

it("agrees with filtering arrays, and leaves its operands", () => {
  const values = fc.shuffledSubarray([0, 1, "1", Number.NaN, undefined, null, {}]);
  const without = (from, taken) => from.filter((value) => !taken.includes(value));
  const run = (a, b, c) => {
    const [x, y, z] = [a, b, c].map((list) => new Set(list));
    expect([...setUnion(x, y, z)]).toEqual([...a, ...without(b, a), ...without(c, [...a, ...b])]);
    expect(setIntersection(x, y, z)).toEqual(new Set(a.filter((value) => b.includes(value) && c.includes(value))));
    expect([...setDifference(x, y, z)]).toEqual(without(a, [...b, ...c]));
    expect([...setSymmetricDifference(x, y)]).toEqual([...without(a, b), ...without(b, a)]);
    expect(isSubset(x, y)).toBe(without(a, b).length === 0);
    expect(overlaps(x, y)).toBe(without(a, b).length < a.length);
    expect([[...x], [...y], [...z]]).toEqual([a, b, c]);
    expect(addAll(x, b)).toBe(x);
    expect(deleteAll(x, c)).toBe(x);
    expect([...x]).toEqual(without([...a, ...without(b, a)], c));
  };
  fc.assert(fc.property(values, values, values, run));
});

it("copies a lone set, and takes a set as both operands", () => {
  const set = new Set([1, 2]);
  for (const operation of [setUnion, setIntersection, setDifference]) {
    expect(operation(set)).toEqual(set);
    expect(operation(set)).not.toBe(set);
  }
  expect([addAll(set, set).size, deleteAll(set, set).size]).toEqual([2, 0]);
});

it("takes a million values", () => {
  expect(addAll(new Set(), between(0, 1_000_000)).size).toBe(1_000_000);
});

it.each(Object.entries(algebra))("%s names itself when given something else", (name, operation) => {
  expect(() => operation(undefined, new Set())).toThrow(new RegExp(`^${name}: `));
  expect(() => operation(new Set(), 5)).toThrow(new RegExp(`^${name}: `));
});

const maps = () => [
  ["Map", new Map([[1, 2]])],
  ["Map of another realm", runInNewContext("new Map([[1, 2]])")],
  ["read-only map", { size: 1, has: (key) => key === 1, get() {}, entries: [].values, [Symbol.iterator]: [].values }],
  ["Cache", new Cache().set(1, 2)],
  ...[SortedMap, OrderedMap, HashMap].map((Class) => [Class.name, Class.from([[1, 2]])]),
];

it.each(maps())("refuses a %s where its pairs could be taken for members", (_, map) => {
  for (const operation of [setIntersection, setDifference, setSymmetricDifference, isSubset, overlaps]) {
    expect(() => operation(map, new Set([1]))).toThrow("each set must be a Set");
  }
  for (const operation of [setIntersection, setSymmetricDifference, overlaps]) {
    expect(() => operation(new Set([1]), map)).toThrow("each set must be a Set");
  }
});

it.each(maps())("lets a %s stand for its keys where it is not looped over", (_, map) => {
  expect([...setDifference(new Set([1, 2]), map)]).toEqual([2]);
  expect([isSubset(new Set([1]), map), isSubset(new Set([2]), map)]).toEqual([true, false]);
  if ("delete" in map) expect(deleteAll(map, [1]).size).toBe(0);
});

it("takes other kinds of set, even one that has get", () => {
  const withGet = Object.assign(new Set([1]), { get: (value) => value });
  for (const set of [SortedSet.from([1]), OrderedSet.from([1]), runInNewContext("new Set([1])"), withGet]) {
    expect([...setIntersection(set, new Set([1, 2]))]).toEqual([1]);
  }
});

it.each([
  ["overlaps", overlaps, [1, 8, 9]],
  ["isSubset", isSubset, [7, 8, 9]],
])("%s closes the iterator that it stops reading", (_, operation, others) => {
  const iterator = Object.assign([1, 2].values(), { return: vi.fn(() => ({})) });
  operation({ size: 2, has: () => false, [Symbol.iterator]: () => iterator }, new Set(others));
  expect(iterator.return).toHaveBeenCalledOnce();
});

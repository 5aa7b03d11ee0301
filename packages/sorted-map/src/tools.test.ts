import assert from "node:assert/strict";
import { expect, it, vi } from "vitest";
import {
  checkComparedByContents,
  checkIteratorHelpers,
  checkLeftAloneByVue,
} from "../../../test/support/collections.js";
import { HashMap, OrderedMap, OrderedSet, SortedMap, SortedSet } from "./index.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const maps = [SortedMap, OrderedMap, HashMap];
const classes = [...maps, SortedSet, OrderedSet];
const make = (Class, keys) => Class.from(maps.includes(Class) ? keys.map((key) => [key, { key }]) : keys);

it.each(classes)("assertions compare the contents of a %o, and not their layout", (Class) => {
  const worn = make(Class, upTo(500));
  for (const key of upTo(500)) if (key % 5 > 0) worn.delete(key);
  const keys = upTo(100).map((key) => key * 5);
  const others = [make(Class, keys.slice(1)), make(Class, keys.with(0, -1))];
  if (maps.includes(Class)) others.push(make(Class, keys).set(5, { key: 6 }));
  if (Class === OrderedMap || Class === OrderedSet) others.push(make(Class, keys.toReversed()));
  checkComparedByContents(worn, make(Class, keys), others);
});

it("deepStrictEqual ignores the order of a HashMap, as it does that of a Map", () => {
  assert.deepStrictEqual(make(HashMap, [[1], [2]]), make(HashMap, [[2], [1]]));
});

it.each(classes)("Vue leaves a %o and its iterators alone, which have the runtime's helpers", (Class) => {
  const real = make(Class, [1, 2]);
  const iterators = ["keys", "values", "entries", "reversed", "range", "drain"].flatMap((name) => real[name]?.() ?? []);
  checkLeftAloneByVue(real, ...iterators);
  checkIteratorHelpers(...iterators);
});

it("knows the collections of another copy of the package", async () => {
  vi.resetModules();
  const copy = await import("./index.js");
  expect(copy.OrderedMap).not.toBe(OrderedMap);
  expect(new OrderedMap([["a", new copy.OrderedMap([["b", 1]])]]).stringify()).toBe('{"a":{"b":1}}');
  expect([...new OrderedSet([1, "a"]).difference(copy.SortedSet.from([1]))]).toEqual(["a"]);
  const loose = copy.SortedSet.from([11], (a, b) => (a % 10) - (b % 10));
  expect(new OrderedSet([1, 2]).isDisjointFrom(loose)).toBe(false);
});

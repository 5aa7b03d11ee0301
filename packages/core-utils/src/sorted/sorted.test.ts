import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import {
  arraysEqual,
  binarySearch,
  byKey,
  insertSorted,
  isSorted,
  lowerBound,
  naturalOrder,
  reverseOrder,
  sortBy,
  upperBound,
} from "../index.js";
import { digits, forAll } from "../testing/laws.js";

test.each([
  ["small integers", fc.nat(9)],
  ["doubles", fc.double({ noNaN: true })],
  ["strings", fc.string({ maxLength: 2 })],
  ["bigints", fc.bigInt({ min: 2n ** 64n, max: 2n ** 64n + 9n })],
  ["booleans", fc.boolean()],
  ["Dates", fc.date({ noInvalidDate: true })],
])("sortBy on %s is the stable native sort, whatever order they come in", (_, key) => {
  const check = (keys) => {
    for (const arranged of [keys, keys.toSorted(naturalOrder), keys.toSorted(reverseOrder)]) {
      const positions = Object.freeze([...arranged.keys()]);
      const keyOf = (position) => arranged[position];
      assert.deepEqual(sortBy(positions, keyOf), positions.toSorted(byKey(keyOf)));
      assert.deepEqual(sortBy(positions, keyOf, "desc"), positions.toSorted(reverseOrder(byKey(keyOf))));
    }
  };
  forAll(fc.array(key, { maxLength: 40, size: "max" }), check);
  for (const keys of fc.sample(fc.array(key, { minLength: 256, maxLength: 600 }), 3)) check(keys);
});

test("sortBy computes each key once, in order", () => {
  const key = vi.fn((n) => n);
  sortBy([3, 1, 2], key, "desc");
  expect(key.mock.calls).toEqual([
    [3, 0],
    [1, 1],
    [2, 2],
  ]);
});

test.each([[[1, NaN]], [[NaN]], [[1, "2"]], [["1", 2]], [[undefined]], [[new Date(0), 1]]])(
  "sortBy refuses the keys %s",
  (keys) => {
    expect(() => sortBy(keys, (key) => key)).toThrow(TypeError);
  },
);

test("binary searches agree with linear ones", () => {
  forAll(digits, fc.integer({ min: -1, max: 5 }), (items, value) => {
    const sorted = Object.freeze(items.toSorted());
    expect(lowerBound(sorted, value)).toBe(sorted.filter((n) => n < value).length);
    expect(upperBound(Int8Array.from(sorted), value)).toBe(sorted.filter((n) => n <= value).length);
    expect(binarySearch(sorted, value)).toBe(sorted.indexOf(value));
    expect(insertSorted(sorted, value)).toEqual([...items, value].sort(naturalOrder));
    expect(isSorted(sorted)).toBe(true);
    expect(isSorted(items)).toBe(arraysEqual(items, sorted));
  });
});

test("a NaN from a comparator is a tie, and insertSorted goes after ties", () => {
  const subtract = (a, b) => a - b;
  const sorted = [1, Infinity, Infinity];
  expect([lowerBound, upperBound, binarySearch].map((search) => search(sorted, Infinity, subtract))).toEqual([1, 3, 1]);
  expect(isSorted(sorted, subtract)).toBe(true);
  expect(
    insertSorted(
      ["a", "ccc"],
      "b",
      byKey((word) => word.length),
    ),
  ).toEqual(["a", "b", "ccc"]);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import {
  insertAt,
  range,
  rangeRight,
  removeFirst,
  removeFirstWhere,
  repeat,
  replace,
  resize,
  times,
} from "../index.js";
import { digits, forAll, inEveryForm } from "../testing/laws.js";

test("range counts as a loop does, and in decimals as it does in integers", () => {
  const bound = fc.integer({ min: -99, max: 99 });
  forAll(bound, bound, bound.filter(Boolean), fc.constantFrom(1, 10, 100, 1e6), (start, end, step, scale) => {
    const expected = [];
    for (let n = start; step > 0 ? n < end : n > end; n += step) expected.push(n / scale);
    expect(range(start / scale, end / scale, step / scale)).toEqual(expected);
    expect(rangeRight(start / scale, end / scale, step / scale)).toEqual(expected.reverse());
  });
  expect([range(-2), range(5, 1), range(2.5)]).toEqual([[], [], [0, 1, 2]]);
  expect(range(0, 1, 1 / 3)).toEqual([0, 1 / 3, 2 / 3]);
  expect(range(0, 10_000, 0.1).at(-1)).toBe(9999.9);
});

test("edits agree with toSpliced, and leave the input alone", () => {
  forAll(digits.map(Object.freeze), fc.nat(4), fc.integer({ min: -9, max: 9 }), (items, value, index) => {
    const at = items.indexOf(value);
    const length = Math.abs(index);
    expect(removeFirst(items, value)).toEqual(at < 0 ? items : items.toSpliced(at, 1));
    expect(replace(items, value, 9, 1)).toEqual(at < 0 ? items : items.with(at, 9));
    expect(replace(items, value, 9)).toEqual(items.map((n) => (n === value ? 9 : n)));
    expect(resize(items, length, "x")).toEqual(times(length, (position) => items[position] ?? "x"));
    expect(repeat(items, length)).toEqual(Array.from({ length }, () => items));
    if (length > items.length) expect(() => insertAt(items, index, 8)).toThrow(RangeError);
    else expect(insertAt(items, index, [8], 9)).toEqual(items.toSpliced(index, 0, [8], 9));
  });
  expect([removeFirst([NaN], NaN), replace([NaN], NaN, 1)]).toEqual([[], [1]]);
});

test("removeFirstWhere removes one match from a copy", () => {
  forAll(digits, (items) => {
    const match = items.findIndex((n, index) => n === index);
    const expected = items.filter((_, index) => index !== match);
    for (const form of inEveryForm(items)) expect(removeFirstWhere(form, (n, index) => n === index)).toEqual(expected);
  });
});

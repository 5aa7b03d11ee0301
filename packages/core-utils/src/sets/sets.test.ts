import fc from "fast-check";
import { expect, test } from "vitest";
import {
  chain,
  count,
  diff,
  difference,
  differenceBy,
  differenceWith,
  duplicates,
  duplicatesWithIndex,
  frequencies,
  includesAny,
  intersection,
  intersectionBy,
  union,
  unique,
  uniqueBy,
} from "../index.js";
import { forAll, oddValues } from "../testing/laws.js";

const distinct = (items) => [...new Set(items)];

test.each([
  ["odd values", oddValues],
  ["many integers", fc.array(fc.integer({ min: -60, max: 60 }), { maxLength: 150, size: "max" })],
])("set operations on %s agree with filter and includes", (_, lists) => {
  // An iterator has no length to size the table by, so the table has to grow.
  forAll(
    lists,
    lists,
    lists,
    fc.constantFrom(Object.freeze, (items) => items.values()),
    (a, b, c, form) => {
      expect(unique(form(a))).toEqual(distinct(a));
      expect(union(form(a), form(b), c)).toEqual(distinct([...a, ...b, ...c]));
      expect(intersection(form(a), form(b), c)).toEqual(distinct(a).filter((x) => b.includes(x) && c.includes(x)));
      expect(difference(form(a), form(b), c)).toEqual(distinct(a).filter((x) => !b.includes(x) && !c.includes(x)));
      expect(duplicates(form(a))).toEqual(distinct(a).filter((x) => count(a, x) > 1));
    },
  );
});

test("one input, or none, is enough", () => {
  expect([union(), intersection([1, 1]), difference([1, 1])]).toEqual([[], [1], [1]]);
  expect(difference([1, 2], ["a", 1])).toEqual([2]);
  expect(unique([0, -0])).toEqual([0]);
});

test("the By forms keep the first element for each key", () => {
  forAll(oddValues, oddValues, (a, b) => {
    const [left, right] = [a, b].map((keys) => keys.map((id, position) => ({ id, position })));
    const firsts = left.filter(({ id, position }) => !a.slice(0, position).includes(id));
    expect(uniqueBy(left, ({ id }) => id)).toEqual(firsts);
    expect(intersectionBy(left, right, ({ id }) => id)).toEqual(firsts.filter(({ id }) => b.includes(id)));
    expect(differenceBy(left, right, ({ id }) => id)).toEqual(firsts.filter(({ id }) => !b.includes(id)));
  });
});

test("a diff is the least change that turns one multiset into the other", () => {
  forAll(oddValues, oddValues, (old, next) => {
    const { added, removed } = diff(old.values(), next.values());
    expect(frequencies([...old, ...added])).toEqual(frequencies([...next, ...removed]));
    expect(includesAny(added, removed)).toBe(false);
  });
});

test("duplicatesWithIndex gives each repeated element's first index, in order", () => {
  forAll(oddValues, (items) => {
    const expected = duplicates(items).map((item) => [item, items.findIndex((each) => Object.is(each, item))]);
    expect([...duplicatesWithIndex(items.values())]).toEqual(expected);
  });
});

test("intersectionBy takes any number of inputs, alone and in a chain", () => {
  forAll(oddValues, fc.array(oddValues, { maxLength: 3 }), (first, others) => {
    const records = (keys) => keys.map((id, position) => ({ id, position }));
    const key = ({ id, position }, index) => (position === index ? id : expect.unreachable("index"));
    const expected = uniqueBy(records(first), key).filter(({ id }) => others.every((other) => other.includes(id)));
    expect(intersectionBy(records(first), ...others.map((other) => records(other).values()), key)).toEqual(expected);
    const chained = chain(records(first)).intersectionBy(...others.map(records), key);
    expect([chained.toArray(), chained.toArray()]).toEqual([expected, expected]);
  });
  expect(intersectionBy([1, 2], [2], String, "extra")).toEqual([2]);
  expect(() => intersectionBy([1], [1], [1])).toThrow("intersectionBy: callback must be a function, got an array");
  expect(() => intersectionBy([1], 1, String)).toThrow("intersectionBy: each input must be iterable, got 1");
});

test("differenceWith compares an element of each input, and keeps repeats", () => {
  forAll(oddValues, oddValues, (a, b) => {
    const boxed = b.map((id) => ({ id })).values();
    const kept = differenceWith(a.values(), boxed, (item, { id }) => Object.is(item, id));
    expect(kept).toEqual(a.filter((item) => !b.includes(item)));
  });
});

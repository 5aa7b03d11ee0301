import fc from "fast-check";
import { expect, test } from "vitest";
import * as exported from "../index.js";
import { chain, reverseOrder } from "../index.js";
import { byItemAndIndex, counter, digits, forAll, isEven } from "../testing/laws.js";

const helpers = { ...exported };
const addIndex = (n, index) => n + index;
const rises = (a, b) => b > a;

test.each(
  [
    ["reject", byItemAndIndex],
    ["filterMap", (n, index) => (n ? index : undefined)],
    ["compact"],
    ["take", 3],
    ["take", 0],
    ["drop", 3],
    ["takeWhile", byItemAndIndex],
    ["dropWhile", byItemAndIndex],
    ["chunk", 3],
    ["windows", 3],
    ["windows", 2, 3],
    ["chunkBy", isEven],
    ["splitBetween", rises],
    ["zip", "abc", [1, 2, 3, 4]],
    ["unique"],
    ["uniqueBy", addIndex],
    ["union", [9, 1], [8]],
    ["intersection", [1, 2, 3], [3, 2]],
    ["intersection"],
    ["difference", [1], [2]],
    ["without", 1, 2],
    ["sortBy", isEven, "desc"],
    ["shuffle", () => 0.4],
    ["pluck", "constructor"],
  ].map(([verb, ...args]) => [verb, args]),
)("the verb %s agrees with the helper, each time it is read", (verb, args) => {
  forAll(digits.map(Object.freeze), (items) => {
    const result = chain(items)[verb](...args);
    const expected = helpers[verb](items, ...args);
    expect([result.toArray(), [...result]]).toEqual([expected, expected]);
  });
});

test.each(
  [
    ["groupBy", addIndex],
    ["keyBy", addIndex],
    ["countBy", addIndex],
    ["frequencies"],
    ["partition", byItemAndIndex],
    ["none", isEven],
    ["toMap", (n, index) => [n, index]],
    ["first", "none"],
    ["last", "none"],
    ["sum"],
    ["sumBy", addIndex],
    ["mean"],
    ["min"],
    ["max", reverseOrder],
    ["minBy", addIndex],
    ["maxBy", addIndex],
  ].map(([verb, ...args]) => [verb, args]),
)("the ending %s agrees with the helper", (verb, args) => {
  forAll(digits, (items) => expect(chain(items)[verb](...args)).toEqual(helpers[verb](items, ...args)));
});

test.each(
  [
    ["map", addIndex],
    ["filter", byItemAndIndex],
    ["flatMap", (n, index) => (n ? [n, [index]] : "text")],
    ["flat"],
    ["slice", 2, 5],
    ["concat", [7], [8]],
    ["entries"],
    ["sort"],
    ["reverse"],
    ["find", byItemAndIndex],
    ["findIndex", byItemAndIndex],
    ["some", byItemAndIndex],
    ["every", byItemAndIndex],
    ["includes", 2],
    ["join", "-"],
    ["reduce", (total, n, index) => total + n * index, 1],
  ].map(([verb, ...args]) => [verb, args]),
)("%s agrees with the array method", (verb, args) => {
  const settle = (result) => (typeof result === "object" ? [...result] : result);
  forAll(digits.map(Object.freeze), (items) => {
    expect(settle(chain(items)[verb](...args))).toEqual(settle([...items][verb](...args)));
  });
});

test("any sequence of filters and maps agrees with the array methods, collected or iterated", () => {
  const steps = fc.array(fc.constantFrom(["filter", byItemAndIndex], ["map", addIndex]), { maxLength: 6 });
  const apply = (start, all) => all.reduce((items, [verb, callback]) => items[verb](callback), start);
  forAll(digits, steps, (items, all) => {
    const result = apply(chain(items), all);
    expect([result.toArray(), [...result]]).toStrictEqual([apply(items, all), apply(items, all)]);
  });
});

test("the remaining verbs", () => {
  const seen = [];
  const numbers = chain([2, 10])
    .prepend(1)
    .append(2, NaN)
    .tap((n, index) => seen.push([n, index]));
  expect(numbers.count()).toBe(5);
  expect(seen).toEqual([
    [1, 0],
    [2, 1],
    [10, 2],
    [2, 3],
    [NaN, 4],
  ]);
  expect(numbers.toSet()).toEqual(new Set([1, 2, 10, NaN]));
  expect(numbers.includes(NaN)).toBe(true);
  expect(numbers.take(4).sort().join()).toBe("1,2,2,10");
  expect(numbers.take(3).reduce((total, n, index) => total + n * index)).toBe(23);
  expect(chain("ab").entries().toMap()).toEqual(
    new Map([
      [0, "a"],
      [1, "b"],
    ]),
  );
  expect(() => chain([]).reduce(addIndex)).toThrow(TypeError);
});

test("nothing is read until the end, and then no more than is needed", () => {
  const source = counter();
  const pipeline = chain(source).filter(isEven).unique().windows(2).flat().take(3);
  expect(source.pulled).toBe(0);
  expect(pipeline.toArray()).toEqual([0, 2, 2]);
  expect(source).toMatchObject({ pulled: 5, closed: 1 });
  expect(
    chain([1])
      .flatMap(counter)
      .find((n) => n > 5),
  ).toBe(6);
});

test.each(["map", "filter", "flatMap", "chunkBy", "takeWhile", "sortBy"])(
  "a throw in %s closes the source once",
  (verb) => {
    const source = counter();
    const broken = chain(source)
      .take(9)
      [verb](() => expect.unreachable("broken"));
    expect(() => broken.map(String).toArray()).toThrow("broken");
    expect(source.closed).toBe(1);
  },
);

test.each([
  ["takeRight", 2],
  ["dropRight", 2],
  ["takeRightWhile", isEven],
  ["dropRightWhile", isEven],
  ["intersectionBy", [1, 5], (n, index) => (n + index) % 4],
  ["differenceBy", [1, 5], (n, index) => (n + index) % 4],
  ["duplicates"],
  ["sample", 3, () => 0.5],
])("%s gives what the helper does, at each reading", (verb, ...args) => {
  forAll(digits, (items) => {
    const [result, expected] = [chain(items)[verb](...args), helpers[verb](items, ...args)];
    expect([result.toArray(), [...result]]).toEqual([expected, expected]);
  });
});

test.each([
  ["count", 3],
  ["count", undefined],
  ["countWhere", isEven],
  ["median"],
  ["product"],
  ["minMax"],
  ["minMaxBy", addIndex],
])("%s ends a chain as the helper does", (verb, ...args) => {
  forAll(digits, (items) => expect(chain(items.values())[verb](...args)).toEqual(helpers[verb](items, ...args)));
});

test("positions and depths count as they do on an array", () => {
  const position = fc.integer({ min: -9, max: 9 });
  forAll(digits, position, position, (items, a, b) => {
    expect(chain(items).slice(a, b).toArray()).toEqual(items.slice(a, b));
    for (const verb of ["at", "indexOf", "lastIndexOf"]) expect(chain(items)[verb](a)).toBe(items[verb](a));
    for (const verb of ["findLast", "findLastIndex"]) expect(chain(items)[verb](isEven)).toBe(items[verb](isEven));
  });
  const nested = [1, ["ab", [2, [3]]]];
  for (const depth of [0, 1, 2, Infinity]) expect(chain(nested).flat(depth).toArray()).toEqual(nested.flat(depth));
  expect(chain(counter()).at(3)).toBe(3);
});

test("reduceRight agrees with an array's, and leaves the source alone", () => {
  const trace = (total, item, index) => `${total},${item}@${index}`;
  forAll(digits, (items) => {
    const chained = chain(Object.freeze(items));
    for (const initial of ["", undefined]) {
      expect(chained.reduceRight(trace, initial)).toBe(items.reduceRight(trace, initial));
    }
    if (items.length > 0) expect(chained.reduceRight(trace)).toBe(items.reduceRight(trace));
  });
  expect(() => chain([]).reduceRight(trace)).toThrow("chain.reduceRight: the chain must not be empty");
});

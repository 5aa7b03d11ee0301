import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  findKey,
  invert,
  mapKeys,
  mapValues,
  mergeMaps,
  omit,
  omitBy,
  pick,
  pickBy,
  uniqueByValue,
  uniqueValues,
} from "../index.js";
import { forAll, isEven, oddValues } from "../testing/laws.js";

const key = fc.constantFrom("a", "b", "get", "__proto__", "valueOf", "constructor", "");
const entries = fc.uniqueArray(fc.tuple(key, fc.nat(3)), { selector: ([name]) => name });

test.each([
  ["a Map", (pairs) => new Map(pairs), (map) => [...map]],
  ["an object", (pairs) => Object.freeze(Object.fromEntries(pairs)), Object.entries],
  ["an object with no prototype", (pairs) => Object.setPrototypeOf(Object.fromEntries(pairs), null), Object.entries],
])("%s comes out as the same kind, with the entries of the model", (_, make, read) => {
  forAll(entries, entries, fc.uniqueArray(key), (pairs, more, keys) => {
    const source = make(pairs);
    const check = (actual, expected) => {
      expect(actual === source).toBe(false);
      expect(Object.getPrototypeOf(actual)).toBe(Object.getPrototypeOf(source));
      expect(read(actual)).toEqual(read(make(expected)));
    };
    const passes = (value, name) => isEven(value + name.length);
    check(
      pick(source, keys),
      keys.flatMap((wanted) => pairs.filter(([name]) => name === wanted)),
    );
    check(
      omit(source, keys),
      pairs.filter(([name]) => !keys.includes(name)),
    );
    check(
      pickBy(source, passes),
      pairs.filter(([name, value]) => passes(value, name)),
    );
    check(
      omitBy(source, passes),
      pairs.filter(([name, value]) => !passes(value, name)),
    );
    check(
      mapValues(source, (value, name) => [name + value]),
      pairs.map(([name, value]) => [name, [name + value]]),
    );
    check(
      mapKeys(source, (value) => (value ? "x" : "__proto__")),
      pairs.map(([, value]) => [value ? "x" : "__proto__", value]),
    );
    check(
      invert(source),
      pairs.map(([name, value]) => [value, name]),
    );
    check(mergeMaps(source, make(more)), [...pairs, ...more]);
    expect(findKey(source, passes)).toBe(pairs.find(([name, value]) => passes(value, name))?.[0]);
    expect(uniqueValues(source)).toEqual([...new Set(pairs.map(([, value]) => value))]);
  });
});

test("number and symbol keys can be picked, omitted and merged", () => {
  const tag = Symbol("tag");
  const source = { 1: "a", [tag]: "b" };
  expect(pick(source, [tag])).toEqual({ [tag]: "b" });
  expect(omit(source, [1])).toEqual({ [tag]: "b" });
  expect(omit(source, [tag])).toEqual({ 1: "a" });
  expect(mergeMaps({}, source)).toEqual(source);
  expect(
    omit(
      new Map([
        [1, "a"],
        ["1", "b"],
      ]),
      [1],
    ),
  ).toEqual(new Map([["1", "b"]]));
});

test("what would be silently wrong is refused", () => {
  expect(() => pick({ id: 1 }, "id")).toThrow('pick: keys must be a list of keys, got "id"');
  expect(() => mapValues(new Set([1]), String)).toThrow("mapValues: source must be a Map or a plain object");
  expect(() => invert({ a: {} })).toThrow("invert: each key of an object must be a string, number or symbol");
  expect(() => mergeMaps({}, new Map())).toThrow("all Maps or all plain objects");
});

test("pick reads inherited members, except those of every object", () => {
  class Entity {
    #id = 7;
    get id() {
      return this.#id;
    }
  }
  class Account extends Entity {
    toString() {
      return "account";
    }
  }
  const { toString: own } = Account.prototype;
  const common = ["constructor", "__proto__", "valueOf", "missing"];
  expect(Object.entries(pick(new Account(), ["id", "toString", ...common]))).toEqual([
    ["id", 7],
    ["toString", own],
  ]);
  const defaults = Object.assign(Object.create(null), { port: 80 });
  expect(pick(Object.create(defaults), ["port"])).toEqual({ port: 80 });
  expect(Object.keys(pick(runInNewContext("({})"), ["toString", ...common]))).toEqual([]);
  expect(Object.keys(pick({ constructor: 1 }, common))).toEqual(["constructor"]);
});

test("uniqueByValue keeps the first key of each value, in a copy of the same kind", () => {
  forAll(oddValues, (values) => {
    const entries = values.map((value, index) => [`key ${index}`, value]);
    const expected = entries.filter(([, value], index) => !values.slice(0, index).includes(value));
    expect([...uniqueByValue(new Map(entries))]).toEqual(expected);
    expect(Object.entries(uniqueByValue(Object.fromEntries(entries)))).toEqual(expected);
  });
});

import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { HashMap, OrderedMap, OrderedSet, SortedMap, SortedSet } from "./index.js";

const maps = [SortedMap, OrderedMap, HashMap].map((Class) => [Class.name, Class]);
const sets = [SortedSet, OrderedSet].map((Class) => [Class.name, Class]);
const entries = Object.entries({ a: 1, b: undefined });

describe.each([
  ...maps.map((row) => [...row, Map, entries, "{ 'a' => 1, 'b' => undefined }"]),
  ...sets.map((row) => [...row, Set, ["a", "b"], "[ 'a', 'b' ]"]),
])("%s", (name, Class, Native, items, printed) => {
  it("iterates as the native collection does", () => {
    const [real, native] = [Class.from(items), new Native(items)];
    for (const method of ["keys", "values", "entries", Symbol.iterator]) {
      expect([...real[method]()]).toEqual([...native[method]()]);
    }
    const calls = (collection) => {
      const seen = [];
      collection.forEach(function (value, key, self) {
        seen.push([this, value, key, self === collection]);
      }, "this");
      return seen;
    };
    expect(calls(real)).toEqual(calls(native));
    expect(new Native(real)).toEqual(native);
  });

  it("has iterators that inherit the runtime's helpers, and go on after a loop breaks", () => {
    const iterator = Class.from(items).keys();
    const builtin = Object.getPrototypeOf(Object.getPrototypeOf(new Native().keys()));
    expect(Object.prototype.isPrototypeOf.call(builtin, iterator)).toBe(true);
    const [first] = iterator;
    expect([first, ...iterator]).toEqual(["a", "b"]);
  });

  it("converts, prints and clears", () => {
    const real = Class.from(items);
    expect(real.toArray()).toEqual(items);
    expect(JSON.stringify(real)).toBe(JSON.stringify(items));
    expect(inspect(real)).toBe(`${name}(2) ${printed}`);
    expect(String(real)).toBe(`[object ${name}]`);
    const copy = real.clone();
    real.clear();
    expect([real.size, real.isEmpty, copy.size, copy.isEmpty]).toEqual([0, true, 2, false]);
  });

  it("refuses bad input", () => {
    expect(() => Class.from()).toThrow(new RegExp(`^${name}\\.from: \\w+ must be iterable, got undefined`));
    expect(() => new Class().forEach()).toThrow(`${name}.forEach: callback must be a function`);
  });

  if (Class === HashMap) return;

  it("drains lazily, and checks indices", () => {
    const real = Class.from(items);
    expect(() => real.at(0.5)).toThrow(new RangeError(`${name}.at: index must be an integer, got 0.5`));
    expect(() => real.at("0")).toThrow(TypeError);
    const [first] = real.drain();
    expect([first, real.size, ...real.drain(), real.size]).toEqual([items[0], 1, items[1], 0]);
    expect([real.at(0), real.at(-1), real.popFirst(), real.popLast()]).toEqual(Array(4).fill(undefined));
  });
});

describe.each(maps)("%s", (name, Class) => {
  it("inserts only where a key is absent", () => {
    const map = Class.from(entries);
    expect(["a", "b", "c"].map((key) => map.getOrInsert(key, 3))).toEqual([1, undefined, 3]);
    expect(map.getOrInsertComputed("d", (key) => key + key)).toBe("dd");
    expect(() => map.getOrInsertComputed("e", JSON.parse)).toThrow(SyntaxError);
    expect([...map.values()]).toEqual([1, undefined, 3, "dd"]);
  });

  it("computes a value for -0 from 0, as Map does", () => {
    expect(new Class().getOrInsertComputed(-0, (key) => key)).toBe(0);
  });

  it("refuses an entry that is not a pair", () => {
    expect(() => Class.from(["ab"])).toThrow(
      `${Class === OrderedMap ? name : `${name}.from`}: each entry must be a [key, value] pair, got "ab"`,
    );
  });

  it("prints when it contains itself", () => {
    const map = new Class();
    expect(inspect(map.set("me", map))).toBe(`${name}(1) { 'me' => [Circular ${name}] }`);
  });
});

describe.each(sets)("the algebra of %s", (name, Class) => {
  const bare = (set) => ({
    size: set.size,
    has: (value) => set.has(value),
    keys: (iterator = set.keys()) => ({ next: () => iterator.next() }),
  });

  it("agrees with filtering arrays, for any set-like operand", () => {
    const operand = fc.constantFrom(
      (values) => new Set(values),
      (values) => new Map(values.map((value) => [value, 0])),
      (values) => bare(new Set(values)),
      SortedSet.from,
    );
    const values = fc.uniqueArray(fc.nat(6));
    const run = (a, b, toOperand) => {
      const [left, right] = [Class.from(a), toOperand(b)];
      const common = a.filter((value) => b.includes(value));
      const [onlyA, onlyB] = [a, b].map((side) => side.filter((value) => !common.includes(value)));
      expect(left.union(right)).toEqual(new Set([...a, ...b]));
      expect(left.intersection(right)).toEqual(new Set(common));
      expect(left.difference(right)).toEqual(new Set(onlyA));
      expect(left.symmetricDifference(right)).toEqual(new Set([...onlyA, ...onlyB]));
      expect(left.isSubsetOf(right)).toBe(onlyA.length === 0);
      expect(left.isSupersetOf(right)).toBe(onlyB.length === 0);
      expect(left.isDisjointFrom(right)).toBe(common.length === 0);
    };
    fc.assert(fc.property(values, values, operand, run));
  });

  it.each([
    ["isDisjointFrom", [2, 9]],
    ["isSupersetOf", [9, 2]],
  ])("closes the operand's iterator when %s stops early, and only then", (method, values) => {
    let closed = 0;
    const operand = (values) => ({
      ...bare(new Set(values)),
      keys: () => ({ ...bare(new Set(values)).keys(), return: () => ({ closed: closed++ }) }),
    });
    expect([Class.from([1, 2, 3])[method](operand(values)), closed]).toEqual([false, 1]);
    expect([Class.from([1, 2, 3])[method](operand([values[1]])), closed]).toEqual([true, 1]);
  });

  it("takes operands of another element type", () => {
    const numbers = Class.from([1, 2, 3]);
    expect([...numbers.union(new Set(["a", 1, Number.NaN]))]).toEqual([1, 2, 3, "a", Number.NaN]);
    expect([...numbers.intersection(new Set([{}, 2]))]).toEqual([2]);
    expect(numbers.isSupersetOf(new Set(["1"]))).toBe(false);
    expect(numbers.difference(SortedSet.from(["a"])).size).toBe(3);
  });

  it("refuses an operand that is not a set, and passes on a comparator's own error", () => {
    expect(() => new Class().union([1])).toThrow(
      `${name}: other must be a set, with size, has() and keys(), got an array`,
    );
    const named = SortedSet.from([{ name: "a" }], (a, b) => a.name.length - b.name.length);
    expect(() => Class.from([1]).isSubsetOf(named)).toThrow(TypeError);
  });
});

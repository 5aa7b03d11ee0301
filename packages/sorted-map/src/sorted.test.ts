import { describe, expect, it } from "vitest";
import { SortedMap, SortedSet } from "./index.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

describe("keys", () => {
  it.each([
    [
      [1, 2],
      ["1", Number.NaN, 1n, undefined, null, {}],
    ],
    [
      ["a", "b"],
      [1, undefined, Symbol("a"), ["a"]],
    ],
    [[new Date(0)], [new Date(Number.NaN), 0]],
  ])("that have no natural order among %j are refused", (keys, strangers) => {
    const map = SortedMap.from(keys.map((key) => [key, 0]));
    for (const key of strangers) {
      for (const method of ["set", "get", "has", "delete", "floor", "higher", "rank", "indexOf"]) {
        expect(() => map[method](key), method).toThrow(/^naturalOrder: cannot compare/);
      }
    }
    expect([...map.keys()]).toEqual(keys);
  });

  it.each([Number.NaN, undefined, null, {}])("such as %s are refused even as the first", (key) => {
    const set = new SortedSet();
    expect(() => set.add(key)).toThrow(TypeError);
    expect(() => SortedSet.from([key])).toThrow(TypeError);
    expect(set.size).toBe(0);
  });

  it("may change type once the collection is empty", () => {
    const set = SortedSet.from([1]);
    set.delete(1);
    expect([set.has("a"), set.floor("a"), set.rank("a"), [...set.range({ lt: "a" })]]).toEqual([
      false,
      undefined,
      0,
      [],
    ]);
    expect(set.add("b").add("a").toArray()).toEqual(["a", "b"]);
    set.clear();
    expect(set.add(true).add(false).toArray()).toEqual([false, true]);
  });

  it("may be infinite, also under a - b, which gives NaN for them", () => {
    for (const compare of [undefined, (a, b) => a - b]) {
      const set = SortedSet.from([-Infinity, -Infinity, Infinity, Infinity, 0], compare).add(Infinity);
      expect(set.toArray()).toEqual([-Infinity, 0, Infinity]);
      expect(set.delete(-Infinity)).toBe(true);
    }
  });

  it("cannot be NaN under a - b, where it would tie with any key", () => {
    const map = SortedMap.from([[1, "kept"]], (a, b) => a - b);
    const message = "SortedMap: compare gives no order for the key NaN";
    expect(() => map.set(Number.NaN, "lost")).toThrow(message);
    expect(() => map.delete(Number.NaN)).toThrow(message);
    expect(() => map.deleteRange({ gte: Number.NaN })).toThrow(message);
    expect(() => SortedMap.from([...map, [Number.NaN, "lost"]], map.compare)).toThrow(message);
    expect(map.toArray()).toEqual([[1, "kept"]]);
  });

  it("may be undefined, null or NaN under a comparator that orders them", () => {
    const order = [undefined, null, Number.NaN, 0];
    const place = (key) => order.findIndex((other) => Object.is(other, key));
    const set = SortedSet.from(order.toReversed(), (a, b) => place(a) - place(b));
    expect(order.map((key) => set.has(key))).toEqual([true, true, true, true]);
    const seen = [];
    for (const key of set) seen.push(set.delete(key) && key);
    expect(seen).toEqual(order);
  });

  it("keep -0 as 0", () => {
    expect(new SortedSet().add(-0).add(0).toArray()).toEqual([0]);
    expect(SortedSet.from([-1, -0]).last()).toBe(0);
  });
});

it("refuses bad arguments by name", () => {
  const map = SortedMap.from([[1, 1]]);
  expect(() => new SortedMap([[1, 2]])).toThrow("SortedMap: compare must be a function, got an array");
  expect(() => new SortedSet((a, b) => a > b).add(1)).toThrow("the result of compare must be a number, got false");
  expect(() => map.deleteRange({ from: 5 })).toThrow('SortedMap.deleteRange: unknown option "from"');
  expect(() => map.deleteRange()).toThrow("SortedMap.deleteRange: options must be an object, got undefined");
  expect(() => map.deleteRange([5, 6])).toThrow(TypeError);
  expect(() => map.deleteRange(new Date(0), new Date(1))).toThrow("bounds such as { gte, lt }, not a key");
  expect(() => map.range({ gt: 1, gte: 1 })).toThrow("give gt or gte, not both");
  expect(() => map.range({ lt: 1, lte: 1 })).toThrow("give lt or lte, not both");
  expect(() => map.range({ reverse: 1 })).toThrow("reverse must be true or false");
  expect(() => map.range({ lt: "a" })).toThrow(TypeError);
  expect(map.size).toBe(1);
});

it("builds from sorted input with one comparison for each entry, and clones with none", () => {
  let calls = 0;
  const set = SortedSet.from(upTo(10_000), (a, b) => ++calls && a - b);
  expect(set.clone().size).toBe(10_000);
  expect(calls).toBe(10_000);
});

it("finds ranks and counts ranges in a logarithmic number of comparisons", () => {
  let calls = 0;
  const set = new SortedSet((a, b) => ++calls && a - b);
  for (const value of upTo(50_000)) set.add(value);
  calls = 0;
  expect([set.rank(31_000), set.countRange({ gt: 10, lte: 40_010 }), set.at(-2)]).toEqual([31_000, 40_000, 49_998]);
  expect(calls).toBeLessThan(3 * 22);
});

it("skips no key when a loop deletes each one, in either direction", () => {
  for (const reverse of [false, true]) {
    const set = SortedSet.from(upTo(5000));
    const seen = [];
    for (const value of set.range({ reverse })) seen.push(set.delete(value) && value);
    expect(seen).toEqual(reverse ? upTo(5000).reverse() : upTo(5000));
  }
});

it("skips no key when a callback deletes each one, in either direction", () => {
  for (const reverse of [false, true]) {
    const map = SortedMap.from(upTo(5000).map((key) => [key, key]));
    const seen = [];
    map.forEachInRange({ lt: 4000, reverse }, (value, key) => seen.push(map.delete(key) && value));
    expect(seen).toEqual(reverse ? upTo(4000).reverse() : upTo(4000));
  }
});

it("lets forEach see what is added ahead, and not what is added behind", () => {
  const map = SortedMap.from(upTo(3).map((key) => [key * 10, 0]));
  const seen = [];
  map.forEach((value, key) => {
    seen.push([key, value]);
    if (key === 10) map.set(5, 1).set(15, 1).set(20, 1);
  });
  expect(seen.join(" ")).toBe("0,0 10,0 15,1 20,1");
});

it("takes a million keys in bulk", () => {
  const set = SortedSet.from(upTo(1_000_000));
  expect(set.deleteRange({ gte: 5, lt: 999_995 })).toBe(999_990);
  expect(set.toArray()).toEqual([0, 1, 2, 3, 4, 999_995, 999_996, 999_997, 999_998, 999_999]);
});

it("does not take a key with no visible fields for open bounds", () => {
  class Version {
    #number;
    constructor(number) {
      this.#number = number;
    }
    static compare = (a, b) => a.#number - b.#number;
  }
  class Period {
    gte = undefined;
  }
  const versions = [1, 2, 3].map((number) => new Version(number));
  const set = SortedSet.from(versions, Version.compare);
  expect(() => set.deleteRange(versions[0], versions[1])).toThrow("bounds such as { gte, lt }, not a key");
  expect(() => set.deleteRange([])).toThrow(TypeError);
  expect([{}, Object.create(null), new Period()].map((bounds) => set.countRange(bounds))).toEqual([3, 3, 3]);
});

it("lets forEach see values that change after a clone, which keeps the old ones", () => {
  const map = SortedMap.from(upTo(500).map((key) => [key, 0]));
  let copy;
  const seen = [];
  map.forEach((value, key) => {
    if (key === 100) copy = map.clone();
    seen.push(value);
    if (key < 499) map.set(key + 1, value + 1);
  });
  expect(seen).toEqual(upTo(500));
  expect([...copy.values()]).toEqual(upTo(500).map((key) => (key <= 100 ? key : 0)));
});

describe("a key whose field is NaN or missing", () => {
  const byScore = (a, b) => a.score - b.score;
  const entries = upTo(200).map((score) => [{ score }, score]);

  it.each([{ score: Number.NaN }, {}])("is refused, and not taken for the first key: %j", (key) => {
    const map = SortedMap.from(entries, byScore);
    const message = "SortedMap: compare gives no order for the key (an object)";
    for (const method of ["set", "get", "has", "delete", "floor", "ceiling", "rank", "indexOf"]) {
      expect(() => map[method](key), method).toThrow(message);
    }
    for (const bound of ["gt", "gte", "lt", "lte"]) expect(() => map.deleteRange({ [bound]: key })).toThrow(message);
    expect(() => SortedMap.from([...entries, [key, 0]], byScore)).toThrow(message);
    expect(map.toArray()).toEqual(entries);
  });

  it("is told from an infinite one", () => {
    const set = new SortedSet(byScore);
    expect(() => set.add({ score: Number.NaN })).toThrow(TypeError);
    set.add({ score: Infinity }).add({ score: Infinity, note: Number.NaN });
    expect(() => set.add({ score: Number.NaN })).toThrow(TypeError);
    expect(set.toArray()).toEqual([{ score: Infinity }]);
  });
});

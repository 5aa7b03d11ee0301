import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { HashMap } from "./index.js";

it("compares keys by content, and keeps the first of equal keys", () => {
  const key = { tags: new Set(["a", "b"]), at: [new Date(0)] };
  const map = new HashMap().set(key, 1).set([1, 2], 2).set([2, 1], 3).set(Uint8Array.of(1, 2), 4);
  map.set({ at: [new Date(0)], tags: new Set(["b", "a"]) }, 5);
  expect([...map.values()]).toEqual([5, 2, 3, 4]);
  expect(map.keys().next().value).toBe(key);
  expect([map.delete([1, 2]), map.delete([1, 2]), map.get(Uint8Array.of(1, 2))]).toEqual([true, false, 4]);
});

it("takes the caller's hash and equals, and hands them to clones", () => {
  const options = { hash: (key) => key.length, equals: (a, b) => a.toLowerCase() === b.toLowerCase() };
  expect(
    HashMap.from([["Accept", 1]], options)
      .clone()
      .get("ACCEPT"),
  ).toBe(1);
});

it.each([Number.NaN, -1, 0.5, 2 ** 40 + 1, Infinity])("stays correct when every hash is %d", (hash) => {
  const entries = Array.from({ length: 40 }, (_, key) => [key, key]);
  const map = HashMap.from(entries, { hash: () => hash });
  expect(entries.map(([key]) => [key, map.get(key)])).toEqual(entries);
});

it("hashes a key once, however often the table is resized", () => {
  let calls = 0;
  const map = new HashMap({ hash: (key) => ++calls && key });
  for (let key = 0; key < 1000; key++) map.set(key, key);
  map.clone();
  expect(calls).toBe(1000);
});

it.each(["hash", "equals"])("is unchanged when %s throws", (name) => {
  let broken = false;
  const options = { hash: () => 1, equals: Object.is };
  const failing = (...args) => {
    if (broken) throw new Error("broken");
    return options[name](...args);
  };
  const entries = Array.from({ length: 8 }, (_, key) => [key, key]);
  const map = HashMap.from(entries, { ...options, [name]: failing });
  broken = true;
  for (const change of [() => map.set(8, 0), () => map.set(3, 0), () => map.delete(3)])
    expect(change).toThrow("broken");
  broken = false;
  expect(map.toArray()).toEqual(entries);
  expect(entries.map(([key]) => [key, map.get(key)])).toEqual(entries);
});

it("refuses an equals that changes the map", () => {
  const map = new HashMap({ equals: () => map.clear() ?? true }).set(1, 1);
  expect(() => map.delete(1)).toThrow("HashMap: equals must not change the collection that calls it");
  expect(map.size).toBe(0);
});

it("finds values as includes does, or by a given equality", () => {
  const map = HashMap.from(Object.entries({ a: Number.NaN, b: undefined, c: [1] }));
  expect([Number.NaN, undefined, [1], null].map((value) => map.hasValue(value))).toEqual([true, true, false, false]);
  expect(map.hasValue([1], (a, b) => String(a) === String(b))).toBe(true);
});

it("refuses bad options by name", () => {
  expect(() => new HashMap([[1, 2]])).toThrow("use HashMap.from");
  expect(() => new HashMap(new Map([[1, 2]]))).toThrow("use HashMap.from");
  expect(() => new HashMap({ equal: Object.is })).toThrow('unknown option "equal"');
  expect(() => new HashMap({ hash: 1 })).toThrow("HashMap: hash must be a function, got 1");
  expect(() => new HashMap({ hash: String }).set(1, 1)).toThrow('the result of hash must be a number, got "1"');
});

it("refuses entries of any kind in place of options, rather than start empty", () => {
  const map = HashMap.from([[1, 2]]);
  for (const entries of [map, map.entries(), new Map(map), [...map]]) {
    expect(() => new HashMap(entries)).toThrow("to start with entries, use HashMap.from");
  }
});

it("drains lazily in insertion order, and takes in what is added", () => {
  const map = new HashMap({ hash: () => 0 }).set([1], "a").set([2], "b");
  const [first] = map.drain();
  expect([first, map.has([1]), map.get([2])]).toEqual([[[1], "a"], false, "b"]);
  const rest = map.drain();
  expect(rest.next().value).toEqual([[2], "b"]);
  map.set([1], "c");
  expect([...rest, map.size]).toEqual([[[1], "c"], 0]);
});

describe("keys that have equals and no hash", () => {
  class Money {
    constructor(cents) {
      this.cents = cents;
    }
    equals(other) {
      return this.cents === other.cents;
    }
  }
  class HashedMoney extends Money {
    hash() {
      return this.cents;
    }
  }
  const entries = (toKey) => Array.from({ length: 1001 }, (_, cents) => [toKey(cents), cents]);
  let warn;
  beforeEach(() => {
    warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  });
  afterEach(() => warn.mockRestore());

  it.each([
    ["alone", (cents) => new Money(cents)],
    ["within a key", (cents) => ["EUR", new Money(cents)]],
  ])("keep working, and draw one warning that names the cause: %s", (_, toKey) => {
    const map = HashMap.from(entries(toKey).slice(0, 1000)).clone();
    map.set(toKey(5), "replaced").set("another kind", 0);
    expect(warn).not.toHaveBeenCalled();
    map.set(toKey(1000), "last");
    expect(warn).toHaveBeenCalledWith(
      expect.stringMatching(/more than 1000 keys have the same hash.*a hash\(\) method/),
    );
    map.set(toKey(1001), 0).clone().set(toKey(1002), 0);
    expect(warn).toHaveBeenCalledOnce();
    expect([map.size, map.get(toKey(5)), map.get(toKey(1000))]).toEqual([1003, "replaced", "last"]);
  });

  it("draw no warning once there is a hash", () => {
    const unhashed = entries((cents) => new Money(cents));
    expect(HashMap.from(entries((cents) => new HashedMoney(cents))).size).toBe(1001);
    expect(HashMap.from(unhashed, { hash: () => 0 }).size).toBe(1001);
    expect(warn).not.toHaveBeenCalled();
  });
});

import assert from "node:assert/strict";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { HashMap, OrderedMap, OrderedSet } from "./index.js";
import { steps } from "./testing/steps.js";

const oddKeys = [undefined, null, Number.NaN, -0, "", "0", "__proto__", false, 0, 0.5, 2 ** 31, -(2 ** 31), 1n];
const toKey = (n) => (n < oddKeys.length ? oddKeys[n] : n % 3 === 0 ? `k${n}` : n);
const number = fc.nat(70);

describe.each([
  ["OrderedMap", () => new OrderedMap(), Map],
  ["OrderedSet", () => new OrderedSet(), Set],
  ["HashMap", () => new HashMap(), Map],
  ["HashMap with colliding hashes", () => new HashMap({ hash: (key) => String(key).length }), Map],
])("%s", (_, create, Native) => {
  it("behaves as the native collection does, open iterators included", () => {
    const weights = { put: 30, fill: 2, delete: 20, purge: 2, clear: 1, open: 3, advance: 20 };
    const run = (script) => {
      const real = create();
      const model = new Native();
      const both = (act) => assert.deepEqual(act(real), act(model));
      const put = (n, value) => both((target) => (target.set ?? target.add).call(target, toKey(n), value).size);
      let loops = [real.entries(), model.entries()];
      for (const [name, a, b] of script) {
        if (name === "put") put(a, b);
        if (name === "fill") for (let n = 0; n < a; n++) put(n, b);
        if (name === "delete") both((target) => target.delete(toKey(a)));
        if (name === "purge") for (let n = b % 5; n < a; n++) both((target) => target.delete(toKey(n)));
        if (name === "clear") both((target) => target.clear());
        if (name === "open") loops = [real, model].map((target) => target[["keys", "values", "entries"][a % 3]]());
        if (name === "advance") assert.deepEqual(loops[0].next(), loops[1].next());
        both((target) => [target.size, target.has(toKey(b)), target.get?.(toKey(b))]);
      }
      assert.deepEqual([...real], [...model]);
      assert.deepEqual([...real.clone()], [...model]);
    };
    fc.assert(fc.property(steps(weights, number, number), run), { numRuns: 60 });
  });
});

describe.each([
  ["OrderedMap", OrderedMap, (key) => [key, -key], (map) => [map.firstEntry(), map.lastEntry()]],
  ["OrderedSet", OrderedSet, (key) => key, (set) => [set.first(), set.last()]],
])("positions in an %s", (_, Class, toItem, ends) => {
  it("agree with an array through deletes and moves, as do loops in both directions", () => {
    const weights = { put: 8, delete: 8, front: 8, back: 8, pop: 6, query: 10, open: 2, advance: 12 };
    const run = (count, script) => {
      // Each record has a place on an endless line, so that a loop's next item is the nearest beyond its last.
      let model = Array.from({ length: count }, (_, key) => ({ key, place: key }));
      const real = Class.from(model.map(({ key }) => toItem(key)));
      const item = (record) => record && toItem(record.key);
      let clock = count;
      let loop;
      for (const [name, key, b] of script) {
        const index = model.findIndex((record) => record.key === key);
        const others = model.filter((record) => record.key !== key);
        clock++;
        if (name === "put") {
          (real.set ?? real.add).call(real, key, -key);
          if (index < 0) model.push({ key, place: clock });
        } else if (name === "delete") {
          assert.equal(real.delete(key), index >= 0);
          model = others;
        } else if (name === "front") {
          assert.equal(real.moveToFront(key), index >= 0);
          if (index >= 0) model = [{ key, place: -clock }, ...others];
        } else if (name === "back") {
          assert.equal(real.moveToBack(key), index >= 0);
          if (index >= 0) model = [...others, { key, place: clock }];
        } else if (name === "pop") {
          assert.deepEqual(b % 2 ? real.popLast() : real.popFirst(), item(b % 2 ? model.pop() : model.shift()));
        } else if (name === "query") {
          assert.equal(real.indexOf(key), index);
          assert.deepEqual(real.at(b - 35), item(model.at(b - 35)));
          assert.deepEqual(ends(real), [item(model[0]), item(model.at(-1))]);
        } else if (name === "open") {
          loop = b % 2 ? { sign: -1, iterator: real.reversed() } : { sign: 1, iterator: real[Symbol.iterator]() };
          loop.reached = -Infinity;
        } else if (loop) {
          const record = model.filter(({ place }) => place * loop.sign > loop.reached).at(loop.sign > 0 ? 0 : -1);
          assert.deepEqual(loop.iterator.next(), { done: !record, value: item(record) });
          loop.reached = record ? record.place * loop.sign : Infinity;
        }
      }
      assert.deepEqual(real.toArray(), model.map(item));
    };
    fc.assert(fc.property(number, steps(weights, number, number), run), { numRuns: 100 });
  });
});

it.each([
  ["OrderedMap", OrderedMap],
  ["HashMap", HashMap],
])("a large %s agrees with a Map while it grows, shrinks and grows again under an open loop", (_, Class) => {
  const [real, model] = [new Class(), new Map()];
  const loops = [real.entries(), model.entries()];
  for (let round = 0; round < 3; round++) {
    for (let n = 0; n < 5000; n++) for (const map of [real, model]) map.set(toKey((n * 1237) % 5000), n + round);
    for (let n = 0; n < 5000; n++) {
      if (n % 97 !== round) assert.equal(real.delete(toKey(n)), model.delete(toKey(n)));
      if (n % 200 === 0) assert.deepEqual(loops[0].next(), loops[1].next());
    }
    assert.deepEqual([...real], [...model]);
    for (let n = 0; n < 5000; n++) assert.equal(real.get(toKey(n)), model.get(toKey(n)));
  }
});

describe("OrderedMap.merge", () => {
  const start = () => new OrderedMap(Object.entries({ a: 1, b: undefined }));
  const other = new Map(Object.entries({ c: 3, b: 2 }));

  it("appends new keys, and overwrites in place unless told not to", () => {
    expect(start().merge(other).toArray()).toEqual(Object.entries({ a: 1, b: 2, c: 3 }));
    expect([...start().merge(other, { overwrite: false }).values()]).toEqual([1, undefined, 3]);
    const map = start();
    expect(map.merge(map)).toBe(map);
  });

  it("changes nothing when its input is bad", () => {
    const map = start();
    expect(() => map.merge([["c", 3], "de"])).toThrow('each entry must be a [key, value] pair, got "de"');
    expect(() => map.merge(other, { overwrites: false })).toThrow("unknown option");
    expect(() => map.merge(other, { overwrite: "no" })).toThrow("overwrite must be true or false");
    expect(map.toArray()).toEqual(start().toArray());
  });
});

describe("OrderedMap.stringify", () => {
  const mapOf = (...keys) => new OrderedMap(keys.map((key, index) => [key, index]));

  it("keeps the order of keys that look like indices, and treats every key as text", () => {
    const map = mapOf("10", 2, 'a":"b', "__proto__", "toJSON", 5n, true);
    expect(map.stringify()).toBe('{"10":0,"2":1,"a\\":\\"b":2,"__proto__":3,"toJSON":4,"5":5,"true":6}');
    expect(mapOf().stringify()).toBe("{}");
  });

  it("writes nested maps as objects, and other values as JSON.stringify does", () => {
    const inner = mapOf(9, 1);
    const map = new OrderedMap(Object.entries({ a: inner, b: [{ c: inner }], d: undefined, e: new Date(0) }));
    expect(map.stringify()).toBe('{"a":{"9":0,"1":1},"b":[{"c":{"9":0,"1":1}}],"e":"1970-01-01T00:00:00.000Z"}');
    expect(inner.stringify(1)).toBe('{\n "9": 0,\n "1": 1\n}');
  });

  it("refuses what it could not write without loss", () => {
    expect(() => mapOf(1, "1").stringify()).toThrow('two keys would both be written as "1"');
    expect(() => mapOf({}).stringify()).toThrow("each key must be a string, number, bigint or boolean, got an object");
    const map = mapOf();
    expect(() => map.set("self", [map]).stringify()).toThrow(/circular/i);
  });
});

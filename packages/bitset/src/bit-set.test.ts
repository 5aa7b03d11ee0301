import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { collectGarbage } from "../../../test/support/memory.js";
import { Bitmap } from "./bitmap.js";
import { BitSet } from "./index.js";
import { ALGEBRA, ascending, between, checkAlgebra } from "./testing/algebra.js";

const TOP = 2 ** 32 - 1;
const value = fc.oneof(fc.constantFrom(0, 1, 30, 31, 32, 33, 63, 64, 127, 128), fc.nat(200), fc.nat(3000));

it("agrees with a native Set, and so does an open iterator", () => {
  const names = "add add add delete pop toggle addRange deleteRange xor and advance advance open clear".split(" ");
  const script = fc.array(fc.tuple(fc.noBias(fc.constantFrom(...names)), value, fc.nat(100)), { size: "+1" });
  const extend = vi.spyOn(Bitmap.prototype, "extend");
  const run = (steps) => {
    const real = new BitSet([0]);
    const bitmap = extend.mock.contexts.at(-1);
    let model = new Set([0]);
    let [loop, reached] = [real.values(), -1];
    const flip = (n) => !model.delete(n) && Boolean(model.add(n));
    for (const [name, a, length] of steps) {
      const span = between(a, a + length);
      if (name === "add") real.add(a) && model.add(a);
      if (name === "delete") assert.equal(real.delete(a), model.delete(a));
      if (name === "pop") assert.equal(real.delete(real.max()), model.delete(Math.max(...model)));
      if (name === "toggle") assert.equal(real.toggle(a), flip(a));
      if (name === "addRange") real.addRange(a, a + length) && span.map((n) => model.add(n));
      if (name === "deleteRange") real.deleteRange(a, a + length) && span.map((n) => model.delete(n));
      if (name === "xor") real.symmetricDifferenceInPlace(BitSet.from(span)) && span.map(flip);
      if (name === "and") real.intersectionInPlace(new BitSet().addRange(0, a));
      if (name === "and") model = new Set([...model].filter((n) => n < a));
      if (name === "clear") real.clear() ?? model.clear();
      if (name === "open") [loop, reached] = [real.values(), -1];
      const sorted = ascending(model);
      if (name === "advance") {
        const next = sorted.find((n) => n > reached);
        assert.deepEqual(loop.next(), { done: next === undefined, value: next });
        reached = next ?? Infinity;
      }
      assert.ok(bitmap.used <= bitmap.words.length && bitmap.words.slice(bitmap.used).every((word) => word === 0));
      assert.deepEqual([real.has(a), real.isEmpty], [model.has(a), model.size === 0]);
      // Asking for the size counts the bits, so leave some steps to run on a set that has not been counted.
      if (length % 2 === 0) continue;
      const below = sorted.filter((n) => n < a);
      assert.deepEqual(
        [real.size, real.has(a), real.min(), real.max(), real.rank(a), real.select(length - 50)],
        [sorted.length, model.has(a), sorted[0], sorted.at(-1), below.length, sorted.at(length - 50)],
      );
      assert.deepEqual([real.next(a), real.previous(a - 1)], [sorted[below.length], below.at(-1)]);
      assert.equal(
        real.nextAbsent(a),
        between(a, a + model.size + 1).find((n) => !model.has(n)),
      );
    }
    const seen = [];
    real.forEach((n) => void seen.push(n));
    for (const values of [real.toArray(), seen, [...real.clone()], [...BitSet.fromBytes(real.toBytes())]]) {
      assert.deepEqual(values, ascending(model));
    }
  };
  fc.assert(fc.property(script, run));
  extend.mockRestore();
});

it("has a correct algebra for operands of any lengths and densities, in both orders", () => {
  const dense = fc.tuple(fc.nat(700), fc.integer({ min: 2, max: 40 }));
  const values = fc.oneof(
    fc.array(value),
    dense.map(([end, gap]) => between(0, end).filter((n) => n % gap > 0)),
  );
  const run = (a, b) => {
    checkAlgebra(BitSet.from, a, b);
    checkAlgebra(BitSet.from, b, a);
  };
  fc.assert(fc.property(values, values, run), { numRuns: 60 });
});

it.each([0, 1, 5, 31, 32, 33, 64, 100])("complements within a length of %d", (length) => {
  const values = [0, 4, 31, 32, 63, 70];
  const complement = BitSet.from(values).complement(length);
  const expected = between(0, length).filter((n) => !values.includes(n));
  expect([complement.size, ...complement]).toEqual([expected.length, ...expected]);
});

it("lets forEach change the set, and goes on after the last value", () => {
  const set = BitSet.from([1, 2, 3, 40]);
  const seen = [];
  set.forEach(function (n, again, self) {
    expect([this, again, self === set]).toEqual(["this", n, true]);
    seen.push(n);
    if (n === 1) set.add(0).add(5).add(9000).delete(2);
    if (n === 5) set.delete(40);
    if (n === 9000) set.clear();
  }, "this");
  expect(seen).toEqual([1, 3, 5, 9000]);
});

it("holds values up to 2^32 - 1", () => {
  const set = BitSet.from([TOP, 2 ** 31]).addRange(TOP - 2, 2 ** 32);
  expect([set.size, set.has(TOP), set.has(-1), set.has(2 ** 32), set.has(0)]).toEqual([4, true, false, false, false]);
  expect([set.max(), set.next(TOP), set.next(2 ** 32), set.previous(TOP - 1)]).toEqual([TOP, TOP, undefined, TOP - 1]);
  expect([set.nextAbsent(TOP - 2), set.nextAbsent(2 ** 31)]).toEqual([2 ** 32, 2 ** 31 + 1]);
  expect(set.deleteRange(TOP - 1, TOP).toArray()).toEqual([2 ** 31, TOP - 2, TOP]);
});

it("searches and counts from outside the set", () => {
  const set = BitSet.from([3, 40]);
  expect([set.next(-5), set.next(Infinity), set.previous(-1), set.previous(2 ** 40)]).toEqual([
    3,
    undefined,
    undefined,
    40,
  ]);
  expect([set.rank(-1), set.rank(Infinity)]).toEqual([0, 2]);
  expect([-5, -0, 2 ** 32 + 3].map((from) => set.nextAbsent(from))).toEqual([-5, 0, 2 ** 32 + 3]);
});

it("refuses bad arguments and stays as it was", () => {
  const set = BitSet.from([0, 1]);
  for (const bad of [-1, 0.5, 2 ** 32, Number.NaN, Infinity, "1", 1n, null, undefined, Symbol()]) {
    const kind = typeof bad === "number" ? RangeError : TypeError;
    expect(() => set.add(bad)).toThrow(kind);
    expect(() => set.toggle(bad)).toThrow("BitSet.toggle: value must be an integer from 0 to 4294967295");
    expect([set.has(bad), set.delete(bad)]).toEqual([false, false]);
  }
  for (const method of ["addRange", "deleteRange"]) {
    expect(() => set[method](5, 2)).toThrow(`BitSet.${method}: end must be an integer from 5 to 4294967296, got 2`);
    expect(() => set[method](-1, 2)).toThrow(RangeError);
    expect(() => set[method](0, 2 ** 32 + 1)).toThrow(RangeError);
  }
  for (const method of ["next", "nextAbsent", "previous", "rank", "select", "complement"]) {
    expect(() => set[method](1.5), method).toThrow(RangeError);
    expect(() => set[method](), method).toThrow(TypeError);
  }
  for (const method of ALGEBRA) expect(() => set[method](new Set([1])), method).toThrow("other must be a BitSet");
  expect(() => new BitSet(64)).toThrow("BitSet: values must be iterable, got 64");
  expect(() => new BitSet().complement(100_000_001).toArray()).toThrow("an array holds at most");
  expect([set.equals([0, 1]), ...set]).toEqual([false, 0, 1]);
});

it("prints and converts", () => {
  expect(inspect(BitSet.from([5, 1]))).toBe("BitSet(2) [ 1, 5 ]");
  expect(JSON.stringify(BitSet.from([5, 1]))).toBe("[1,5]");
});

describe("the stored format", () => {
  // These bytes are in users' files and databases. They must read and write the same in every release.
  it.each([
    [[], ""],
    [[0], "01"],
    [[7, 8], "8001"],
    [[0, 2, 31, 32, 63], "0500008001000080"],
    [[1, 9, 18, 27, 36, 77], "02020408100000000020"],
  ])("of %j is 0x%s", (values, hex) => {
    expect(Buffer.from(BitSet.from(values).toBytes()).toString("hex")).toBe(hex);
    expect(BitSet.fromBytes(Buffer.from(hex, "hex")).toArray()).toEqual(values);
  });

  it("does not depend on the set's history", () => {
    expect(BitSet.from([1, 300]).deleteRange(2, 301).toBytes()).toEqual(Uint8Array.of(2));
  });

  it("is read from a view at any offset, with trailing zeros, and copied", () => {
    const bytes = Uint8Array.of(255, 1, 0, 0, 0, 0, 0, 255);
    const set = BitSet.fromBytes(bytes.subarray(1, 7));
    bytes.fill(255);
    expect([set.size, ...set]).toEqual([1, 0]);
  });

  it.each([[[1]], [Uint16Array.of(1)], [new ArrayBuffer(1)], ["01"]])("is not read from %o", (input) => {
    expect(() => BitSet.fromBytes(input)).toThrow("BitSet.fromBytes: bytes must be a Uint8Array");
  });
});

describe("storage", () => {
  const HIGH = 2 ** 25;

  it.each([
    ["delete", (set) => between(1, 65).map((step) => set.delete((step * HIGH) / 64))],
    ["deleteRange", (set) => set.deleteRange(10, 2 ** 32)],
    ["intersectionInPlace", (set) => set.intersectionInPlace(BitSet.from([1]))],
    ["differenceInPlace", (set) => set.differenceInPlace(set)],
    ["clear", (set) => set.clear()],
  ])("is given back by %s", async (_, remove) => {
    const set = BitSet.from([1, ...between(1, 65).map((step) => (step * HIGH) / 64)]);
    // The heap is left out, since it also changes with what the engine compiles.
    const inBuffers = () => collectGarbage().then(() => process.memoryUsage().arrayBuffers);
    const peak = await inBuffers();
    remove(set);
    expect(peak - (await inBuffers())).toBeGreaterThan((HIGH / 8) * 0.9);
    expect(set.size).toBeLessThan(2);
  });

  it("is not scanned and reallocated each time one large value comes and goes", () => {
    const trim = vi.spyOn(Bitmap.prototype, "trim");
    const set = new BitSet();
    for (let round = 0; round < 1000; round++) set.add(HIGH).delete(HIGH);
    expect(trim.mock.calls.length).toBeLessThan(5);
    expect([set.size, set.max(), set.toBytes().length]).toEqual([0, undefined, 0]);
    trim.mockRestore();
  });
});

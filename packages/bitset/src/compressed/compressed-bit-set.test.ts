import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bytesInUse } from "../../../../test/support/memory.js";
import { BitSet, CompressedBitSet } from "../index.js";
import { ALGEBRA, ascending, between, checkAlgebra } from "../testing/algebra.js";
import { assertSameValues, CHUNK, flagsOf, randomBelow, SHAPES, shape, valuesOf } from "../testing/chunks.js";

const TOP = 2 ** 32 - 1;
/** Each operation's result for the four cases of two flags, as the bits of a number. */
const TRUTH = { union: 0b1110, intersection: 0b1000, difference: 0b0100, symmetricDifference: 0b0110 };

function combine(name, a, b) {
  const [result, truth] = [new Uint8Array(a.length), TRUTH[name]];
  for (let index = 0; index < a.length; index++) result[index] = (truth >> (2 * a[index] + b[index])) & 1;
  return result;
}

it("has every member of a BitSet", () => {
  expect(Reflect.ownKeys(CompressedBitSet.prototype)).toEqual(
    expect.arrayContaining(Reflect.ownKeys(BitSet.prototype)),
  );
  expect(Reflect.ownKeys(CompressedBitSet)).toEqual(expect.arrayContaining(Reflect.ownKeys(BitSet)));
});

it("agrees with an array of flags, as do an open iterator and the sets that it shares chunks with", () => {
  const SPAN = 3 * CHUNK;
  const names = ["add", "add", "delete", "delete", "addRange", "deleteRange", "toggle", "clone", ...Object.keys(TRUTH)];
  const place = fc.oneof(fc.noBias(fc.nat(SPAN - 1)), fc.constantFrom(0, CHUNK - 1, CHUNK, 2 * CHUNK - 3, SPAN - 1));
  const length = fc.noBias(fc.constantFrom(1, 2, 40, 3000, 9000, CHUNK, SPAN));
  const shapes = fc.tuple(shape, shape, shape);
  const step = fc.tuple(fc.noBias(fc.constantFrom(...names)), place, length, shapes, fc.nat());
  const bases = fc.constantFrom(0, 2 ** 31 - CHUNK, 2 ** 32 - SPAN);
  const run = (base, first, steps) => {
    let model = flagsOf(first, 1);
    const real = new CompressedBitSet(valuesOf(model, base));
    const relatives = [];
    const valueAt = (index) => (index < 0 ? undefined : base + index);
    let [loop, reached] = [real.values(), -1];
    for (const [name, start, length, operandShapes, seed] of steps) {
      const below = randomBelow(seed);
      const end = Math.min(start + length, SPAN);
      if (name in TRUTH) {
        const flags = flagsOf(operandShapes, seed);
        const operand = new CompressedBitSet(valuesOf(flags, base));
        relatives.push([operand, operand.toBytes()]);
        real[`${name}InPlace`](operand);
        model = combine(name, model, flags);
      } else if (name === "clone") {
        relatives.push([real.clone(), real.toBytes()]);
      } else if (name.endsWith("Range")) {
        real[name](base + start, base + end);
        model.fill(Number(name === "addRange"), start, end);
      } else {
        for (let edit = 0; edit < Math.min(length, 6000); edit++) {
          const index = seed % 2 === 0 ? Math.min(start + edit, SPAN - 1) : start + below(end - start);
          const present = model[index] === 1;
          const expected = { add: real, delete: present, toggle: !present }[name];
          assert.equal(real[name](base + index), expected);
          model[index] = Number(name === "add" || (name === "toggle" && !present));
        }
      }
      for (let left = 40; left > 0; left--) {
        reached = model.indexOf(1, reached + 1);
        assert.deepEqual(loop.next(), { done: reached < 0, value: valueAt(reached) });
        if (reached < 0) loop = real.values();
      }
      const values = valuesOf(model, base);
      assertSameValues(real.toArray(), values, name);
      assert.deepEqual([real.size, real.min(), real.max()], [values.length, values[0], values.at(-1)]);
      for (const index of [start, end - 1, below(SPAN), below(SPAN)]) {
        const [value, next, absent] = [base + index, model.indexOf(1, index), model.indexOf(0, index)];
        const rank = next < 0 ? values.length : values.indexOf(base + next);
        assert.deepEqual(
          [real.has(value), real.next(value), real.previous(value), real.rank(value), real.select(rank)],
          [model[index] === 1, valueAt(next), valueAt(model.lastIndexOf(1, index)), rank, values[rank]],
        );
        assert.equal(real.nextAbsent(value), base + (absent < 0 ? SPAN : absent));
      }
    }
    const values = valuesOf(model, base);
    assertSameValues([...real], values);
    assertSameValues(real.toBytes(), new CompressedBitSet(values).toBytes(), "bytes");
    for (const [relative, bytes] of relatives) assertSameValues(relative.toBytes(), bytes, "a relative");
  };
  fc.assert(fc.property(bases, shapes, fc.array(step, { minLength: 4, maxLength: 12 }), run), { numRuns: 25 });
});

it.each(Object.keys(SHAPES))("has a correct algebra between a %s chunk and every kind", (ourShape) => {
  const ours = flagsOf([ourShape], 1);
  const bytes = new CompressedBitSet(valuesOf(ours)).toBytes();
  for (const theirShape of Object.keys(SHAPES)) {
    const theirs = flagsOf([theirShape], 2);
    const [a, b] = [CompressedBitSet.fromBytes(bytes), new CompressedBitSet(valuesOf(theirs))];
    const sizes = {};
    for (const name of Object.keys(TRUTH)) {
      const values = valuesOf(combine(name, ours, theirs));
      sizes[name] = values.length;
      assert.equal(a[`${name}Size`](b), values.length);
      for (const result of [a[name](b), CompressedBitSet.fromBytes(bytes)[`${name}InPlace`](b)]) {
        assertSameValues(result.toArray(), values, `${name} with ${theirShape}`);
        assert.deepEqual([result.size, result.isEmpty], [values.length, values.length === 0]);
        result.deleteRange(1, CHUNK);
      }
    }
    assert.deepEqual(
      [a.isSubsetOf(b), b.isSupersetOf(a), a.isDisjointFrom(b), a.equals(b)],
      [sizes.difference, sizes.difference, sizes.intersection, sizes.symmetricDifference].map((size) => size === 0),
    );
    assertSameValues(a.toBytes(), bytes, "the receiver");
    assertSameValues(b.toArray(), valuesOf(theirs), "the operand");
  }
});

it("has a correct algebra over chunks that only one side has", () => {
  const key = fc.oneof(fc.nat(12), fc.constantFrom(32_767, 32_768, 65_535));
  const values = fc.array(
    fc.tuple(key, fc.nat(4)).map(([key, low]) => key * CHUNK + low),
    { maxLength: 40, size: "max" },
  );
  fc.assert(fc.property(values, values, (a, b) => checkAlgebra(CompressedBitSet.from, a, b)));
});

it("keeps a set apart from one that it was copied from or combined into", () => {
  const makers = [(set) => set.clone(), (set) => new CompressedBitSet().union(set), (set) => set.intersection(set)];
  for (const derive of makers) {
    for (const shape of ["few", "dense", "longRuns"]) {
      const values = valuesOf(flagsOf([shape], 1));
      const source = new CompressedBitSet(values);
      const derived = derive(source);
      source.delete(values[0]);
      assertSameValues(derived.toArray(), values);
      derive(derived).delete(values[1]);
      assertSameValues(derived.toArray(), values);
    }
  }
});

it("takes values in any order, with repeats, past the size of one sorted batch", () => {
  const below = randomBelow(1);
  const values = Uint32Array.from({ length: 1_100_000 }, () => below(3_000_000));
  assertSameValues(CompressedBitSet.from(values).toArray(), BitSet.from(values).toArray());
  expect(CompressedBitSet.from([TOP, -0, 5, TOP, 2 ** 31]).toArray()).toEqual([0, 5, 2 ** 31, TOP]);
});

it.each([0, 1, 70, CHUNK, CHUNK + 1, 200_000])("complements within a length of %d", (length) => {
  const values = [0, 4, 31, CHUNK - 1, CHUNK, 199_999, TOP];
  assertSameValues(
    CompressedBitSet.from(values).complement(length).toArray(),
    between(0, length).filter((n) => !values.includes(n)),
  );
});

it("holds every integer below 2^32", () => {
  const all = new CompressedBitSet().complement(2 ** 32);
  expect([all.size, all.rank(TOP), all.select(-1), all.nextAbsent(0)]).toEqual([2 ** 32, TOP, TOP, 2 ** 32]);
  expect(() => all.toArray()).toThrow("an array holds at most");
  const holed = all.clone();
  holed.delete(3_000_000_000);
  expect([holed.nextAbsent(7), ...all.difference(holed), all.size]).toEqual([3_000_000_000, 3_000_000_000, 2 ** 32]);
  expect(holed.deleteRange(1, TOP).toArray()).toEqual([0, TOP]);
});

it("searches and counts from outside the set", () => {
  const set = CompressedBitSet.from([0, 40, TOP]);
  const outside = [-Infinity, -5, 2 ** 32, 2 ** 40];
  expect(outside.map((n) => [set.next(n), set.previous(n), set.rank(n), set.nextAbsent(n)])).toEqual([
    [0, undefined, 0, -Infinity],
    [0, undefined, 0, -5],
    [undefined, TOP, 3, 2 ** 32],
    [undefined, TOP, 3, 2 ** 40],
  ]);
  expect([set.select(3), set.select(-3), set.select(-4)]).toEqual([undefined, 0, undefined]);
});

it("lets a loop change the set, goes on after the last value, and stays finished", () => {
  const set = CompressedBitSet.from([1, 2, 3, 40]);
  const seen = [];
  set.forEach(function (n, again, self) {
    expect([this, again, self === set]).toEqual(["this", n, true]);
    seen.push(n);
    if (n === 1) set.add(0).add(5).add(TOP).delete(2);
    if (n === 5) set.delete(40);
    if (n === TOP) set.clear();
  }, "this");
  expect(seen).toEqual([1, 3, 5, TOP]);
  const finished = set.values();
  finished.next();
  set.add(TOP);
  expect(finished.next()).toEqual({ done: true, value: undefined });
});

it("refuses bad arguments and stays as it was", () => {
  const set = CompressedBitSet.from([0, 1]);
  for (const bad of [-1, 0.5, 2 ** 32, Number.NaN, Infinity, "1", 1n, null, undefined, Symbol()]) {
    const kind = typeof bad === "number" ? RangeError : TypeError;
    expect(() => set.add(bad)).toThrow(kind);
    expect(() => new CompressedBitSet([2, 1, bad])).toThrow(kind);
    expect(() => set.toggle(bad)).toThrow("CompressedBitSet.toggle: value must be an integer from 0 to 4294967295");
    expect([set.has(bad), set.delete(bad)]).toEqual([false, false]);
  }
  for (const method of ["addRange", "deleteRange"]) {
    for (const end of [2, 2 ** 32 + 1]) expect(() => set[method](5, end)).toThrow(`CompressedBitSet.${method}: end`);
  }
  for (const method of ["next", "nextAbsent", "previous", "rank", "select", "complement"]) {
    expect(() => set[method](1.5), method).toThrow(RangeError);
    expect(() => set[method](), method).toThrow(TypeError);
  }
  for (const method of ALGEBRA) {
    expect(() => set[method](new BitSet([1])), method).toThrow("other must be a CompressedBitSet");
  }
  expect(() => new CompressedBitSet(64)).toThrow("CompressedBitSet: values must be iterable, got 64");
  expect([set.equals(new BitSet([0, 1])), ...set]).toEqual([false, 0, 1]);
});

it("prints and converts", () => {
  const set = CompressedBitSet.from([5, 1]);
  expect([inspect(set), JSON.stringify(set)]).toEqual(["CompressedBitSet(2) [ 1, 5 ]", "[1,5]"]);
  expect(ascending(new CompressedBitSet(new BitSet(set)).keys())).toEqual([1, 5]);
});

describe("storage", () => {
  const CHUNKS = 200;
  const eachChunk = (set, edit) => {
    for (let key = 0; key < CHUNKS; key++) edit(set, key * CHUNK);
    return set;
  };
  const addEvery = (gap) => (set, base) => {
    for (let low = 0; low < 5000 * gap; low += gap) set.add(base + low);
  };
  const dense = () => eachChunk(new CompressedBitSet(), addEvery(2));

  // A bitmap for each chunk would take over 1.6 MB.
  it.each([
    ["consecutive values that were added singly", () => eachChunk(new CompressedBitSet(), addEvery(1))],
    ["dense chunks that were filled in", () => eachChunk(dense(), (set, base) => set.addRange(base, base + 10_000))],
    [
      "dense chunks that were cut down",
      () => eachChunk(dense(), (set, base) => set.deleteRange(base + 9, base + CHUNK)),
    ],
    [
      "a small intersection of dense sets",
      () =>
        dense().intersection(
          dense()
            .complement(CHUNKS * CHUNK)
            .add(0),
        ),
    ],
    [
      "dense chunks whose values were deleted singly",
      () =>
        eachChunk(dense(), (set, base) => {
          for (let low = 20; low < 10_000; low += 2) set.delete(base + low);
        }),
    ],
  ])("is small for %s", async (_, build) => {
    const before = await bytesInUse();
    const set = build();
    expect((await bytesInUse()) - before).toBeLessThan(500_000);
    expect(set.has(0)).toBe(true);
  });
});

import assert from "node:assert/strict";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, it } from "vitest";
import { bytesInUse } from "../../../test/support/memory.js";
import { RangeSet } from "./index.js";
import { RangeList } from "./range-list.js";
import { ALGEBRA, ascending, between, checkAlgebra } from "./testing/algebra.js";

const MOST = Number.MAX_SAFE_INTEGER;
const start = fc.noBias(fc.integer({ min: -150, max: 150 }));
const length = fc.oneof({ arbitrary: fc.integer({ min: 1, max: 3 }), weight: 25 }, fc.integer({ min: 1, max: 150 }));
const edits = fc.array(fc.tuple(fc.noBias(fc.boolean()), start, fc.noBias(length)), { maxLength: 200, size: "max" });

function toRanges(values) {
  const ranges = [];
  for (const value of ascending(values)) {
    if (ranges.at(-1)?.[1] === value) ranges.at(-1)[1]++;
    else ranges.push([value, value + 1]);
  }
  return ranges;
}

it("agrees with a native Set", () => {
  const run = (script) => {
    const real = new RangeSet();
    const model = new Set();
    for (const [adding, from, count] of script) {
      const span = between(from, from + count);
      assert.equal(real.has(from), model.has(from));
      assert.equal(
        real.hasRange(from, from + count),
        span.every((n) => model.has(n)),
      );
      if (count > 1) real[adding ? "addRange" : "deleteRange"](from, from + count);
      else if (adding) real.add(from);
      else assert.equal(real.delete(from), model.has(from));
      for (const n of span) model[adding ? "add" : "delete"](n);
      assert.equal(real.size, model.size);
    }
    const sorted = ascending(model);
    const ranges = toRanges(model);
    for (const n of between(-152, 302)) {
      const range = ranges.find(([start, end]) => start <= n && n < end);
      assert.deepEqual(
        [real.next(n), real.previous(n), real.rangeAt(n), real.nextAbsent(n)],
        [sorted.find((value) => value >= n), sorted.findLast((value) => value <= n), range, range?.[1] ?? n],
      );
    }
    assert.deepEqual([...real.ranges()], toRanges(model));
    assert.deepEqual([real.min(), real.max(), real.rangeCount], [sorted[0], sorted.at(-1), toRanges(model).length]);
    for (const values of [real.toArray(), [...real.clone()], [...RangeSet.from(JSON.parse(JSON.stringify(real)))]]) {
      assert.deepEqual(values, sorted);
    }
  };
  fc.assert(fc.property(edits, run), { numRuns: 50 });
});

it("searches across blocks, from outside the set and at the ends of the safe integers", () => {
  const set = RangeSet.from(between(0, 2000).map((n) => [10 * n, 10 * n + 3]));
  for (const n of between(0, 1999)) {
    assert.deepEqual([set.previous(10 * n + 9), set.next(10 * n + 3)], [10 * n + 2, 10 * n + 10]);
  }
  expect([set.next(-Infinity), set.next(-0), set.previous(-0), set.previous(Infinity)]).toEqual([0, 0, 0, 19_992]);
  expect([set.next(Infinity), set.previous(-1), set.rangeAt(2 ** 60)]).toEqual([undefined, undefined, undefined]);
  set.rangeAt(0)[1] = 9;
  expect(set.rangeAt(0)).toEqual([0, 3]);
  set.addRange(-MOST, MOST);
  expect([set.nextAbsent(-MOST), set.previous(MOST), set.rangeAt(5)]).toEqual([MOST, MOST - 1, [-MOST, MOST]]);
  for (const method of ["next", "previous", "nextAbsent", "rangeAt"]) {
    expect(() => set[method](0.5)).toThrow(RangeError);
    expect(() => set[method]()).toThrow(`RangeSet.${method}: `);
  }
});

it.each([4, 16])("keeps blocks of %d numbers merged, ordered and at least a quarter full", (blockLength) => {
  let mostBlocks = 0;
  const run = (script) => {
    const list = new RangeList(blockLength);
    const model = new Set();
    for (const [adding, from, count] of script) {
      list[adding ? "add" : "delete"](from, from + count);
      for (const n of between(from, from + count)) model[adding ? "add" : "delete"](n);
      const ranges = toRanges(model);
      assert.equal(list.blocks.join(), ranges.join());
      assert.deepEqual([list.count, list.size], [ranges.length, model.size]);
      const fewest = list.blocks.length > 1 ? blockLength / 4 : 2;
      assert.ok(list.blocks.every(({ length }) => length % 2 === 0 && length >= fewest && length <= blockLength));
      mostBlocks = Math.max(mostBlocks, list.blocks.length);
    }
  };
  fc.assert(fc.property(edits, run), { numRuns: 100 });
  expect(mostBlocks).toBeGreaterThan(5);
});

it("splits twice when an edit that adds a range also joins two full blocks", () => {
  const list = new RangeList(4);
  list.blocks = [
    [0, 1, 2, 5],
    [6, 9],
    [10, 11, 12, 13],
  ];
  list.count = 5;
  list.delete(3, 8);
  expect(list.blocks.flat()).toEqual([0, 1, 2, 3, 8, 9, 10, 11, 12, 13]);
  expect(list.blocks.map((bounds) => bounds.length)).toEqual([4, 2, 4]);
});

it("has a correct algebra", () => {
  const values = fc.array(fc.tuple(start, fc.nat(40))).map((runs) => runs.flatMap(([a, n]) => between(a, a + n)));
  fc.assert(fc.property(values, values, (a, b) => checkAlgebra(RangeSet.from, a, b)));
});

it("takes 200,000 ranges in the worst order for a flat array, and gives the memory back", async () => {
  const set = new RangeSet();
  const before = await bytesInUse();
  for (let n = 200_000; n > 0; n--) set.unionInPlace(new RangeSet([n * 2]));
  const peak = (await bytesInUse()) - before;
  expect([set.rangeCount, set.size]).toEqual([200_000, 200_000]);
  for (let n = 1; n <= 200_000; n++) if (n % 20_000 > 0) set.delete(n * 2);
  expect((await bytesInUse()) - before).toBeLessThan(peak / 5);
  expect(set.addRange(0, 2 ** 40).toJSON()).toEqual([[0, 2 ** 40]]);
});

it("spans all safe integers, and counts exactly again once it is small", () => {
  const all = new RangeSet([[-MOST, MOST]]);
  const holed = all.clone().deleteRange(0, 1);
  expect([all.size, all.min(), all.max(), all.has(MOST - 1), all.has(MOST)]).toEqual([
    2 * MOST,
    -MOST,
    MOST - 1,
    true,
    false,
  ]);
  expect([all.differenceSize(holed), holed.symmetricDifferenceSize(all), all.equals(holed)]).toEqual([1, 1, false]);
  expect(holed.deleteRange(-MOST, -2).deleteRange(4, MOST).size).toBe(5);
  expect(() => all.toArray()).toThrow("an array holds at most");
  expect(inspect(new RangeSet([-0, [5, 2 ** 40]]))).toBe("RangeSet(1099511627772) [ [ 0, 1 ], [ 5, 1099511627776 ] ]");
});

it("goes on after the last integer when a loop changes it", () => {
  const set = new RangeSet([[0, 4]]);
  const seen = [];
  set.forEach((n) => {
    seen.push(n);
    if (n === 1) set.add(-5).add(7).deleteRange(0, 3);
  });
  expect(seen).toEqual([0, 1, 3, 7]);
  const ranges = [];
  for (const range of set.ranges()) ranges.push(set.deleteRange(...range) && range);
  expect([ranges.join(" "), set.isEmpty]).toEqual(["-5,-4 3,4 7,8", true]);
});

it("refuses bad arguments and stays as it was", () => {
  const set = new RangeSet([[0, 2]]);
  for (const method of ["addRange", "deleteRange", "hasRange"]) {
    for (const range of [
      [3, 1],
      [0.5, 1],
      [0, Infinity],
      [0, 2 ** 53],
      [Number.NaN, 1],
    ]) {
      expect(() => set[method](...range)).toThrow(RangeError);
    }
    expect(() => set[method]("0", 1)).toThrow(TypeError);
  }
  for (const method of ALGEBRA) expect(() => set[method](new Set()), method).toThrow("other must be a RangeSet");
  expect(() => set.add(MOST)).toThrow(RangeError);
  expect(() => new RangeSet([[1, 2, 3]])).toThrow("each item must be an integer or a [start, end] pair");
  expect([set.has(0.5), set.has("0"), set.delete(0.5), set.equals(null)]).toEqual([false, false, false, false]);
  expect(set.addRange(9, 9).deleteRange(1, 1).toJSON()).toEqual([[0, 2]]);
});

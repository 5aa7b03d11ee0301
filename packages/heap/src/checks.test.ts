import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Heap, IndexedHeap, mergeSorted, TopK } from "./index.js";
import { ascending } from "./testing/comparators.js";

const NO_ORDER = /compare gives no order for the (earlier )?element/;
const byDue = (a, b) => a.due - b.due;
const due = fc.constantFrom(1, 2, 3, 4, Infinity, -Infinity, Number.NaN);

const updateAny = (heap, value) => {
  const handle = [...heap.handles()].at(heap.size % 2 ? 0 : -1);
  if (handle !== undefined) heap.update(handle, value);
  else heap.push(value);
};
const ways = [
  ["Heap.push", Heap.from, (heap, value) => heap.push(value)],
  ["Heap.pushAll", Heap.from, (heap, value) => heap.pushAll([value])],
  ["Heap.replace", Heap.from, (heap, value) => heap.replace(value)],
  ["Heap.pushPop", Heap.from, (heap, value) => (heap.isEmpty ? heap.push(value) : heap.pushPop(value))],
  ["IndexedHeap.push", IndexedHeap.from, (heap, value) => heap.push(value)],
  ["IndexedHeap.update", IndexedHeap.from, updateAny],
  ["TopK.push", (items, compare) => TopK.from(items, 3, compare), (top, value) => top.push(value)],
];

describe.each([
  ["numbers", (number) => number, ascending],
  ["records", (due) => ({ due }), byDue],
  ["tuples", (due) => ["name", due], (a, b) => a[1] - b[1]],
  ["Dates", (due) => new Date(Math.min(Math.max(due, -9), 9)), ascending],
])("among %s under a subtracting comparator", (_, toElement, compare) => {
  test.each(ways)("%s and from refuse every NaN, and no infinity", (_, from, add) => {
    const run = (initial, later) => {
      const build = (dues) => from(dues.map(toElement), compare);
      if (initial.includes(Number.NaN)) expect(() => build(initial)).toThrow(NO_ORDER);
      const heap = build(initial.filter((due) => !Number.isNaN(due)));
      for (const due of later) {
        const before = heap.toArray();
        if (Number.isNaN(due)) {
          expect(() => add(heap, toElement(due))).toThrow(NO_ORDER);
          expect(heap.toArray()).toEqual(before);
        } else {
          add(heap, toElement(due));
        }
      }
      expect(heap.toSorted()).toEqual(heap.toArray().sort(compare));
    };
    fc.assert(fc.property(fc.array(due, { maxLength: 7 }), fc.array(due), run), { numRuns: 40 });
  });

  test("mergeSorted refuses NaN, and merges infinities", () => {
    const merge = (...sources) => [
      ...mergeSorted(
        sources.map((source) => source.map(toElement)),
        compare,
      ),
    ];
    expect(() => merge([1, Number.NaN, 9], [2, 3])).toThrow(NO_ORDER);
    expect(() => merge([Infinity], [Number.NaN])).toThrow(NO_ORDER);
    expect(merge([1, Infinity], [2, Infinity])).toEqual([1, 2, Infinity, Infinity].map(toElement));
  });
});

test.each(ways)("%s refuses an element that lacks the field", (_, from, add) => {
  const heap = from([{ due: 1 }, { due: 2 }], byDue);
  expect(() => add(heap, {})).toThrow("compare gives no order for the element (an object)");
  expect(() => from([{}, { due: 1 }], byDue)).toThrow(NO_ORDER);
});

test("an element that lacks the field and came first is named at the next push, and can be popped", () => {
  const heap = Heap.from([{}], byDue);
  expect(() => heap.push({ due: 1 })).toThrow("Heap: compare gives no order for the earlier element");
  heap.pop();
  heap.push({ due: 1 });
  expect(heap.size).toBe(1);
});

test("an infinite element may have other fields that are NaN, and NaN may stand for infinity", () => {
  expect(Heap.from(Array(3).fill({ due: Infinity, ratio: Number.NaN }), byDue).size).toBe(3);
  const last = (value) => (Number.isNaN(value) ? Infinity : value);
  const heap = Heap.from([Number.NaN, Number.NaN, 1], (a, b) => last(a) - last(b));
  expect(heap.toSorted()).toEqual([1, Number.NaN, Number.NaN]);
});

test.each([Heap, IndexedHeap])("%o.rebuild refuses an element that was edited to NaN, and loses none", (Class) => {
  const jobs = [1, 2, 3, 4].map((due) => ({ due }));
  const heap = Class.from(jobs, byDue);
  jobs[2].due = Number.NaN;
  expect(() => heap.rebuild()).toThrow(NO_ORDER);
  jobs[2].due = 0;
  heap.rebuild();
  expect([...heap.drain()].map(({ due }) => due)).toEqual([0, 1, 2, 4]);
});

test.each(ways)("%s takes elements that lack only the field that breaks ties", (_, from, add) => {
  const jobs = [2, 1, 1].map((rank) => ({ rank, name: `job ${rank}`, due: undefined }));
  for (const first of [(a, b) => a.rank - b.rank, (a, b) => a.name.localeCompare(b.name)]) {
    const heap = from(jobs, (a, b) => first(a, b) || byDue(a, b));
    add(heap, { ...jobs[1] });
    expect(heap.toSorted()[0].rank).toBe(1);
  }
  expect(() => from(jobs, byDue)).toThrow(NO_ORDER);
});

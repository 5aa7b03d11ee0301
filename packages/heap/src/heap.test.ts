import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "./index.js";
import { ascending, fusedComparator, isHeap } from "./testing/comparators.js";

const number = fc.oneof(
  { arbitrary: fc.integer({ min: -9, max: 30 }), weight: 9 },
  fc.constantFrom(Infinity, -Infinity),
);

/** Each operation on a sorted array, which the caller sorts again. */
const onModel = {
  push: (model, value) => void model.push(value),
  pushAll: (model, values) => void model.push(...values),
  rebuild() {},
  pop: (model) => model.shift(),
  pushPop: (model, value) => (model[0] < value ? model.splice(0, 1, value)[0] : value),
  replace: (model, value) => model.splice(0, 1, value)[0],
  delete: (model, value) => model.includes(value) && model.splice(model.indexOf(value), 1).length > 0,
  deleteWhere(model, predicate) {
    const all = model.splice(0);
    return all.length - model.push(...all.filter((value) => !predicate(value)));
  },
};

test("agrees with a sorted array, and is unchanged by a comparator that throws at any call", () => {
  const step = fc.tuple(fc.constantFrom("push", "push", "delete", ...Object.keys(onModel)), number);
  fc.assert(
    fc.property(fc.array(number, { maxLength: 40, size: "max" }), fc.array(step, { minLength: 20 }), (model, steps) => {
      const { compare, failAtEachCall } = fusedComparator();
      const heap = Heap.from(model, compare);
      for (const [verb, value] of steps) {
        const batch = Array.from({ length: Math.abs(value) % 7 }, (_, index) => value - ((index * 5) % 7));
        const argument = { deleteWhere: (other) => other % 11 === value, pushAll: batch }[verb] ?? value;
        const result = failAtEachCall(
          () => heap[verb](argument),
          () => heap.toArray().join(),
        );
        expect(result).toBe(onModel[verb](model.sort(ascending), argument));
        model.sort(ascending);
        expect([isHeap(heap.toArray()), heap.toSorted(), heap.peek(), heap.has(value)]).toEqual([
          true,
          model,
          model[0],
          model.includes(value),
        ]);
      }
    }),
  );
});

test("removing an inner element may move the last one up", () => {
  const heap = Heap.from([1, 10, 2, 11, 12, 3, 4]);
  heap.delete(11);
  expect(isHeap(heap.toArray())).toBe(true);
  expect([...heap.drain()]).toEqual([1, 2, 3, 4, 10, 12]);
});

test("from makes a linear number of comparisons, and leaves its input alone", () => {
  const descending = Array.from({ length: 1e6 }, (_, index) => 1e6 - index);
  let comparisons = 0;
  const heap = Heap.from(descending, (a, b) => {
    comparisons++;
    return a - b;
  });
  expect(comparisons).toBeLessThan(2e6);
  expect([heap.peek(), descending[0]]).toEqual([1, 1e6]);
});

test("undefined, null and NaN are ordinary elements for a comparator that takes them", () => {
  const order = [undefined, null, Number.NaN, 0];
  const rank = (value) => order.findIndex((other) => Object.is(other, value));
  const heap = Heap.from(order.toReversed(), (a, b) => rank(a) - rank(b));
  expect(heap.toSorted()).toStrictEqual(order);
  expect([heap.has(Number.NaN), heap.delete(Number.NaN), heap.delete(Number.NaN)]).toEqual([true, true, false]);
  expect([...heap.drain()]).toStrictEqual([undefined, null, 0]);
});

test("the default order refuses what it cannot compare, even with nothing to compare it to", () => {
  const heap = new Heap();
  expect(() => heap.replace({})).toThrow(TypeError);
  expect(() => Heap.from([Number.NaN])).toThrow(TypeError);
  heap.push(1);
  expect(() => heap.replace(Number.NaN)).toThrow(TypeError);
  expect(() => heap.pushPop("1")).toThrow(TypeError);
  expect(heap.toArray()).toEqual([1]);
});

test("deleteWhere removes nothing if its predicate throws or changes the heap", () => {
  const heap = Heap.from([1, 2, 3]);
  expect(() => heap.deleteWhere((value) => value < 3 || value.missing())).toThrow(TypeError);
  expect(() => heap.deleteWhere((value) => value === 1 || heap.push(9))).toThrow("predicate must not change the heap");
  expect(heap.toSorted()).toEqual([1, 2, 3, 9, 9]);
});

test("pushAll takes any iterable, the heap itself included, and adds nothing if that fails", () => {
  const heap = Heap.from([2, 1]);
  heap.pushAll(heap);
  heap.pushAll(new Set());
  function* failing() {
    yield 0;
    throw new Error("source failed");
  }
  expect(() => heap.pushAll(failing())).toThrow("source failed");
  expect(() => heap.pushAll([0, "1"])).toThrow(TypeError);
  expect(() => heap.pushAll(5)).toThrow("Heap.pushAll: items must be iterable, got 5");
  expect(heap.toSorted()).toEqual([1, 1, 2, 2]);
});

test("pushAll of many, and rebuild, make a linear number of comparisons, and pushAll of a few makes few", () => {
  let comparisons = 0;
  const heap = new Heap((a, b) => ++comparisons && a.due - b.due);
  const count = (change) => {
    comparisons = 0;
    change();
    return comparisons;
  };
  const jobs = Array.from({ length: 200_000 }, (_, index) => ({ due: -index }));
  expect(count(() => heap.pushAll(jobs))).toBeLessThan(3 * jobs.length);
  for (const job of heap) job.due = Math.abs(job.due);
  expect(count(() => heap.rebuild())).toBeLessThan(3 * jobs.length);
  expect(count(() => heap.pushAll([{ due: -1 }, { due: -2 }]))).toBeLessThan(50);
  expect([heap.pop(), heap.pop(), heap.pop(), heap.pop()].map(({ due }) => due)).toEqual([-2, -1, 0, 1]);
});

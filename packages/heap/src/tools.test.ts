import { inspect, isDeepStrictEqual } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { reactive } from "vue";
import {
  checkComparedByContents,
  checkIteratorHelpers,
  checkLeftAloneByVue,
} from "../../../test/support/collections.js";
import { Heap, IndexedHeap, mergeSorted, PriorityQueue, TopK } from "./index.js";

const byLength = (a, b) => a.length - b.length;
const unstable = [
  ["Heap", (items) => Heap.from(items, byLength)],
  ["PriorityQueue", (items) => PriorityQueue.from(items.map((item) => [item, item.length]))],
];
const stable = [
  ["IndexedHeap", (items) => IndexedHeap.from(items, byLength)],
  ["TopK", (items) => TopK.from(items, 9, byLength)],
];
const makers = [...unstable, ...stable];

describe("assertions", () => {
  test.each(makers)("compare the contents of a %s, and not their layout", (_, make) => {
    const items = [1, 2, 3, 4, 5, 6].map((length) => Array(length).fill(0));
    checkComparedByContents(
      make(items),
      make(items.toReversed()),
      [items.slice(1), items.with(2, [0, 0, 1])].map(make),
    );
  });

  test.each(unstable)("ignore the order of strings that tie in a %s", (_, make) => {
    checkComparedByContents(make([..."abc"]), make([..."bca"]), [make([..."abb"])]);
  });

  test.each(stable)("see the order in which ties would leave a %s", (_, make) => {
    checkComparedByContents(make([..."ab"]), make([..."ab"]), [make([..."ba"])]);
  });

  test("compare priorities", () => {
    const [a, b, c] = [0, -0, 1].map((priority) => PriorityQueue.from([[{}, priority]]));
    checkComparedByContents(a, b, [c]);
  });

  test("compare handles by their values", () => {
    const heap = new IndexedHeap();
    checkComparedByContents(heap.push(1), heap.push(1), [heap.push(2)]);
  });
});

test.each(unstable)("deepStrictEqual takes the objects that tie in a %s as a bag", (_, make) => {
  const of = (...numbers) => make(numbers.map((number) => [number]));
  expect([of(2, 1, 1), of(1, 2, 2)].map((other) => isDeepStrictEqual(of(1, 1, 2), other))).toEqual([true, false]);
});

describe.each(makers)("a %s", (name, make) => {
  test("works within Vue's reactive state, as do its iterators, which have the runtime's helpers", () => {
    const heap = make(["a"]);
    checkLeftAloneByVue(heap);
    const iterators = [Symbol.iterator, "drain", "entries", "handles"].flatMap((key) => heap[key]?.() ?? []);
    for (const item of [...iterators, mergeSorted([[1]])]) {
      checkIteratorHelpers(item);
      expect(reactive({ item }).item.next().done).toBe(false);
      heap.push("b", 1);
    }
  });

  test("prints once when it holds itself", () => {
    const item = [];
    const heap = make([item]);
    item.push(heap);
    expect(inspect(heap, { depth: null }).match(/\[Circular \w+\]/g)).toEqual([`[Circular ${name}]`]);
  });
});

test("a handle that is kept in Vue's reactive state is recognised", () => {
  const heap = IndexedHeap.from([5]);
  const state = reactive({ handles: [heap.push(9)] });
  heap.update(state.handles[0], 1);
  expect([heap.peek(), heap.has(state.handles[0]), heap.delete(state.handles[0])]).toEqual([1, true, true]);
});

test("a handle from another copy of the package is one that belongs to another heap", async () => {
  vi.resetModules();
  const copy = await import("./index.js");
  const [heap, handle] = [IndexedHeap.from([1]), new copy.IndexedHeap().push(1)];
  expect(copy.IndexedHeap).not.toBe(IndexedHeap);
  expect([heap.has(handle), heap.delete(handle)]).toEqual([false, false]);
  expect(() => heap.update(handle, 2)).toThrow(RangeError);
});

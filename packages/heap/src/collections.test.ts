import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { bytesInUse, countAlive } from "../../../test/support/memory.js";
import { Heap, IndexedHeap, PriorityQueue, TopK } from "./index.js";

const keyOf = (item) => item.key ?? item;
const byKey = (a, b) => keyOf(a) - keyOf(b);
const push = (collection, item) => collection.push(item, keyOf(item));

const variants = [
  { name: "Heap", from: Heap.from },
  { name: "IndexedHeap", from: IndexedHeap.from },
  { name: "TopK", from: (items, compare) => TopK.from(items, 1e6, compare) },
  { name: "PriorityQueue", from: (items) => PriorityQueue.from(items.map((item) => [item, keyOf(item)])) },
];

function track(refs, count) {
  return Array.from({ length: count }, (_, key) => {
    const item = { key };
    refs.push(new WeakRef(item));
    return item;
  });
}

describe.each(variants)("$name", ({ name, from }) => {
  test("reading it in any way leaves it whole", () => {
    const collection = from([2, 1]);
    const calls = [];
    collection.forEach((value, index, self) => {
      calls.push([value, index, self === collection]);
    });
    expect(calls.join(" ")).toBe("1,0,true 2,1,true");
    const paired = name === "PriorityQueue";
    expect(inspect(collection)).toBe(`${name}(2) ${paired ? "[ [ 1, 1 ], [ 2, 2 ] ]" : "[ 1, 2 ]"}`);
    const json = { PriorityQueue: "[[1,1],[2,2]]", IndexedHeap: "[2,1]" };
    expect(JSON.stringify(collection)).toBe(json[name] ?? "[1,2]");
    collection.toArray().pop();
    expect([[...collection], collection.toSorted()].join(" ")).toBe("1,2 1,2");
    expect([collection.size, collection.isEmpty]).toEqual([2, false]);
  });

  test("a clone is independent, and a cleared one is as new", () => {
    const collection = from([2, 4]);
    const copy = collection.clone();
    collection.clear();
    expect(collection.isEmpty).toBe(true);
    push(copy, 3);
    push(collection, 9);
    expect([collection.toSorted(), copy.toSorted()]).toEqual([[9], [2, 3, 4]]);
  });

  test("a loop gives the elements that were there at its start, least first", () => {
    const collection = from([3, 1, 2]);
    const seen = [];
    for (const value of collection) {
      seen.push(value);
      collection.pop?.();
      push(collection, 0);
    }
    expect(seen).toEqual([1, 2, 3]);
  });
});

describe.each(variants.filter(({ name }) => name !== "PriorityQueue"))("$name's comparator", ({ name, from }) => {
  test("must be a function that returns a number", () => {
    expect(() => from([], "desc")).toThrow(new TypeError(`${name}: compare must be a function, got "desc"`));
    const error = new TypeError(`${name}: the result of compare must be a number, got false`);
    expect(() => from([], (a, b) => a < b).push(1)).toThrow(error);
    expect(() => from([1, 2], (a, b) => a < b)).toThrow(error);
  });

  test("by default refuses NaN as the first element, and another type as the second", () => {
    const collection = from([]);
    expect(() => collection.push(Number.NaN)).toThrow(TypeError);
    collection.push(1);
    expect(() => collection.push("2")).toThrow(TypeError);
    expect(collection.toArray()).toEqual([1]);
  });
});

describe.each(variants.filter(({ name }) => name !== "TopK"))("$name's removals", ({ from }) => {
  test("drain removes only what it gives, and takes in what is pushed", () => {
    const collection = from([5, 1, 3]);
    const [first] = collection.drain();
    const rest = [];
    for (const value of collection.drain()) if (rest.push(value) === 1) push(collection, 4);
    expect([first, rest, collection.pop(), collection.peek()]).toEqual([1, [3, 4, 5], undefined, undefined]);
  });

  test("pop and clear release the elements", async () => {
    const refs = [];
    const collection = from(track(refs, 50), byKey);
    while (collection.size > 3) collection.pop();
    expect(await countAlive(refs)).toBe(3);
    collection.clear();
    expect(await countAlive(refs)).toBe(collection.size);
  });

  test("a large peak's memory is given back", async () => {
    const collection = from([]);
    const before = await bytesInUse();
    for (let value = 0; value < 500_000; value++) push(collection, value);
    while (collection.size > 10) collection.pop();
    expect((await bytesInUse()) - before).toBeLessThan(1_000_000);
    expect(collection.peek()).toBe(499_990);
  });
});

test("every other way out releases the element", async () => {
  const refs = [];
  const heap = Heap.from(track(refs, 5), byKey);
  heap.delete(heap.peek());
  heap.replace(10);
  heap.pushPop(11);
  heap.deleteWhere((item) => item.key === 4);
  const indexed = IndexedHeap.from(track(refs, 3), byKey);
  indexed.delete(indexed.peekHandle());
  indexed.update(indexed.peekHandle(), 10);
  const top = TopK.from(track(refs, 9).reverse(), 2, byKey);
  expect(await countAlive(refs)).toBe(1 + 1 + 2);
  expect([heap.size, indexed.size, top.size]).toEqual([3, 2, 2]);
});

test("forEach takes a thisArg, as that of an array does", () => {
  for (const heap of [
    Heap.from([1, 2]),
    IndexedHeap.from([1, 2]),
    TopK.from([1, 2], 2),
    PriorityQueue.from([
      [1, 0],
      [2, 0],
    ]),
  ]) {
    const seen = new Set();
    heap.forEach(seen.add, seen);
    expect(seen).toEqual(new Set([1, 2]));
  }
});

test("PriorityQueue refuses the comparator that other libraries take", () => {
  expect(() => new PriorityQueue((a, b) => a - b)).toThrow("PriorityQueue: it takes no arguments");
});

import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesInUse, countAlive } from "../../../test/support/memory.js";
import { Deque, Queue, RingBuffer, Stack } from "./index.js";

const variants = [
  { name: "Deque", from: Deque.from, add: "push", remove: "shift", others: ["pop"] },
  { name: "Queue", from: Queue.from, add: "enqueue", remove: "dequeue", others: [] },
  { name: "Stack", from: Stack.from, add: "push", remove: "pop", others: [] },
  { name: "RingBuffer", from: (items) => RingBuffer.from(items, 1e6), add: "push", remove: "shift", others: ["pop"] },
];

function track(refs, count) {
  return Array.from({ length: count }, () => {
    const item = {};
    refs.push(new WeakRef(item));
    return item;
  });
}

describe.each(variants)("$name", ({ name, from, add, remove, others }) => {
  const inOrder = (items) => (name === "Stack" ? items.toReversed() : items);

  test("agrees with an array", () => {
    const step = fc.tuple(fc.boolean(), fc.constantFrom(undefined, null, 0, Number.NaN, "a"));
    fc.assert(
      fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
        const collection = from([]);
        const model = [];
        for (const [adds, value] of steps) {
          if (adds) {
            collection[add](value);
            model[name === "Stack" ? "unshift" : "push"](value);
          } else {
            expect(collection[remove]()).toBe(model.shift());
          }
          const next = collection.peek ? collection.peek() : collection.first;
          expect([collection.toArray(), collection.size, collection.isEmpty, next, collection.has(value)]).toEqual([
            model,
            model.length,
            model.length === 0,
            model[0],
            model.includes(value),
          ]);
        }
      }),
      { numRuns: 40 },
    );
  });

  test("reading it in any way leaves it whole", () => {
    const collection = from([1, 2, 3]);
    const expected = inOrder([1, 2, 3]);
    const calls = [];
    collection.forEach((...args) => {
      calls.push(args);
    });
    expect(calls).toEqual(expected.map((value, index) => [value, index, collection]));
    expect(calls[0][2]).toBe(collection);
    expect(inspect(collection)).toBe(`${name}(3) [ ${expected.join(", ")} ]`);
    expect(JSON.stringify(collection)).toBe(JSON.stringify(expected));
    expect([...collection]).toEqual(expected);
    expect(collection.size).toBe(3);
  });

  test("a clone is independent", () => {
    const collection = from([1, 2]);
    const copy = collection.clone();
    collection.clear();
    copy[add](3);
    expect([collection.toArray(), copy.toArray()]).toEqual([[], inOrder([1, 2, 3])]);
  });

  test("drain removes only what it gives, and takes in what is added", () => {
    const collection = from([1, 2, 3]);
    const [first] = collection.drain();
    expect([first, collection.size]).toEqual([inOrder([1, 2, 3])[0], 2]);
    const rest = [];
    for (const value of collection.drain()) if (rest.push(value) === 2) collection[add](undefined);
    expect(rest).toStrictEqual([...inOrder([1, 2, 3]).slice(1), undefined]);
  });

  test("removing inside a loop skips nothing, however the storage shrinks", () => {
    const items = Array.from({ length: 10_000 }, (_, index) => index);
    const collection = from(items);
    const seen = [];
    for (const value of collection) {
      seen.push(value);
      collection[remove]();
    }
    expect(seen.join()).toBe(inOrder(items).join());
  });

  test("adds many at once, from an array or itself, and none from a source that fails", () => {
    const collection = from([1]);
    collection[`${add}All`](new Set([2]));
    collection[`${add}All`](collection);
    function* failing() {
      yield 3;
      throw new Error("source failed");
    }
    expect(() => collection[`${add}All`](failing())).toThrow("source failed");
    expect(() => collection[`${add}All`](5)).toThrow(`${name}.${add}All: items must be iterable, got 5`);
    collection[add](4, "ignored");
    expect(collection.toArray()).toEqual(inOrder([1, 2, ...inOrder([1, 2]), 4]));
    collection[`${add}All`](Array(300_000).fill(0));
    expect(collection.size).toBe(300_005);
  });

  test("refuses bad arguments by name", () => {
    expect(() => from(5)).toThrow(new TypeError(`${name}.from: items must be iterable, got 5`));
    expect(() => from([]).forEach()).toThrow(`${name}.forEach: callback must be a function, got undefined`);
  });

  test("releases what is removed", async () => {
    const refs = [];
    const collections = [remove, ...others].map((verb) => {
      const collection = from(track(refs, 9000));
      while (collection.size > 1) collection[verb]();
      return collection;
    });
    expect(await countAlive(refs)).toBe(collections.length);
    for (const collection of collections) collection.clear();
    expect(await countAlive(refs)).toBe(0);
    expect(collections[0].size).toBe(0);
  });

  test.each([remove, ...others])("gives the memory back when %s takes a million down to ten", async (verb) => {
    const collection = from([]);
    const before = await bytesInUse();
    for (let value = 0; value < 1e6; value++) collection[add](value);
    while (collection.size > 10) collection[verb]();
    expect((await bytesInUse()) - before).toBeLessThan(500_000);
    expect(collection.size).toBe(10);
  });
});

test("deleteAt, set, a move within a page and overwriting release the element", async () => {
  const refs = [];
  const deque = Deque.from(track(refs, 6));
  deque.deleteAt(1);
  deque.deleteAt(-2);
  deque.set(0, "other");
  for (let turn = 0; turn < 50; turn++) deque.push(deque.shift());
  const buffer = RingBuffer.from(track(refs, 5), 2);
  buffer.unshift("other");
  expect(await countAlive(refs)).toBe(4);
  while (!deque.isEmpty) deque.pop();
  expect(await countAlive(refs)).toBe(buffer.size - 1);
});

test("a stack's reversed() gives the order that from takes", () => {
  expect(Stack.from(Stack.from([1, 2, 3]).reversed()).toArray()).toEqual([3, 2, 1]);
});

test.each([Deque, Queue, Stack, RingBuffer])("forEach of a %o takes a thisArg, as that of an array does", (Class) => {
  const seen = new Set();
  Class.from([1, 2], 2).forEach(seen.add, seen);
  expect(seen).toEqual(new Set([1, 2]));
});

test.each([Deque, Queue, Stack])("a %o takes null for no items, as a Set does", (Class) => {
  expect(new Class(null).size).toBe(0);
});

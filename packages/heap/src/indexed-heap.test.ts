import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { IndexedHeap } from "./index.js";
import { fusedComparator, isHeap } from "./testing/comparators.js";

const number = fc.oneof({ arbitrary: fc.nat(6), weight: 6 }, fc.constant(Infinity));

test("agrees with a stable sort, and is unchanged by a comparator that throws at any call", () => {
  const step = fc.tuple(fc.constantFrom("push", "push", "push", "update", "update", "delete", "pop"), fc.nat(), number);
  fc.assert(
    fc.property(fc.array(step, { maxLength: 70, size: "max" }), (steps) => {
      const { compare, failAtEachCall } = fusedComparator();
      const heap = new IndexedHeap(compare);
      const known = [new IndexedHeap().push(0)];
      // Live handles and their values, in order of arrival.
      const model = new Map();
      const sorted = () => [...model].sort((a, b) => a[1] - b[1]);
      const snapshot = () => `${heap.toArray()} ${known.map((handle) => [heap.has(handle), handle.value])}`;
      const attempt = (change) => failAtEachCall(change, snapshot);
      for (const [verb, pick, value] of steps) {
        const handle = known[pick % known.length];
        if (verb === "push") {
          known.push(attempt(() => heap.push(value)));
          model.set(known.at(-1), value);
        } else if (verb === "pop") {
          const [least, expected] = sorted()[0] ?? [];
          expect(attempt(() => heap.pop())).toBe(expected);
          model.delete(least);
        } else if (verb === "delete") {
          expect(attempt(() => heap.delete(handle))).toBe(model.delete(handle));
        } else if (model.has(handle)) {
          attempt(() => heap.update(handle, value));
          model.set(handle, value);
        } else {
          expect(() => heap.update(handle, value)).toThrow(RangeError);
        }
        expect(heap.peekHandle()).toBe(sorted()[0]?.[0]);
        expect(isHeap(heap.toArray()) && known.every((each) => heap.has(each) === model.has(each))).toBe(true);
      }
      expect(heap.toSorted()).toEqual(sorted().map(([, value]) => value));
    }),
  );
});

test("from and clone keep the order of arrival, each with handles of its own", () => {
  const heap = IndexedHeap.from(["bb", "aa", "z", "cc", "y"], (a, b) => a.length - b.length);
  const copy = heap.clone();
  copy.push("x");
  expect([...heap.handles()].map((handle) => [heap.has(handle), copy.has(handle)])).toEqual(
    Array(5).fill([true, false]),
  );
  expect([...copy.drain()]).toEqual(["z", "y", "x", "bb", "aa", "cc"]);
  for (const handle of heap.handles()) if (handle.value.length === 1) heap.delete(handle);
  heap.push("ab");
  expect([...heap.drain()]).toEqual(["bb", "aa", "cc", "ab"]);
});

test("update takes the same object after it has changed", () => {
  const heap = new IndexedHeap((a, b) => a.due - b.due);
  const handles = [1, 2, 3, 4].map((due) => heap.push({ due }));
  handles[0].value.due = 9;
  heap.update(handles[0], handles[0].value);
  handles[3].value.due = 0;
  heap.update(handles[3], handles[3].value);
  expect(heap.toSorted().map(({ due }) => due)).toEqual([0, 2, 3, 9]);
});

test("a bad handle or value changes nothing", () => {
  const heap = new IndexedHeap();
  const cleared = heap.push(1);
  heap.clear();
  const handle = heap.push(2);
  expect([heap.has(cleared), heap.delete(cleared), heap.has(undefined)]).toEqual([false, false, false]);
  expect(() => heap.update(cleared, 0)).toThrow("IndexedHeap.update: handle must be in this heap");
  expect(() => heap.delete(2)).toThrow(
    new TypeError("IndexedHeap.delete: handle must be a handle that push gave, got 2"),
  );
  expect(() => heap.update({ ...handle }, 0)).toThrow(TypeError);
  expect(() => heap.update(handle, Number.NaN)).toThrow(TypeError);
  expect([heap.peek(), heap.size]).toEqual([2, 1]);
});

test("a handle prints as its value, even one that refers back to it", () => {
  const job = {};
  job.handle = new IndexedHeap(() => 0).push(job);
  expect(inspect(job, { depth: null })).toBe("<ref *1> { handle: { value: [Circular *1] } }");
});

test("rebuild restores the order after edits in place, and keeps handles and times of arrival", () => {
  const edits = fc.array(fc.tuple(number, number), { maxLength: 30, size: "max" });
  fc.assert(
    fc.property(edits, (edits) => {
      const { compare, failAtEachCall } = fusedComparator();
      const heap = new IndexedHeap((a, b) => compare(a.due, b.due));
      const handles = edits.map(([due], id) => heap.push({ id, due }));
      for (const { value } of handles) value.due = edits[value.id][1];
      failAtEachCall(
        () => heap.rebuild(),
        () => `${heap.toArray().map(({ id }) => id)} ${handles.map((handle) => heap.has(handle))}`,
      );
      const kept = handles.filter((handle, id) => id % 3 > 0 || !heap.delete(handle)).map(({ value }) => value);
      expect(kept.length).toBe(Math.floor((2 * edits.length) / 3));
      expect([...heap.drain()]).toEqual(kept.sort((a, b) => a.due - b.due));
    }),
  );
});

test("through JSON it breaks ties alike, even those that a later update makes", () => {
  const byLevel = (a, b) => a.level - b.level;
  fc.assert(
    fc.property(fc.array(fc.nat(3), { maxLength: 20 }), (levels) => {
      const heap = new IndexedHeap(byLevel);
      for (const [id, level] of levels.entries()) heap.push({ id, level });
      heap.pop();
      const restored = IndexedHeap.from(JSON.parse(JSON.stringify(heap)), byLevel);
      expect(restored.toSorted()).toEqual(heap.toSorted());
      for (const each of [heap, restored]) {
        for (const handle of each.handles()) each.update(handle, { ...handle.value, level: 0 });
      }
      expect(restored.toSorted()).toEqual(heap.toSorted());
    }),
  );
});

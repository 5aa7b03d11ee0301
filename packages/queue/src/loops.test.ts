import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesInUse } from "../../../test/support/memory.js";
import { Deque, RingBuffer, Stack } from "./index.js";

const CAPACITY = 6;

/**
 * A loop over an array that says which elements must still be given. What is added at the end that the loop is heading
 * for must be; what is added elsewhere may be.
 */
function startLoop(collection, model, forward) {
  return {
    forward,
    iterator: forward ? collection[Symbol.iterator]() : collection.reversed(),
    due: new Set(model),
    seen: [],
  };
}

function stepLoop(loop, model) {
  const { value, done } = loop.iterator.next();
  const firstDue = (loop.forward ? model : model.toReversed()).find((element) => loop.due.has(element));
  if (done || loop.due.delete(value)) assert.equal(value, firstDue);
  if (!done) assert.ok(model.includes(value) && !loop.seen.includes(value));
  loop.seen.push(value);
  return done;
}

test.each([
  ["Deque", () => new Deque(), ["insertAt", "deleteAt"]],
  ["RingBuffer", () => new RingBuffer(CAPACITY), []],
])("every open loop over a %s reaches what is added at the end that it is heading for", (name, make, more) => {
  const verbs = ["push", "unshift", "pop", "shift", "step", "step", ...more];
  const verb = fc.oneof({ arbitrary: fc.constantFrom(...verbs), weight: 30 }, fc.constant("clear"));
  const script = fc.array(fc.tuple(fc.noBias(verb), fc.noBias(fc.nat(11))), { maxLength: 60, size: "max" });
  const run = (steps) => {
    const [collection, model] = [make(), []];
    const loops = [true, false, true, false].map((forward) => startLoop(collection, model, forward));
    for (const [fresh, [verb, number]] of steps.entries()) {
      const index = number % (model.length + 1);
      const landed = (value, atBack) => {
        for (const loop of loops) if (loop.forward === atBack) loop.due.add(value);
      };
      if (verb === "step") {
        const loop = loops[number % 4];
        if (stepLoop(loop, model)) loops[number % 4] = startLoop(collection, model, loop.forward);
      } else if (verb === "push" || verb === "unshift") {
        collection[verb](fresh);
        if (model[verb](fresh) > CAPACITY && name === "RingBuffer") model[verb === "push" ? "shift" : "pop"]();
        landed(fresh, verb === "push");
      } else if (verb === "insertAt") {
        collection.insertAt(index, fresh);
        if (index === 0) landed(fresh, false);
        if (index === model.length) landed(fresh, true);
        model.splice(index, 0, fresh);
      } else if (verb === "deleteAt") {
        if (index < model.length) assert.equal(collection.deleteAt(index), model.splice(index, 1)[0]);
      } else if (verb === "clear") {
        collection.clear();
        model.length = 0;
      } else {
        assert.equal(collection[verb](), model[verb]());
      }
    }
    for (const loop of loops) while (!stepLoop(loop, model));
  };
  fc.assert(fc.property(script, run), { numRuns: 1000 });
});

test.each([Deque, RingBuffer])("a loop over a %o reaches what is pushed after a pop", (Class) => {
  const collection = Class.from([1, 2, 3], 3);
  const seen = [];
  for (const value of collection) {
    seen.push(value);
    if (value === 3) collection.push(collection.pop() + 1);
  }
  expect(seen).toEqual([1, 2, 3, 4]);
});

test("a loop up a Stack reaches what is pushed after a pop", () => {
  const stack = Stack.from([1, 2]);
  const seen = [];
  for (const value of stack.reversed()) if (seen.push(value) === 2) stack.push(stack.pop() + 1);
  expect(seen).toEqual([1, 2, 3]);
});

test("a loop that is kept unfinished holds no record of each change at the ends", async () => {
  const deque = Deque.from([1, 2]);
  const paused = deque[Symbol.iterator]();
  const before = await bytesInUse();
  for (let turn = 0; turn < 200_000; turn++) deque.unshift(deque.pop());
  expect((await bytesInUse()) - before).toBeLessThan(500_000);
  deque.push(3);
  expect([...paused]).toEqual([3]);
});

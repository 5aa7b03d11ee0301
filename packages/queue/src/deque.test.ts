import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Deque } from "./index.js";

const element = fc.oneof(fc.nat(5), fc.constantFrom(undefined, null, Number.NaN, "", 0.5));
const verbs = ["push", "push", "unshift", "unshift", "pop", "shift", "set", "insertAt", "deleteAt", "rotate"];
const upTo = (length) => Array.from({ length }, (_, index) => index);

/** Makes one change to both the deque and the array that models it. */
function apply(deque, model, verb, number, value) {
  const index = number % (model.length + (verb === "insertAt" ? 1 : 0));
  if (verb === "push" || verb === "unshift") {
    deque[verb](value);
    model[verb](value);
  } else if (verb === "pop" || verb === "shift") {
    expect(deque[verb]()).toBe(model[verb]());
  } else if (verb === "clear") {
    deque.clear();
    model.length = 0;
  } else if (verb === "insertAt") {
    deque.insertAt(index, value);
    model.splice(index, 0, value);
  } else if (verb === "rotate") {
    deque.rotate(number);
    model.unshift(...model.splice(-index));
  } else if (model.length > 0 && verb === "set") {
    deque.set(index, value);
    model.splice(index, 1, value);
  } else if (model.length > 0) {
    expect(deque.deleteAt(index)).toBe(model.splice(index, 1)[0]);
  }
}

test("agrees with an array under random operations", () => {
  const verb = fc.oneof({ arbitrary: fc.constantFrom(...verbs), weight: 40 }, fc.constant("clear"));
  const steps = fc.array(fc.tuple(verb, fc.integer({ min: -40, max: 40 }), element), { maxLength: 80, size: "max" });
  fc.assert(
    fc.property(steps, (steps) => {
      const deque = new Deque();
      const model = [];
      for (const [verb, index, value] of steps) {
        apply(deque, model, verb, index, value);
        expect([deque.toArray(), [...deque], [...deque.reversed()].reverse()]).toStrictEqual([model, model, model]);
        expect([deque.size, deque.first, deque.last, deque.at(index), deque.has(value), deque.indexOf(value)]).toEqual([
          model.length,
          model[0],
          model.at(-1),
          model.at(index),
          model.includes(value),
          model.findIndex((other) => Object.is(other, value)),
        ]);
      }
    }),
  );
});

test("agrees with an array at every wrap position, fill level and index", () => {
  for (const offset of upTo(8)) {
    for (const size of upTo(9)) {
      for (let index = -size; index <= size; index++) {
        for (const verb of ["insertAt", "deleteAt", "rotate"]) {
          const deque = Deque.from(upTo(8));
          for (const _ of upTo(offset)) deque.push(deque.shift());
          while (deque.size > size) deque.pop();
          const model = deque.toArray();
          apply(deque, model, verb, index, "new");
          expect(deque.toArray()).toEqual(model);
        }
      }
    }
  }
});

test("agrees with an array, and a paused loop keeps its place, while long runs cross pages", () => {
  const length = fc.oneof(fc.nat(6000), fc.constantFrom(1, 1024, 4095, 4096, 4097));
  const run = fc.tuple(fc.constantFrom("push", "unshift", "pop", "shift", "flow", "ebb"), length, fc.nat(9000));
  fc.assert(
    fc.property(fc.array(run, { minLength: 6 }), (runs) => {
      const deque = new Deque();
      let model = [];
      let fresh = 0;
      for (const [verb, count, index] of runs) {
        const before = model;
        const paused = deque[Symbol.iterator]();
        const added = upTo(verb === "pop" || verb === "shift" ? 0 : count).map(() => fresh++);
        const firstFresh = added[0] ?? Infinity;
        const forward = ["push", "shift", "flow"].includes(verb);
        const removed = [];
        for (let step = 0; step < count; step++) {
          if (added.length > 0) deque[forward ? "push" : "unshift"](added[step]);
          if (verb !== "push" && verb !== "unshift") removed.push(forward ? deque.shift() : deque.pop());
        }
        const inLine = (forward ? before : before.toReversed()).concat(added);
        expect(removed.join()).toBe(removed.map((_, step) => inLine[step]).join());
        model = inLine.slice(removed.length);
        if (!forward) model.reverse();
        const stayed = (value) => forward || value < firstFresh;
        expect([...paused].filter(stayed).join()).toBe(model.filter(stayed).join());
        apply(deque, model, count % 2 ? "insertAt" : "deleteAt", index, fresh++);
        expect(deque.toArray().join()).toBe(model.join());
        expect([deque.size, deque.first, deque.last]).toEqual([model.length, model[0], model.at(-1)]);
      }
    }),
    { numRuns: 12 },
  );
});

test("keeps elements that are arrays whole", () => {
  const deque = new Deque();
  for (const value of upTo(20)) deque.unshift([value]);
  expect(deque.toArray()).toEqual(upTo(20).map((value) => [19 - value]));
});

test("pushAll adds nothing if the items would not fit", () => {
  const deque = Deque.from([1]);
  expect(() => deque.pushAll(Array(80_000_000))).toThrow("cannot hold more than 80000000 elements");
  expect(deque.toArray()).toEqual([1]);
});

describe("a bad index", () => {
  test.each([
    ["at", 1.5, RangeError, "Deque.at: index must be an integer, got 1.5"],
    ["at", "1", TypeError, 'Deque.at: index must be an integer, got "1"'],
    ["set", 3, RangeError, "Deque.set: index must be from -3 to 2, got 3"],
    ["deleteAt", -4, RangeError, "Deque.deleteAt: index must be from -3 to 2, got -4"],
    ["deleteAt", undefined, TypeError, "Deque.deleteAt: index must be an integer, got undefined"],
    ["insertAt", 4, RangeError, "Deque.insertAt: index must be from -3 to 3, got 4"],
    ["rotate", Number.NaN, RangeError, "Deque.rotate: steps must be an integer, got NaN"],
  ])("%s(%s) throws and changes nothing", (verb, index, type, message) => {
    const deque = Deque.from([1, 2, 3]);
    expect(() => deque[verb](index, 9)).toThrow(new type(message));
    expect(deque.toArray()).toEqual([1, 2, 3]);
  });

  test("is any index, when the deque is empty", () => {
    expect(() => new Deque().set(0, 1)).toThrow(
      "Deque.set: index must be that of an element, and there are none, got 0",
    );
  });
});

describe("changes during a loop", () => {
  test.each(["forward", "backward"])("going %s, what stays is given once and what has left is not", (direction) => {
    const verb = fc.constantFrom("push", "unshift", "pop", "shift", "insertAt", "deleteAt", "deleteAt");
    const changes = fc.array(fc.array(fc.tuple(verb, fc.nat(30)), { maxLength: 4 }), { maxLength: 12 });
    fc.assert(
      fc.property(fc.nat(14), changes, (size, changes) => {
        const model = upTo(size);
        const deque = Deque.from(model);
        const seen = [];
        let fresh = size;
        for (const value of direction === "forward" ? deque : deque.reversed()) {
          expect(model).toContain(value);
          expect(seen).not.toContain(value);
          for (const [verb, index] of changes[seen.length] ?? []) apply(deque, model, verb, index, fresh++);
          seen.push(value);
        }
        if (direction === "backward") seen.reverse();
        const stayed = (value) => value < size && model.includes(value);
        expect(seen.filter(stayed)).toEqual(model.filter(stayed));
      }),
      { numRuns: 300 },
    );
  });

  test("forEach gives the present index, so that it can delete", () => {
    const deque = Deque.from([1, 2, 2, 3, 4, 6]);
    deque.forEach((value, index) => {
      if (value % 2 === 0) deque.deleteAt(index);
    });
    expect(deque.toArray()).toEqual([1, 3]);
  });

  test("an element inserted just ahead is reached", () => {
    const deque = Deque.from([1, 3]);
    const forward = deque[Symbol.iterator]();
    const backward = deque.reversed();
    forward.next();
    backward.next();
    deque.insertAt(1, 2);
    expect([...forward]).toEqual([2, 3]);
    expect([...backward]).toEqual([2, 1]);
  });

  test("a loop goes on with what is pushed after clear, but not once it has ended", () => {
    const deque = Deque.from([1, 2, 3]);
    const iterator = deque[Symbol.iterator]();
    iterator.next();
    deque.clear();
    deque.push(4);
    expect([...iterator]).toEqual([4]);
    deque.push(5);
    expect(iterator.next()).toEqual({ value: undefined, done: true });
  });
});

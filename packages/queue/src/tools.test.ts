import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import {
  checkComparedByContents,
  checkIteratorHelpers,
  checkLeftAloneByVue,
} from "../../../test/support/collections.js";
import { Deque, Queue, RingBuffer, Stack } from "./index.js";

describe.each([
  [Deque, "push", "shift"],
  [Queue, "enqueue", "dequeue"],
  [Stack, "push", "pop"],
  [RingBuffer, "push", "shift"],
])("%o", (Class, add, remove) => {
  const make = (...items) => Class.from(items, 50);

  test("is compared by its elements and their order, whatever its history", () => {
    const worn = make(...Array(37));
    for (const _ of worn) worn[remove]();
    worn[add]({ id: 1 });
    worn[add](2);
    checkComparedByContents(make({ id: 1 }, 2), worn, [make({ id: 9 }, 2), make(2, { id: 1 }), make()]);
  });

  test("works in Vue's reactive state", () => checkLeftAloneByVue(make(1), make(1)[Symbol.iterator]()));

  test("has iterators with the runtime's helpers", () => {
    checkIteratorHelpers(make()[Symbol.iterator](), make().drain(), make().reversed?.() ?? make().drain());
  });

  test("prints once when it holds itself", () => {
    const collection = make();
    collection[add](collection);
    expect(inspect(collection, { depth: null })).toBe(`${Class.name}(1) [ [Circular ${Class.name}] ]`);
  });
});

import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesInUse, countAlive } from "../../../test/support/memory.js";
import { LinkedList } from "./index.js";

const upTo = (length) => Array.from({ length }, (_, index) => index);
const sameNodes = (a, b) => a.length === b.length && a.every((node, index) => node === b[index]);

/** Checks the links in both directions against `model`, an array of the nodes. */
function checkLinks(list, model) {
  expect(list.size).toBe(model.length);
  expect(sameNodes([list.firstNode, list.lastNode], [model[0], model.at(-1)])).toBe(true);
  expect(model.every((node, at) => node.prev === model[at - 1] && node.next === model[at + 1])).toBe(true);
}

const byNode = ["insertBefore", "insertAfter", "delete", "moveToFront", "moveToBack"];

/** Makes one change to a list and its model. `node` may be any node at all. */
function apply(list, model, verb, node, number, value) {
  const at = model.indexOf(node);
  if (verb === "push" || verb === "unshift") {
    model[verb](list[verb](value));
  } else if (verb === "pop" || verb === "shift") {
    expect(list[verb]()).toBe(model[verb]()?.value);
  } else if (verb === "reverse") {
    list.reverse();
    model.reverse();
  } else if (verb === "clear") {
    list.clear();
    model.length = 0;
  } else if (verb === "insertAt") {
    const index = number % (model.length + 1);
    model.splice(index, 0, list.insertAt(index, value));
  } else if (verb === "deleteAt") {
    const index = number % model.length;
    if (model.length > 0) expect(list.deleteAt(index)).toBe(model.splice(index, 1)[0].value);
  } else if (verb === "delete") {
    expect(list.delete(node)).toBe(at >= 0);
    if (at >= 0) model.splice(at, 1);
  } else if (at < 0) {
    expect(() => list[verb](node, value)).toThrow(RangeError);
  } else if (verb.startsWith("insert")) {
    model.splice(verb === "insertBefore" ? at : at + 1, 0, list[verb](node, value));
  } else {
    list[verb](node);
    model.splice(at, 1);
    model[verb === "moveToFront" ? "unshift" : "push"](node);
  }
}

test("three lists that trade nodes agree with arrays, and each accepts only its own", () => {
  const common = ["push", "push", "unshift", "insertAt", "append", "append", ...byNode];
  const rare = fc.constantFrom("pop", "shift", "deleteAt", "reverse", "clear");
  const verb = fc.oneof({ arbitrary: fc.constantFrom(...common), weight: 4 }, rare);
  const element = fc.constantFrom(undefined, null, 0, Number.NaN, "a", "b");
  const step = fc.tuple(verb, fc.nat(2), fc.integer({ min: -20, max: 20 }), element);
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: "max" }), (steps) => {
      const lists = upTo(3).map(() => new LinkedList());
      const models = [[], [], []];
      const known = [new LinkedList().push("foreign")];
      for (const [verb, which, number, value] of steps) {
        const [list, model] = [lists[which], models[which]];
        const other = (which + 1 + (number & 1)) % 3;
        if (verb === "append") {
          list.append(lists[other]);
          model.push(...models[other].splice(0));
        } else {
          apply(list, model, verb, known.at(number % known.length), number, value);
        }
        known.push(...model.filter((node) => !known.includes(node)));
        checkLinks(list, model);
        checkLinks(lists[other], models[other]);
        const values = model.map((node) => node.value);
        expect([list.toArray(), [...list.reversed()].reverse(), list.at(number), list.indexOf(value)]).toEqual([
          values,
          values,
          values.at(number),
          values.findIndex((each) => Object.is(each, value)),
        ]);
      }
      for (const [which, list] of lists.entries()) {
        expect(known.map((node) => list.hasNode(node))).toEqual(known.map((node) => models[which].includes(node)));
      }
    }),
  );
});

test("has the surface of every collection", () => {
  const list = LinkedList.from([1, 2, 3]);
  const copy = list.clone();
  list.set(-1, 4);
  const calls = [];
  list.forEach((value, index, self) => {
    calls.push([value, index, self === list]);
  });
  expect(calls.join(" ")).toBe("1,0,true 2,1,true 4,2,true");
  expect([list.first, list.last, list.has(4), list.has(3), list.isEmpty]).toEqual([1, 4, true, false, false]);
  expect([inspect(list), JSON.stringify(list)]).toEqual(["LinkedList(3) [ 1, 2, 4 ]", "[1,2,4]"]);
  expect(list.findNode((value, index) => value === 2 && index === 1)).toBe(list.firstNode.next);
  expect(list.findNode(() => false)).toBeUndefined();
  expect(copy.hasNode(list.firstNode)).toBe(false);
  expect([[...copy.drain()], copy.isEmpty, copy.first]).toEqual([[1, 2, 3], true, undefined]);
});

test("a bad argument names its fault and changes nothing", () => {
  const list = LinkedList.from([1, 2]);
  const removed = list.push(3);
  list.pop();
  const attempts = [
    [() => list.moveToBack(removed), RangeError, "moveToBack: node must be in this list, got one that was removed"],
    [() => list.insertAfter(list.clone().firstNode, 0), RangeError, "got one that belongs to another list"],
    [() => list.delete(1), TypeError, "delete: node must be a node of a LinkedList, got 1"],
    [() => list.delete({ ...list.firstNode }), TypeError, "node must be a node of a LinkedList, got an object"],
    [() => list.append(list), RangeError, "append: other must be another list, got this one"],
    [() => list.append([3]), TypeError, "append: other must be a LinkedList, got an array"],
    [() => list.set(2, 0), RangeError, "set: index must be from -2 to 1, got 2"],
    [() => list.insertAt(-3, 0), RangeError, "insertAt: index must be from -2 to 2, got -3"],
    [() => list.at(0.5), RangeError, "at: index must be an integer, got 0.5"],
    [() => LinkedList.from(null), TypeError, "from: items must be iterable, got null"],
  ];
  for (const [attempt, type, message] of attempts) {
    expect(attempt).toThrow(type);
    expect(attempt).toThrow(message);
  }
  expect([list.toArray(), list.hasNode(undefined)]).toEqual([[1, 2], false]);
});

describe("changes during a loop", () => {
  test.each(["forward", "backward"])("going %s, what stays put is given once and what has left is not", (direction) => {
    const verb = fc.constantFrom("push", "unshift", "pop", "shift", "delete", "delete", ...byNode);
    const change = fc.tuple(verb, fc.integer({ min: -2, max: 2 }));
    const rounds = fc.array(fc.array(change, { maxLength: 4 }), { maxLength: 12 });
    fc.assert(
      fc.property(fc.nat(12), rounds, (size, rounds) => {
        const list = LinkedList.from(upTo(size));
        const model = [...list.nodes()];
        const moved = new Set();
        const seen = [];
        let fresh = size;
        for (const value of direction === "forward" ? list : list.reversed()) {
          const at = model.findIndex((node) => node.value === value);
          expect(at).not.toBe(-1);
          for (const [verb, distance] of rounds[seen.length] ?? []) {
            const node = model[at + distance];
            if (node === undefined) continue;
            if (verb.startsWith("move")) moved.add(node.value);
            apply(list, model, verb, node, 0, fresh++);
          }
          seen.push(value);
        }
        if (direction === "backward") seen.reverse();
        const stayed = (value) => value < size && list.has(value) && !moved.has(value);
        expect(seen.filter(stayed)).toEqual(list.toArray().filter(stayed));
      }),
      { numRuns: 300 },
    );
  });

  test("a list that is used as a work queue is followed to its end", () => {
    const list = LinkedList.from([1]);
    const seen = [];
    for (const node of list.nodes()) {
      list.delete(node);
      if (seen.push(node.value) < 4) list.push(node.value * 2);
    }
    expect(seen).toEqual([1, 2, 4, 8]);
  });

  test("moving each node to the front visits each once, in nested loops too", () => {
    const list = LinkedList.from([1, 2, 3]);
    const seen = [];
    for (const node of list.nodes()) {
      seen.push([...list].join(""));
      list.moveToFront(node);
    }
    expect([...seen, list.toArray().join("")]).toEqual(["123", "123", "213", "321"]);
  });

  test.each([
    ["cleared", (list) => list.clear()],
    ["appended to another", (list) => new LinkedList().append(list)],
  ])("a loop over a list that is %s goes on with new elements alone", (_, empty) => {
    const list = LinkedList.from([1, 2, 3]);
    const iterator = list[Symbol.iterator]();
    iterator.next();
    empty(list);
    list.push(4);
    expect([...iterator]).toEqual([4]);
    list.push(5);
    expect(iterator.next()).toEqual({ value: undefined, done: true });
  });

  test("after reverse, a loop goes on from its node in the new order", () => {
    const list = LinkedList.from([1, 2, 3]);
    const seen = [];
    for (const value of list) if (seen.push(value) === 2) list.reverse();
    expect(seen).toEqual([1, 2, 1]);
  });
});

describe("memory", () => {
  test.each([
    ["pop", (list) => list.pop()],
    ["shift", (list) => list.shift()],
    ["delete", (list) => list.delete(list.lastNode)],
    ["deleteAt", (list) => list.deleteAt(list.size >> 1)],
    ["clear", (list) => list.clear()],
  ])("%s releases the element, despite a kept node and an abandoned loop", async (_, remove) => {
    const list = LinkedList.from(upTo(20).map(() => ({})));
    const refs = list.toArray().map((value) => new WeakRef(value));
    const kept = list.insertAt(10, "kept");
    list.nodes().next();
    while (!list.isEmpty) remove(list);
    expect(await countAlive(refs)).toBe(0);
    expect([kept.value, kept.next, kept.prev, list.size]).toEqual(["kept", undefined, undefined, 0]);
  });

  test("a million elements down to ten gives the memory back", async () => {
    const before = await bytesInUse();
    const list = new LinkedList();
    for (let value = 0; value < 1e6; value++) list.push(value);
    while (list.size > 10) list.shift();
    expect((await bytesInUse()) - before).toBeLessThan(500_000);
    expect(list.size).toBe(10);
  });

  test("appending back and forth leaves no trail behind a node", async () => {
    const [here, there] = [new LinkedList(), new LinkedList()];
    const node = here.push(1);
    const before = await bytesInUse();
    for (let trip = 0; trip < 100_000; trip++) {
      there.append(here);
      here.append(there);
    }
    expect((await bytesInUse()) - before).toBeLessThan(500_000);
    expect([there.delete(node), here.delete(node)]).toEqual([false, true]);
  });
});

test("takes null for no items and a thisArg in forEach, as a Set does", () => {
  expect(new LinkedList(null).size).toBe(0);
  const seen = new Set();
  LinkedList.from([1, 2]).forEach(seen.add, seen);
  expect(seen).toEqual(new Set([1, 2]));
});

test("a node prints as its value, without the rest of the list", () => {
  expect(inspect(LinkedList.from([1, 2, 3]).firstNode.next)).toBe("{ value: 2 }");
});

test("pushAll adds a long array or the list itself, and nothing from a source that fails", () => {
  const list = LinkedList.from([1]);
  const loop = list[Symbol.iterator]();
  loop.next();
  list.pushAll(new Set([2]));
  list.pushAll(list);
  function* failing() {
    yield 3;
    throw new Error("source failed");
  }
  expect(() => list.pushAll(failing())).toThrow("source failed");
  expect(() => list.pushAll(5)).toThrow(new TypeError("LinkedList.pushAll: items must be iterable, got 5"));
  expect([[...list], [...loop]]).toEqual([
    [1, 2, 1, 2],
    [2, 1, 2],
  ]);
  checkLinks(list, [...list.nodes()]);
  list.pushAll(upTo(300_000));
  expect([list.delete(list.lastNode), list.size, list.last]).toEqual([true, 300_003, 299_998]);
});

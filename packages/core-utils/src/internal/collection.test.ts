import assert from "node:assert/strict";
import { inspect, isDeepStrictEqual } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { reactive, readonly, ref } from "vue";
import { chain, equals, hash, Limiter } from "../index.js";
import { BuiltinIterator, Collection, collectionKind, inspectItems } from "./index.js";

class Cursor extends BuiltinIterator {
  #left = 2;
  next() {
    return this.#left > 0 ? { done: false, value: this.#left-- } : { done: true, value: undefined };
  }
}

class List extends Collection {
  #items;
  constructor(...items) {
    super(new.target.holds);
    this.#items = items;
  }
  get corbelKind() {
    return "List";
  }
  get size() {
    return this.#items.length;
  }
  push(item) {
    this.#items.push(item);
    return this;
  }
  [Symbol.iterator]() {
    return this.#items.values();
  }
}

/** Like a priority queue, it holds more than it iterates over. */
class Ranked extends List {
  static holds = "more than it yields";
  #rank;
  constructor(rank, ...items) {
    super(...items);
    this.#rank = rank;
  }
  corbelContents() {
    return Array.from(this, (item) => [item, this.#rank]);
  }
  corbelInspect(args) {
    return inspectItems("Ranked", this, args, this.corbelContents());
  }
}

const holdingItself = (list) => list.push(list).push({ list });

describe.each([
  ["deepStrictEqual", (a, b) => assert.deepStrictEqual(a, b)],
  ["toEqual", (a, b) => expect(a).toEqual(b)],
  ["toStrictEqual", (a, b) => expect(a).toStrictEqual(b)],
])("%s", (_, same) => {
  test.each([
    ["elements", (n) => new List(1, n)],
    ["nested collections", (n) => ({ list: new List(new List(new Set([n]))) })],
    ["what iteration leaves out", (n) => new Ranked(n, "a")],
    ["collections that hold themselves", (n) => holdingItself(new Ranked(1)).push(n)],
    ["frozen collections", (n) => Object.freeze(new Ranked(n, "a"))],
  ])("compares %s", (_, make) => {
    same(make(1), make(1));
    expect(() => same(make(1), make(2))).toThrow(expect.objectContaining({ name: "AssertionError" }));
  });

  test("sees changes made after an earlier comparison", () => {
    const [a, b] = [new List(1), new List(1)];
    same(a, b);
    expect(() => same(a.push(2), b)).toThrow();
    same(a, b.push(2));
  });
});

test("a failed assertion shows the contents, even of a collection that it never reached", () => {
  const failing = () => assert.deepStrictEqual([1, new List("apple")], [2, new List("pear")]);
  expect(failing).toThrow(/\+ +'apple'[\s\S]*- +'pear'/);
});

test("freezing everything that a collection owns leaves comparisons true", () => {
  const list = new List(1);
  for (const key of Reflect.ownKeys(list)) Object.freeze(list[key]);
  expect([isDeepStrictEqual(list.push(2), new List(1, 2)), isDeepStrictEqual(list, new List(1))]).toEqual([
    true,
    false,
  ]);
});

test("nothing else sees the contents, or reads them", () => {
  const list = new List(1);
  const read = vi.spyOn(List.prototype, "corbelContents");
  expect([Object.keys(list), Object.keys({ ...list }), JSON.stringify(list)]).toEqual([[], [], "{}"]);
  expect([structuredClone(list), String(list), inspect(list)]).toEqual([{}, "[object Object]", "List(1) [ 1 ]"]);
  expect([equals(list, new List(1)), hash(list)]).toEqual([false, hash(list.push(2))]);
  expect(read).not.toHaveBeenCalled();
  read.mockRestore();
});

test("contents that are exposed by name can still be cloned and written as JSON", () => {
  const ranked = new Ranked(1, () => {});
  expect([structuredClone(ranked), JSON.stringify(ranked)]).toEqual([{ "[[contents]]": {} }, '{"[[contents]]":{}}']);
});

test("a collection that holds itself prints once", () => {
  const print = (list) => inspect(list.push(list), { depth: null });
  expect(print(new List())).toBe("List(1) [ [Circular List] ]");
  expect(print(new Ranked(7))).toBe("Ranked(1) [ [ [Circular Ranked], 7 ] ]");
});

test.each([[new List(1)], [new Cursor()], [new Limiter(1)], [chain([1])]].map(([item]) => ({ item })))(
  "Vue leaves $item.constructor.name as it is",
  ({ item }) => {
    for (const held of [reactive({ item }).item, readonly([item])[0], ref(item).value]) assert.equal(held, item);
  },
);

test("an iterator inherits from the runtime's own", () => {
  const shared = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  expect(Object.prototype.isPrototypeOf.call(shared, new Cursor())).toBe(true);
  expect([...new Cursor()]).toEqual([2, 1]);
});

test("two copies of the package agree on kinds, equality and hashes", async () => {
  vi.resetModules();
  const copy = { ...(await import("../index.js")), ...(await import("./index.js")) };
  const make = (Base, kind) =>
    new (class extends Base {
      corbelKind = kind;
      equals = () => true;
    })();
  expect(copy.Collection).not.toBe(Collection);
  expect(copy.collectionKind(new List())).toBe("List");
  expect([null, 1, {}, { corbelKind: "List" }].map(collectionKind)).toEqual(Array(4).fill(undefined));
  expect(equals(make(Collection, "Set"), make(copy.Collection, "Set"))).toBe(true);
  expect(equals(make(Collection, "Set"), make(copy.Collection, "Map"))).toBe(false);
  expect(copy.hash(["a", 1.5])).toBe(hash(["a", 1.5]));
});

test("the package loads without TextEncoder and TextDecoder", async () => {
  vi.resetModules();
  vi.stubGlobal("TextEncoder", undefined).stubGlobal("TextDecoder", undefined);
  try {
    await import("./index.js");
    expect((await import("../index.js")).hashString("é")).toBe(hash("é"));
  } finally {
    vi.unstubAllGlobals();
  }
});

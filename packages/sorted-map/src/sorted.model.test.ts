import assert from "node:assert/strict";
import { naturalOrder } from "@corbel/core-utils";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { SortedMap, SortedSet } from "./index.js";
import { steps } from "./testing/steps.js";
import { checkTree } from "./testing/tree-invariants.js";

// Nodes of four keys make a tree of a hundred keys several levels deep. Each tree is noted, to check its invariants.
const trees = vi.hoisted(() => []);
vi.mock("./tree/node-capacity.js", () => ({ NODE_CAPACITY: 4 }));
vi.mock("./tree/tree.js", async (importOriginal) => {
  const { Tree } = await importOriginal();
  return {
    Tree: class extends Tree {
      constructor(...args) {
        super(...args);
        trees[0] = this;
      }
    },
  };
});

const keyKinds = {
  numbers: { toKey: (n) => n / 2 - 20 },
  strings: { toKey: (n) => `k${n}` },
  bigints: { toKey: BigInt },
  "descending objects with ties": { toKey: (n) => ({ n }), compare: (a, b) => (b.n >> 1) - (a.n >> 1) },
};

const shapes = {
  SortedMap: {
    Class: SortedMap,
    put: (map, key, value) => map.set(key, value),
    item: (entry) => entry && [...entry],
    ends: (map) => [map.firstEntry(), map.lastEntry()],
  },
  SortedSet: {
    Class: SortedSet,
    put: (set, key) => set.add(key),
    item: (entry) => entry?.[0],
    ends: (set) => [set.first(), set.last()],
  },
};

const number = fc.nat(150);
const options = fc.record({
  low: fc.constantFrom("gt", "gte", undefined),
  high: fc.constantFrom("lt", "lte", undefined),
  reverse: fc.boolean(),
});
const weights = { put: 30, delete: 14, pop: 4, deleteRange: 2, query: 6, open: 3, advance: 16, clone: 4, turn: 10 };
const LARGEST_FAMILY = 4;

describe.each(Object.entries(shapes))("%s with tiny nodes", (_, { Class, put, item, ends }) => {
  it.each(Object.entries(keyKinds))(
    "and each of a family of its clones agree with sorted arrays: %s",
    (_, { toKey, compare }) => {
      const order = compare ?? naturalOrder;
      const within = (key, { gt, gte, lt, lte }) =>
        (gt === undefined || order(key, gt) > 0) &&
        (gte === undefined || order(key, gte) >= 0) &&
        (lt === undefined || order(key, lt) < 0) &&
        (lte === undefined || order(key, lte) <= 0);
      let tallest = 0;

      const run = (initial, presorted, script) => {
        let model = [];
        const find = (key) => model.findIndex((entry) => order(entry[0], key) === 0);
        const putInModel = (key, value) => {
          if (find(key) >= 0) model = model.with(find(key), [model[find(key)][0], value]);
          else model = [...model, [key, value]].sort((a, b) => order(a[0], b[0]));
        };
        const input = initial.map((n, index) => [toKey(n), index]);
        if (presorted) input.sort((a, b) => order(a[0], b[0]));
        for (const [key, value] of input) putInModel(key, value);
        let real = Class.from(input.map(item), compare);
        let loop;
        // The steps go to one member at a time. The others keep their models and their open loops until their turn.
        const family = [{ real, tree: trees[0], model, loop }];
        let member = family[0];

        for (const [name, a, b, { low, high, reverse }] of script) {
          const key = toKey(a);
          const bounds = { ...(low && { [low]: key }), ...(high && { [high]: toKey(a + (b >> 1) - 5) }) };
          const inRange = (limits) => model.filter((entry) => within(entry[0], limits));
          if (name === "put") {
            put(real, key, b);
            putInModel(key, b);
          } else if (name === "delete") {
            assert.equal(real.delete(key), find(key) >= 0);
            model = model.filter((entry) => order(entry[0], key) !== 0);
          } else if (name === "pop") {
            assert.deepEqual(reverse ? real.popLast() : real.popFirst(), item(reverse ? model.pop() : model.shift()));
          } else if (name === "deleteRange") {
            assert.equal(real.deleteRange(bounds), inRange(bounds).length);
            model = model.filter((entry) => !within(entry[0], bounds));
          } else if (name === "query") {
            assert.equal(real.has(key), find(key) >= 0);
            if (Class === SortedMap) assert.equal(real.get(key), model[find(key)]?.[1]);
            assert.equal(real.indexOf(key), find(key));
            assert.equal(real.rank(key), inRange({ lt: key }).length);
            assert.deepEqual(real.at(b - 75), item(model.at(b - 75)));
            assert.deepEqual(ends(real), [item(model[0]), item(model.at(-1))]);
            assert.deepEqual(real.floor(key), item(inRange({ lte: key }).at(-1)));
            assert.deepEqual(real.lower(key), item(inRange({ lt: key }).at(-1)));
            assert.deepEqual(real.ceiling(key), item(inRange({ gte: key })[0]));
            assert.deepEqual(real.higher(key), item(inRange({ gt: key })[0]));
            const expected = inRange(bounds).map(item);
            assert.equal(real.countRange(bounds), expected.length);
            assert.deepEqual([...real.range({ ...bounds, reverse })], reverse ? expected.reverse() : expected);
            const visited = [];
            real.forEachInRange({ ...bounds, reverse }, (value, at) => visited.push(item([at, value])));
            assert.deepEqual(visited, expected);
            assert.deepEqual([...real], model.map(item));
          } else if (name === "open") {
            loop = { iterator: real.range({ ...bounds, reverse }), bounds, reverse, past: {} };
          } else if (name === "advance" && loop) {
            const ahead = loop.done ? [] : inRange(loop.bounds).filter((entry) => within(entry[0], loop.past));
            const entry = ahead.at(loop.reverse ? -1 : 0);
            assert.deepEqual(loop.iterator.next(), { done: entry === undefined, value: item(entry) });
            loop.done = entry === undefined;
            loop.past = { [loop.reverse ? "lt" : "gt"]: entry?.[0] };
          } else if (name === "clone") {
            family.push({ real: real.clone(), tree: trees[0], model: [...model] });
            if (family.length > LARGEST_FAMILY) family.splice(family[0] === member ? 1 : 0, 1);
          } else if (name === "turn") {
            member = family[a % family.length];
            ({ real, model, loop } = member);
            assert.deepEqual([...real], model.map(item));
          }
          Object.assign(member, { model, loop });
          assert.equal(real.size, model.length);
          checkTree(
            member.tree,
            family.map(({ tree }) => tree),
          );
          tallest = Math.max(tallest, member.tree.height);
        }
        for (const { real, model } of family) assert.deepEqual([...real.reversed()], model.map(item).reverse());
      };

      const initial = fc.array(fc.noBias(number), { maxLength: 150, size: "max" });
      fc.assert(fc.property(initial, fc.boolean(), steps(weights, number, number, options), run), { numRuns: 25 });
      expect(tallest).toBeGreaterThanOrEqual(3);
    },
  );
});

describe("the tree", () => {
  const entries = (count) => Array.from({ length: count }, (_, key) => [key, key]);

  it("is well formed when built at every size, or grown and emptied from either end", () => {
    for (let count = 0; count <= 90; count++) {
      expect(SortedMap.from(entries(count)).toArray()).toEqual(entries(count));
      checkTree(trees[0]);
    }
    for (const sign of [1, -1]) {
      const set = new SortedSet();
      for (let key = 0; key < 100; key++) checkTree(set.add(key * sign) && trees[0]);
      for (let key = 0; key < 100; key++) checkTree(set.delete(key * sign) && trees[0]);
      expect(trees[0].height).toBe(0);
    }
  });

  it("is well formed after deleting any range", () => {
    for (let gte = 0; gte <= 40; gte++) {
      for (let lt = gte; lt <= 40; lt++) {
        const map = SortedMap.from(entries(40));
        map.deleteRange({ gte, lt });
        checkTree(trees[0]);
        assert.deepEqual(map.toArray(), entries(40).toSpliced(gte, lt - gte));
      }
    }
  });

  it.each([
    ["set", (map, key) => map.set(key + 0.5, 0)],
    ["delete", (map, key) => map.delete(key)],
    ["deleteRange", (map, key) => map.deleteRange({ gt: key - 9, lte: key })],
  ])("is unchanged when the comparator throws at any call during %s", (_, change) => {
    let callsLeft = Infinity;
    let throws = 0;
    const compare = (a, b) => {
      if (callsLeft-- === 0) throw new Error("no more");
      return a - b;
    };
    for (let key = 0; key < 64; key += 3) {
      const map = SortedMap.from(entries(64), compare);
      for (let allowed = 0; map.size === 64; allowed++) {
        callsLeft = allowed;
        try {
          change(map, key);
        } catch (error) {
          throws++;
          assert.equal(error.message, "no more");
          assert.deepEqual(map.toArray(), entries(64));
        }
        callsLeft = Infinity;
        checkTree(trees[0]);
      }
    }
    expect(throws).toBeGreaterThan(100);
  });

  it("copies only the nodes on the way to a write, and those only once", () => {
    const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
    const map = SortedMap.from(entries(1000));
    const shared = new Set(nodesOf(trees[0].root));
    const copy = map.clone();
    const copied = () => nodesOf(trees[0].root).filter((node) => !shared.has(node));
    copy.delete(0.5);
    expect(copied()).toEqual([]);
    copy.set(500, "a");
    const path = new Set(copied());
    expect(path.size).toBe(trees[0].height + 1);
    copy.set(500, "b");
    expect(copied().every((node) => path.has(node))).toBe(true);
  });

  it("keeps a write from a clone that its comparator makes, at any call", () => {
    let callsLeft = Infinity;
    let map;
    let copy;
    const compare = (a, b) => {
      if (callsLeft-- === 0) copy = map.clone();
      return a - b;
    };
    for (const change of [() => map.set(20.5, 0), () => map.set(20, 0), () => map.delete(20)]) {
      for (let allowed = 0; allowed < 6; allowed++) {
        callsLeft = Infinity;
        map = SortedMap.from(entries(64), compare);
        const tree = trees[0];
        callsLeft = allowed;
        change();
        checkTree(tree, [trees[0]]);
        expect(copy.toArray()).toEqual(entries(64));
        expect(map.toArray()).not.toEqual(entries(64));
      }
    }
  });

  it("stays well formed under a comparator that changes the map", () => {
    let meddle;
    const map = SortedMap.from(entries(64), (a, b) => {
      const once = meddle;
      meddle = undefined;
      once?.();
      return a - b;
    });
    for (const change of [() => map.set(0.5, 0), () => map.delete(3), () => map.deleteRange({ lt: 9 })]) {
      meddle = () => map.popLast();
      expect(change).toThrow("SortedMap: compare must not change the collection that calls it");
      checkTree(trees[0]);
    }
    expect(map.toArray()).toEqual(entries(61));
  });
});

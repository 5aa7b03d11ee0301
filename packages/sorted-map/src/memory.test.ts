import { describe, expect, it } from "vitest";
import { bytesInUse, countAlive } from "../../../test/support/memory.js";
import { HashMap, OrderedMap, OrderedSet, SortedMap, SortedSet } from "./index.js";

const byId = (a, b) => a.id - b.id;
const put = (target, key, value) => (target.set ?? target.add).call(target, key, value);
const COUNT = 5000;

const removals = {
  // Every node's last key is a separator above it. Removing two keys in three takes many of them without any merging.
  delete: (target, keys) => keys.filter(({ id }) => id % 3 > 0).map((key) => target.delete(key)),
  popFirst: (target) => Array.from({ length: 100 }, () => target.popFirst()),
  popLast: (target) => Array.from({ length: 100 }, () => target.popLast()),
  deleteRange: (target) => target.deleteRange({ gt: { id: 100 }, lt: { id: 4000 } }),
  drain: (target) => [...target.drain()],
  clear: (target) => target.clear(),
};

describe.each([
  ["SortedMap", () => new SortedMap(byId), () => new SortedMap()],
  ["SortedSet", () => new SortedSet(byId), () => new SortedSet()],
  ["OrderedMap", () => new OrderedMap()],
  ["OrderedSet", () => new OrderedSet()],
  ["HashMap", () => new HashMap()],
])("%s", (_, create, createForNumbers = create) => {
  function fillThenRemove(target, remove) {
    const keys = Array.from({ length: COUNT }, (_, index) => ({ id: (index * 1237) % COUNT }));
    const values = keys.map(() => ({}));
    for (const [index, key] of keys.entries()) put(target, key, values[index]);
    remove(target, keys);
    return [...keys, ...values].map((object) => new WeakRef(object));
  }

  it("releases the keys and values that are removed, by any path, and no others", async () => {
    const cases = Object.entries(removals)
      .filter(([name]) => name in create())
      .map(([name, remove]) => ({ name, remove, target: create() }));
    const refs = cases.map(({ target, remove }) => fillThenRemove(target, remove));
    for (const [index, { name, target }] of cases.entries()) {
      expect(target.size, name).toBeLessThan(COUNT);
      expect(await countAlive(refs[index]), name).toBe(target.size * (target.set ? 2 : 1));
    }
  });

  it("gives memory back after a peak", async () => {
    const target = createForNumbers();
    const before = await bytesInUse();
    for (let key = 0; key < 200_000; key++) put(target, key, key);
    const peak = (await bytesInUse()) - before;
    for (let key = 0; key < 200_000; key++) if (key % 20_000 !== 0) target.delete(key);
    expect((await bytesInUse()) - before).toBeLessThan(peak / 10);
    expect(target.size).toBe(10);
  });
});

describe.each([
  ["SortedMap", () => new SortedMap(byId), 2],
  ["SortedSet", () => new SortedSet(byId), 1],
])("clones of a %s", (_, create, objectsEach) => {
  function fill(target, offset) {
    return Array.from({ length: COUNT }, (_, index) => {
      const objects = [{ id: 2 * index + offset }, {}];
      put(target, ...objects);
      return objects.map((object) => new WeakRef(object));
    }).flat();
  }

  it.each([
    ["the clone", 1],
    ["the original", 0],
  ])("release what only %s held once it is dropped", async (_, dropped) => {
    const family = [create()];
    const shared = fill(family[0], 0);
    family.push(family[0].clone());
    const own = fill(family[dropped], 1);
    family[1 - dropped].deleteRange({ gte: { id: COUNT } });
    expect(await countAlive([...shared, ...own])).toBe(2 * COUNT * objectsEach);
    family.splice(dropped, 1);
    expect([await countAlive(own), await countAlive(shared)]).toEqual([0, family[0].size * objectsEach]);
  });

  it("take little memory, even after a write each", async () => {
    const original = create();
    const before = await bytesInUse();
    for (let id = 0; id < 100_000; id++) put(original, { id }, id);
    const full = (await bytesInUse()) - before;
    const clones = Array.from({ length: 50 }, (_, index) => put(original.clone(), { id: index * 2000 + 0.5 }, 0));
    expect((await bytesInUse()) - before - full).toBeLessThan(full / 5);
    expect([original.size, clones[49].size]).toEqual([100_000, 100_001]);
  });
});

describe("an OrderedMap in which a key keeps returning", () => {
  it("releases that key and its value as soon as it stays away", async () => {
    const map = new OrderedMap(Array.from({ length: COUNT }, () => [{}, 0]));
    const churn = (key, value) => {
      for (let turn = 0; turn < 1000; turn++) map.set(key, value).delete(key);
      return [new WeakRef(key), new WeakRef(value)];
    };
    expect([await countAlive(churn({}, {})), map.size]).toEqual([0, COUNT]);
  });

  it("releases long string keys", async () => {
    const map = new OrderedMap(Array.from({ length: COUNT }, (_, index) => [`key ${index}`, 0]));
    const churn = (key) => {
      for (let turn = 0; turn < 100; turn++) map.set(key, 0).delete(key);
    };
    const before = await bytesInUse();
    for (let index = 0; index < 100; index++) churn(Buffer.alloc(100_000, `${index},`).toString());
    expect((await bytesInUse()) - before).toBeLessThan(1_000_000);
    expect(map.size).toBe(COUNT);
  });
});

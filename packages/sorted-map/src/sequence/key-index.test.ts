import assert from "node:assert/strict";
import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { steps } from "../testing/steps.js";
import { NONE } from "./integers.js";
import { KeyIndex } from "./key-index.js";

const { random } = Math;
beforeEach(() => {
  let state = 1;
  Math.random = () => {
    state = (state * 48_271) % (2 ** 31 - 1);
    return state / 2 ** 31;
  };
});
afterEach(() => {
  Math.random = random;
  vi.unstubAllGlobals();
});

it("spills keys past the capacity of one native Map", () => {
  const run = (script) => {
    const [real, model] = [new KeyIndex(4), new Map()];
    for (const [name, key, probe] of script) {
      if (name === "delete") for (const map of [real, model]) map.delete(key);
      else if (!model.has(key)) real.add(key, model.set(key, probe).get(key));
      assert.equal(real.get(probe), model.get(probe) ?? NONE);
    }
  };
  fc.assert(fc.property(steps({ add: 2, delete: 1 }, fc.nat(20), fc.nat(20)), run), { numRuns: 20 });
});

const NativeMap = Map;

/** Counts the deleted places that V8 would walk past to add a key: it clears them only when the table is full. */
class CountingMap extends Map {
  static steps = 0;
  #holes = new NativeMap();
  #holeCount = 0;

  constructor(entries = []) {
    super();
    for (const [key, value] of entries) super.set(key, value);
  }

  set(key, value) {
    CountingMap.steps += this.#holes.get(key) ?? 0;
    return super.set(key, value);
  }

  delete(key) {
    if (!super.delete(key)) return false;
    this.#holes.set(key, (this.#holes.get(key) ?? 0) + 1);
    if (++this.#holeCount > this.size) [this.#holes, this.#holeCount] = [new NativeMap(), 0];
    return true;
  }
}

it.each([
  ["one string", 1, (n) => `key ${n}`],
  ["one object", 1, (n) => ({ n })],
  ["ten fractions", 10, (n) => n + 0.5],
  ["sixty symbols", 60, Symbol],
])("stays right, with short chains, while %s and new keys keep arriving", (_, returning, toKey) => {
  vi.stubGlobal("Map", CountingMap);
  CountingMap.steps = 0;
  const keys = Array.from({ length: 10_000 }, (_, n) => toKey(n));
  const index = new KeyIndex();
  for (const [id, key] of keys.entries()) index.add(key, id);
  const turns = 100_000;
  for (let turn = 0; turn < turns; turn++) {
    const id = turn % returning;
    index.delete(keys[id]);
    assert.equal(index.get(keys[id]), NONE);
    index.add(keys[id], id);
    if (turn % 10 === 0) index.add(keys[keys.push(toKey(keys.length)) - 1], keys.length - 1);
  }
  expect(keys.every((key, id) => index.get(key) === id)).toBe(true);
  // In a bare Map, one returning key takes thousands of steps a turn.
  expect(CountingMap.steps / turns).toBeLessThan(50);
});

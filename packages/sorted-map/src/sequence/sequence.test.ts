import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, it } from "vitest";
import { steps } from "../testing/steps.js";
import { NONE } from "./integers.js";
import { Sequence } from "./sequence.js";

it.each([0, 2 ** 31 - 20])("keeps its invariants and is seldom packed, after %d arrivals", (arrivals) => {
  let greatestStamp = 0;
  const run = (script) => {
    const sequence = Object.assign(new Sequence(), { backStamp: arrivals, frontStamp: -arrivals });
    const model = [];
    let [nextId, packed] = [0, 0];
    for (const [name, n] of script) {
      const before = sequence.ids;
      if (name === "push") {
        model.push(nextId);
        sequence.push(nextId++);
      } else if (model.length > 0) {
        const [id] = model.splice(n % model.length, 1);
        sequence.remove(id);
        if (name === "unshift") for (const target of [sequence, model]) target.unshift(id);
      }
      const { ids, stamps, head, tail, size } = sequence;
      if (ids !== before) packed += size;
      assert.deepEqual(
        [...ids].filter((id) => id !== NONE),
        model,
      );
      assert.ok(size === 0 ? head === tail : ids[head] === model[0] && ids[tail - 1] === model.at(-1));
      assert.ok(model.every((id, position) => sequence.positionOf(id) === position && sequence.at(position) === id));
      for (let slot = head + 1; slot < tail; slot++) assert.ok(stamps[slot - 1] < stamps[slot]);
      assert.ok(ids.length <= Math.max(32, 8 * size));
    }
    assert.ok(packed <= 4 * script.length);
    greatestStamp = Math.max(greatestStamp, sequence.backStamp);
  };
  fc.assert(fc.property(steps({ push: 5, unshift: 2, remove: 3 }, fc.nat(70)), run), { numRuns: 30 });
  expect(greatestStamp).toBeGreaterThan(arrivals + 64);
});

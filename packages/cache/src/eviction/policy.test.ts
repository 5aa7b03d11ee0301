import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Cache } from "../index.js";
import { Field, Slots } from "../storage/slots.js";
import { seedHashesRepeatably } from "../testing/index.js";
import { AdaptivePolicy } from "./adaptive-policy.js";
import { LruPolicy } from "./lru-policy.js";
import { Clock } from "./policy.js";

seedHashesRepeatably();

const sequence = (length, idAt) => Int32Array.from({ length }, (_, i) => idAt(i));

/** In per cent. LRU gives 0 on every loop below. */
function hitRatio(cache, ids, keyOf = (id) => id) {
  const hits = ids.filter((id) => cache.get(keyOf(id)) || !cache.set(keyOf(id), true));
  return (100 * hits.length) / ids.length;
}

const objects = new Map();
const KEY_KINDS = {
  integers: (id) => id,
  strings: (id) => `user:${id}`,
  "long strings that differ in the middle": (id) => `${"a".repeat(100)}${id}${"z".repeat(100)}`,
  "strings that only a Map holds": (id) => `${"a".repeat(200)}${id}${"z".repeat(200)}`,
  "long strings beyond ASCII": (id) => `${"é".repeat(100)}${id}`,
  objects: (id) => objects.get(id) ?? objects.set(id, {}).get(id),
};

describe("the adaptive policy", () => {
  const loop = sequence(30_000, (i) => i % 1000);

  test.each([{ max: 500 }, { maxWeight: 1500, weigh: () => 3 }, { maxWeight: 1500, weigh: (_, id) => 1 + (id % 5) }])(
    "keeps part of a loop that is too long for it, given %o",
    (options) => {
      expect(hitRatio(new Cache(options), loop)).toBeGreaterThan(42);
    },
  );

  test.each(Object.keys(KEY_KINDS))("learns a new loop through the ghosts of %s", (kind) => {
    const cache = new Cache({ max: 500 });
    hitRatio(cache, loop, (id) => -1 - id);
    expect(hitRatio(cache, loop, KEY_KINDS[kind])).toBeGreaterThan(30);
  });

  test("keeps its working set through a scan", () => {
    const cache = new Cache({ max: 200 });
    const workingSet = sequence(100, (i) => i);
    const scan = sequence(10_000, (i) => 1000 + i);
    for (const part of [workingSet, workingSet, scan]) hitRatio(cache, part);
    expect(hitRatio(cache, workingSet)).toBe(100);
  });

  test("keeps the older of the two newest entries in a small cache", () => {
    const cache = new Cache({ max: 20 });
    for (let key = 0; key < 2000; key += 2) {
      cache.set(key, true).set(key + 1, true);
      cache.get(key);
      cache.get(key + 1);
    }
    expect(cache.stats().hitRatio).toBeGreaterThan(0.98);
  });

  test("works as well after it was emptied, grown or shrunk", () => {
    for (const [max, change] of [
      [500, (cache) => cache.clear()],
      [50, (cache) => cache.resize({ max: 500 })],
      [5000, (cache) => cache.resize({ max: 500 })],
    ]) {
      const cache = new Cache({ max });
      hitRatio(cache, loop, (id) => -1 - id);
      change(cache);
      expect(hitRatio(cache, loop)).toBeGreaterThan(30);
    }
  });
});

describe("the request counter", () => {
  const CAPACITY = 100;
  const skewed = Int32Array.from(fc.sample(fc.noBias(fc.nat(999)), 20_000), (n) => 1 + n ** 3 / 500_000);

  /** The victims that a policy picks. No test can make a billion requests, so this drives one whose counter starts late. */
  function victims(makePolicy) {
    const slots = new Slots();
    slots.grow(CAPACITY);
    const policy = makePolicy(slots);
    const slotOf = new Map();
    const evicted = [];
    for (const key of skewed) {
      if (slotOf.has(key)) {
        policy.use(slotOf.get(key), true);
        continue;
      }
      policy.miss(Math.imul(key, 0x9e3779b1));
      const full = slots.size === CAPACITY;
      const slot = full ? policy.evict() : slots.take();
      if (full) evicted.push(slots.key(slot));
      slotOf.delete(slots.key(slot));
      slotOf.set(key, slot);
      slots.fill(slot, key, true);
      slots.fields[slot + Field.Hash] = Math.imul(key, 0x9e3779b1);
      policy.add(slot);
    }
    const byRank = [...slotOf].sort((a, b) => policy.rank(a[1]) - policy.rank(b[1])).map(([key]) => key);
    return {
      evicted,
      byRank,
      latest: Math.max(...[...slotOf.values()].map((slot) => slots.fields[slot + Field.UsedAt])),
    };
  }

  const adaptive = (slots, costOf, start) =>
    new AdaptivePolicy(slots, { weightOf: () => 1, costOf }, { max: CAPACITY, maxWeight: Infinity }, start);

  test.each([
    ["adaptive", (start) => (slots) => adaptive(slots, () => 1, start)],
    ["adaptive, with costs", (start) => (slots) => adaptive(slots, (slot) => 1 + (slots.key(slot) % 20), start)],
    ["lru", (start) => (slots) => new LruPolicy(slots, start)],
  ])("wraps around without changing a decision of the %s policy", (_, startingAt) => {
    const early = victims(startingAt(0));
    for (const ticksLeft of [48, 1000, 6000]) {
      const late = victims(startingAt(Clock.Last - ticksLeft));
      expect(late.latest).toBeLessThan(Clock.Last - ticksLeft);
      expect(late.evicted).toEqual(early.evicted);
      expect(late.byRank).toEqual(early.byRank);
    }
  });
});

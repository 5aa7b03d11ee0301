import fc from "fast-check";
import { expect, test } from "vitest";
import { watchedCache } from "./testing/index.js";

const KEYS = [0, 1, "1", "", "__proto__", NaN, 1.5, 2 ** 40, "k".repeat(100), "k".repeat(300), {}, 7n, undefined];
const key = fc.constantFrom(...KEYS);
const tag = fc.constantFrom("a", "b", "c");
const ttl = fc.constantFrom(1, 3, 10, Infinity);
const cost = fc.constantFrom(1, 0.25, 30, 1e-200, 1e200);
const writeOptions = fc.option(
  fc.record({ ttl, weight: fc.nat(9), cost, tags: fc.array(tag, { maxLength: 3 }) }, { requiredKeys: [] }),
  { nil: undefined, freq: 2 },
);
const bounds = { max: fc.constantFrom(1, 2, 3, 5, Infinity), maxWeight: fc.constantFrom(2, 8, Infinity, Infinity) };
const operation = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(fc.constantFrom("set", "set", "add", "replace", "fill", "fill"), key, writeOptions),
  },
  { weight: 4, arbitrary: fc.tuple(fc.constantFrom("get", "get", "delete", "unset"), key) },
  { weight: 2, arbitrary: fc.tuple(fc.constant("wait"), fc.nat(4)) },
  fc.tuple(fc.constant("touch"), key, fc.option(ttl, { nil: undefined })),
  fc.tuple(fc.constant("deleteByTag"), tag),
  fc.tuple(fc.constantFrom("sweep", "sweep", "clear", "reload")),
  fc.tuple(fc.constant("resize"), fc.record(bounds, { requiredKeys: [] })),
);
const settings = fc.record({
  ...bounds,
  policy: fc.constantFrom("adaptive", "lru"),
  ttl,
  sliding: fc.boolean(),
  staleIfError: fc.constantFrom(0, 0, 2),
});

/**
 * A Map in order of use. It cannot know which entry the adaptive policy prefers, so it is told of each victim and checks
 * that one was needed, and for LRU that it was the right one.
 */
class Model {
  entries = new Map();
  expected = [];
  stats = { hits: 0, misses: 0, evictions: 0, expirations: 0 };
  values = 0;

  constructor(options) {
    this.options = { ...options };
    Object.assign(this, watchedCache(options));
  }

  isLive = (k) => this.entries.get(k)?.expiresAt > this.time.now;
  isDue = (k) => this.entries.get(k)?.expiresAt + this.options.staleIfError <= this.time.now;
  weight = () => [...this.entries.values()].reduce((sum, entry) => sum + entry.weight, 0);
  overflows = () => this.entries.size > this.options.max || this.weight() > this.options.maxWeight;

  remove(k, reason) {
    if (!this.entries.has(k)) return false;
    const live = this.isLive(k);
    this.expected.push([k, this.entries.get(k).value, live ? reason : "expired"]);
    if (!live) this.stats.expirations++;
    else if (reason === "evicted") this.stats.evictions++;
    this.entries.delete(k);
    return live;
  }

  use(k) {
    const entry = this.entries.get(k);
    this.entries.delete(k);
    this.entries.set(k, entry);
    return entry;
  }

  followEvictions(spared) {
    while (this.overflows()) {
      const [victim] = this.removed[this.expected.length];
      const candidates = [...this.entries.keys()].filter((k) => !spared.includes(k));
      const due = candidates.filter(this.isDue);
      const allowed = due.length > 0 ? due : this.options.policy === "lru" ? candidates.slice(0, 1) : candidates;
      expect(allowed.includes(victim)).toBe(true);
      this.remove(victim, "evicted");
    }
  }

  write(verb, k, options) {
    const value = this.values++;
    const result = this.cache[verb](k, value, options);
    const { ttl = this.options.ttl, weight = 1, cost = 1, tags = [] } = options ?? {};
    const allowed = verb === "set" || this.isLive(k) === (verb === "replace");
    const stored = allowed && weight <= this.options.maxWeight;
    expect(result).toBe(verb === "set" ? this.cache : stored);
    if (allowed || verb === "replace") this.remove(k, "replaced");
    if (!stored) return;
    this.entries.set(k, { value, ttl, expiresAt: this.time.now + ttl, weight, cost, tags: [...new Set(tags)] });
    this.followEvictions([k]);
  }

  set = (k, options) => this.write("set", k, options);
  add = (k, options) => this.write("add", k, options);
  replace = (k, options) => this.write("replace", k, options);
  fill = (k, options) => this.get(k) || this.set(k, options);
  wait = (milliseconds) => (this.time.now += milliseconds);
  delete = (k) => expect(this.cache.delete(k)).toBe(this.remove(k, "deleted"));

  unset(k) {
    this.cache.set(k, undefined);
    this.remove(k, "deleted");
  }

  get(k) {
    const entry = this.isLive(k) ? this.use(k) : undefined;
    expect(this.cache.get(k)).toBe(entry?.value);
    this.stats[entry ? "hits" : "misses"]++;
    if (entry && this.options.sliding) entry.expiresAt = this.time.now + entry.ttl;
    if (this.isDue(k)) this.remove(k);
    return entry;
  }

  touch(k, ttl) {
    expect(this.cache.touch(k, ttl)).toBe(this.isLive(k));
    if (!this.isLive(k)) return;
    const entry = this.use(k);
    entry.ttl = ttl ?? entry.ttl;
    entry.expiresAt = this.time.now + entry.ttl;
  }

  removeAll = (reason, matches) => [...this.entries.keys()].filter(matches).map((k) => this.remove(k, reason));

  deleteByTag(name) {
    const removed = this.removeAll("deleted", (k) => this.entries.get(k).tags.includes(name));
    expect(this.cache.deleteByTag(name)).toBe(removed.filter(Boolean).length);
  }

  sweep = () => expect(this.cache.sweep()).toBe(this.removeAll("expired", this.isDue).length);

  clear() {
    this.cache.clear();
    this.removeAll("cleared", () => true);
  }

  reload() {
    const records = this.cache.dump();
    const live = [...this.entries].filter(([k]) => this.isLive(k));
    this.clear();
    expect(this.cache.restore(records)).toBe(live.length);
    this.entries = new Map(live);
    // Restored entries tie in rank, so their order is whatever the dump gave.
    for (const record of records.toReversed()) this.use(record.key);
  }

  resize(newBounds) {
    this.cache.resize(newBounds);
    Object.assign(this.options, newBounds);
    this.followEvictions([]);
  }

  check() {
    const { cache } = this;
    const byValue = (a, b) => a[1] - b[1];
    const live = [...this.entries].filter(([k]) => this.isLive(k));
    const entry = (k) => {
      const { ttl: _, ...shown } = this.entries.get(k);
      return shown;
    };
    expect({
      removed: this.removed.splice(0).sort(byValue),
      size: cache.size,
      weight: cache.weight,
      pairs: [...cache].sort(byValue),
      reads: KEYS.map((k) => [cache.has(k), cache.peek(k), cache.getEntry(k) && { cost: 1, ...cache.getEntry(k) }]),
      stats: cache.stats(),
      errors: this.errors,
    }).toEqual({
      removed: this.expected.splice(0).sort(byValue),
      size: this.entries.size,
      weight: this.weight(),
      pairs: live.map(([k, { value }]) => [k, value]).sort(byValue),
      reads: KEYS.map((k) => (this.isLive(k) ? [true, entry(k).value, entry(k)] : [false, undefined, undefined])),
      stats: { ...cache.stats(), ...this.stats },
      errors: [],
    });
  }
}

test("any mix of operations agrees with a naive model", () => {
  fc.assert(
    fc.property(settings, fc.array(operation, { maxLength: 80, size: "max" }), (options, operations) => {
      const model = new Model(options);
      for (const [name, ...args] of operations) {
        model[name](...args);
        model.check();
      }
    }),
    { numRuns: 400 },
  );
});

test("a cache that grows and shrinks by thousands, while it is being iterated, agrees with a Map", () => {
  const wave = fc.record({ count: fc.integer({ min: 1, max: 2500 }), keepEvery: fc.constantFrom(2, 30, 100, 9999) });
  fc.assert(
    fc.property(fc.constantFrom("adaptive", "lru"), fc.array(wave, { minLength: 2, maxLength: 4 }), (policy, waves) => {
      const model = new Map();
      const { cache, time } = watchedCache({ policy, max: 2000, onRemove: (k) => model.delete(k) });
      const keyOf = (id) => [id, `key:${id}`, `${id}`.padEnd(80), `${id}`.padEnd(300), { id }][id % 5];
      let ids = 0;
      for (const { count, keepEvery } of waves) {
        for (const end = ids + count; ids < end; ids++) {
          const entry = {
            value: ids,
            expiresAt: time.now + 1000 + (ids % 7),
            weight: ids % 3,
            cost: 1 + (ids % 11),
            tags: [`t${ids % 5}`],
          };
          const k = keyOf(ids);
          cache.set(k, ids, {
            ttl: entry.expiresAt - time.now,
            weight: entry.weight,
            cost: entry.cost,
            tags: entry.tags,
          });
          model.set(k, entry);
        }
        const iterator = cache.values();
        const seen = Array.from({ length: model.size >> 1 }, () => iterator.next().value);
        for (const [k, { value }] of model) if (value % keepEvery !== 0) cache.delete(k);
        const kept = [...model.values()].map(({ value }) => value);
        expect([...seen.filter((value) => value % keepEvery === 0), ...iterator].sort()).toEqual(kept.sort());
        expect([...model.keys()].map((k) => cache.getEntry(k))).toEqual([...model.values()]);
        expect(cache.weight).toBe([...model.values()].reduce((sum, { weight }) => sum + weight, 0));
        const tagged = [...model.values()].filter(({ tags }) => tags[0] === "t1").length;
        expect(cache.deleteByTag("t1")).toBe(tagged);
      }
      time.now = 1003;
      const due = [...model.values()].filter(({ expiresAt }) => expiresAt <= time.now).length;
      expect(cache.sweep()).toBe(due);
      expect(cache.size).toBe(model.size);
    }),
    { numRuns: 25 },
  );
});

import {
  badArgument,
  Collection,
  checkFunction,
  checkIterable,
  checkOptions,
  checkString,
  type InspectArguments,
  inspectEntries,
} from "@corbel/core-utils/internal";
import { checkCost, checkTags, checkTtl, checkWeight } from "./checks.js";
import { Intake } from "./intake.js";
import { INTERNALS, type Internals } from "./internals.js";
import { checkFetch, Fetcher } from "./loading/fetcher.js";
import { jittered } from "./loading/settings.js";
import type { BatchLoader, FetchOptions, Loader } from "./loading/types.js";
import {
  type CacheBounds,
  type CacheOptions,
  checkSetOptions,
  resolveBounds,
  resolveOptions,
  type SetOptions,
} from "./options.js";
import { type CacheRecord, checkRecord, orderByRank, readRecords } from "./records.js";
import type { CacheStats } from "./stats.js";
import { Slot } from "./storage/slots.js";
import { Store } from "./store.js";
import { type Measured, StorePlace } from "./store-place.js";

/** What `getEntry` tells about a live entry. */
export interface CacheEntry<V> {
  value: V;
  /** On the cache's clock; `Infinity` for never. */
  expiresAt: number;
  weight: number;
  /** Only in a cache that has costs. */
  cost?: number;
  tags: string[];
}

/**
 * An in-process cache, bounded by count, weight or time. Keys are compared as in a `Map`, and any value but `undefined`
 * can be stored. An entry is gone at its deadline exactly, for every method but `fetch` within its stale windows.
 *
 * Operations on one key cost O(1) amortised, or at most O(log n) where the entry has a deadline. A bad argument throws a
 * `TypeError` or `RangeError` before anything changes.
 *
 * @example
 * ```ts
 * const cache = new Cache<string, number>({ max: 1000, ttl: 60_000 });
 * cache.set("answer", 42);
 * cache.get("answer"); // => 42
 * await cache.fetch("four", async (key) => key.length); // => 4
 * ```
 */
export class Cache<K, V> extends Collection implements Iterable<[K, V]> {
  readonly #store: Store<K, V>;
  /** Made by the first `fetch` that misses. */
  #fetcher: Fetcher<K, V, Measured<V>> | undefined;

  constructor(options: CacheOptions<K, V> = {}) {
    super();
    this.#store = new Store(resolveOptions(options));
  }

  /** A cache in which each of the entries has been `set`. */
  static from<K, V>(entries: Iterable<readonly [K, V]>, options?: CacheOptions<K, V>): Cache<K, V> {
    const cache = new Cache(options);
    for (const entry of checkIterable("Cache.from", "entries", entries)) {
      if (!Array.isArray(entry)) throw badArgument("Cache.from", "each entry", "a [key, value] pair", entry);
      cache.set(entry[0], entry[1]);
    }
    return cache;
  }

  /** The number of entries, with those that have expired and are not yet swept. */
  get size(): number {
    return this.#store.table.slots.size;
  }

  /** Whether `size` is 0. */
  get isEmpty(): boolean {
    return this.size === 0;
  }

  /** The total weight of the entries that `size` counts. */
  get weight(): number {
    return this.#store.table.weight;
  }

  /** The bound on `size`. Change it with `resize`. */
  get max(): number {
    return this.#store.settings.max;
  }

  /** The bound on `weight`. Change it with `resize`. */
  get maxWeight(): number {
    return this.#store.settings.maxWeight;
  }

  /** The key's value. This counts as a use and in `stats`, and renews a sliding lifetime. */
  get(key: K): V | undefined {
    const store = this.#store;
    const value = store.read(key);
    if (value === undefined) store.counters.misses++;
    else store.counters.hits++;
    return value;
  }

  /** As `get`, but it changes nothing. */
  peek(key: K): V | undefined {
    const slot = this.#store.findLive(key);
    return slot === Slot.None ? undefined : this.#store.table.slots.value(slot);
  }

  /** Whether the key has a live entry. It changes nothing. */
  has(key: K): boolean {
    return this.#store.findLive(key) !== Slot.None;
  }

  /** The value with its deadline, weight and tags. It changes nothing. */
  getEntry(key: K): CacheEntry<V> | undefined {
    const { table } = this.#store;
    const slot = this.#store.findLive(key);
    if (slot === Slot.None) return undefined;
    const tags = table.tags?.of(slot) ?? [];
    const value = table.slots.value(slot);
    const entry = { value, expiresAt: table.deadlineOf(slot), weight: table.weightOf(slot), tags };
    return table.costs === undefined ? entry : { ...entry, cost: table.costOf(slot) };
  }

  /**
   * Stores the value, evicting others if need be. The old entry's lifetime, weight, cost and tags do not carry over.
   * `undefined` deletes. So does a value that alone outweighs `maxWeight`, for which nothing is evicted.
   */
  set(key: K, value: V | undefined, options?: SetOptions): this {
    if (options === undefined && value !== undefined && this.#store.writeMissed(key, value)) this.#wrote(key);
    else this.#write(key, value, options, undefined);
    return this;
  }

  /** As `set`, if the key is absent or expired. Tells whether the value was stored. */
  add(key: K, value: V, options?: SetOptions): boolean {
    return this.#write(key, value, options, false);
  }

  /**
   * As `set`, if the key has a live entry. Otherwise as `delete`, since a stale value or a load under way is older than
   * this one. Tells whether the value was stored.
   */
  replace(key: K, value: V, options?: SetOptions): boolean {
    return this.#write(key, value, options, true);
  }

  /** Restarts a live entry's lifetime, or gives it a new one. Tells whether there was such an entry. */
  touch(key: K, ttl?: number): boolean {
    const store = this.#store;
    if (ttl !== undefined) checkTtl(ttl);
    const slot = store.findLive(key);
    if (slot === Slot.None) return false;
    const lifetime =
      ttl === undefined ? (store.table.deadlines?.lifetimeOf(slot) ?? Infinity) : jittered(ttl, store.settings.jitter);
    store.setDeadline(slot, store.settings.clock(), lifetime);
    store.table.policy.use(slot, false);
    store.settle();
    return true;
  }

  /** Removes the key, stale value and all, and keeps a load under way from being stored. Tells whether it was live. */
  delete(key: K): boolean {
    const deleted = this.#store.delete(key);
    this.#fetcher?.retire(key);
    this.#store.settle();
    return deleted;
  }

  /** Deletes every entry that has the tag, and tells how many were live. O(entries with the tag). */
  deleteByTag(tag: string): number {
    checkString("Cache", "tag", tag);
    const store = this.#store;
    const { slots, tags } = store.table;
    const now = store.now();
    let deleted = 0;
    this.#fetcher?.retireTag(tag);
    for (let slot = tags?.anyWith(tag); slot; slot = tags?.anyWith(tag)) {
      this.#fetcher?.retire(slots.key(slot));
      if (store.remove(slot, "deleted", now)) deleted++;
    }
    store.settle();
    return deleted;
  }

  /** Removes what has expired and is past its stale windows, as the timer does, and tells how many. */
  sweep(): number {
    const removed = this.#store.sweep();
    this.#store.settle();
    return removed;
  }

  /** Removes every entry, and keeps the loads under way from being stored. O(n). */
  clear(): void {
    this.#store.clear();
    this.#fetcher?.retireAll();
    this.#store.settle();
  }

  /** Changes the bounds that are given, and evicts what no longer fits. */
  resize(bounds: CacheBounds): void {
    const store = this.#store;
    store.resize(resolveBounds(checkOptions("Cache.resize", bounds, ["max", "maxWeight"]), store.settings));
    store.settle();
  }

  /** Stops the sweep timer for good. The cache still works. A cache that is simply dropped needs no closing. */
  close(): void {
    this.#store.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /**
   * The key's value, from the cache or else from `loader`. Callers of one key share one load. A failure is not cached,
   * nor is `undefined`, nor a result whose key or tag was written or invalidated while it loaded.
   */
  fetch(key: K, loader: Loader<K, V, V>, options?: FetchOptions<K, V>): Promise<V>;
  fetch(key: K, loader: Loader<K, V | undefined, V>, options?: FetchOptions<K, V>): Promise<V | undefined>;
  fetch(key: K, loader: Loader<K, V | undefined, V>, options?: FetchOptions<K, V>): Promise<V | undefined> {
    // Not an async function, whose frame would cost a hit more than the look-up does.
    try {
      checkFetch(loader, options);
      const value = this.#store.read(key);
      if (value === undefined) return this.#loading().fetch(key, loader, options);
      this.#store.counters.hits++;
      return Promise.resolve(value);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * As `fetch` for several keys, with one call of `loader` for those that are neither cached nor loading, and one in the
   * background for the stale ones. The result is in the order of `keys`, without the keys that have no value.
   */
  async fetchMany(
    keys: Iterable<K>,
    loader: BatchLoader<K, V, ReadonlyMap<K, V>>,
    options?: FetchOptions<K, V>,
  ): Promise<Map<K, V>> {
    if (typeof keys === "string") throw badArgument("Cache", "keys", "a collection of keys", keys);
    const distinct = new Set(checkIterable("Cache", "keys", keys));
    checkFetch(loader, options);
    return this.#loading().fetchMany(distinct, loader, options);
  }

  /**
   * Loads the key now, even during another load or a back-off, while readers keep the old value. A write or invalidation
   * beats it as it beats `fetch`. If the loader fails, this rejects and the old value stays.
   */
  refresh(key: K, loader: Loader<K, V, V>, options?: FetchOptions<K, V>): Promise<V>;
  refresh(key: K, loader: Loader<K, V | undefined, V>, options?: FetchOptions<K, V>): Promise<V | undefined>;
  async refresh(key: K, loader: Loader<K, V | undefined, V>, options?: FetchOptions<K, V>): Promise<V | undefined> {
    checkFetch(loader, options);
    return this.#loading().refresh(key, loader, options);
  }

  stats(): CacheStats {
    const { counters } = this.#store;
    return counters.read({ evictions: counters.evictions, expirations: counters.expirations });
  }

  /**
   * The live entries, in no set order and without counting as uses. The cache may be changed during the loop: an entry
   * that stays is given once, and one added meanwhile is not given.
   */
  entries(): IterableIterator<[K, V]> {
    const { slots } = this.#store.table;
    return this.#iterate((slot) => [slots.key(slot), slots.value(slot)]);
  }

  keys(): IterableIterator<K> {
    return this.#iterate((slot) => this.#store.table.slots.key(slot));
  }

  values(): IterableIterator<V> {
    return this.#iterate((slot) => this.#store.table.slots.value(slot));
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  forEach(callback: (value: V, key: K, cache: this) => void, thisArg?: unknown): void {
    checkFunction("Cache", "callback", callback);
    for (const [key, value] of this) callback.call(thisArg, value, key, this);
  }

  toArray(): [K, V][] {
    return [...this];
  }

  toJSON(): [K, V][] {
    return this.toArray();
  }

  /** The live entries as plain records with absolute deadlines, most valuable first. O(n). */
  dump(): CacheRecord<K, V>[] {
    const { records, ranks } = readRecords(this.#store, 0)(Infinity);
    return Array.from(orderByRank(ranks), (position) => records[position]);
  }

  /**
   * Adds records, and tells how many. It keeps live entries that are already there, skips expired records, and takes
   * the earlier ones where not all fit. One bad record refuses them all. O(n).
   */
  restore(records: Iterable<CacheRecord<K, V>>): number {
    const checked = Array.from(checkIterable("Cache", "records", records), checkRecord);
    const intake = this[INTERNALS]().intake({ isSnapshot: false, reapply: false });
    for (const record of checked) intake.add(record, 0);
    return intake.commit();
  }

  /** @internal */
  [INTERNALS](): Internals<K, V> {
    return {
      counters: this.#store.counters,
      onError: this.#store.settings.onError,
      hasCosts: () => this.#store.table.costs !== undefined,
      read: () => readRecords(this.#store, this.#store.grace),
      intake: (options) => new Intake(this.#store, options, (key) => this.#fetcher?.retire(key)),
    };
  }

  /** @internal */
  get corbelKind(): string {
    return "Cache";
  }

  /** @internal */
  override corbelContents(): Map<K, V> {
    return new Map(this);
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    return inspectEntries("Cache", this, args);
  }

  /** `wanted` is whether the key must have a live entry, or must not, or `undefined` for either. */
  #write(key: K, value: V | undefined, options: SetOptions | undefined, wanted: boolean | undefined): boolean {
    const store = this.#store;
    let ttl = store.settings.ttl;
    let weight: number | undefined;
    let cost: number | undefined;
    let tags: readonly string[] | undefined;
    if (options !== undefined) {
      checkSetOptions(options);
      if (options.ttl !== undefined) ttl = checkTtl(options.ttl);
      if (options.weight !== undefined) weight = checkWeight(options.weight);
      if (options.cost !== undefined) cost = checkCost(options.cost);
      tags = checkTags(options.tags);
    }
    if (wanted === false && this.has(key)) return false;
    if (value === undefined || (wanted === true && !this.has(key))) {
      this.delete(key);
      return false;
    }
    weight ??= store.weigh(key, value);
    const stored = store.write(key, value, ttl, weight, cost ?? store.cost(key, value), tags);
    this.#wrote(key);
    return stored;
  }

  #wrote(key: K): void {
    this.#fetcher?.retire(key);
    this.#store.notify();
  }

  #loading(): Fetcher<K, V, Measured<V>> {
    const store = this.#store;
    this.#fetcher ??= new Fetcher(new StorePlace(store), store.settings, store.counters);
    return this.#fetcher;
  }

  *#iterate<T>(read: (slot: number) => T): Generator<T> {
    const nextSlot = this.#store.table.slots.scan();
    for (let slot = nextSlot(); slot !== Slot.None; slot = nextSlot()) {
      if (this.#store.isLive(slot)) yield read(slot);
    }
  }
}

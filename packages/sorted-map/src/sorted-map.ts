import type { Comparator } from "@corbel/core-utils";
import { checkIterable } from "@corbel/core-utils/internal";
import { checkEntry } from "./checks.js";
import { bindCallback } from "./iteration.js";
import { MapBase } from "./map-base.js";
import type { KeyMatching } from "./overlap.js";
import { BACKWARDS, type Bounds, FORWARDS, type RangeOptions, toSpan } from "./tree/bounds.js";
import { matchingOf } from "./tree/matching.js";
import { Tree } from "./tree/tree.js";
import { TreeIterator } from "./tree/tree-iterator.js";

/**
 * A Map that keeps its keys in order, and finds entries by key, by neighbour, by range and by position.
 *
 * Keys that the comparator ties are the same key. A method that takes a key throws what the comparator throws, and
 * then changes nothing. A loop may change the map: it goes on after the last key that it gave.
 *
 * @example
 * ```ts
 * const rates = new SortedMap<number, string>().set(100, "silver").set(0, "basic").set(500, "gold");
 * rates.floor(250); // => [100, "silver"]
 * rates.rank(500); // => 2
 * [...rates.range({ gt: 0 })]; // => [[100, "silver"], [500, "gold"]]
 * ```
 */
export class SortedMap<K, V> extends MapBase<K, V> {
  readonly #tree: Tree<K, V>;

  /** The default order takes numbers, bigints, strings, booleans or Dates, and throws a TypeError on anything else. */
  constructor(compare?: Comparator<K>) {
    super();
    this.#tree = new Tree("SortedMap", compare);
  }

  /** A map of `entries`, where the last value of a repeated key wins. O(n) on sorted input, otherwise O(n log n). */
  static from<K, V>(entries: Iterable<readonly [K, V]>, compare?: Comparator<K>): SortedMap<K, V> {
    const map = new SortedMap<K, V>(compare);
    const keys: K[] = [];
    const values: V[] = [];
    for (const entry of checkIterable("SortedMap.from", "entries", entries)) {
      checkEntry("SortedMap.from", entry);
      keys.push(entry[0]);
      values.push(entry[1]);
    }
    map.#tree.load(keys, values);
    return map;
  }

  get [Symbol.toStringTag](): string {
    return "SortedMap";
  }

  /** The number of entries. O(1). */
  get size(): number {
    return this.#tree.size;
  }

  /** The comparator that orders the keys. */
  get compare(): Comparator<K> {
    return this.#tree.compare;
  }

  /** The value of `key`. O(log n). */
  get(key: K): V | undefined {
    return this.#tree.get(key, undefined);
  }

  /** Whether `key` is present. O(log n). */
  has(key: K): boolean {
    return this.#tree.has(key);
  }

  /** Sets the value of `key`. If it ties with a key that is present, that key stays. O(log n). */
  set(key: K, value: V): this {
    this.#tree.set(key, value);
    return this;
  }

  /** Removes `key`, and tells whether it was present. O(log n). */
  delete(key: K): boolean {
    return this.#tree.delete(key);
  }

  /** Removes every entry. O(1). */
  clear(): void {
    this.#tree.clear();
  }

  /**
   * A map with the same comparator, keys and values. O(1): the two share their storage, and a write
   * to either copies the O(log n) nodes that it touches.
   */
  clone(): SortedMap<K, V> {
    const copy = new SortedMap<K, V>(this.compare);
    copy.#tree.shareFrom(this.#tree);
    return copy;
  }

  /** The entry with the least key. O(log n). */
  firstEntry(): [K, V] | undefined {
    return this.#tree.at(0, "entry");
  }

  /** The entry with the greatest key. O(log n). */
  lastEntry(): [K, V] | undefined {
    return this.#tree.at(-1, "entry");
  }

  /** Removes and gives the entry with the least key. O(log n). */
  popFirst(): [K, V] | undefined {
    return this.#tree.pop(0, "entry");
  }

  /** Removes and gives the entry with the greatest key. O(log n). */
  popLast(): [K, V] | undefined {
    return this.#tree.pop(-1, "entry");
  }

  /** The entry with the greatest key that is at most `key`. O(log n). */
  floor(key: K): [K, V] | undefined {
    return this.#tree.before({ key, after: true }, "entry");
  }

  /** The entry with the least key that is at least `key`. O(log n). */
  ceiling(key: K): [K, V] | undefined {
    return this.#tree.after({ key, after: false }, "entry");
  }

  /** The entry with the greatest key that is less than `key`. O(log n). */
  lower(key: K): [K, V] | undefined {
    return this.#tree.before({ key, after: false }, "entry");
  }

  /** The entry with the least key that is greater than `key`. O(log n). */
  higher(key: K): [K, V] | undefined {
    return this.#tree.after({ key, after: true }, "entry");
  }

  /** The entry at `index` in key order, from the end if negative. O(log n). Throws if `index` is not an integer. */
  at(index: number): [K, V] | undefined {
    return this.#tree.at(index, "entry");
  }

  /** How many keys are less than `key`, which need not be present. O(log n). */
  rank(key: K): number {
    return this.#tree.rank(key, false);
  }

  /** The position of `key` in key order, or -1. O(log n). */
  indexOf(key: K): number {
    return this.#tree.indexOf(key);
  }

  /** The entries within bounds, lazily. O(log n), then O(1) for each. Throws a TypeError on an unknown option. */
  range(options: RangeOptions<K> = {}): MapIterator<[K, V]> {
    return new TreeIterator(this.#tree, toSpan("SortedMap.range", options), "entry");
  }

  /** Calls `callback` for each entry that `range` would give. It is faster, as it makes no pairs. */
  forEachInRange(options: RangeOptions<K>, callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    const visit = bindCallback("SortedMap.forEachInRange", callback, thisArg);
    new TreeIterator(this.#tree, toSpan("SortedMap.forEachInRange", options), "entry").visit(visit, this);
  }

  /** How many keys are within `bounds`. O(log n). */
  countRange(bounds: Bounds<K> = {}): number {
    return this.#tree.measure(toSpan("SortedMap.countRange", bounds))[1];
  }

  /** Removes the k entries within `bounds`, and gives k. O(log n) for each leaf that they lie in, plus O(k). */
  deleteRange(bounds: Bounds<K>): number {
    return this.#tree.deleteSpan(toSpan("SortedMap.deleteRange", bounds));
  }

  /** Calls `callback` for each entry in key order. It may change the map. O(n). */
  override forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    new TreeIterator(this.#tree, FORWARDS, "entry").visit(bindCallback("SortedMap.forEach", callback, thisArg), this);
  }

  /** The keys in order. */
  keys(): MapIterator<K> {
    return new TreeIterator(this.#tree, FORWARDS, "key");
  }

  /** The values in the order of their keys. */
  values(): MapIterator<V> {
    return new TreeIterator(this.#tree, FORWARDS, "value");
  }

  /** The entries in key order. */
  entries(): MapIterator<[K, V]> {
    return new TreeIterator(this.#tree, FORWARDS, "entry");
  }

  /** The entries from the greatest key to the least. */
  reversed(): MapIterator<[K, V]> {
    return new TreeIterator(this.#tree, BACKWARDS, "entry");
  }

  /** Removes and yields the first entry until none is left. Those not reached stay. O(log n) for each. */
  *drain(): MapIterator<[K, V]> {
    while (this.size > 0) yield this.popFirst() as [K, V];
  }

  /** @internal */
  get corbelKind(): string {
    return "SortedMap";
  }

  /** @internal */
  corbelKeyMatching(): KeyMatching {
    return matchingOf(this.#tree);
  }
}

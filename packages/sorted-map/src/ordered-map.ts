import { checkBoolean, checkIterable, checkOptions, collectionKind } from "@corbel/core-utils/internal";
import { checkEntry } from "./checks.js";
import { MapBase } from "./map-base.js";
import { stringifyInOrder } from "./ordered-json.js";
import { NONE } from "./sequence/integers.js";
import { OrderedTable } from "./sequence/ordered-table.js";
import { SequenceIterator } from "./sequence/sequence-iterator.js";

export interface MergeOptions {
  /** Whether a key that is already present takes the new value. Default: true. */
  overwrite?: boolean | undefined;
}

/**
 * A Map in insertion order that also finds entries by position and moves them to either end.
 *
 * Keys, and changes made inside a loop, behave as in `Map`; to a loop, a move is a delete and an insertion. Costs are
 * amortised. Changes take O(1), or O(log n) on a map that is asked for positions while it has deleted or moved entries.
 *
 * @example
 * ```ts
 * const tabs = new OrderedMap([["home", 1], ["docs", 2], ["mail", 3]]);
 * tabs.moveToFront("mail");
 * tabs.at(1); // => ["home", 1]
 * tabs.indexOf("docs"); // => 2
 * ```
 */
export class OrderedMap<K, V> extends MapBase<K, V> {
  readonly #table = new OrderedTable<K, V>("OrderedMap");

  constructor(entries?: Iterable<readonly [K, V]> | null) {
    super();
    for (const entry of checkIterable("OrderedMap", "entries", entries ?? [])) {
      checkEntry("OrderedMap", entry);
      this.#table.set(entry[0], entry[1]);
    }
  }

  /** A map of `entries`. A repeated key keeps its first place and its last value. O(n). */
  static from<K, V>(entries: Iterable<readonly [K, V]>): OrderedMap<K, V> {
    return new OrderedMap(checkIterable("OrderedMap.from", "entries", entries));
  }

  get [Symbol.toStringTag](): string {
    return "OrderedMap";
  }

  /** The number of entries. O(1). */
  get size(): number {
    return this.#table.entries.sequence.size;
  }

  /** The value of `key`. O(1). */
  get(key: K): V | undefined {
    return this.#table.entries.valueAt(this.#table.find(key));
  }

  /** Whether `key` is present. O(1). */
  has(key: K): boolean {
    return this.#table.find(key) !== NONE;
  }

  /** Sets the value of `key`. A new key goes last, and one that is present keeps its place. */
  set(key: K, value: V): this {
    this.#table.set(key, value);
    return this;
  }

  /** Removes `key`, and tells whether it was present. */
  delete(key: K): boolean {
    return this.#table.remove(this.#table.find(key));
  }

  /** Removes every entry. O(1). */
  clear(): void {
    this.#table.clear();
  }

  /** A map with the same keys and values in the same order. O(n). */
  clone(): OrderedMap<K, V> {
    return new OrderedMap(this);
  }

  /** The entry at `index`, from the end if negative. O(log n). Throws if `index` is not an integer. */
  at(index: number): [K, V] | undefined {
    return this.#table.entries.pairAt(this.#table.at("OrderedMap.at", index));
  }

  /** The position of `key`, or -1. O(log n). */
  indexOf(key: K): number {
    return this.#table.indexOf(key);
  }

  /** The first entry. O(1). */
  firstEntry(): [K, V] | undefined {
    return this.at(0);
  }

  /** The last entry. O(1). */
  lastEntry(): [K, V] | undefined {
    return this.at(-1);
  }

  /** Removes and gives the first entry. */
  popFirst(): [K, V] | undefined {
    return this.#pop(0);
  }

  /** Removes and gives the last entry. */
  popLast(): [K, V] | undefined {
    return this.#pop(-1);
  }

  /** Makes `key` the first, and tells whether it is present. */
  moveToFront(key: K): boolean {
    return this.#table.move(key, "front");
  }

  /** Makes `key` the last, and tells whether it is present. */
  moveToBack(key: K): boolean {
    return this.#table.move(key, "back");
  }

  /**
   * Sets the m entries of `other` in this map: new keys go last, and the rest keep their places. O(m). If `other` throws
   * or gives something that is not an entry, nothing changes.
   */
  merge(other: Iterable<readonly [K, V]>, options: MergeOptions = {}): this {
    const owner = "OrderedMap.merge";
    const { overwrite = true } = checkOptions(owner, options, ["overwrite"]);
    checkBoolean(owner, "overwrite", overwrite);
    const pairs = Array.from(checkIterable(owner, "other", other), (entry): [K, V] => {
      checkEntry(owner, entry);
      return [entry[0], entry[1]];
    });
    for (const [key, value] of pairs) if (overwrite || !this.has(key)) this.set(key, value);
    return this;
  }

  /**
   * The map as a JSON object in its own order, which a plain object would lose for keys such as "10" and "2". So is any
   * OrderedMap within its values; the rest, and `space`, are as in `JSON.stringify`. O(n). Throws a TypeError for a key
   * that is not a string, number, bigint or boolean, and for two that read the same, such as 1 and "1".
   */
  stringify(space?: string | number): string {
    return stringifyInOrder(this, isOrderedMap, space);
  }

  /** The keys in order. */
  keys(): MapIterator<K> {
    return new SequenceIterator(this.#table.entries, "key");
  }

  /** The values in order. */
  values(): MapIterator<V> {
    return new SequenceIterator(this.#table.entries, "value");
  }

  /** The entries in order. */
  entries(): MapIterator<[K, V]> {
    return new SequenceIterator(this.#table.entries, "entry");
  }

  /** The entries from the last to the first. */
  reversed(): MapIterator<[K, V]> {
    return new SequenceIterator(this.#table.entries, "entry", -1);
  }

  /** Removes and yields the first entry until none is left. Those not reached stay. */
  *drain(): MapIterator<[K, V]> {
    while (this.size > 0) yield this.popFirst() as [K, V];
  }

  /** @internal */
  get corbelKind(): string {
    return "OrderedMap";
  }

  #pop(index: 0 | -1): [K, V] | undefined {
    const id = this.#table.at("OrderedMap", index);
    const pair = this.#table.entries.pairAt(id);
    this.#table.remove(id);
    return pair;
  }
}

/** It may come from another copy of the package, as when one process both imports and requires it. */
function isOrderedMap(value: unknown): value is OrderedMap<unknown, unknown> {
  return collectionKind(value) === "OrderedMap";
}

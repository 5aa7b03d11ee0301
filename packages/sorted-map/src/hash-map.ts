/**
 * A list of entries, which gives the order, and a table of their hashes. Each entry keeps its hash, so the user's
 * functions run only while a key is looked up, before anything changes, and never during a resize.
 */
import { equals as equalContent, hash as hashContent } from "@corbel/core-utils";
import {
  badArgument,
  checkFunction,
  checkIterable,
  checkOptionalFunction,
  checkOptions,
  sameValueZero,
} from "@corbel/core-utils/internal";
import { changedDuringSearch, checkEntry } from "./checks.js";
import { MapBase } from "./map-base.js";
import type { KeyMatching } from "./overlap.js";
import { EntryList } from "./sequence/entry-list.js";
import { HashChains } from "./sequence/hash-chains.js";
import { NONE } from "./sequence/integers.js";
import { SequenceIterator } from "./sequence/sequence-iterator.js";

export interface HashMapOptions<K> {
  /** Gives equal keys the same integer, of which the low 32 bits are used. Default: `hash` of core-utils. */
  hash?: ((key: K) => number) | undefined;
  /** Whether two keys with the same hash are the same key. Default: `equals` of core-utils. */
  equals?: ((a: K, b: K) => boolean) | undefined;
}

/**
 * The most keys with one default hash that draw no warning. No table can tell such keys apart, so each look-up asks
 * `equals` about them all. Up to here that takes microseconds, and filling the map milliseconds.
 */
const MOST_ALIKE = 1000;

/**
 * A Map in insertion order whose keys are compared by content. A key must not change while it is in the map.
 *
 * Costs are amortised, and count hashing or comparing a key as one step. A method that takes a key throws what `hash`
 * or `equals` throws, and then changes nothing. Changes made inside a loop behave as in `Map`.
 *
 * @example
 * ```ts
 * const board = new HashMap<[number, number], string>();
 * board.set([3, 4], "knight");
 * board.get([3, 4]); // => "knight"
 * ```
 */
export class HashMap<K, V> extends MapBase<K, V> {
  /** Absent if it is the default. */
  readonly #hash: ((key: K) => number) | undefined;
  readonly #equals: (a: K, b: K) => boolean;
  readonly #entries = new EntryList<K, V>("HashMap", true);
  #chains = new HashChains();
  /** Changes whenever a key comes or goes. */
  #version = 0;
  #hasWarned = false;

  constructor(options: HashMapOptions<K> = {}) {
    super();
    if (Symbol.iterator in checkOptions("HashMap", options)) {
      throw new TypeError("HashMap: the constructor takes options; to start with entries, use HashMap.from");
    }
    const { hash, equals = equalContent } = checkOptions("HashMap", options, ["hash", "equals"]);
    this.#hash = checkOptionalFunction("HashMap", "hash", hash);
    this.#equals = checkFunction("HashMap", "equals", equals);
  }

  /** A map of `entries`. A repeated key keeps its first place and its last value. O(n). */
  static from<K, V>(entries: Iterable<readonly [K, V]>, options?: HashMapOptions<K>): HashMap<K, V> {
    const map = new HashMap<K, V>(options);
    for (const entry of checkIterable("HashMap.from", "entries", entries)) {
      checkEntry("HashMap.from", entry);
      map.set(entry[0], entry[1]);
    }
    return map;
  }

  get [Symbol.toStringTag](): string {
    return "HashMap";
  }

  /** The number of entries. O(1). */
  get size(): number {
    return this.#entries.sequence.size;
  }

  /** The value of the key that equals `key`. O(1). */
  get(key: K): V | undefined {
    return this.#entries.valueAt(this.#find(key, this.#hashOf(key)));
  }

  /** Whether a key that equals `key` is present. O(1). */
  has(key: K): boolean {
    return this.#find(key, this.#hashOf(key)) !== NONE;
  }

  /** Whether any key has `value`, as `Array.prototype.includes` would tell, or by `equals` if it is given. O(n). */
  hasValue(value: V, equals: (a: V, b: V) => boolean = sameValueZero): boolean {
    checkFunction("HashMap.hasValue", "equals", equals);
    for (const present of this.values()) if (equals(present, value)) return true;
    return false;
  }

  /**
   * Sets the value of `key`. A new key goes last. If an equal one is present, it stays, in its place. O(1).
   * Warns once if the default hash cannot tell `key` from 1,000 others, as when they have `equals()` and no `hash()`.
   */
  set(key: K, value: V): this {
    const hash = this.#hashOf(key);
    const present = this.#find(key, hash);
    if (present === NONE) {
      this.#add(key, value, hash);
      if (this.size > MOST_ALIKE && this.#hash === undefined && !this.#hasWarned) this.#warnIfAlike(key, hash);
    } else {
      (this.#entries.values as V[])[present] = value;
    }
    return this;
  }

  /** Removes the key that equals `key`, and tells whether there was one. O(1). */
  delete(key: K): boolean {
    const id = this.#find(key, this.#hashOf(key));
    if (id === NONE) return false;
    this.#remove(id);
    return true;
  }

  /** Removes every entry. O(1). */
  clear(): void {
    this.#entries.clear();
    this.#chains = new HashChains();
    this.#version++;
  }

  /** A map with the same functions, keys and values in the same order. No key is hashed again. O(n). */
  clone(): HashMap<K, V> {
    const copy = new HashMap<K, V>({ hash: this.#hash, equals: this.#equals });
    copy.#hasWarned = this.#hasWarned;
    const { keys, values, sequence } = this.#entries;
    for (const id of sequence.ids) if (id !== NONE) copy.#add(keys[id], (values as V[])[id], this.#chains.hashOf(id));
    return copy;
  }

  /** The keys in insertion order. */
  keys(): MapIterator<K> {
    return new SequenceIterator(this.#entries, "key");
  }

  /** The values in insertion order. */
  values(): MapIterator<V> {
    return new SequenceIterator(this.#entries, "value");
  }

  /** The entries in insertion order. */
  entries(): MapIterator<[K, V]> {
    return new SequenceIterator(this.#entries, "entry");
  }

  /** Removes and yields the first entry until none is left. Those not reached stay. O(1) for each. */
  *drain(): MapIterator<[K, V]> {
    while (this.size > 0) {
      const id = this.#entries.sequence.at(0);
      const pair = this.#entries.pairAt(id) as [K, V];
      this.#remove(id);
      yield pair;
    }
  }

  /** @internal */
  get corbelKind(): string {
    return "HashMap";
  }

  /**
   * A native Map, so that the order of insertion does not count.
   * @internal
   */
  override corbelContents(): Map<K, V> {
    return new Map(this);
  }

  /** @internal */
  corbelKeyMatching(): KeyMatching {
    const find = (key: K): [K] | undefined => {
      const id = this.#find(key, this.#hashOf(key));
      return id === NONE ? undefined : [this.#entries.keys[id]];
    };
    return { rule: this.#equals, isNatural: false, find };
  }

  #hashOf(key: K): number {
    const hashKey = this.#hash ?? hashContent;
    const hash = hashKey(key);
    if (typeof hash !== "number") throw badArgument("HashMap", "the result of hash", "a number", hash);
    return hash | 0;
  }

  #find(key: K, hash: number): number {
    const equals = this.#equals;
    const version = this.#version;
    for (let id = this.#chains.first(hash); id !== NONE; id = this.#chains.next(id)) {
      const found = equals(this.#entries.keys[id], key);
      if (version !== this.#version) throw changedDuringSearch("HashMap", "equals");
      if (found) return id;
    }
    return NONE;
  }

  /** Such a map is slow but right, so it is not refused. */
  #warnIfAlike(key: K, hash: number): void {
    let alike = 0;
    for (let id = this.#chains.first(hash); id !== NONE; id = this.#chains.next(id)) alike++;
    if (alike <= MOST_ALIKE || typeof (key as { hash?: unknown } | undefined)?.hash === "function") return;
    this.#hasWarned = true;
    console.warn(
      `HashMap: more than ${MOST_ALIKE} keys have the same hash, so each look-up compares them all. Keys that have ` +
        "equals() and no hash() all share one; give their class a hash() method, or pass the hash option.",
    );
  }

  #add(key: K, value: V, hash: number): void {
    this.#chains.add(this.#entries.add(key, value), hash);
    this.#version++;
  }

  #remove(id: number): void {
    this.#chains.remove(id);
    this.#entries.remove(id);
    if (this.#entries.isSparse()) this.#chains = this.#chains.renumbered(this.#entries.compact());
    this.#version++;
  }
}

/**
 * Entries that are found both by key and by position: the storage of `OrderedMap` and `OrderedSet`.
 *
 * Keys that are 32-bit integers are indexed by hash chains, which are faster and smaller than a `Map`. The rest
 * go through a `Map`, which alone can hash an object, and need not read a string that it has hashed before.
 */
import { findIndexAt } from "@corbel/core-utils/internal";
import { EntryList } from "./entry-list.js";
import { HashChains } from "./hash-chains.js";
import { NONE } from "./integers.js";
import { KeyIndex } from "./key-index.js";

export class OrderedTable<K, V> {
  readonly entries: EntryList<K, V>;
  #integerKeys: HashChains | undefined;
  #otherKeys: KeyIndex<K> | undefined;
  /** Odd and random, so that keys chosen by a client cannot force collisions. */
  #multiplier = 1;

  constructor(owner: "OrderedMap" | "OrderedSet") {
    this.entries = new EntryList(owner, owner === "OrderedMap");
  }

  /** The id of `key`, or `NONE`. */
  find(key: K): number {
    return (isInt32(key) ? this.#integerKeys?.first(this.#hashOf(key)) : this.#otherKeys?.get(key)) ?? NONE;
  }

  set(key: K, value: V): void {
    const { entries } = this;
    const present = this.find(key);
    if (present === NONE) this.#index(key, entries.add(key, value));
    else if (entries.values !== undefined) entries.values[present] = value;
  }

  /** Removes the entry `id`, and tells whether there was one. Other entries may get new ids. */
  remove(id: number): boolean {
    if (id === NONE) return false;
    const { entries } = this;
    if (this.#integerKeys?.has(id)) this.#integerKeys.remove(id);
    else this.#otherKeys?.delete(entries.keys[id]);
    entries.remove(id);
    if (entries.isSparse()) this.#compact();
    return true;
  }

  clear(): void {
    this.entries.clear();
    this.#integerKeys = this.#otherKeys = undefined;
  }

  /** The id at an index that may be negative, or `NONE`. */
  at(owner: string, index: number): number {
    const { sequence } = this.entries;
    const position = findIndexAt(owner, index, sequence.size);
    return position < 0 ? NONE : sequence.at(position);
  }

  indexOf(key: K): number {
    const id = this.find(key);
    return id === NONE ? -1 : this.entries.sequence.positionOf(id);
  }

  move(key: K, end: "front" | "back"): boolean {
    const id = this.find(key);
    if (id === NONE) return false;
    const { sequence } = this.entries;
    sequence.remove(id);
    if (end === "front") sequence.unshift(id);
    else sequence.push(id);
    return true;
  }

  /** Both steps can be undone, so no two keys have the same hash. */
  #hashOf(key: number): number {
    const product = Math.imul(key, this.#multiplier);
    return product ^ (product >>> 15);
  }

  #index(key: K, id: number): void {
    if (!isInt32(key)) {
      this.#otherKeys ??= new KeyIndex();
      this.#otherKeys.add(key, id);
      return;
    }
    if (this.#integerKeys === undefined) {
      this.#integerKeys = new HashChains();
      this.#multiplier = (Math.random() * 2 ** 32) | 1;
    }
    this.#integerKeys.add(id, this.#hashOf(key));
  }

  #compact(): void {
    const oldIds = this.entries.compact();
    this.#integerKeys = this.#integerKeys?.renumbered(oldIds);
    if (this.#otherKeys === undefined) return;
    this.#otherKeys = undefined;
    const { keys } = this.entries;
    for (let id = 0; id < keys.length; id++) if (!isInt32(keys[id])) this.#index(keys[id], id);
  }
}

/** -0 counts, as 0. */
function isInt32(key: unknown): key is number {
  return typeof key === "number" && (key | 0) === key;
}

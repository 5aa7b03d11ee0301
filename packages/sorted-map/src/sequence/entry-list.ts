/**
 * Keys and values in order, with no object for an entry. An entry is an id: its index in `keys` and `values`. A move
 * does not change it, so an index from keys to ids needs to follow only `add`, `remove` and `compact`.
 */
import { MAX_ELEMENTS, tooManyElements } from "@corbel/core-utils/internal";
import { withoutNegativeZero } from "../checks.js";
import { type Integers, NONE } from "./integers.js";
import { Sequence } from "./sequence.js";

/** Storage for this many entries is not worth shrinking. */
const KEPT_IDS = 32;
/** Larger storage is cut once it is this many times the size. A lower ratio would rebuild the index more often. */
const SHRINK_RATIO = 8;

export class EntryList<K, V> {
  readonly sequence: Sequence = new Sequence();
  /** At an id that is free, the next free id or `NONE`. */
  keys: K[] = [];
  /** Absent in a set. */
  values: V[] | undefined;
  readonly #owner: string;
  #firstFree = NONE;

  constructor(owner: string, hasValues: boolean) {
    this.#owner = owner;
    this.values = hasValues ? [] : undefined;
  }

  /** Adds an entry at the back, and gives its id. */
  add(key: K, value: V): number {
    const { keys, values } = this;
    let id = this.#firstFree;
    if (id === NONE) {
      id = keys.length;
      if (id === MAX_ELEMENTS) throw tooManyElements(this.#owner);
    } else {
      this.#firstFree = keys[id] as number;
    }
    keys[id] = withoutNegativeZero(key);
    if (values !== undefined) values[id] = value;
    this.sequence.push(id);
    return id;
  }

  remove(id: number): void {
    this.sequence.remove(id);
    this.keys[id] = this.#firstFree as K;
    this.#firstFree = id;
    // Unlike `undefined`, 0 leaves an array of numbers unboxed.
    if (this.values !== undefined) this.values[id] = 0 as V;
  }

  keyAt(id: number): K | undefined {
    return id === NONE ? undefined : this.keys[id];
  }

  valueAt(id: number): V | undefined {
    return id === NONE ? undefined : this.values?.[id];
  }

  pairAt(id: number): [K, V] | undefined {
    return id === NONE ? undefined : [this.keys[id], this.values?.[id] as V];
  }

  /** Whether so many ids are free that it is time to `compact`. */
  isSparse(): boolean {
    return this.keys.length > KEPT_IDS && this.sequence.size * SHRINK_RATIO < this.keys.length;
  }

  /** Gives back the storage of free ids, by giving every entry a new id. The result holds the old id of each. O(n). */
  compact(): Integers {
    const oldIds = this.sequence.renumber();
    this.keys = pick(this.keys, oldIds);
    this.values &&= pick(this.values, oldIds);
    this.#firstFree = NONE;
    return oldIds;
  }

  clear(): void {
    this.sequence.clear();
    this.keys = [];
    this.values &&= [];
    this.#firstFree = NONE;
  }
}

function pick<T>(items: T[], indices: Integers): T[] {
  const picked: T[] = [];
  for (let index = 0; index < indices.length; index++) picked.push(items[indices[index]]);
  return picked;
}

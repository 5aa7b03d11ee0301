/**
 * A set for the length of one call, with the equality of `Set`.
 *
 * 32-bit integers go in an open-addressed table, at most half full, that is sized from the input and so seldom grows:
 * growing is about half the time of a native Set. Everything else goes in a native Set, which no table written in
 * JavaScript beats for strings. The hash is seeded for each table, so that chosen integers cannot force collisions.
 */
import { isList } from "./input.js";

// These two mark slots, so as values they go in the native Set.
const EMPTY = 0;
const DELETED = -0x8000_0000;

const MIN_SLOTS = 16;
/** Up to this size the table is a plain array, which is far quicker to allocate than a typed one. */
const MAX_PLAIN_SLOTS = 512;
/** The most that is allocated on a guess, since a long input may hold few distinct values. */
const MAX_GUESSED_SLOTS = 0x20_0000;

type Table = Int32Array | number[];

function emptyTable(slots: number): Table {
  return slots > MAX_PLAIN_SLOTS ? new Int32Array(slots) : new Array<number>(slots).fill(EMPTY);
}

function fitsTable(value: unknown): value is number {
  return typeof value === "number" && (value | 0) === value && value !== EMPTY && value !== DELETED;
}

function knownLength(input: Iterable<unknown> | undefined): number {
  return input !== undefined && isList(input) ? input.length : 0;
}

/** Whether `input` is a list that, going by its first element, has nothing for the table. */
export function suitsNativeSet(input: Iterable<unknown>): boolean {
  return isList(input) && input.length > 0 && typeof input[0] !== "number";
}

export class KeySet<T> {
  #usesTable = true;
  #others: Set<T> | undefined;
  #table: Table | undefined;
  #used = 0;
  #seed = 0;
  #expected = 0;

  /** The inputs are only measured, to choose a size. */
  constructor(input?: Iterable<unknown>, other?: Iterable<unknown>) {
    this.#expected = knownLength(input) + knownLength(other);
  }

  /** A set of `values`, with room for those of `later` as well. */
  static of<T>(values: Iterable<T>, later?: Iterable<unknown>): KeySet<T> {
    const set = new KeySet<T>(values, later);
    if (suitsNativeSet(values)) {
      // The constructor fills a Set faster than a loop does.
      set.#others = new Set(values);
      set.#usesTable = false;
    } else {
      for (const value of values) set.add(value);
    }
    return set;
  }

  /** True if the value is new. */
  add(value: T): boolean {
    if (!(fitsTable(value) && this.#usesTable)) {
      this.#others ??= new Set();
      const { size } = this.#others;
      return this.#others.add(value).size > size;
    }
    const table = this.#table ?? this.#createTable();
    const slot = this.#find(table, value);
    if (table[slot] === value) return false;
    table[slot] = value;
    if (++this.#used * 2 > table.length) this.#grow(table);
    return true;
  }

  has(value: T): boolean {
    if (!(fitsTable(value) && this.#usesTable)) return this.#others?.has(value) ?? false;
    return this.#table !== undefined && this.#table[this.#find(this.#table, value)] === value;
  }

  /** True if the value was there. */
  delete(value: T): boolean {
    if (!(fitsTable(value) && this.#usesTable)) return this.#others?.delete(value) ?? false;
    if (this.#table === undefined) return false;
    const slot = this.#find(this.#table, value);
    if (this.#table[slot] !== value) return false;
    this.#table[slot] = DELETED;
    return true;
  }

  /** The slot that holds `value`, or the empty one where it belongs. */
  #find(table: Table, value: number): number {
    const mask = table.length - 1;
    let bits = Math.imul(value ^ this.#seed, 0x85ebca6b);
    bits = Math.imul((bits ^ (bits >>> 15)) + this.#seed, 0xc2b2ae35);
    let slot = bits >>> Math.clz32(mask);
    while (table[slot] !== value && table[slot] !== EMPTY) slot = (slot + 1) & mask;
    return slot;
  }

  #createTable(): Table {
    let slots = MIN_SLOTS;
    while (slots < this.#expected * 2 && slots < MAX_GUESSED_SLOTS) slots *= 2;
    this.#seed = (Math.random() * 0x4000_0000) | 0;
    this.#table = emptyTable(slots);
    return this.#table;
  }

  #grow(old: Table): void {
    const table = emptyTable(old.length * 4);
    for (let slot = 0; slot < old.length; slot++) {
      if (fitsTable(old[slot])) table[this.#find(table, old[slot])] = old[slot];
    }
    this.#table = table;
  }
}

/**
 * Where entries live. An entry is a slot: eight integer fields in one array, and its key and value side by side in
 * another, so that a request touches few cache lines and an entry costs no object. A slot is named by the position of its
 * first field. What only some caches need (deadlines, weights, costs, tags) is kept elsewhere, in columns.
 *
 * Storage starts small, doubles as it fills, and is compacted when mostly empty. Compaction keeps the slots' order.
 */

/** V8 stops treating an array as a flat one at 2^25 elements, and an entry takes two. A bucket has 24 bits for a row. */
export const MAX_ENTRIES = 16_000_000;

export enum Slot {
  None = 0,
  /** The number of fields, and so the distance from one slot to the next. */
  Width = 8,
  First = Width,
}

/** The row of `Slot.None`. */
const RESERVED_ROWS = 1;

/** A hit needs only the first four, which therefore share a cache line. */
export enum Field {
  /** The key's hash. */
  Hash,
  /** The next slot in the same bucket of the key index, or in the list of free slots. */
  Chain,
  /** These three belong to the eviction policy. */
  State,
  UsedAt,
  QueuedAt,
  /** The neighbours in an eviction queue. */
  Previous,
  Next,
  /** How many scans had begun when the entry was added. */
  Epoch,
}

/** A slot's position in a column, which has one element for each slot. */
export function rowOf(slot: number): number {
  return slot >> 3;
}

/** By old row, the new slot. A free row gets the slot of the next entry, which is where a scan goes on. */
export type Renumbering = Int32Array;

/** One numbering of the slots. Only scans hold the outdated ones, and follow the links to catch up. */
interface Layout {
  successor?: { layout: Layout; renumbering: Renumbering };
}

const INITIAL_ROWS = 16;

export class Slots<K, V> {
  size = 0;
  /** How many entries fit without growing. */
  room = INITIAL_ROWS - RESERVED_ROWS;
  /** No slot from here on has been used. */
  end: number = Slot.First;
  fields: Int32Array = new Int32Array(INITIAL_ROWS * Slot.Width);
  /** A slot's key is at `slot >> 2`, and its value next. The value of a free slot is `undefined`, which is never stored. */
  #pairs: unknown[] = new Array(2 * INITIAL_ROWS).fill(undefined);
  #firstFree: number = Slot.None;
  #epoch = 0;
  #layout: Layout = {};

  /** The length that a column needs. */
  get rows(): number {
    return this.room + RESERVED_ROWS;
  }

  key(slot: number): K {
    return this.#pairs[slot >> 2] as K;
  }

  value(slot: number): V {
    return this.#pairs[(slot >> 2) + 1] as V;
  }

  setValue(slot: number, value: V): void {
    this.#pairs[(slot >> 2) + 1] = value;
  }

  isTaken(slot: number): boolean {
    return this.value(slot) !== undefined;
  }

  /** A slot for the caller to fill. There must be room. */
  take(): number {
    const slot = this.#firstFree || this.end;
    if (slot === this.end) this.end += Slot.Width;
    else this.#firstFree = this.fields[slot + Field.Chain];
    this.size++;
    return slot;
  }

  fill(slot: number, key: K, value: V): void {
    this.#pairs[slot >> 2] = key;
    this.#pairs[(slot >> 2) + 1] = value;
    this.fields[slot + Field.Epoch] = this.#epoch;
  }

  release(slot: number): void {
    this.fill(slot, undefined as K, undefined as V);
    this.fields[slot + Field.Chain] = this.#firstFree;
    this.#firstFree = slot;
    this.size--;
  }

  /** Makes room for `entries` in all. No entry changes its slot. */
  grow(entries: number): void {
    const { fields } = this;
    const pairs = this.#pairs;
    this.#allocate(entries);
    this.fields.set(fields);
    for (let i = 0; i < pairs.length; i++) this.#pairs[i] = pairs[i];
  }

  /** Moves the entries to the first slots of storage that has room for `entries`. */
  compact(entries: number): Renumbering {
    const { fields, end } = this;
    const pairs = this.#pairs;
    const renumbering = new Int32Array(rowOf(this.size === 0 ? Slot.First : end) + 1);
    this.#allocate(entries);
    let next = 0;
    for (let row = 0; row < renumbering.length; row++) {
      renumbering[row] = next;
      if (row >= RESERVED_ROWS && (this.size === 0 || pairs[2 * row + 1] === undefined)) continue;
      this.fill(next, pairs[2 * row] as K, pairs[2 * row + 1] as V);
      for (let field = 0; field < Slot.Width; field++) this.fields[next + field] = fields[row * Slot.Width + field];
      next += Slot.Width;
    }
    this.end = next;
    this.#firstFree = Slot.None;
    const layout: Layout = {};
    this.#layout.successor = { layout, renumbering };
    this.#layout = layout;
    return renumbering;
  }

  clear(): void {
    this.size = 0;
    this.compact(0);
  }

  /**
   * Starts a pass over the entries. Each call of the result gives the next slot, and `Slot.None` at the end. Whatever
   * happens between calls, an entry that stays is given once, and one added after the start is not given.
   */
  scan(): () => number {
    this.#epoch = (this.#epoch + 1) | 0;
    const started = this.#epoch;
    let layout = this.#layout;
    let cursor: number = Slot.First;
    return () => {
      for (; layout.successor !== undefined; layout = layout.successor.layout) {
        const { renumbering } = layout.successor;
        cursor = renumbering[Math.min(rowOf(cursor), renumbering.length - 1)];
      }
      const scansSince = (this.#epoch - started) >>> 0;
      while (cursor < this.end) {
        const slot = cursor;
        cursor += Slot.Width;
        if (this.isTaken(slot) && (this.fields[slot + Field.Epoch] - started) >>> 0 > scansSince) return slot;
      }
      return Slot.None;
    };
  }

  #allocate(entries: number): void {
    this.room = Math.max(INITIAL_ROWS - RESERVED_ROWS, entries) | 0;
    this.fields = new Int32Array(this.rows * Slot.Width);
    this.#pairs = new Array(2 * this.rows).fill(undefined);
  }
}

/** A copy of a column of numbers, with `length` of them. New ones are `blank`. */
export function resized<Column extends Float64Array | Int32Array>(
  column: Column,
  length: number,
  blank: number,
): Column {
  const copy = new (column.constructor as new (length: number) => Column)(length);
  if (blank !== 0) copy.fill(blank, column.length);
  copy.set(column);
  return copy;
}

/** Calls `move` for each entry that a compaction kept. */
export function forEachMove(renumbering: Renumbering, move: (from: number, to: number) => void): void {
  for (let row = RESERVED_ROWS; row + 1 < renumbering.length; row++) {
    if (renumbering[row] !== renumbering[row + 1]) move(row * Slot.Width, renumbering[row]);
  }
}

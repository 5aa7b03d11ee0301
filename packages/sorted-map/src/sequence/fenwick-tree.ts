import { type Integers, NONE } from "./integers.js";

/**
 * Counts the occupied slots of an array, in O(log n) for each query and change. It is a binary indexed tree (Fenwick,
 * 1994): cell i, counted from 1, holds the count for the `i & -i` slots that end with slot i - 1.
 */
export class FenwickTree {
  readonly #cells: Int32Array;

  /** O(n). A slot is occupied unless it is `NONE`. */
  constructor(slots: Integers) {
    const cells = new Int32Array(slots.length + 1);
    for (let cell = 1; cell < cells.length; cell++) {
      if (slots[cell - 1] !== NONE) cells[cell]++;
      const parent = cell + (cell & -cell);
      if (parent < cells.length) cells[parent] += cells[cell];
    }
    this.#cells = cells;
  }

  add(slot: number, change: 1 | -1): void {
    const cells = this.#cells;
    for (let cell = slot + 1; cell < cells.length; cell += cell & -cell) cells[cell] += change;
  }

  /** How many occupied slots come before `slot`. */
  rank(slot: number): number {
    let count = 0;
    for (let cell = slot; cell > 0; cell &= cell - 1) count += this.#cells[cell];
    return count;
  }

  /** The occupied slot that has `rank` others before it. */
  select(rank: number): number {
    const cells = this.#cells;
    let slot = 0;
    let left = rank;
    for (let stride = 1 << (31 - Math.clz32(cells.length)); stride > 0; stride >>= 1) {
      if (slot + stride < cells.length && cells[slot + stride] <= left) {
        slot += stride;
        left -= cells[slot];
      }
    }
    return slot;
  }
}

import { forEachMove, type Renumbering, resized, rowOf } from "./slots.js";

/** A number for each entry, such as its weight. It is 1 until it is set, so a cache with only ones needs no column. */
export class Column {
  #numbers: Float64Array;

  constructor(rows: number) {
    this.#numbers = new Float64Array(rows).fill(1);
  }

  of(slot: number): number {
    return this.#numbers[rowOf(slot)];
  }

  set(slot: number, value: number): void {
    this.#numbers[rowOf(slot)] = value;
  }

  grow(rows: number): void {
    this.#numbers = resized(this.#numbers, rows, 1);
  }

  renumber(renumbering: Renumbering, rows: number): void {
    const numbers = new Float64Array(rows);
    forEachMove(renumbering, (from, to) => {
      numbers[rowOf(to)] = this.of(from);
    });
    this.#numbers = numbers;
  }
}

import { ARRAY, type ChunkValues, lowerBound, SMALL_LENGTH } from "./chunk.js";
import { openGap } from "./storage.js";

/** The values of a sparse chunk, in ascending order: the first `size` elements of `values`. */
export class ArrayContainer implements ChunkValues {
  readonly form: typeof ARRAY = ARRAY;
  size = 0;
  shared = false;
  editsLeft = 0;
  values: Uint16Array;

  constructor(values: Uint16Array, size: number) {
    this.values = values;
    this.size = size;
    this.editsLeft = Math.max(size >> 1, SMALL_LENGTH - size);
  }

  has(low: number): boolean {
    const index = this.rank(low);
    return index < this.size && this.values[index] === low;
  }

  tryAdd(low: number): number {
    const { values, size } = this;
    if (this.shared || this.editsLeft === 0 || size === values.length || values[size - 1] >= low) return -1;
    values[size] = low;
    this.size = size + 1;
    this.editsLeft--;
    return 1;
  }

  addRange(start: number, end: number): void {
    const first = this.#replace(start, end, end - start);
    for (let low = start; low < end; low++) this.values[first + low - start] = low;
  }

  deleteRange(start: number, end: number): void {
    this.#replace(start, end, 0);
  }

  next(from: number): number {
    const index = this.rank(from);
    return index < this.size ? this.values[index] : -1;
  }

  previous(from: number): number {
    const index = this.rank(from + 1);
    return index > 0 ? this.values[index - 1] : -1;
  }

  nextAbsent(from: number): number {
    let low = from;
    for (let index = this.rank(from); index < this.size && this.values[index] === low; index++) low++;
    return low;
  }

  rank(low: number): number {
    return lowerBound(this.values, 0, this.size, low);
  }

  select(rank: number): number {
    return this.values[rank];
  }

  countRuns(): number {
    const { values, size } = this;
    let runs = 1;
    for (let index = 1; index < size; index++) runs += (values[index - 1] + 1 - values[index]) >>> 31;
    return runs;
  }

  writeValues(target: Uint16Array, from: number): number {
    const { values } = this;
    const first = this.rank(from);
    const count = Math.min(target.length, this.size - first);
    for (let index = 0; index < count; index++) target[index] = values[first + index];
    return count;
  }

  writeRuns(target: Uint16Array): number {
    const { values, size } = this;
    let length = 0;
    for (let index = 0, last = -2; index < size; index++) {
      const low = values[index];
      if (low !== last + 1) {
        target[length] = low;
        length += 2;
      }
      target[length - 1] = last = low;
    }
    return length;
  }

  writeBits(target: Int32Array): void {
    const { values, size } = this;
    for (let index = 0; index < size; index++) target[values[index] >>> 5] |= 1 << values[index];
  }

  /** Leaves `count` places for the values of a range, and gives the first. */
  #replace(start: number, end: number, count: number): number {
    const first = start > this.values[this.size - 1] ? this.size : this.rank(start);
    const after = lowerBound(this.values, first, Math.min(this.size, first + end - start), end);
    this.values = openGap(this.values, this.size, first, after, count);
    this.size += count - (after - first);
    return first;
  }
}

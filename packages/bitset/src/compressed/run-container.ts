import { type ChunkValues, lowerBound, RUNS, SMALL_LENGTH } from "./chunk.js";
import { openGap } from "./storage.js";

/**
 * The values of a chunk as runs of consecutive integers, of which no two touch. The first `length` elements of `bounds` are
 * `first, last, first, last, ...`, so they are in order and one binary search serves for both ends.
 */
export class RunContainer implements ChunkValues {
  readonly form: typeof RUNS = RUNS;
  size = 0;
  shared = false;
  editsLeft: number = SMALL_LENGTH;
  bounds: Uint16Array;
  length = 0;

  constructor(bounds: Uint16Array, length: number, size: number) {
    this.bounds = bounds;
    this.length = length;
    this.size = size;
  }

  has(low: number): boolean {
    const run = this.#runFrom(low);
    return run < this.length && this.bounds[run] <= low;
  }

  tryAdd(low: number): number {
    if (this.shared) return -1;
    const { bounds, length } = this;
    const last = bounds[length - 1];
    if (low === last + 1) {
      // A longer run is no reason to choose the form again.
      bounds[length - 1] = low;
    } else if (low > last && length < bounds.length && this.editsLeft > 0) {
      bounds[length] = bounds[length + 1] = low;
      this.length = length + 2;
      this.editsLeft--;
    } else {
      return -1;
    }
    this.size++;
    return 1;
  }

  addRange(start: number, end: number): void {
    const run = this.#runFrom(start - 1);
    const after = this.#runPast(run, end);
    const first = run < after ? Math.min(start, this.bounds[run]) : start;
    const last = run < after ? Math.max(end - 1, this.bounds[after - 1]) : end - 1;
    this.#replace(run, after, 1);
    this.#put(run, first, last);
  }

  deleteRange(start: number, end: number): void {
    const run = this.#runFrom(start);
    const after = this.#runPast(run, end - 1);
    if (run === after) return;
    const first = this.bounds[run];
    const last = this.bounds[after - 1];
    this.#replace(run, after, Number(first < start) + Number(last >= end));
    if (first < start) this.#put(run, first, start - 1);
    if (last >= end) this.#put(first < start ? run + 2 : run, end, last);
  }

  next(from: number): number {
    const run = this.#runFrom(from);
    return run < this.length ? Math.max(from, this.bounds[run]) : -1;
  }

  previous(from: number): number {
    const run = this.#runFrom(from);
    if (run < this.length && this.bounds[run] <= from) return from;
    return run > 0 ? this.bounds[run - 1] : -1;
  }

  nextAbsent(from: number): number {
    const run = this.#runFrom(from);
    return run < this.length && this.bounds[run] <= from ? this.bounds[run + 1] + 1 : from;
  }

  rank(low: number): number {
    const run = this.#runFrom(low);
    return sumRuns(this.bounds, 0, run) + (run < this.length ? Math.max(0, low - this.bounds[run]) : 0);
  }

  select(rank: number): number {
    const { bounds } = this;
    let run = 0;
    let skipped = rank;
    for (; bounds[run] + skipped > bounds[run + 1]; run += 2) skipped -= bounds[run + 1] - bounds[run] + 1;
    return bounds[run] + skipped;
  }

  countRuns(): number {
    return this.length >> 1;
  }

  writeValues(target: Uint16Array, from: number): number {
    const { bounds, length } = this;
    const room = target.length;
    let count = 0;
    for (let run = this.#runFrom(from); run < length; run += 2) {
      for (let low = Math.max(from, bounds[run]), last = bounds[run + 1]; low <= last; low++) {
        target[count++] = low;
        if (count === room) return count;
      }
    }
    return count;
  }

  writeRuns(target: Uint16Array): number {
    const { bounds, length } = this;
    for (let index = 0; index < length; index++) target[index] = bounds[index];
    return length;
  }

  writeBits(target: Int32Array): void {
    const { bounds, length } = this;
    for (let run = 0; run < length; run += 2) {
      const lastWord = bounds[run + 1] >>> 5;
      let mask = -1 << bounds[run];
      for (let index = bounds[run] >>> 5; index < lastWord; index++, mask = -1) target[index] |= mask;
      target[lastWord] |= mask & (-1 >>> ~bounds[run + 1]);
    }
  }

  /** The index of the first run that has `low` or a greater value. */
  #runFrom(low: number): number {
    return lowerBound(this.bounds, 0, this.length, low) & ~1;
  }

  /** The index of the first run from `run` on that starts above `low`. */
  #runPast(run: number, low: number): number {
    let after = run;
    while (after < this.length && this.bounds[after] <= low) after += 2;
    return after;
  }

  /** Removes the runs from index `run` to `after`, and leaves room there for `count` others. */
  #replace(run: number, after: number, count: number): void {
    this.size -= sumRuns(this.bounds, run, after);
    this.bounds = openGap(this.bounds, this.length, run, after, 2 * count);
    this.length += 2 * count - (after - run);
  }

  #put(run: number, first: number, last: number): void {
    this.bounds[run] = first;
    this.bounds[run + 1] = last;
    this.size += last - first + 1;
  }
}

/** The number of values in the runs from index `start` to `end`. */
export function sumRuns(bounds: Uint16Array, start: number, end: number): number {
  let sum = 0;
  for (let run = start; run < end; run += 2) sum += bounds[run + 1] - bounds[run] + 1;
  return sum;
}

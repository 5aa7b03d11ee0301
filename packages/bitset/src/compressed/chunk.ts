/**
 * A chunk is the 65,536 integers that have the same high 16 bits, its key. A container holds the low 16 bits of those that
 * are present. This file has what the three forms of container have in common.
 */

export const CHUNK_SIZE = 65_536;
export const CHUNK_WORDS = 2048;
/** The most values for which an array, at two bytes each, is no larger than a bitmap. */
export const MOST_ARRAY_VALUES = 4096;
/** The most runs that are smaller, at four bytes each and two for their number, than a bitmap. */
export const MOST_RUNS = 2047;

export const ARRAY = 0;
export const BITMAP = 1;
export const RUNS = 2;
export type Form = typeof ARRAY | typeof BITMAP | typeof RUNS;

/** V8 keeps a typed array of up to 64 bytes inside its object, where it is several times cheaper to make. */
export const SMALL_LENGTH = 32;

/** Arguments and results are low halves. A range is half-open and not empty, and a search that finds nothing gives -1. */
export interface ChunkValues {
  readonly form: Form;
  size: number;
  /** Whether it may be in more than one place, so that it must be copied before a change. */
  shared: boolean;
  /** How many more values may come or go before its form is chosen again. */
  editsLeft: number;
  has(low: number): boolean;
  /**
   * The common cases of adding, in one call: gives how many values were added, or -1, having done nothing, if it would have
   * to shift or grow its storage, is shared or has no edits left.
   */
  tryAdd(low: number): number;
  addRange(start: number, end: number): void;
  deleteRange(start: number, end: number): void;
  next(from: number): number;
  previous(from: number): number;
  /** `CHUNK_SIZE` if the rest of the chunk is full. */
  nextAbsent(from: number): number;
  rank(low: number): number;
  select(rank: number): number;
  /** The number of runs of consecutive values. A bitmap stops counting past `MOST_RUNS`. */
  countRuns(): number;
  /** Writes as many of the values from `from` on as fit, and gives their number. */
  writeValues(target: Uint16Array, from: number): number;
  /** Writes the first and last value of each run, and gives the length written. */
  writeRuns(target: Uint16Array): number;
  /** Sets the bit of each value. */
  writeBits(target: Int32Array): void;
}

/** The integer with these two halves. */
export function join(key: number, low: number): number {
  return ((key << 16) | low) >>> 0;
}

/** The first index from `start` to `end` whose element is at least `value`, or `end`. */
export function lowerBound(sorted: Uint16Array, start: number, end: number, value: number): number {
  if (start >= end) return end;
  // Masks take the place of branches, half of which the processor would guess wrong.
  let base = start;
  for (let length = end - start; length > 1; ) {
    const half = length >> 1;
    base = (base + (half & ((sorted[(base + half) | 0] - value) >> 31))) | 0;
    length = (length - half) | 0;
  }
  return base + ((sorted[base] - value) >>> 31);
}

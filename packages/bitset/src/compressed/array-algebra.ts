/**
 * The loops of the algebra that give sorted values. Each writes them to `target` and gives their number.
 *
 * Most write every candidate and then advance by 0 or 1, since a branch on real data is guessed wrong half of the time.
 */
import type { ArrayContainer } from "./array-container.js";
import { lowerBound } from "./chunk.js";
import { RUN_SEARCH_RATIO } from "./run-algebra.js";
import { scratch } from "./scratch.js";
import { append } from "./storage.js";

/** When one array is this many times as long as the other, searching it is quicker than reading all of it. */
const SEARCH_RATIO = 24;

/** Which values a filter keeps: those that the other operand has, or those that it lacks. */
export const PRESENT = 0;
export const ABSENT = 1;
export type Keep = typeof PRESENT | typeof ABSENT;

export function filterByArray(target: Uint16Array, array: ArrayContainer, other: ArrayContainer, keep: Keep): number {
  const { values, size } = array;
  const { values: others, size: otherSize } = other;
  let count = 0;
  if (size * SEARCH_RATIO < otherSize) {
    for (let index = 0, place = 0; index < size; index++) {
      const low = values[index];
      if (others[place] < low) place = lowerBound(others, place, otherSize - 1, low);
      target[count] = low;
      count += Number(others[place] === low) ^ keep;
    }
    return count;
  }
  // Marking one array and looking up the other beats a merge, in which each step waits for the one before.
  const { marks } = scratch();
  const mark = scratch().newMark();
  for (let index = 0; index < otherSize; index++) marks[others[index]] = mark;
  for (let index = 0; index < size; index++) {
    const low = values[index];
    target[count] = low;
    count = (count + ((((marks[low] ^ mark) - 1) >>> 31) ^ keep)) | 0;
  }
  return count;
}

export function filterByBits(target: Uint16Array, array: ArrayContainer, words: Int32Array, keep: Keep): number {
  const { values, size } = array;
  let count = 0;
  for (let index = 0; index < size; index++) {
    const low = values[index];
    target[count] = low;
    count = (count + (((words[low >>> 5] >>> low) & 1) ^ keep)) | 0;
  }
  return count;
}

/** The values that lie in the runs of the first `length` of `bounds`. */
export function filterByRuns(target: Uint16Array, array: ArrayContainer, bounds: Uint16Array, length: number): number {
  const { values, size } = array;
  const searchesValues = length * RUN_SEARCH_RATIO < size * 2;
  const searchesRuns = size * 2 * RUN_SEARCH_RATIO < length;
  let count = 0;
  for (let index = 0, run = 0; index < size && run < length; ) {
    const low = values[index];
    if (low > bounds[run + 1]) {
      run = searchesRuns ? lowerBound(bounds, run, length, low) & ~1 : run + 2;
    } else if (low < bounds[run]) {
      index = searchesValues ? lowerBound(values, index, size, bounds[run]) : index + 1;
    } else {
      target[count++] = low;
      index++;
    }
  }
  return count;
}

/** The values in either array. Those in both are kept once with `PRESENT`, and dropped with `ABSENT`. */
export function mergeArrays(target: Uint16Array, a: ArrayContainer, b: ArrayContainer, keep: Keep): number {
  if (a.size < b.size) return mergeArrays(target, b, a, keep);
  const { values: long, size: longSize } = a;
  const { values: short, size: shortSize } = b;
  let count = 0;
  let index = 0;
  let shortIndex = 0;
  if (shortSize * SEARCH_RATIO < longSize) {
    for (; shortIndex < shortSize; shortIndex++) {
      const low = short[shortIndex];
      const place = lowerBound(long, index, longSize, low);
      const common = Number(place < longSize && long[place] === low);
      count = append(target, count, long, index, place);
      target[count] = low;
      count += 1 - (common & keep);
      index = place + common;
    }
  }
  while (index < longSize && shortIndex < shortSize) {
    const low = short[shortIndex];
    const excess = (long[index] - low) | 0;
    const longIsLess = excess >>> 31;
    const shortIsLess = -excess >>> 31;
    target[count] = low + (excess & -longIsLess);
    count = (count + (longIsLess | shortIsLess | (keep ^ 1))) | 0;
    index = (index + (shortIsLess ^ 1)) | 0;
    shortIndex = (shortIndex + (longIsLess ^ 1)) | 0;
  }
  return append(target, append(target, count, long, index, longSize), short, shortIndex, shortSize);
}

/** Searches among the bits of an array of words, laid out as words.ts describes. A search that finds nothing gives -1. */
import { countBits, countCommon, highestIn, lowestIn } from "./words.js";

/** The least set bit from `start` on, among the first `length` words, of which `start` lies in one. */
export function nextSetBit(words: Int32Array, length: number, start: number): number {
  let index = start >>> 5;
  let word = words[index] & (-1 << start);
  while (word === 0 && ++index < length) word = words[index];
  return word === 0 ? -1 : lowestIn(word, index);
}

/** As `nextSetBit`, for a clear bit. Every bit past the first `length` words counts as clear. */
export function nextClearBit(words: Int32Array, length: number, start: number): number {
  let index = start >>> 5;
  let word = ~words[index] & (-1 << start);
  while (word === 0 && ++index < length) word = ~words[index];
  return word === 0 ? length * 32 : lowestIn(word, index);
}

/** The greatest set bit up to `start`. */
export function previousSetBit(words: Int32Array, start: number): number {
  let index = start >>> 5;
  let word = words[index] & (-1 >>> ~start);
  while (word === 0 && --index >= 0) word = words[index];
  return word === 0 ? -1 : highestIn(word, index);
}

/** The number of set bits below `bit`. */
export function rankOfBit(words: Int32Array, bit: number): number {
  return countCommon(words, words, bit >>> 5) + countBits(words[bit >>> 5] & ~(-1 << bit));
}

/** The set bit that has `rank` others below it, which must exist. */
export function selectBit(words: Int32Array, rank: number): number {
  let skipped = rank;
  let index = 0;
  for (let count = countBits(words[0]); count <= skipped; count = countBits(words[++index])) skipped -= count;
  let word = words[index];
  for (; skipped > 0; skipped--) word &= word - 1;
  return lowestIn(word, index);
}

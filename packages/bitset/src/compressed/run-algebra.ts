/**
 * The loops of the algebra that read runs, laid out as in a `RunContainer`. Those with a `target` write runs to it, and give
 * the length written.
 */
import { countBits } from "../support/words.js";
import { CHUNK_SIZE } from "./chunk.js";
import type { RunContainer } from "./run-container.js";

export function uniteRuns(target: Uint16Array, runs: RunContainer, others: Uint16Array, otherLength: number): number {
  const { bounds, length } = runs;
  let written = 0;
  let reached = -2;
  for (let run = 0, other = 0; run < length || other < otherLength; ) {
    let first: number;
    let last: number;
    if (other >= otherLength || (run < length && bounds[run] < others[other])) {
      first = bounds[run];
      last = bounds[run + 1];
      run += 2;
    } else {
      first = others[other];
      last = others[other + 1];
      other += 2;
    }
    if (first > reached + 1) {
      target[written] = first;
      written += 2;
    }
    if (last > reached) target[written - 1] = reached = last;
  }
  return written;
}

export function intersectRuns(
  target: Uint16Array,
  runs: RunContainer,
  others: Uint16Array,
  otherLength: number,
): number {
  const { bounds, length } = runs;
  let written = 0;
  for (let run = 0, other = 0; run < length && other < otherLength; ) {
    const ourLast = bounds[run + 1];
    const theirFirst = others[other];
    if (ourLast < theirFirst) {
      run += 2;
      continue;
    }
    const ourFirst = bounds[run];
    const theirLast = others[other + 1];
    if (ourFirst <= theirLast) {
      target[written++] = Math.max(ourFirst, theirFirst);
      target[written++] = Math.min(ourLast, theirLast);
    }
    if (ourLast < theirLast) run += 2;
    else other += 2;
  }
  return written;
}

/** The gaps around the first `length` of `bounds`, which may be `target` itself. */
export function invertRuns(target: Uint16Array, bounds: Uint16Array, length: number): number {
  let written = 0;
  let gapStart = 0;
  for (let run = 0; run <= length; run += 2) {
    const gapEnd = run < length ? bounds[run] : CHUNK_SIZE;
    const nextGapStart = run < length ? bounds[run + 1] + 1 : CHUNK_SIZE;
    if (gapStart < gapEnd) {
      target[written++] = gapStart;
      target[written++] = gapEnd - 1;
    }
    gapStart = nextGapStart;
  }
  return written;
}

/** The number of set bits that lie in the runs. */
export function countBitsInRuns({ bounds, length }: RunContainer, words: Int32Array): number {
  let count = 0;
  for (let run = 0; run < length; run += 2) {
    const lastWord = bounds[run + 1] >>> 5;
    let mask = -1 << bounds[run];
    for (let index = bounds[run] >>> 5; index < lastWord; index++, mask = -1) count += countBits(words[index] & mask);
    count += countBits(words[lastWord] & mask & (-1 >>> ~bounds[run + 1]));
  }
  return count;
}

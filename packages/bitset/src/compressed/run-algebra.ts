/**
 * The loops of the algebra that read runs, laid out as in a `RunContainer`. Those with a `target` write runs to it, and give
 * the length written. `a` and `b` are bounds, of which the loop steps through the shorter.
 */
import { countBits } from "../support/words.js";
import { CHUNK_SIZE, lowerBound } from "./chunk.js";
import type { RunContainer } from "./run-container.js";
import { append } from "./storage.js";

/** When one list is this many times as long as the other, searching it is quicker than stepping through it. */
export const RUN_SEARCH_RATIO = 4;

export function uniteRuns(
  target: Uint16Array,
  a: Uint16Array,
  aLength: number,
  b: Uint16Array,
  bLength: number,
): number {
  if (aLength < bLength) return uniteRuns(target, b, bLength, a, aLength);
  let written = 0;
  let run = 0;
  for (let other = 0; other < bLength; other += 2) {
    let first = b[other];
    let last = b[other + 1];
    for (; run < aLength && a[run | 1] + 1 < first; run = (run + 2) | 0) {
      target[written] = a[run];
      target[written | 1] = a[run | 1];
      written = (written + 2) | 0;
    }
    for (; run < aLength && a[run] <= last + 1; run += 2) {
      first = Math.min(first, a[run]);
      last = Math.max(last, a[run + 1]);
    }
    // A run of `a` that joined the last one written may reach this one too.
    if (written > 0 && first <= target[written - 1] + 1) {
      target[written - 1] = Math.max(last, target[written - 1]);
    } else {
      target[written++] = first;
      target[written++] = last;
    }
  }
  return append(target, written, a, run, aLength);
}

export function intersectRuns(
  target: Uint16Array,
  a: Uint16Array,
  aLength: number,
  b: Uint16Array,
  bLength: number,
): number {
  if (aLength < bLength) return intersectRuns(target, b, bLength, a, aLength);
  const searches = aLength > RUN_SEARCH_RATIO * bLength;
  let written = 0;
  for (let other = 0, run = 0; other < bLength && run < aLength; other += 2) {
    const first = b[other];
    const last = b[other + 1];
    if (searches) run = lowerBound(a, run, aLength, first) & ~1;
    else while (run < aLength && a[run | 1] < first) run = (run + 2) | 0;
    for (; run < aLength && a[run] <= last; run += 2) {
      target[written++] = Math.max(first, a[run]);
      target[written++] = Math.min(last, a[run + 1]);
      if (a[run + 1] > last) break;
    }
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

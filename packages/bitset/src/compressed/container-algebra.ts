/**
 * The algebra of two containers of one chunk: it picks the loop that suits their forms, and the form of the result.
 *
 * Each operation gives `undefined` for an empty result. It never changes `b`, and may change and give `a` unless that is
 * shared. A result that equals an operand is often that operand, shared.
 */
import { andInto, andNotInto, countCommon, orInto, xorInto } from "../support/words.js";
import { ABSENT, filterByArray, filterByBits, filterByRuns, type Keep, mergeArrays, PRESENT } from "./array-algebra.js";
import { ArrayContainer } from "./array-container.js";
import type { BitmapContainer } from "./bitmap-container.js";
import { ARRAY, BITMAP, CHUNK_SIZE, CHUNK_WORDS, MOST_ARRAY_VALUES, RUNS } from "./chunk.js";
import { afterEdits, type Container, compact, convert, share, smallestCopy, writable } from "./container.js";
import { countBitsInRuns, intersectRuns, invertRuns, uniteRuns } from "./run-algebra.js";
import { RunContainer, sumRuns } from "./run-container.js";
import { scratch } from "./scratch.js";
import { copyOf } from "./storage.js";

export type Operation = (a: Container, b: Container) => Container | undefined;

export function unite(a: Container, b: Container): Container | undefined {
  if (a === b || a.size === CHUNK_SIZE) return a;
  if (b.size === CHUNK_SIZE) return share(b);
  if (a.form === BITMAP) return b.form === ARRAY ? editBits(a, b, SET) : combineBits(a, b, orInto);
  if (b.form === BITMAP) return unite(convert(b, BITMAP), a);
  if (a.form === RUNS) return uniteWithRuns(a, b);
  return b.form === RUNS ? uniteWithRuns(b, a) : mergeValues(a, b, PRESENT);
}

export function intersect(a: Container, b: Container): Container | undefined {
  if (a === b || b.size === CHUNK_SIZE) return a;
  if (a.size === CHUNK_SIZE) return share(b);
  if (b.form === ARRAY && (a.form !== ARRAY || b.size < a.size)) return fromValues(filter(b, a, PRESENT));
  if (a.form === ARRAY) return fromFilter(a, filter(a, b, PRESENT));
  if (a.form === RUNS && b.form === RUNS)
    return fromRuns(intersectRuns(scratch().result, a.bounds, a.length, b.bounds, b.length));
  // Few values are quicker to look up than a whole chunk is to combine.
  if (a.form === RUNS && a.size <= CHUNK_WORDS) return fromValues(filter(asArray(a), b, PRESENT));
  if (b.form === RUNS && b.size <= CHUNK_WORDS) return fromValues(filter(asArray(b), a, PRESENT));
  return combineBits(a, b, andInto);
}

export function subtract(a: Container, b: Container): Container | undefined {
  if (a === b || b.size === CHUNK_SIZE) return undefined;
  if (a.form === ARRAY) return fromFilter(a, filter(a, b, ABSENT));
  if (a.form === BITMAP && b.form === ARRAY) return editBits(a, b, CLEAR);
  if (a.form === BITMAP || b.form === BITMAP) return combineBits(a, b, andNotInto);
  const { result, operand } = scratch();
  return fromRuns(
    intersectRuns(result, a.bounds, a.length, operand, invertRuns(operand, operand, b.writeRuns(operand))),
  );
}

export function toggle(a: Container, b: Container): Container | undefined {
  if (a === b) return undefined;
  if (a.form === ARRAY && b.form === ARRAY) return mergeValues(a, b, ABSENT);
  if (a.form === BITMAP && b.form === ARRAY) return editBits(a, b, FLIP);
  if (a.form === BITMAP || b.form === BITMAP) return combineBits(a, b, xorInto);
  const common = intersect(share(a), b);
  const either = unite(a, b) as Container;
  return common === undefined ? either : subtract(either, common);
}

/** The size of the intersection. */
export function countShared(a: Container, b: Container): number {
  if (a === b || b.size === CHUNK_SIZE) return a.size;
  if (a.size === CHUNK_SIZE) return b.size;
  if (a.form === ARRAY) return b.form === ARRAY && b.size < a.size ? filter(b, a, PRESENT) : filter(a, b, PRESENT);
  if (b.form === ARRAY) return filter(b, a, PRESENT);
  if (a.form === BITMAP) {
    return b.form === BITMAP ? countCommon(a.words, b.words, CHUNK_WORDS) : countBitsInRuns(b, a.words);
  }
  if (b.form === BITMAP) return countBitsInRuns(a, b.words);
  const { result } = scratch();
  return sumRuns(result, 0, intersectRuns(result, a.bounds, a.length, b.bounds, b.length));
}

/** Writes the values that are kept to the scratch result, and gives their number. */
function filter(array: ArrayContainer, other: Container, keep: Keep): number {
  const { result, operand } = scratch();
  if (other.form === ARRAY) return filterByArray(result, array, other, keep);
  if (other.form === BITMAP) return filterByBits(result, array, other.words, keep);
  if (keep === PRESENT) return filterByRuns(result, array, other.bounds, other.length);
  return filterByRuns(result, array, operand, invertRuns(operand, other.bounds, other.length));
}

function mergeValues(a: ArrayContainer, b: ArrayContainer, keep: Keep): Container | undefined {
  if (a.size + b.size <= MOST_ARRAY_VALUES) return fromValues(mergeArrays(scratch().result, a, b, keep));
  return editBits(convert(a, BITMAP) as BitmapContainer, b, keep === PRESENT ? SET : FLIP);
}

function uniteWithRuns(runs: RunContainer, other: ArrayContainer | RunContainer): Container | undefined {
  const { result, operand } = scratch();
  if (other.form === RUNS) return fromRuns(uniteRuns(result, runs.bounds, runs.length, other.bounds, other.length));
  // With so few values in runs, the result is unlikely to be smallest as runs.
  if (runs.size < other.size) return mergeValues(other, asArray(runs), PRESENT);
  return fromRuns(uniteRuns(result, runs.bounds, runs.length, operand, other.writeRuns(operand)));
}

/** What to do to a bit: whether to flip it if it is clear (bit 0), and if it is set (bit 1). */
const SET = 0b01;
const CLEAR = 0b10;
const FLIP = 0b11;

/** Changes the bit of each value of `array`, in time linear in their number unless `bitmap` is shared. */
function editBits(bitmap: BitmapContainer, array: ArrayContainer, action: number): Container | undefined {
  const target = writable(bitmap) as BitmapContainer;
  const { words } = target;
  const { values, size } = array;
  let change = 0;
  for (let index = 0; index < size; index++) {
    const low = values[index];
    const word = words[low >>> 5];
    const wasSet = (word >>> low) & 1;
    const flips = (action >>> wasSet) & 1;
    words[low >>> 5] = word ^ (flips << low);
    change = (change + flips - ((flips & wasSet) << 1)) | 0;
  }
  target.size += change;
  if (target.size === 0) return undefined;
  return target.size <= MOST_ARRAY_VALUES ? compact(target, 1) : afterEdits(target, Math.abs(change));
}

/** Combines word by word, whatever the forms. */
function combineBits(a: Container, b: Container, combineInto: typeof orInto): Container | undefined {
  const target = (a.form === BITMAP ? writable(a) : convert(a, BITMAP)) as BitmapContainer;
  const { words } = target;
  const source = b.form === BITMAP ? b.words : scratch().words.fill(0);
  if (b.form !== BITMAP) b.writeBits(source);
  combineInto(words, source, CHUNK_WORDS);
  target.size = countCommon(words, words, CHUNK_WORDS);
  return target.size === 0 ? undefined : compact(target, 1);
}

/** The values of runs, good until the scratch operand is next used. */
function asArray(runs: RunContainer): ArrayContainer {
  const { operand } = scratch();
  return new ArrayContainer(operand, runs.writeValues(operand, 0));
}

function fromFilter(array: ArrayContainer, count: number): Container | undefined {
  return count === array.size ? array : fromValues(count);
}

function fromValues(count: number): Container | undefined {
  return count === 0 ? undefined : new ArrayContainer(copyOf(scratch().result, count), count);
}

function fromRuns(length: number): Container | undefined {
  const { result } = scratch();
  return length === 0 ? undefined : smallestCopy(new RunContainer(result, length, sumRuns(result, 0, length)));
}

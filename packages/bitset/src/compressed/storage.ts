/**
 * Allocates the storage of array and run containers. A typed array with a buffer of its own costs as much to make as a
 * hundred adds, and twenty times as much as a view, so there are two ways round that.
 *
 * Short storage is cut from a slab, as Node's Buffers are. A slab lasts as long as any part of it, so it is kept small.
 * And storage grows through standard lengths, so that what one container outgrows serves the next to reach that length.
 */
import { MOST_ARRAY_VALUES, SMALL_LENGTH } from "./chunk.js";

/** 4 kB, which is the most that a short container can keep alive. */
const SLAB_LENGTH = 2048;
const LONGEST_IN_SLAB = SLAB_LENGTH / 4;
/** A copy of more elements than this is worth the fixed cost of `subarray` and `set`. */
const LONG_COPY = 48;

let slab: ArrayBuffer | undefined;
let slabUsed = 0;

/** At most one array of each standard length up to that of the longest array container: under 30 kB in all. */
let spares: Map<number, Uint16Array | undefined> | undefined;

export function allocate(length: number): Uint16Array {
  if (length <= SMALL_LENGTH || length > LONGEST_IN_SLAB) return new Uint16Array(length);
  if (slab === undefined || slabUsed + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(2 * SLAB_LENGTH);
    slabUsed = 0;
  }
  slabUsed += length;
  return new Uint16Array(slab, 2 * (slabUsed - length), length);
}

/** Copies the elements from `start` to `end` to `target`, after its first `count`, and gives its new count. */
export function append(target: Uint16Array, count: number, source: Uint16Array, start: number, end: number): number {
  if (end - start > LONG_COPY) target.set(source.subarray(start, end), count);
  else for (let index = start; index < end; index++) target[count + index - start] = source[index];
  return count + end - start;
}

/** A copy of the first `length` elements, with no room to spare. */
export function copyOf(source: Uint16Array, length: number): Uint16Array {
  const copy = allocate(length);
  append(copy, 0, source, 0, length);
  return copy;
}

/** The least standard length that holds `needed`: a power of two or, to waste less once it matters, three quarters of one. */
function standardLength(needed: number): number {
  if (needed <= SMALL_LENGTH) return needed <= SMALL_LENGTH / 4 ? SMALL_LENGTH / 4 : SMALL_LENGTH;
  const power = 1 << (32 - Math.clz32(needed - 1));
  const between = power - (power >> 2);
  return needed <= between && power > 4 * SMALL_LENGTH ? between : power;
}

/** Gives longer storage with the same elements. The old must not be used again. */
function grow(storage: Uint16Array, needed: number): Uint16Array {
  const length = standardLength(needed);
  const isKept = length > SMALL_LENGTH && length <= MOST_ARRAY_VALUES;
  const grown = (isKept && spares?.get(length)) || allocate(length);
  grown.set(storage);
  if (isKept) {
    spares ??= new Map();
    spares.set(length, undefined);
    if (storage.length === standardLength(storage.length)) spares.set(storage.length, storage);
  }
  return grown;
}

/**
 * Makes the elements from `start` to `end`, among the first `length`, give way to `count` that the caller will write.
 * Gives the storage, which is another if it had to grow.
 */
export function openGap(storage: Uint16Array, length: number, start: number, end: number, count: number): Uint16Array {
  const needed = length - (end - start) + count;
  const target = needed > storage.length ? grow(storage, needed) : storage;
  if (end < length && needed !== length) target.copyWithin(start + count, end, length);
  return target;
}

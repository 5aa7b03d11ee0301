/** Moves many values into or out of a directory at once. */
import { checkValue } from "../support/checks.js";
import { CHUNK_SIZE, join } from "./chunk.js";
import type { Directory } from "./directory.js";
import { scratch } from "./scratch.js";

/** How many values that came out of order are sorted together. It bounds the memory taken by an input of any length. */
const BATCH_LENGTH = 1 << 20;

/** Fills a new directory. Values are added in ascending order as far as may be, since that shifts nothing. */
export function addValues(directory: Directory, values: Iterable<number>): void {
  const late: number[] = [];
  let greatest = 0;
  for (const value of values) {
    if (checkValue("CompressedBitSet", value) >= greatest && late.length === 0) {
      greatest = value;
      directory.add(value);
    } else if (late.push(value) === BATCH_LENGTH) {
      addSorted(directory, late.splice(0));
    }
  }
  if (late.length > 0) addSorted(directory, late);
  directory.compact();
}

function addSorted(directory: Directory, values: number[]): void {
  const sorted = new Uint32Array(values).sort();
  for (let index = 0; index < sorted.length; index++) directory.add(sorted[index]);
}

/** Makes every integer of a range present or absent: its part of a chunk at each end, and the whole chunks between. */
export function fillRange(directory: Directory, start: number, end: number, present: boolean): void {
  for (let from = start; from < end; ) {
    const key = from >>> 16;
    const low = from & 0xffff;
    const wholeChunks = low === 0 ? Math.floor((end - from) / CHUNK_SIZE) : 0;
    const length = wholeChunks > 0 ? wholeChunks * CHUNK_SIZE : Math.min(end - from, CHUNK_SIZE - low) | 0;
    if (wholeChunks > 0) directory.fillChunks(key, (key + wholeChunks) | 0, present);
    else if (present) directory.addRange(key, low, low + length);
    else directory.deleteRange(key, low, low + length);
    from += length;
  }
}

export function listValues({ keys, containers, size }: Directory): number[] {
  const values: number[] = new Array(size);
  const { result } = scratch();
  for (let chunk = 0, filled = 0; chunk < keys.length; chunk++) {
    const key = keys[chunk];
    const count = containers[chunk].writeValues(result, 0);
    for (let index = 0; index < count; index++) values[filled++] = join(key, result[index]);
  }
  return values;
}

/**
 * Roaring's portable format for 32-bit sets, as github.com/RoaringBitmap/RoaringFormatSpec specifies it. Every number is
 * little-endian. For n containers:
 *
 *   cookie       12346 and n, in 32 bits each; or, if any container has runs, 12347 and n - 1, in 16 bits each
 *   run flags    only with 12347: a bit for each container, set if it has runs
 *   descriptions for each container, its key and its size less one, in 16 bits each
 *   offsets      for each container, where it starts, in 32 bits; left out with 12347 if n is below 4
 *   containers   runs: their number, then the start and the length less one of each, all in 16 bits;
 *                otherwise, up to 4,096 values: each in 16 bits, ascending; more: a bitmap of 8,192 bytes
 *
 * The writer gives each container its smallest form, whatever form it has in memory, so equal sets give equal bytes. The
 * reader trusts nothing: it checks that the parts add up to the length of the input before it allocates a container.
 */
import { countCommon } from "../support/words.js";
import { ArrayContainer } from "./array-container.js";
import { BitmapContainer } from "./bitmap-container.js";
import { ARRAY, BITMAP, CHUNK_SIZE, CHUNK_WORDS, type Form, MOST_ARRAY_VALUES, RUNS } from "./chunk.js";
import { type Container, compact, convert, smallestForm } from "./container.js";
import { Directory } from "./directory.js";
import { RunContainer, sumRuns } from "./run-container.js";
import { allocate } from "./storage.js";

const COOKIE_WITHOUT_RUNS = 12346;
const COOKIE_WITH_RUNS = 12347;
const FEWEST_WITH_OFFSETS = 4;
const RUN_FLAGS_START = 4;

/** The bytes given to `CompressedBitSet.fromBytes` are cut short, corrupt or in another format. */
export class RoaringFormatError extends RangeError {
  override readonly name = "RoaringFormatError";
  readonly code = "CORBEL_BITSET_ROARING_FORMAT";
}

/** Where the parts after the cookie start. Without offsets, that part is empty. */
interface Layout {
  readonly count: number;
  readonly hasRuns: boolean;
  readonly descriptions: number;
  readonly offsets: number;
  readonly containers: number;
}

function layoutOf(count: number, hasRuns: boolean): Layout {
  const descriptions = hasRuns ? RUN_FLAGS_START + Math.ceil(count / 8) : 8;
  const offsets = descriptions + 4 * count;
  const containers = hasRuns && count < FEWEST_WITH_OFFSETS ? offsets : offsets + 4 * count;
  return { count, hasRuns, descriptions, offsets, containers };
}

function byteLengthOf(form: Form, size: number, runs: number): number {
  if (form === RUNS) return 2 + 4 * runs;
  return form === ARRAY ? 2 * size : 4 * CHUNK_WORDS;
}

export function writePortable({ keys, containers }: Directory): Uint8Array {
  const runs = containers.map((container) => container.countRuns());
  const forms = containers.map(({ size }, index) => smallestForm(size, runs[index]));
  const lengths = containers.map(({ size }, index) => byteLengthOf(forms[index], size, runs[index]));
  const layout = layoutOf(keys.length, forms.includes(RUNS));
  const bytes = new Uint8Array(lengths.reduce((sum, length) => sum + length, layout.containers));
  const view = new DataView(bytes.buffer);
  view.setUint16(0, layout.hasRuns ? COOKIE_WITH_RUNS : COOKIE_WITHOUT_RUNS, true);
  if (layout.hasRuns) view.setUint16(2, layout.count - 1, true);
  else view.setUint32(4, layout.count, true);
  for (let index = 0, start = layout.containers; index < layout.count; start += lengths[index++]) {
    const container = containers[index];
    if (forms[index] === RUNS) bytes[RUN_FLAGS_START + (index >> 3)] |= 1 << (index & 7);
    view.setUint16(layout.descriptions + 4 * index, keys[index], true);
    view.setUint16(layout.descriptions + 4 * index + 2, container.size - 1, true);
    if (layout.offsets < layout.containers) view.setUint32(layout.offsets + 4 * index, start, true);
    writeContainer(view, start, container.form === forms[index] ? container : convert(container, forms[index]));
  }
  return bytes;
}

function writeContainer(view: DataView, start: number, container: Container): void {
  if (container.form === ARRAY) {
    const { values, size } = container;
    for (let index = 0; index < size; index++) view.setUint16(start + 2 * index, values[index], true);
  } else if (container.form === BITMAP) {
    const { words } = container;
    for (let index = 0; index < CHUNK_WORDS; index++) view.setInt32(start + 4 * index, words[index], true);
  } else {
    const { bounds, length } = container;
    view.setUint16(start, length >> 1, true);
    for (let run = 0; run < length; run += 2) {
      view.setUint16(start + 2 + 2 * run, bounds[run], true);
      view.setUint16(start + 4 + 2 * run, bounds[run + 1] - bounds[run], true);
    }
  }
}

/** What the header says of one container. */
interface Description {
  readonly key: number;
  readonly form: Form;
  readonly size: number;
  readonly start: number;
}

export function readPortable(bytes: Uint8Array): Directory {
  // A DataView cannot be made over a buffer that was transferred, whose length reads as zero.
  if (bytes.length === 0) throw invalid("there are none");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const descriptions = readDescriptions(view, readLayout(view));
  return new Directory(
    descriptions.map(({ key }) => key),
    descriptions.map((description) => compact(readContainer(view, description), 1)),
  );
}

function readLayout(view: DataView): Layout {
  // The shortest set, the empty one, has eight bytes.
  checkReaches(view, 8, "the header");
  if (view.getUint16(0, true) === COOKIE_WITH_RUNS) return layoutOf(view.getUint16(2, true) + 1, true);
  const cookie = view.getUint32(0, true);
  if (cookie !== COOKIE_WITHOUT_RUNS) {
    throw invalid(`the cookie must be ${COOKIE_WITHOUT_RUNS} or ${COOKIE_WITH_RUNS}, got ${cookie}`);
  }
  const count = view.getUint32(4, true);
  if (count > CHUNK_SIZE) throw invalid(`there can be at most ${CHUNK_SIZE} containers, and the header says ${count}`);
  return layoutOf(count, false);
}

function readDescriptions(view: DataView, layout: Layout): Description[] {
  checkReaches(view, layout.containers, "the header");
  const descriptions: Description[] = [];
  let start = layout.containers;
  for (let index = 0; index < layout.count; index++) {
    const key = view.getUint16(layout.descriptions + 4 * index, true);
    const size = view.getUint16(layout.descriptions + 4 * index + 2, true) + 1;
    if (index > 0 && key <= descriptions[index - 1].key) throw invalid(`the key ${key} is out of order`);
    const offset = layout.offsets < layout.containers ? view.getUint32(layout.offsets + 4 * index, true) : start;
    if (offset !== start) throw invalidContainer(key, `starts at byte ${start}, and the header says ${offset}`);
    const hasRuns = layout.hasRuns && (view.getUint8(RUN_FLAGS_START + (index >> 3)) & (1 << (index & 7))) !== 0;
    const form = hasRuns ? RUNS : size <= MOST_ARRAY_VALUES ? ARRAY : BITMAP;
    descriptions.push({ key, form, size, start });
    checkReaches(view, start + 2, "a container");
    start += byteLengthOf(form, size, hasRuns ? view.getUint16(start, true) : 0);
    checkReaches(view, start, "a container");
  }
  if (start < view.byteLength) throw invalid(`the set ends after ${start} bytes, and there are ${view.byteLength}`);
  return descriptions;
}

function readContainer(view: DataView, description: Description): Container {
  const { key, form, size } = description;
  const read = form === ARRAY ? readArray : form === BITMAP ? readBitmap : readRuns;
  const container = read(view, description);
  if (container.size !== size) throw invalidContainer(key, `has ${container.size} values, and the header says ${size}`);
  return container;
}

function readArray(view: DataView, { key, size, start }: Description): Container {
  const values = allocate(size);
  for (let index = 0, previous = -1; index < size; index++) {
    const low = view.getUint16(start + 2 * index, true);
    if (low <= previous) throw invalidContainer(key, "has values that are repeated or out of order");
    values[index] = previous = low;
  }
  return new ArrayContainer(values, size);
}

function readBitmap(view: DataView, { start }: Description): Container {
  const words = new Int32Array(CHUNK_WORDS);
  for (let index = 0; index < CHUNK_WORDS; index++) words[index] = view.getInt32(start + 4 * index, true);
  return new BitmapContainer(words, countCommon(words, words, CHUNK_WORDS));
}

function readRuns(view: DataView, { key, start }: Description): Container {
  const runs = view.getUint16(start, true);
  const bounds = allocate(2 * runs);
  let length = 0;
  for (let run = 0, reached = -2; run < runs; run++) {
    const first = view.getUint16(start + 2 + 4 * run, true);
    const last = first + view.getUint16(start + 4 + 4 * run, true);
    if (first <= reached) throw invalidContainer(key, "has runs that overlap or are out of order");
    if (last >= CHUNK_SIZE) throw invalidContainer(key, `has a run that goes past ${CHUNK_SIZE - 1}`);
    // The format lets runs touch, and a RunContainer does not.
    if (first > reached + 1) {
      bounds[length] = first;
      length += 2;
    }
    bounds[length - 1] = reached = last;
  }
  return new RunContainer(bounds, length, sumRuns(bounds, 0, length));
}

function checkReaches(view: DataView, end: number, part: string): void {
  if (end > view.byteLength)
    throw invalid(`they are cut short: ${part} needs ${end}, and there are ${view.byteLength}`);
}

function invalidContainer(key: number, fault: string): RoaringFormatError {
  return invalid(`the container with the key ${key} ${fault}`);
}

function invalid(reason: string): RoaringFormatError {
  return new RoaringFormatError(
    `CompressedBitSet.fromBytes: bytes must be in Roaring's portable format, but ${reason}`,
  );
}

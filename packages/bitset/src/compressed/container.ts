/**
 * Chooses the form of a container, and converts between forms.
 *
 * The smallest form is not kept at every moment, or one value that came and went at a threshold would convert a container
 * each time. The choice is made again after about as many edits as it costs steps, which is O(1) amortised and keeps a
 * container within a small factor of its least size.
 */
import { ArrayContainer } from "./array-container.js";
import { BitmapContainer } from "./bitmap-container.js";
import { ARRAY, BITMAP, CHUNK_WORDS, type Form, MOST_ARRAY_VALUES, MOST_RUNS, RUNS, SMALL_LENGTH } from "./chunk.js";
import { RunContainer } from "./run-container.js";
import { allocate, copyOf } from "./storage.js";

export type Container = ArrayContainer | BitmapContainer | RunContainer;

/** Room for this many values takes no more memory than room for one, as V8 rounds an object up to eight bytes. */
const FIRST_LENGTH = 4;
/** Storage under edit may be this many times what it needs, so that what has just doubled is not cut back. */
const GROWTH_SLACK = 3;

/** The form that takes the fewest bytes in the portable format. Runs win a tie with an array, as their header is shorter. */
export function smallestForm(size: number, runs: number): Form {
  if (size <= MOST_ARRAY_VALUES) return 2 * runs < size ? RUNS : ARRAY;
  return runs <= MOST_RUNS ? RUNS : BITMAP;
}

/** A container of one range, which is not empty. */
export function containerOf(start: number, end: number): Container {
  const storage = new Uint16Array(FIRST_LENGTH);
  storage[0] = start;
  storage[1] = end - 1;
  return end - start <= 2 ? new ArrayContainer(storage, end - start) : new RunContainer(storage, 2, end - start);
}

/** A copy in any form, with no spare room. */
export function convert(container: Container, form: Form): Container {
  const { size } = container;
  if (form === container.form) return copy(container);
  if (form === ARRAY) {
    const values = allocate(size);
    return new ArrayContainer(values, container.writeValues(values, 0));
  }
  if (form === RUNS) {
    const bounds = allocate(2 * container.countRuns());
    return new RunContainer(bounds, container.writeRuns(bounds), size);
  }
  const words = new Int32Array(CHUNK_WORDS);
  container.writeBits(words);
  return new BitmapContainer(words, size);
}

function copy(container: Container): Container {
  const { size } = container;
  if (container.form === ARRAY) return new ArrayContainer(copyOf(container.values, size), size);
  if (container.form === BITMAP) return new BitmapContainer(new Int32Array(container.words), size);
  return new RunContainer(copyOf(container.bounds, container.length), container.length, size);
}

/** The container itself if it may be changed, or else a copy that may. */
export function writable(container: Container): Container {
  if (!container.shared) return container;
  const own = copy(container);
  // A set that is cloned between its edits must still come to choose forms again.
  own.editsLeft = container.editsLeft;
  return own;
}

export function share(container: Container): Container {
  container.shared = true;
  return container;
}

/** A copy in the smallest form. */
export function smallestCopy(container: Container): Container {
  return convert(container, smallestForm(container.size, container.countRuns()));
}

/** The container, or a copy if another form is smaller or its storage is more than `slack` times what it needs. */
export function compact(container: Container, slack: number): Container {
  const form = smallestForm(container.size, container.countRuns());
  if (form !== container.form) return convert(container, form);
  if (container.form === BITMAP) {
    container.editsLeft = CHUNK_WORDS;
    return container;
  }
  const used = container.form === ARRAY ? container.size : container.length;
  const { length } = container.form === ARRAY ? container.values : container.bounds;
  if (length > SMALL_LENGTH && length > slack * used) return copy(container);
  container.editsLeft = Math.max(used >> 1, SMALL_LENGTH);
  return container;
}

/** Follows a change of `edits` values to a container that is not empty, and gives the one to keep. */
export function afterEdits(container: Container, edits: number): Container {
  container.editsLeft -= edits;
  return container.editsLeft < 0 ? compact(container, GROWTH_SLACK) : container;
}

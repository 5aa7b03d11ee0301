import { checkIterable, checkPositiveInteger } from "../internal/checks.js";
import { sameValueZero } from "../internal/same-value.js";
import { checkScan, toList } from "../iterables/input.js";
import type { Rejected } from "../iterables/types.js";

/**
 * Every run of `size` neighbours, starting one each `step` elements. Only full windows are given.
 *
 * @throws RangeError if `size` or `step` is not a positive integer.
 * @example
 * ```ts
 * windows([1, 2, 3, 4], 3); // => [[1, 2, 3], [2, 3, 4]]
 * windows([1, 2, 3, 4, 5], 3, 2); // => [[1, 2, 3], [3, 4, 5]]
 * ```
 */
export function windows<T>(items: Iterable<T>, size: number, step = 1): T[][] {
  checkPositiveInteger("windows", "size", size);
  checkPositiveInteger("windows", "step", step);
  return [...lazyWindows(checkIterable("windows", "items", items), size, step, false)];
}

/** With `keepShort`, a last window that did not fill is given too. */
export function* lazyWindows<T>(items: Iterable<T>, size: number, step: number, keepShort: boolean): Generator<T[]> {
  let window: T[] = [];
  let gap = 0;
  for (const item of items) {
    if (gap > 0) {
      gap--;
    } else if (window.push(item) === size) {
      const full = window;
      window = full.slice(step);
      gap = step - size;
      yield full;
    }
  }
  if (keepShort && window.length > 0) yield window;
}

/**
 * Cuts the input wherever the key changes. `key` is called once for each element.
 *
 * @example
 * ```ts
 * chunkBy([1, 3, 2, 4, 5], (n) => n % 2); // => [[1, 3], [2, 4], [5]]
 * ```
 */
export function chunkBy<T>(items: Iterable<T>, key: (item: T, index: number) => unknown): T[][] {
  return [...lazyChunkBy(checkScan("chunkBy", items, key), key)];
}

export function lazyChunkBy<T>(items: Iterable<T>, key: (item: T, index: number) => unknown): Generator<T[]> {
  let current: unknown;
  return cutBefore(items, (item, index) => {
    const previous = current;
    current = key(item, index);
    return !sameValueZero(previous, current);
  });
}

/**
 * Cuts the input between each two neighbours for which `shouldCut` holds. `index` is that of the second.
 *
 * @example
 * ```ts
 * splitBetween([1, 2, 7, 8, 20], (a, b) => b - a > 3); // => [[1, 2], [7, 8], [20]]
 * ```
 */
export function splitBetween<T>(items: Iterable<T>, shouldCut: (a: T, b: T, index: number) => unknown): T[][] {
  return [...lazySplitBetween(checkScan("splitBetween", items, shouldCut), shouldCut)];
}

export function lazySplitBetween<T>(
  items: Iterable<T>,
  shouldCut: (a: T, b: T, index: number) => unknown,
): Generator<T[]> {
  let current: T;
  return cutBefore(items, (item, index) => {
    const previous = current;
    current = item;
    return index > 0 && shouldCut(previous, item, index);
  });
}

function* cutBefore<T>(items: Iterable<T>, startsPart: (item: T, index: number) => unknown): Generator<T[]> {
  let part: T[] = [];
  let index = 0;
  for (const item of items) {
    if (startsPart(item, index++) && part.length > 0) {
      yield part;
      part = [item];
    } else {
      part.push(item);
    }
  }
  if (part.length > 0) yield part;
}

/**
 * The elements that pass `predicate`, and those that fail it, each in their order. A type guard narrows both.
 *
 * @example
 * ```ts
 * partition([1, "a", 2], (item) => typeof item === "number"); // => [[1, 2], ["a"]]
 * ```
 */
export function partition<T, S extends T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => item is S,
): [passed: S[], failed: Rejected<T, S>[]];
export function partition<T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
): [passed: T[], failed: T[]];
export function partition<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): [T[], T[]] {
  const list = toList("partition", checkScan("partition", items, predicate));
  const { length } = list;
  // One array, filled from both ends, saves growing two.
  const both = new Array<T>(length);
  let passed = 0;
  let failed = length;
  for (let index = 0; index < length; index++) {
    const item = list[index];
    both[predicate(item, index) ? passed++ : --failed] = item;
  }
  const rest = both.slice(passed).reverse();
  both.length = passed;
  return [both, rest];
}

import { checkFunction } from "../internal/checks.js";
import { KeySet } from "../iterables/key-set.js";
import { checkWritable, reverseRange, truncate, type WritableList } from "../iterables/target.js";
import type { Truthy } from "../iterables/types.js";
import { shuffleStart } from "../random/random.js";

function keepWhere<T, L extends WritableList<T>>(
  owner: string,
  list: L,
  predicate: (item: T, index: number) => unknown,
): L {
  checkWritable(owner, "items", list);
  checkFunction(owner, "callback", predicate);
  let kept = 0;
  let index = 0;
  try {
    for (; index < list.length; index++) {
      const item = list[index];
      if (predicate(item, index)) list[kept++] = item;
    }
  } catch (error) {
    // Close the gap, so that the elements not yet judged are all still there, once each.
    while (index < list.length) list[kept++] = list[index++];
    truncate(list, kept);
    throw error;
  }
  return truncate(list, kept);
}

/**
 * Removes the elements that fail `predicate`, and returns the same array. A typed array cannot shrink: use the
 * returned view of its start. If `predicate` throws, the elements not yet judged stay.
 *
 * @example
 * ```ts
 * const queue = [1, 2, 3, 4];
 * filterInPlace(queue, (n) => n % 2 === 0);
 * queue; // => [2, 4]
 * ```
 */
export function filterInPlace<T, S extends T>(items: T[], predicate: (item: T, index: number) => item is S): S[];
export function filterInPlace<L extends WritableList<unknown>>(
  items: L,
  predicate: (item: L[number], index: number) => unknown,
): L;
export function filterInPlace<T>(
  items: WritableList<T>,
  predicate: (item: T, index: number) => unknown,
): WritableList<T> {
  return keepWhere("filterInPlace", items, predicate);
}

/**
 * Removes the falsy elements, and returns the same array, or a view of the start of a typed array.
 *
 * @example
 * ```ts
 * compactInPlace(["a", "", null, "b"]); // => ["a", "b"]
 * ```
 */
export function compactInPlace<T>(items: T[]): Truthy<T>[];
export function compactInPlace<L extends WritableList<unknown>>(items: L): L;
export function compactInPlace(items: WritableList<unknown>): WritableList<unknown> {
  return keepWhere("compactInPlace", items, Boolean);
}

/**
 * Removes repeats, and returns the same array, or a view of the start of a typed array. It makes no copy, but needs a
 * set of the distinct elements while it runs.
 *
 * @example
 * ```ts
 * uniqueInPlace([2, 1, 2, 1]); // => [2, 1]
 * ```
 */
export function uniqueInPlace<L extends WritableList<unknown>>(items: L): L {
  const seen = new KeySet(items);
  return keepWhere("uniqueInPlace", items, (item) => seen.add(item));
}

/**
 * Moves the elements that pass `predicate` to the front, and returns how many they are. Both sides keep their order, as
 * in {@link partition}, which without a buffer takes O(n log n) moves. `predicate` is called once for each element.
 *
 * @example
 * ```ts
 * const numbers = [1, 2, 3, 4, 5];
 * partitionInPlace(numbers, (n) => n % 2 === 0); // => 2
 * numbers; // => [2, 4, 1, 3, 5]
 * ```
 */
export function partitionInPlace<T>(items: WritableList<T>, predicate: (item: T, index: number) => unknown): number {
  checkWritable("partitionInPlace", "items", items);
  checkFunction("partitionInPlace", "callback", predicate);
  return items.length === 0 ? 0 : partitionRange(items, predicate, 0, items.length);
}

/** Partitions each half, then exchanges the left's failures with the right's passes by three reversals. */
function partitionRange<T>(
  list: WritableList<T>,
  predicate: (item: T, index: number) => unknown,
  start: number,
  end: number,
): number {
  if (end - start === 1) return predicate(list[start], start) ? end : start;
  const middle = start + ((end - start) >>> 1);
  const leftSplit = partitionRange(list, predicate, start, middle);
  const rightSplit = partitionRange(list, predicate, middle, end);
  if (leftSplit < middle && middle < rightSplit) {
    reverseRange(list, leftSplit, middle);
    reverseRange(list, middle, rightSplit);
    reverseRange(list, leftSplit, rightSplit);
  }
  return leftSplit + rightSplit - middle;
}

/**
 * Puts the elements in random order, every order being as likely, and returns the same array.
 *
 * @example
 * ```ts
 * shuffleInPlace([1, 2, 3], () => 0.5); // => [2, 3, 1]
 * ```
 */
export function shuffleInPlace<L extends WritableList<unknown>>(items: L, random: () => number = Math.random): L {
  return shuffleStart("shuffleInPlace", checkWritable("shuffleInPlace", "items", items), Infinity, random);
}

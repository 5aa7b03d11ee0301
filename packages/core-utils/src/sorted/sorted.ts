import { checkFunction } from "../internal/checks.js";
import { checkIndexed, checkScan, copyOf } from "../iterables/input.js";
import { type Comparator, naturalOrder } from "../order/comparators.js";

/**
 * Whether the elements are in order, ties allowed. It stops reading at the first that is not.
 *
 * @example
 * ```ts
 * isSorted([1, 2, 2, 10]); // => true
 * isSorted([3, 2, 1], reverseOrder); // => true
 * ```
 */
export function isSorted<T>(items: Iterable<T>, compare: Comparator<T> = naturalOrder): boolean {
  let started = false;
  let previous!: T;
  for (const item of checkScan("isSorted", items, compare)) {
    if (started && compare(previous, item) > 0) return false;
    started = true;
    previous = item;
  }
  return true;
}

/** The first index whose element comes after `value`, or also ties with it unless `pastTies`. A NaN order is a tie. */
function bound<T, V>(
  owner: string,
  sorted: ArrayLike<T>,
  value: V,
  compare: (item: T, value: V) => number,
  pastTies: boolean,
): number {
  checkIndexed(owner, "items", sorted);
  checkFunction(owner, "compare", compare);
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = low + ((high - low) >>> 1);
    const order = compare(sorted[middle], value);
    if (order > 0 || !(pastTies || order < 0)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * In a sorted array, the first index whose element is not less than `value`; the length if there is none. O(log n).
 * `compare` is given an element and then `value`, which may be of another type.
 *
 * @example
 * ```ts
 * lowerBound([10, 20, 20, 30], 20); // => 1
 * lowerBound([{ at: 1 }, { at: 5 }], 3, (event, time) => event.at - time); // => 1
 * ```
 */
export function lowerBound<T>(sorted: ArrayLike<T>, value: NoInfer<T>, compare?: Comparator<T>): number;
export function lowerBound<T, V>(sorted: ArrayLike<T>, value: V, compare: (item: T, value: V) => number): number;
export function lowerBound<T>(sorted: ArrayLike<T>, value: T, compare: Comparator<T> = naturalOrder): number {
  return bound("lowerBound", sorted, value, compare, false);
}

/**
 * In a sorted array, the first index whose element is greater than `value`; the length if there is none. O(log n).
 *
 * @example
 * ```ts
 * upperBound([10, 20, 20, 30], 20); // => 3
 * ```
 */
export function upperBound<T>(sorted: ArrayLike<T>, value: NoInfer<T>, compare?: Comparator<T>): number;
export function upperBound<T, V>(sorted: ArrayLike<T>, value: V, compare: (item: T, value: V) => number): number;
export function upperBound<T>(sorted: ArrayLike<T>, value: T, compare: Comparator<T> = naturalOrder): number {
  return bound("upperBound", sorted, value, compare, true);
}

/**
 * In a sorted array, the first index whose element ties with `value`, or -1. O(log n).
 *
 * @example
 * ```ts
 * binarySearch([10, 20, 20, 30], 20); // => 1
 * binarySearch([10, 20, 20, 30], 25); // => -1
 * ```
 */
export function binarySearch<T>(sorted: ArrayLike<T>, value: NoInfer<T>, compare?: Comparator<T>): number;
export function binarySearch<T, V>(sorted: ArrayLike<T>, value: V, compare: (item: T, value: V) => number): number;
export function binarySearch<T>(sorted: ArrayLike<T>, value: T, compare: Comparator<T> = naturalOrder): number {
  const index = bound("binarySearch", sorted, value, compare, false);
  return index === sorted.length || compare(sorted[index], value) > 0 ? -1 : index;
}

/**
 * A copy of sorted input with `value` in its place, after any that tie with it. O(n).
 *
 * @example
 * ```ts
 * insertSorted([10, 30], 20); // => [10, 20, 30]
 * ```
 */
export function insertSorted<T>(sorted: Iterable<T>, value: T, compare: Comparator<T> = naturalOrder): T[] {
  const copy = copyOf("insertSorted", sorted);
  copy.splice(bound("insertSorted", copy, value, compare, true), 0, value);
  return copy;
}

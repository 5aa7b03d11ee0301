import { checkIterable } from "../internal/checks.js";
import { sameValueZero } from "../internal/same-value.js";
import { checkScan, toList } from "../iterables/input.js";
import { KeySet } from "../iterables/key-set.js";
import { writeIndices } from "../iterables/writers.js";

/** How many elements pass `predicate`. It stops reading at `limit`. */
function countUpTo<T>(
  owner: string,
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  limit: number,
): number {
  let index = 0;
  let found = 0;
  for (const item of checkScan(owner, items, predicate)) {
    if (predicate(item, index++) && ++found === limit) break;
  }
  return found;
}

/** The index of the first element that passes `predicate`, or -1. */
export function indexWhere<T>(
  owner: string,
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
): number {
  let index = 0;
  for (const item of checkScan(owner, items, predicate)) {
    if (predicate(item, index)) return index;
    index++;
  }
  return -1;
}

/** A test for being one of `values`, in O(1). */
export function oneOf<T>(owner: string, values: Iterable<T>): (item: T) => boolean {
  const set = KeySet.of(checkIterable(owner, "values", values));
  return (item) => set.has(item);
}

/**
 * How many times `value` occurs.
 *
 * @example
 * ```ts
 * count([1, NaN, 2, NaN], NaN); // => 2
 * ```
 */
export function count<T>(items: Iterable<T>, value: NoInfer<T>): number {
  return countUpTo("count", items, (item) => sameValueZero(item, value), Infinity);
}

/**
 * How many elements pass `predicate`.
 *
 * @example
 * ```ts
 * countWhere([1, 2, 3], (n) => n > 1); // => 2
 * ```
 */
export function countWhere<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): number {
  return countUpTo("countWhere", items, predicate, Infinity);
}

/**
 * Every index at which `value` occurs.
 *
 * @example
 * ```ts
 * indicesOf(["a", "b", "a"], "a"); // => [0, 2]
 * ```
 */
export function indicesOf<T>(items: Iterable<T>, value: NoInfer<T>): number[] {
  return writeIndices("indicesOf", items, (item) => sameValueZero(item, value), [] as number[]);
}

/**
 * The index of every element that passes `predicate`.
 *
 * @example
 * ```ts
 * findIndices([5, -1, 7], (n) => n > 0); // => [0, 2]
 * ```
 */
export function findIndices<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): number[] {
  return writeIndices("findIndices", items, predicate, [] as number[]);
}

/**
 * The index of the first element that is one of `values`, or -1. O(n + m).
 *
 * @example
 * ```ts
 * indexOfAny(["x", "b", "a"], ["a", "b"]); // => 1
 * ```
 */
export function indexOfAny<T>(items: Iterable<T>, values: Iterable<T>): number {
  return indexWhere("indexOfAny", items, oneOf("indexOfAny", values));
}

/**
 * The index of the last element that is one of `values`, or -1. O(n + m).
 *
 * @example
 * ```ts
 * lastIndexOfAny(["b", "a", "x"], ["a", "b"]); // => 1
 * ```
 */
export function lastIndexOfAny<T>(items: Iterable<T>, values: Iterable<T>): number {
  return Array.prototype.findLastIndex.call(toList("lastIndexOfAny", items), oneOf("lastIndexOfAny", values));
}

/**
 * Whether each of `values` occurs. Repeats do not count, and it stops reading once all are found. O(n + m).
 *
 * @example
 * ```ts
 * includesAll([1, 2, 3], [3, 1, 1]); // => true
 * ```
 */
export function includesAll<T>(items: Iterable<T>, values: Iterable<T>): boolean {
  checkIterable("includesAll", "items", items);
  const missing = new Set(checkIterable("includesAll", "values", values));
  const { size } = missing;
  return size === 0 || countUpTo("includesAll", items, (item) => missing.delete(item), size) === size;
}

/**
 * Whether any of `values` occurs. It stops reading at the first. O(n + m).
 *
 * @example
 * ```ts
 * includesAny([1, 2, 3], [9, 3]); // => true
 * ```
 */
export function includesAny<T>(items: Iterable<T>, values: Iterable<T>): boolean {
  return indexWhere("includesAny", items, oneOf("includesAny", values)) >= 0;
}

/**
 * Whether no element passes `predicate`. It stops reading at the first that does.
 *
 * @example
 * ```ts
 * none([1, 2], (n) => n < 0); // => true
 * ```
 */
export function none<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): boolean {
  return indexWhere("none", items, predicate) < 0;
}

/**
 * Whether one element passes `predicate`, and no more. It stops reading at the second.
 *
 * @example
 * ```ts
 * exactlyOne([1, 2, 3], (n) => n > 2); // => true
 * exactlyOne([1, 2, 3], (n) => n > 1); // => false
 * ```
 */
export function exactlyOne<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): boolean {
  return countUpTo("exactlyOne", items, predicate, 2) === 1;
}

/**
 * Whether no element, or no `key` of one, occurs twice. It stops reading at the first repeat.
 *
 * @example
 * ```ts
 * isUnique(["a", "A"]); // => true
 * isUnique(["a", "A"], (letter) => letter.toLowerCase()); // => false
 * ```
 */
export function isUnique<T>(items: Iterable<T>, key: (item: T, index: number) => unknown = (item) => item): boolean {
  const seen = new KeySet(checkScan("isUnique", items, key));
  return indexWhere("isUnique", items, (item, index) => !seen.add(key(item, index))) < 0;
}

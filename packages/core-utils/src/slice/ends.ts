import { checkIterable } from "../internal/checks.js";
import { checkCount, checkScan, isList, type List, sliceOf, toList } from "../iterables/input.js";

/**
 * The first element, or `fallback` if there is none. It reads one element.
 *
 * @example
 * ```ts
 * first(new Set(["a", "b"])); // => "a"
 * first([], "none"); // => "none"
 * ```
 */
export function first<T>(items: readonly [T, ...unknown[]]): T;
export function first<T>(items: Iterable<T>): T | undefined;
export function first<T, F>(items: Iterable<T>, fallback: F): T | F;
export function first(items: Iterable<unknown>, fallback?: unknown): unknown {
  for (const item of checkIterable("first", "items", items)) return item;
  return fallback;
}

/**
 * The last element, or `fallback` if there is none. O(1) on an array.
 *
 * @example
 * ```ts
 * last([1, 2, 3]); // => 3
 * last([], 0); // => 0
 * ```
 */
export function last<T>(items: readonly [...unknown[], T]): T;
export function last<T>(items: Iterable<T>): T | undefined;
export function last<T, F>(items: Iterable<T>, fallback: F): T | F;
export function last(items: Iterable<unknown>, fallback?: unknown): unknown {
  if (isList(items)) return items.length > 0 ? items[items.length - 1] : fallback;
  let latest = fallback;
  for (const item of checkIterable("last", "items", items)) latest = item;
  return latest;
}

/**
 * The first `count` elements. It reads no further, so the input may be endless.
 *
 * @throws RangeError if `count` is negative or fractional.
 * @example
 * ```ts
 * take([1, 2, 3], 2); // => [1, 2]
 * ```
 */
export function take<T>(items: Iterable<T>, count: number): T[] {
  checkCount("take", "count", count);
  return isList(items) ? sliceOf(items, 0, count) : [...lazyTake(checkIterable("take", "items", items), count)];
}

export function* lazyTake<T>(items: Iterable<T>, count: number): Generator<T> {
  if (count === 0) return;
  let taken = 0;
  for (const item of items) {
    yield item;
    if (++taken === count) return;
  }
}

/**
 * The last `count` elements.
 *
 * @throws RangeError if `count` is negative or fractional.
 * @example
 * ```ts
 * takeRight([1, 2, 3], 2); // => [2, 3]
 * ```
 */
export function takeRight<T>(items: Iterable<T>, count: number): T[] {
  checkCount("takeRight", "count", count);
  const list = toList("takeRight", items);
  return sliceOf(list, Math.max(list.length - count, 0));
}

/**
 * The elements before the first that fails `predicate`. It reads no further.
 *
 * @example
 * ```ts
 * takeWhile([1, 2, 9, 3], (n) => n < 5); // => [1, 2]
 * ```
 */
export function takeWhile<T, S extends T>(items: Iterable<T>, predicate: (item: T, index: number) => item is S): S[];
export function takeWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[];
export function takeWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[] {
  return [...lazyTakeWhile(checkScan("takeWhile", items, predicate), predicate)];
}

export function* lazyTakeWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): Generator<T> {
  let index = 0;
  for (const item of items) {
    if (!predicate(item, index++)) return;
    yield item;
  }
}

/**
 * The elements after the last that fails `predicate`.
 *
 * @example
 * ```ts
 * takeRightWhile([1, 9, 2, 3], (n) => n < 5); // => [2, 3]
 * ```
 */
export function takeRightWhile<T, S extends T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => item is S,
): S[];
export function takeRightWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[];
export function takeRightWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[] {
  const list = toList("takeRightWhile", checkScan("takeRightWhile", items, predicate));
  return sliceOf(list, startOfTail(list, predicate));
}

/**
 * All but the first `count` elements.
 *
 * @throws RangeError if `count` is negative or fractional.
 * @example
 * ```ts
 * drop([1, 2, 3], 2); // => [3]
 * ```
 */
export function drop<T>(items: Iterable<T>, count: number): T[] {
  checkCount("drop", "count", count);
  return sliceOf(toList("drop", items), count);
}

/**
 * All but the last `count` elements.
 *
 * @throws RangeError if `count` is negative or fractional.
 * @example
 * ```ts
 * dropRight([1, 2, 3], 2); // => [1]
 * ```
 */
export function dropRight<T>(items: Iterable<T>, count: number): T[] {
  checkCount("dropRight", "count", count);
  const list = toList("dropRight", items);
  return sliceOf(list, 0, Math.max(list.length - count, 0));
}

/**
 * The elements from the first that fails `predicate` onwards.
 *
 * @example
 * ```ts
 * dropWhile([1, 2, 9, 3], (n) => n < 5); // => [9, 3]
 * ```
 */
export function dropWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[] {
  const list = toList("dropWhile", checkScan("dropWhile", items, predicate));
  return sliceOf(list, endOfHead(list, predicate));
}

/**
 * The elements up to and including the last that fails `predicate`.
 *
 * @example
 * ```ts
 * dropRightWhile([1, 9, 2, 3], (n) => n < 5); // => [1, 9]
 * ```
 */
export function dropRightWhile<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[] {
  const list = toList("dropRightWhile", checkScan("dropRightWhile", items, predicate));
  return sliceOf(list, 0, startOfTail(list, predicate));
}

/** Where the leading elements that pass `predicate` end. */
export function endOfHead<T>(list: List<T>, predicate: (item: T, index: number) => unknown): number {
  let end = 0;
  while (end < list.length && predicate(list[end], end)) end++;
  return end;
}

/** Where the trailing elements that pass `predicate` start, at `floor` or later. */
export function startOfTail<T>(list: List<T>, predicate: (item: T, index: number) => unknown, floor = 0): number {
  let start = list.length;
  while (start > floor && predicate(list[start - 1], start - 1)) start--;
  return start;
}

import { badArgument, checkFunction, checkIterable } from "../internal/checks.js";
import { sameValueZero } from "../internal/same-value.js";
import { checkCount, checkLength, checkScan, copyOf } from "../iterables/input.js";
import { take } from "../slice/ends.js";

/**
 * The results of calling `make` with each index from 0 to `count - 1`.
 *
 * @throws RangeError if `count` is negative, fractional or over 100 million.
 * @example
 * ```ts
 * times(3, (index) => index * index); // => [0, 1, 4]
 * ```
 */
export function times<T>(count: number, make: (index: number) => T): T[] {
  checkLength("times", "count", count);
  checkFunction("times", "callback", make);
  const results: T[] = [];
  for (let index = 0; index < count; index++) results.push(make(index));
  return results;
}

/**
 * An array that holds the same `value` `count` times. For a fresh object in each place, use {@link times}.
 *
 * @throws RangeError if `count` is negative, fractional or over 100 million.
 * @example
 * ```ts
 * repeat("?", 3); // => ["?", "?", "?"]
 * ```
 */
export function repeat<T>(value: T, count: number): T[] {
  return new Array<T>(checkLength("repeat", "count", count)).fill(value);
}

/**
 * A copy with `next` in place of each `old`, or of the first `limit` of them.
 *
 * @example
 * ```ts
 * replace([1, 0, 0, 0], 0, 9, 2); // => [1, 9, 9, 0]
 * ```
 */
export function replace<T>(items: Iterable<T>, old: NoInfer<T>, next: T, limit = Infinity): T[] {
  let left = checkCount("replace", "limit", limit);
  const copy = copyOf("replace", items);
  for (let index = 0; index < copy.length && left > 0; index++) {
    if (!sameValueZero(copy[index], old)) continue;
    copy[index] = next;
    left--;
  }
  return copy;
}

/**
 * A copy with `values` before the element at `index`. A negative index counts from the end, and the length appends.
 *
 * @throws RangeError if `index` is outside the input.
 * @example
 * ```ts
 * insertAt(["a", "d"], 1, "b", "c"); // => ["a", "b", "c", "d"]
 * ```
 */
export function insertAt<T>(items: Iterable<T>, index: number, ...values: T[]): T[] {
  const copy = copyOf("insertAt", items);
  if (!Number.isInteger(index) || Math.abs(index) > copy.length) {
    throw badArgument("insertAt", "index", `an integer from ${-copy.length} to ${copy.length}`, index, "number");
  }
  const rest = copy.splice(index);
  return copy.concat(values, rest);
}

/**
 * A copy without the first occurrence of `value`.
 *
 * @example
 * ```ts
 * removeFirst([1, 2, 1], 1); // => [2, 1]
 * ```
 */
export function removeFirst<T>(items: Iterable<T>, value: NoInfer<T>): T[] {
  return removeFirstWhere(checkIterable("removeFirst", "items", items), (item) => sameValueZero(item, value));
}

/**
 * A copy without the first element that passes `predicate`.
 *
 * @example
 * ```ts
 * removeFirstWhere([1, 2, 3, 4], (n) => n % 2 === 0); // => [1, 3, 4]
 * ```
 */
export function removeFirstWhere<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[] {
  const copy = Array.from(checkScan("removeFirstWhere", items, predicate));
  const position = copy.findIndex((item, index) => predicate(item, index));
  if (position >= 0) copy.splice(position, 1);
  return copy;
}

/**
 * A copy of exactly `length` elements: cut short, or padded with `fill`.
 *
 * @throws RangeError if `length` is negative, fractional or over 100 million.
 * @example
 * ```ts
 * resize([1, 2], 4, 0); // => [1, 2, 0, 0]
 * resize([1, 2], 1); // => [1]
 * ```
 */
export function resize<T>(items: Iterable<T>, length: number): (T | undefined)[];
export function resize<T, F>(items: Iterable<T>, length: number, fill: F): (T | F)[];
export function resize(items: Iterable<unknown>, length: number, fill?: unknown): unknown[] {
  const copy = take(checkIterable("resize", "items", items), checkLength("resize", "length", length));
  while (copy.length < length) copy.push(fill);
  return copy;
}

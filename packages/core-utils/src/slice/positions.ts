import { checkOffset, clampOffset, sliceOf, textIfText, toList } from "../iterables/input.js";
import { writeAt } from "../iterables/writers.js";

/**
 * The elements at `indices`, in that order. A negative index counts from the end.
 *
 * @throws RangeError if an index has no element.
 * @example
 * ```ts
 * takeAt(["a", "b", "c"], [-1, 0, 0]); // => ["c", "a", "a"]
 * ```
 */
export function takeAt<T>(items: Iterable<T>, indices: Iterable<number>): T[] {
  return writeAt("takeAt", items, indices, [] as T[]);
}

/**
 * Up to `length` elements from `offset` on. A negative offset counts from the end, and a negative length stops that
 * many before the end. A string gives a string, and is counted in code points so that none is cut in half.
 *
 * @example
 * ```ts
 * sliceAt([1, 2, 3, 4, 5], -3, 2); // => [3, 4]
 * sliceAt("corbel", 1, -2); // => "orb"
 * ```
 */
export function sliceAt(text: string, offset: number, length?: number): string;
export function sliceAt<T>(items: Iterable<T>, offset: number, length?: number): T[];
export function sliceAt(items: Iterable<unknown>, offset: number, length = Infinity): string | unknown[] {
  checkOffset("sliceAt", "offset", offset);
  checkOffset("sliceAt", "length", length);
  const list = toList("sliceAt", items);
  const start = clampOffset(offset, list.length);
  return textIfText(items, sliceOf(list, start, length < 0 ? length : start + length));
}

/**
 * The elements before `index`, and the rest. A negative index counts from the end.
 *
 * @example
 * ```ts
 * splitAt([1, 2, 3], -1); // => [[1, 2], [3]]
 * ```
 */
export function splitAt<T>(items: Iterable<T>, index: number): [before: T[], rest: T[]] {
  checkOffset("splitAt", "index", index);
  const list = toList("splitAt", items);
  return [sliceOf(list, 0, index), sliceOf(list, index)];
}

import { checkIterable } from "../internal/checks.js";
import { isList, toList } from "../iterables/input.js";
import { checkElement, sumEach, sumList } from "./compensated.js";

/**
 * The sum, with rounding errors compensated; 0 for no numbers.
 *
 * @throws TypeError if an element is not a number.
 * @example
 * ```ts
 * sum([0.1, 0.2, 0.3]); // => 0.6
 * sum([1e100, 1, -1e100]); // => 1
 * ```
 */
export function sum(numbers: Iterable<number>): number {
  return isList(numbers) ? sumList("sum", numbers) : sumEach("sum", numbers, (value) => value);
}

/**
 * The compensated sum of a number from each element.
 *
 * @example
 * ```ts
 * sumBy(["a", "bcd"], (word) => word.length); // => 4
 * ```
 */
export function sumBy<T>(items: Iterable<T>, toNumber: (item: T, index: number) => number): number {
  return sumEach("sumBy", items, toNumber);
}

/**
 * The product; 1 for no numbers.
 *
 * @example
 * ```ts
 * product([2, 3, 4]); // => 24
 * ```
 */
export function product(numbers: Iterable<number>): number {
  let total = 1;
  for (const value of checkIterable("product", "items", numbers)) total *= checkElement("product", value);
  return total;
}

/**
 * The arithmetic mean, or `undefined` for no numbers. It is right even where the sum would overflow.
 *
 * @example
 * ```ts
 * mean([1, 2, 6]); // => 3
 * ```
 */
export function mean(numbers: readonly [number, ...number[]]): number;
export function mean(numbers: Iterable<number>): number | undefined;
export function mean(numbers: Iterable<number>): number | undefined {
  const list = toList("mean", numbers);
  if (list.length === 0) return undefined;
  const total = sumList("mean", list);
  return Number.isFinite(total) ? total / list.length : sumBy(list, (value) => value / list.length);
}

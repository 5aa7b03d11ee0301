import { checkIterable } from "../internal/checks.js";
import { KeySet } from "../iterables/key-set.js";
import type { Rejected, Truthy } from "../iterables/types.js";
import { writeDefined, writeWhere } from "../iterables/writers.js";

/**
 * The elements that fail `predicate`: the opposite of `filter`.
 *
 * @example
 * ```ts
 * reject([1, 2, 3, 4], (n) => n % 2 === 0); // => [1, 3]
 * ```
 */
export function reject<T, S extends T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => item is S,
): Rejected<T, S>[];
export function reject<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[];
export function reject<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown): T[] {
  return writeWhere("reject", items, predicate, false, [] as T[]);
}

/**
 * The truthy elements: it drops `undefined`, `null`, `false`, `0`, `0n`, `NaN` and `""`.
 *
 * @example
 * ```ts
 * compact([1, 0, null, "a", "", undefined]); // => [1, "a"]
 * ```
 */
export function compact<T>(items: Iterable<T>): Truthy<T>[] {
  return writeWhere("compact", items, Boolean, true, [] as T[]) as Truthy<T>[];
}

/**
 * Maps and filters in one pass: a result of `undefined` is dropped, and any other is kept.
 *
 * @example
 * ```ts
 * filterMap(["a=1", "b", "c="], (pair) => pair.split("=").at(1)); // => ["1", ""]
 * ```
 */
export function filterMap<T, R>(items: Iterable<T>, transform: (item: T, index: number) => R | undefined): R[] {
  return writeDefined("filterMap", items, transform, [] as R[]);
}

/**
 * The elements that are none of `values`. Unlike {@link difference}, it keeps repeats.
 *
 * @example
 * ```ts
 * without([1, 2, 1, 3, NaN], 2, NaN); // => [1, 1, 3]
 * ```
 */
export function without<T>(items: Iterable<T>, ...values: NoInfer<T>[]): T[] {
  const unwanted = KeySet.of(values);
  return writeWhere("without", items, (item) => unwanted.has(item), false, [] as T[]);
}

/**
 * One property of each element.
 *
 * @example
 * ```ts
 * pluck([{ id: 1 }, { id: 2 }], "id"); // => [1, 2]
 * ```
 */
export function pluck<T, K extends keyof T>(items: Iterable<T>, key: K): T[K][] {
  const values: T[K][] = [];
  for (const item of checkIterable("pluck", "items", items)) values.push(item[key]);
  return values;
}

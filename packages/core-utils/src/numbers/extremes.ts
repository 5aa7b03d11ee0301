import { checkFunction } from "../internal/checks.js";
import { checkScan } from "../iterables/input.js";
import { type Comparator, naturalOrder, type Orderable } from "../order/comparators.js";

function identity<T>(item: T): T {
  return item;
}

/** The first least and first greatest element. An end that is not `wanted` costs no comparisons, and means nothing. */
function extremes<T, K>(
  owner: string,
  wanted: "min" | "max" | "both",
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare: Comparator<K> = naturalOrder,
): [T, T] | undefined {
  checkFunction(owner, "compare", compare);
  let found: [T, T] | undefined;
  let lowest!: K;
  let highest!: K;
  let index = 0;
  for (const item of checkScan(owner, items, key)) {
    const rank = key(item, index++);
    if (found === undefined) {
      // A lone NaN is refused like one among many.
      if (compare === naturalOrder) naturalOrder(rank, rank);
      found = [item, item];
      lowest = highest = rank;
    } else if (wanted !== "max" && compare(rank, lowest) < 0) {
      found[0] = item;
      lowest = rank;
    } else if (wanted !== "min" && compare(rank, highest) > 0) {
      found[1] = item;
      highest = rank;
    }
  }
  return found;
}

/**
 * The least element, the first of any that tie, or `undefined` if there is none.
 *
 * @throws TypeError if there is no `compare` and {@link naturalOrder} refuses an element.
 * @example
 * ```ts
 * min([3, 1, 2]); // => 1
 * min(["a", "B"], (a, b) => a.localeCompare(b, "en")); // => "a"
 * ```
 */
export function min<T>(items: Iterable<T>, compare?: Comparator<T>): T | undefined {
  return extremes("min", "min", items, identity, compare)?.[0];
}

/**
 * The greatest element, the first of any that tie, or `undefined` if there is none.
 *
 * @throws TypeError if there is no `compare` and {@link naturalOrder} refuses an element.
 * @example
 * ```ts
 * max([new Date(1), new Date(5)]); // => new Date(5)
 * ```
 */
export function max<T>(items: Iterable<T>, compare?: Comparator<T>): T | undefined {
  return extremes("max", "max", items, identity, compare)?.[1];
}

/**
 * The least and the greatest element in one pass, or `undefined` if there is none.
 *
 * @throws TypeError if there is no `compare` and {@link naturalOrder} refuses an element.
 * @example
 * ```ts
 * minMax([3, 1, 2]); // => [1, 3]
 * ```
 */
export function minMax<T>(items: Iterable<T>, compare?: Comparator<T>): [min: T, max: T] | undefined {
  return extremes("minMax", "both", items, identity, compare);
}

/**
 * The first element with the least key, or `undefined` if there is none. Each key is computed once.
 *
 * @throws TypeError if there is no `compare` and {@link naturalOrder} refuses a key.
 * @example
 * ```ts
 * minBy(["ccc", "a", "b"], (word) => word.length); // => "a"
 * ```
 */
export function minBy<T>(items: Iterable<T>, key: (item: T, index: number) => Orderable): T | undefined;
export function minBy<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare: Comparator<K>,
): T | undefined;
export function minBy<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare?: Comparator<K>,
): T | undefined {
  return extremes("minBy", "min", items, key, compare)?.[0];
}

/**
 * The first element with the greatest key, or `undefined` if there is none. Each key is computed once.
 *
 * @throws TypeError if there is no `compare` and {@link naturalOrder} refuses a key.
 * @example
 * ```ts
 * maxBy(["a", "bb", "cc"], (word) => word.length); // => "bb"
 * ```
 */
export function maxBy<T>(items: Iterable<T>, key: (item: T, index: number) => Orderable): T | undefined;
export function maxBy<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare: Comparator<K>,
): T | undefined;
export function maxBy<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare?: Comparator<K>,
): T | undefined {
  return extremes("maxBy", "max", items, key, compare)?.[1];
}

/**
 * The elements with the least and the greatest key in one pass, or `undefined` if there is none.
 *
 * @throws TypeError if there is no `compare` and {@link naturalOrder} refuses a key.
 * @example
 * ```ts
 * minMaxBy(["bb", "ccc", "a"], (word) => word.length); // => ["a", "ccc"]
 * ```
 */
export function minMaxBy<T>(
  items: Iterable<T>,
  key: (item: T, index: number) => Orderable,
): [min: T, max: T] | undefined;
export function minMaxBy<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare: Comparator<K>,
): [min: T, max: T] | undefined;
export function minMaxBy<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  compare?: Comparator<K>,
): [min: T, max: T] | undefined {
  return extremes("minMaxBy", "both", items, key, compare);
}

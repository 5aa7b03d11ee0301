import { checkFunction } from "../internal/checks.js";
import { show } from "../internal/show.js";
import { checkIndexed } from "../iterables/input.js";

/** Negative when `a` comes first, positive when `b` does, and zero for a tie. */
export type Comparator<T> = (a: T, b: T) => number;

/** What {@link naturalOrder} can compare. */
export type Orderable = number | bigint | string | boolean | Date;

/**
 * The ascending order of numbers, bigints, strings (by UTF-16 code unit), booleans and Dates. Gives -1, 0 or 1. It is
 * the default comparator throughout Corbel.
 *
 * @throws TypeError on NaN, an invalid Date, values of two types, and anything else.
 * @example
 * ```ts
 * [10, 9, 1].sort(naturalOrder); // => [1, 9, 10]
 * naturalOrder(1, "2"); // throws TypeError
 * ```
 */
export function naturalOrder(a: unknown, b: unknown): number {
  // Each type has its own comparison, so that the engine compiles each for that type alone.
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a > b) return 1;
    if (a === b) return 0;
  } else if (typeof a === "string" && typeof b === "string") {
    return a < b ? -1 : a === b ? 0 : 1;
  }
  return compareRarerTypes(a, b);
}

function compareRarerTypes(a: unknown, b: unknown): number {
  if (a instanceof Date && b instanceof Date) {
    const gap = a.getTime() - b.getTime();
    if (!Number.isNaN(gap)) return Math.sign(gap);
  } else if ((typeof a === "bigint" && typeof b === "bigint") || (typeof a === "boolean" && typeof b === "boolean")) {
    return a < b ? -1 : a === b ? 0 : 1;
  }
  throw new TypeError(
    `naturalOrder: cannot compare ${showOperand(a)} with ${showOperand(b)}; ` +
      "pass a comparator, or two numbers (not NaN), bigints, strings, booleans or valid Dates",
  );
}

function showOperand(value: unknown): string {
  if (!(value instanceof Date)) return show(value);
  return Number.isNaN(value.getTime()) ? "an invalid Date" : "a Date";
}

/**
 * Descending order. Pass it as a comparator for the opposite of {@link naturalOrder}, or call it with a comparator to
 * get the opposite of that one.
 *
 * @example
 * ```ts
 * [1, 10, 9].sort(reverseOrder); // => [10, 9, 1]
 * ["a", "ccc", "bb"].sort(reverseOrder(byKey((word) => word.length))); // => ["ccc", "bb", "a"]
 * ```
 */
export function reverseOrder<T>(compare?: Comparator<T>): Comparator<T>;
export function reverseOrder(a: unknown, b: unknown): number;
export function reverseOrder(...args: unknown[]): number | Comparator<unknown> {
  if (args.length > 1) return naturalOrder(args[1], args[0]);
  const [compare = naturalOrder] = args as [Comparator<unknown>?];
  checkFunction("reverseOrder", "compare", compare);
  return (a, b) => compare(b, a);
}

/**
 * A comparator that orders by the natural order of a key. Later keys break ties.
 *
 * @example
 * ```ts
 * const files = [{ dir: "b", size: 1 }, { dir: "a", size: 2 }, { dir: "a", size: 9 }];
 * files.sort(byKey((file) => file.dir, (file) => -file.size));
 * files.map((file) => file.size); // => [9, 2, 1]
 * ```
 */
export function byKey<T>(key: (item: T) => Orderable, ...tieBreakers: ((item: T) => Orderable)[]): Comparator<T> {
  for (const each of [key, ...tieBreakers]) checkFunction("byKey", "key", each);
  if (tieBreakers.length === 0) return (a, b) => naturalOrder(key(a), key(b));
  const breakTie = byKey(tieBreakers[0], ...tieBreakers.slice(1));
  return (a, b) => naturalOrder(key(a), key(b)) || breakTie(a, b);
}

/**
 * Turns an `a < b` predicate into a comparator, which calls it once or twice.
 *
 * @example
 * ```ts
 * ["ccc", "a", "bb"].sort(fromLess((a, b) => a.length < b.length)); // => ["a", "bb", "ccc"]
 * ```
 */
export function fromLess<T>(less: (a: T, b: T) => boolean): Comparator<T> {
  checkFunction("fromLess", "less", less);
  return (a, b) => (less(a, b) ? -1 : less(b, a) ? 1 : 0);
}

/**
 * Compares two arrays element by element, as a dictionary orders words: a prefix comes first. Gives -1, 0 or 1.
 *
 * @example
 * ```ts
 * [[1, 10], [1, 2, 3], [1, 2]].sort(compareArrays); // => [[1, 2], [1, 2, 3], [1, 10]]
 * ```
 */
export function compareArrays<T>(a: ArrayLike<T>, b: ArrayLike<T>, compare: Comparator<T> = naturalOrder): number {
  const shared = Math.min(checkIndexed("compareArrays", "a", a).length, checkIndexed("compareArrays", "b", b).length);
  for (let index = 0; index < shared; index++) {
    const order = compare(a[index], b[index]);
    if (order < 0) return -1;
    if (order > 0) return 1;
  }
  return Math.sign(a.length - b.length);
}

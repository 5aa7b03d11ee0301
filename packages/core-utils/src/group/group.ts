import { lazyZip } from "../combine/zip.js";
import { badArgument, checkIterable } from "../internal/checks.js";
import { checkScan, toList } from "../iterables/input.js";

/** Integer keys below this also find their group in an array, which is faster than the Map and which V8 keeps flat. */
const SMALL_KEYS = 1024;

export function addGroups<T, K>(
  owner: string,
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  groups: Map<K, T[]>,
): Map<K, T[]> {
  const list = toList(owner, checkScan(owner, items, key));
  const byInteger: (T[] | undefined)[] = [];
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    const name = key(item, index);
    const isSmall = typeof name === "number" && (name & (SMALL_KEYS - 1)) === name;
    if (isSmall) byInteger[name] ??= groups.get(name);
    const group = isSmall ? byInteger[name] : groups.get(name);
    if (group === undefined) groups.set(name, [item]);
    else group.push(item);
  }
  return groups;
}

export function addCounts<T, K>(
  owner: string,
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  counts: Map<K, number>,
): Map<K, number> {
  let index = 0;
  for (const item of checkScan(owner, items, key)) {
    const name = key(item, index++);
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return counts;
}

/**
 * The elements under each key. Keys and elements keep their first-seen order.
 *
 * @example
 * ```ts
 * groupBy([1, 2, 3], (n) => (n % 2 ? "odd" : "even")); // => new Map([["odd", [1, 3]], ["even", [2]]])
 * ```
 */
export function groupBy<T, K>(items: Iterable<T>, key: (item: T, index: number) => K): Map<K, T[]> {
  return addGroups("groupBy", items, key, new Map());
}

/**
 * Each element under its key. Of several with one key, the last wins.
 *
 * @example
 * ```ts
 * keyBy(["ant", "bee", "ape"], (word) => word[0]); // => new Map([["a", "ape"], ["b", "bee"]])
 * ```
 */
export function keyBy<T, K>(items: Iterable<T>, key: (item: T, index: number) => K): Map<K, T> {
  return toMap(checkScan("keyBy", items, key), (item, index) => [key(item, index), item]);
}

/**
 * How many elements have each key.
 *
 * @example
 * ```ts
 * countBy(["ant", "bee", "ape"], (word) => word[0]); // => new Map([["a", 2], ["b", 1]])
 * ```
 */
export function countBy<T, K>(items: Iterable<T>, key: (item: T, index: number) => K): Map<K, number> {
  return addCounts("countBy", items, key, new Map());
}

/**
 * How many times each element occurs.
 *
 * @example
 * ```ts
 * frequencies(["valueOf", "x", "valueOf"]); // => new Map([["valueOf", 2], ["x", 1]])
 * ```
 */
export function frequencies<T>(items: Iterable<T>): Map<T, number> {
  return addCounts("frequencies", items, (item) => item, new Map());
}

/**
 * A Map of the `[key, value]` that `toEntry` makes of each element. Of several with one key, the last wins.
 *
 * @example
 * ```ts
 * toMap(["a", "bb"], (word) => [word, word.length]); // => new Map([["a", 1], ["bb", 2]])
 * ```
 */
export function toMap<T, K, V>(items: Iterable<T>, toEntry: (item: T, index: number) => readonly [K, V]): Map<K, V> {
  const map = new Map<K, V>();
  let index = 0;
  for (const item of checkScan("toMap", items, toEntry)) {
    const entry = toEntry(item, index++);
    if (!Array.isArray(entry)) throw badArgument("toMap", "each entry", "a [key, value] pair", entry);
    map.set(entry[0], entry[1]);
  }
  return map;
}

/**
 * A Map from each key to the value in the same position, as far as the shorter input goes.
 *
 * @example
 * ```ts
 * zipToMap(["a", "b"], [1, 2, 3]); // => new Map([["a", 1], ["b", 2]])
 * ```
 */
export function zipToMap<K, V>(keys: Iterable<K>, values: Iterable<V>): Map<K, V> {
  const inputs = [checkIterable("zipToMap", "keys", keys), checkIterable("zipToMap", "values", values)];
  return new Map(lazyZip(inputs) as Iterable<[K, V]>);
}

/**
 * The runs of consecutive integers in the input, ascending, each with both ends included. Order and repeats in the
 * input do not count. O(n log n).
 *
 * @throws RangeError if an element is not a safe integer.
 * @example
 * ```ts
 * consecutiveRanges([5, 1, 2, 3, 6]); // => [[1, 3], [5, 6]]
 * ```
 */
export function consecutiveRanges(integers: Iterable<number>): [first: number, last: number][] {
  const list = toList("consecutiveRanges", integers);
  for (const value of list) {
    if (!Number.isSafeInteger(value))
      throw badArgument("consecutiveRanges", "each element", "a safe integer", value, "number");
  }
  const ranges: [number, number][] = [];
  for (const value of new Float64Array(list).sort()) {
    const latest = ranges.at(-1);
    if (latest !== undefined && value <= latest[1] + 1) latest[1] = value;
    else ranges.push([value, value]);
  }
  return ranges;
}

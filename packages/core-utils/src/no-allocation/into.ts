import { addCounts, addGroups } from "../group/group.js";
import { badArgument } from "../internal/checks.js";
import { checkScan } from "../iterables/input.js";
import { checkWritable, put, truncate, type WritableList } from "../iterables/target.js";
import { writeAt, writeDefined, writeIndices, writeWhere } from "../iterables/writers.js";

function checkMap<K, V>(owner: string, target: Map<K, V>): Map<K, V> {
  if (typeof target?.get === "function" && typeof target.set === "function") return target;
  throw badArgument(owner, "target", "a Map", target);
}

/**
 * `map` into `target`, which it returns. An array's contents are replaced. A typed array is written from its start, and
 * the rest is left. The target may be the input itself.
 *
 * @throws RangeError if a typed array is too short.
 * @example
 * ```ts
 * mapInto([1, 2], (n) => n / 2, new Float64Array(2)); // => Float64Array.of(0.5, 1)
 * ```
 */
export function mapInto<T, R>(items: Iterable<T>, transform: (item: T, index: number) => R, target: R[]): R[];
export function mapInto<T, L extends WritableList<unknown>>(
  items: Iterable<T>,
  transform: (item: T, index: number) => L[number],
  target: L,
): L;
export function mapInto<T, L extends WritableList<unknown>>(
  items: Iterable<T>,
  transform: (item: T, index: number) => L[number],
  target: L,
): L {
  checkWritable("mapInto", "target", target);
  let index = 0;
  for (const item of checkScan("mapInto", items, transform)) put("mapInto", target, index, transform(item, index++));
  return Array.isArray(target) ? truncate(target, index) : target;
}

/**
 * `filter` into `target`. An array's contents are replaced, and it is returned. A typed array is written from its
 * start, and a view of the written part is returned.
 *
 * @throws RangeError if a typed array is too short.
 * @example
 * ```ts
 * const reused = [9, 9, 9];
 * filterInto([1, 2, 3], (n) => n > 1, reused);
 * reused; // => [2, 3]
 * ```
 */
export function filterInto<T, S extends T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => item is S,
  target: S[],
): S[];
export function filterInto<T>(items: Iterable<T>, predicate: (item: T, index: number) => unknown, target: T[]): T[];
export function filterInto<L extends WritableList<unknown>>(
  items: Iterable<L[number]>,
  predicate: (item: L[number], index: number) => unknown,
  target: L,
): L;
export function filterInto<T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  target: WritableList<T>,
): WritableList<T> {
  return writeWhere("filterInto", items, predicate, true, checkWritable("filterInto", "target", target));
}

/**
 * {@link filterMap} into `target`, which is treated as in {@link filterInto}.
 *
 * @example
 * ```ts
 * filterMapInto([1, -2, 3], (n) => (n > 0 ? n * 10 : undefined), new Int32Array(8)); // => Int32Array.of(10, 30)
 * ```
 */
export function filterMapInto<T, R>(
  items: Iterable<T>,
  transform: (item: T, index: number) => R | undefined,
  target: R[],
): R[];
export function filterMapInto<T, L extends WritableList<unknown>>(
  items: Iterable<T>,
  transform: (item: T, index: number) => L[number] | undefined,
  target: L,
): L;
export function filterMapInto<T, L extends WritableList<unknown>>(
  items: Iterable<T>,
  transform: (item: T, index: number) => L[number] | undefined,
  target: L,
): L {
  return writeDefined("filterMapInto", items, transform, checkWritable("filterMapInto", "target", target));
}

/**
 * {@link findIndices} into `target`, which is treated as in {@link filterInto}.
 *
 * @example
 * ```ts
 * findIndicesInto([5, -1, 7], (n) => n > 0, new Uint32Array(3)); // => Uint32Array.of(0, 2)
 * ```
 */
export function findIndicesInto<T>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  target: number[],
): number[];
export function findIndicesInto<T, L extends WritableList<number>>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  target: L,
): L;
export function findIndicesInto<T, L extends WritableList<number>>(
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  target: L,
): L {
  return writeIndices("findIndicesInto", items, predicate, checkWritable("findIndicesInto", "target", target));
}

/**
 * {@link takeAt} into `target`, which is treated as in {@link mapInto} but must not be the input.
 *
 * @example
 * ```ts
 * takeAtInto([10, 20, 30], [2, 0], new Uint8Array(2)); // => Uint8Array.of(30, 10)
 * ```
 */
export function takeAtInto<T>(items: Iterable<T>, indices: Iterable<number>, target: T[]): T[];
export function takeAtInto<L extends WritableList<unknown>>(
  items: Iterable<L[number]>,
  indices: Iterable<number>,
  target: L,
): L;
export function takeAtInto<L extends WritableList<unknown>>(
  items: Iterable<L[number]>,
  indices: Iterable<number>,
  target: L,
): L {
  if (items === checkWritable("takeAtInto", "target", target)) {
    throw new TypeError("takeAtInto: target must not be the input, which it would overwrite while reading");
  }
  writeAt("takeAtInto", items, indices, target);
  return target;
}

/**
 * {@link groupBy} that adds to the groups already in `target`, and returns it.
 *
 * @example
 * ```ts
 * const byLength = groupBy(["a"], (word) => word.length);
 * groupByInto(["b", "cc"], (word) => word.length, byLength); // => new Map([[1, ["a", "b"]], [2, ["cc"]]])
 * ```
 */
export function groupByInto<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  target: Map<K, T[]>,
): Map<K, T[]> {
  return addGroups("groupByInto", items, key, checkMap("groupByInto", target));
}

/**
 * {@link countBy} that adds to the counts already in `target`, and returns it.
 *
 * @example
 * ```ts
 * countByInto(["a", "b"], (word) => word, new Map([["a", 5]])); // => new Map([["a", 6], ["b", 1]])
 * ```
 */
export function countByInto<T, K>(
  items: Iterable<T>,
  key: (item: T, index: number) => K,
  target: Map<K, number>,
): Map<K, number> {
  return addCounts("countByInto", items, key, checkMap("countByInto", target));
}

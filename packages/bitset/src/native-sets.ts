/** Set algebra for native Sets, which Node 20 lacks. Only `addAll` and `deleteAll` change an argument. */
import { badArgument, checkIterable } from "@corbel/core-utils/internal";

/**
 * A new Set of the values in any of `sets`, in the order they are first seen. Linear in their total size.
 *
 * @example
 * ```ts
 * setUnion(new Set([1, 2]), new Set([2, 3])); // => new Set([1, 2, 3])
 * ```
 */
export function setUnion<T>(...sets: Iterable<T>[]): Set<T> {
  const result = new Set<T>();
  for (const set of sets) for (const value of checkIterable("setUnion", "each set", set)) result.add(value);
  return result;
}

/** A new Set of the values in all of the sets, in the order of the smallest. Linear in its size, for each set. */
export function setIntersection<T>(first: ReadonlySet<T>, ...others: ReadonlySet<unknown>[]): Set<T> {
  const sets = [first, ...others].map((set) => checkSet("setIntersection", set));
  const [smallest, ...rest] = sets.sort((a, b) => a.size - b.size);
  const result = new Set<T>();
  for (const value of smallest) if (rest.every((set) => set.has(value))) result.add(value as T);
  return result;
}

/** A new Set of the values of `first` that are in none of `others`, in order. Linear in its size, for each set. */
export function setDifference<T>(first: ReadonlySet<T>, ...others: ReadonlySet<unknown>[]): Set<T> {
  checkSet("setDifference", first);
  for (const set of others) checkKeyed("setDifference", set);
  const result = new Set<T>();
  for (const value of first) if (!others.some((set) => set.has(value))) result.add(value);
  return result;
}

/** A new Set of the values in exactly one of the two: those of `a`, then those of `b`. Linear in their total size. */
export function setSymmetricDifference<A, B>(a: ReadonlySet<A>, b: ReadonlySet<B>): Set<A | B> {
  const left = checkSet("setSymmetricDifference", a);
  const result: Set<A | B> = setDifference(a, checkSet("setSymmetricDifference", b));
  for (const value of b) if (!left.has(value)) result.add(value);
  return result;
}

/** Whether `superset` has every value of `subset`. Linear in the size of `subset` at most. */
export function isSubset(subset: ReadonlySet<unknown>, superset: ReadonlySet<unknown>): boolean {
  if (checkSet("isSubset", subset).size > checkKeyed("isSubset", superset).size) return false;
  for (const value of subset) if (!superset.has(value)) return false;
  return true;
}

/** Whether the two have a value in common. Linear in the smaller size at most. */
export function overlaps(a: ReadonlySet<unknown>, b: ReadonlySet<unknown>): boolean {
  const [smaller, larger] = checkSet("overlaps", a).size <= checkSet("overlaps", b).size ? [a, b] : [b, a];
  for (const value of smaller) if (larger.has(value)) return true;
  return false;
}

/** Adds `values` to `target`, and returns it. Linear in their number. */
export function addAll<T>(target: Set<T>, values: Iterable<NoInfer<T>>): Set<T> {
  checkSet("addAll", target);
  for (const value of checkIterable("addAll", "values", values)) target.add(value);
  return target;
}

/** Removes `values` from `target`, and returns it. Linear in their number. */
export function deleteAll<T>(target: Set<T>, values: Iterable<NoInfer<T>>): Set<T> {
  checkKeyed("deleteAll", target);
  for (const value of checkIterable("deleteAll", "values", values)) target.delete(value);
  return target;
}

/** For a set that may be looped over. */
function checkSet(owner: string, set: ReadonlySet<unknown>): ReadonlySet<unknown> {
  if (isMap(checkKeyed(owner, set))) throw badArgument(owner, "each set", "a Set", set);
  return set;
}

/**
 * For a set that is only asked about values, so that a map answers rightly for its keys. It goes by shape, so that Sets
 * from another realm and the sets of other libraries pass.
 */
function checkKeyed(owner: string, set: ReadonlySet<unknown>): ReadonlySet<unknown> {
  if (typeof set?.has === "function" && typeof set.size === "number") return set;
  throw badArgument(owner, "each set", "a Set", set);
}

/** A map has `size` and `has` too, but yields pairs. `get` alone does not show one, as some libraries' sets have it. */
function isMap(collection: object): boolean {
  const map = collection as Partial<Map<unknown, unknown>>;
  if (typeof map.get !== "function") return false;
  return typeof map.set === "function" || map[Symbol.iterator] === map.entries;
}

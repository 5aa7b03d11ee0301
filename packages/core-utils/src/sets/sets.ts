import { frequencies } from "../group/group.js";
import { checkFunction, checkIterable } from "../internal/checks.js";
import { checkScan, toList } from "../iterables/input.js";
import { KeySet, suitsNativeSet } from "../iterables/key-set.js";
import type { ElementOf } from "../iterables/types.js";

/** Adds to `result` the elements that `seen` does not have yet. */
function pushNew<T>(result: T[], items: Iterable<T>, seen: KeySet<unknown>): T[] {
  for (const item of items) if (seen.add(item)) result.push(item);
  return result;
}

function whereKeyIsNew<T>(items: Iterable<T>, key: (item: T, index: number) => unknown, seen: KeySet<unknown>): T[] {
  const result: T[] = [];
  let index = 0;
  for (const item of items) if (seen.add(key(item, index++))) result.push(item);
  return result;
}

/** Adds the key of each element to `keys`. */
export function keysOf<T>(
  items: Iterable<T>,
  key: (item: T, index: number) => unknown,
  keys: KeySet<unknown>,
): KeySet<unknown> {
  let index = 0;
  for (const item of items) keys.add(key(item, index++));
  return keys;
}

export function checkInputs(owner: string, inputs: Iterable<unknown>[]): void {
  for (const input of inputs) checkIterable(owner, "each input", input);
}

/** The values that are in any of `inputs`, in a set with room for `later` too. */
export function inAny(inputs: Iterable<unknown>[], later: Iterable<unknown>): KeySet<unknown> {
  const set = KeySet.of(inputs[0] ?? [], later);
  for (const input of inputs.slice(1)) for (const value of input) set.add(value);
  return set;
}

/** The values that are in all of `inputs`, of which there is at least one. */
export function inAll(inputs: Iterable<unknown>[]): KeySet<unknown> {
  let set = KeySet.of(inputs[0]);
  for (const input of inputs.slice(1)) set = KeySet.of(takeOut(input, set));
  return set;
}

/** The elements that `set` has, each once, since finding one removes it. */
function takeOut<T>(items: Iterable<T>, set: KeySet<unknown>): T[] {
  const result: T[] = [];
  for (const item of items) if (set.delete(item)) result.push(item);
  return result;
}

/**
 * Each distinct element once, in first-seen order. Elements compare as in a `Set`.
 *
 * @example
 * ```ts
 * unique([2, 1, 2, NaN, NaN]); // => [2, 1, NaN]
 * ```
 */
export function unique<T>(items: Iterable<T>): T[] {
  checkIterable("unique", "items", items);
  return suitsNativeSet(items) ? [...new Set(items)] : pushNew([], items, new KeySet(items));
}

/**
 * The first element for each distinct key.
 *
 * @example
 * ```ts
 * uniqueBy(["ant", "bee", "ape"], (word) => word[0]); // => ["ant", "bee"]
 * ```
 */
export function uniqueBy<T>(items: Iterable<T>, key: (item: T, index: number) => unknown): T[] {
  return whereKeyIsNew(items, key, new KeySet(checkScan("uniqueBy", items, key)));
}

/**
 * The elements that occur more than once, each once, in first-seen order.
 *
 * @example
 * ```ts
 * duplicates([1, 2, 2, 3, 1, 1]); // => [1, 2]
 * ```
 */
export function duplicates<T>(items: Iterable<T>): T[] {
  const repeated: T[] = [];
  for (const [item, times] of frequencies(checkIterable("duplicates", "items", items))) {
    if (times > 1) repeated.push(item);
  }
  return repeated;
}

/**
 * The distinct elements of all the inputs, in first-seen order.
 *
 * @example
 * ```ts
 * union([2, 1], new Set([1, 3]), [4, 2]); // => [2, 1, 3, 4]
 * ```
 */
export function union<Inputs extends Iterable<unknown>[]>(...inputs: Inputs): ElementOf<Inputs[number]>[];
export function union(...inputs: Iterable<unknown>[]): unknown[] {
  checkInputs("union", inputs);
  const seen = new KeySet(inputs[0], inputs[1]);
  return inputs.reduce<unknown[]>((result, input) => pushNew(result, input, seen), []);
}

/**
 * The distinct elements of the first input that are in every other, in its order.
 *
 * @example
 * ```ts
 * intersection([3, 1, 2, 1], [1, 2, 3], [1, 3]); // => [3, 1]
 * ```
 */
export function intersection<T>(items: Iterable<T>, ...others: Iterable<T>[]): T[] {
  checkInputs("intersection", [items, ...others]);
  return others.length === 0 ? unique(items) : takeOut(items, inAll(others));
}

/**
 * The first element for each key that also occurs in `other`, whose elements may be of another type.
 *
 * @example
 * ```ts
 * intersectionBy([{ id: 1 }, { id: 2 }], [{ id: 2, paid: true }], (order) => order.id); // => [{ id: 2 }]
 * ```
 */
export function intersectionBy<T, U>(
  items: Iterable<T>,
  other: Iterable<U>,
  key: (item: T | U, index: number) => unknown,
): T[] {
  checkInputs("intersectionBy", [items, other]);
  const wanted = keysOf(other, checkFunction("intersectionBy", "callback", key), new KeySet(other));
  const result: T[] = [];
  let index = 0;
  for (const item of items) if (wanted.delete(key(item, index++))) result.push(item);
  return result;
}

/**
 * The distinct elements of the first input that are in no other, in its order. {@link without} keeps repeats.
 *
 * @example
 * ```ts
 * difference([1, 2, 1, 3, 4], [2], [4]); // => [1, 3]
 * ```
 */
export function difference<T>(items: Iterable<T>, ...others: Iterable<T>[]): T[] {
  checkInputs("difference", [items, ...others]);
  return pushNew([], items, inAny(others, items));
}

/**
 * The first element for each key that does not occur in `other`, whose elements may be of another type.
 *
 * @example
 * ```ts
 * differenceBy([{ id: 1 }, { id: 2 }], [{ id: 2, paid: true }], (order) => order.id); // => [{ id: 1 }]
 * ```
 */
export function differenceBy<T, U>(
  items: Iterable<T>,
  other: Iterable<U>,
  key: (item: T | U, index: number) => unknown,
): T[] {
  checkInputs("differenceBy", [items, other]);
  checkFunction("differenceBy", "callback", key);
  return whereKeyIsNew(items, key, keysOf(other, key, new KeySet(items, other)));
}

/**
 * What `after` has more of than `before`, and what it has less of. Repeats count, and order does not.
 *
 * @example
 * ```ts
 * diff(["a", "a", "b"], ["b", "a", "c"]); // => { added: ["c"], removed: ["a"] }
 * ```
 */
export function diff<T>(before: Iterable<T>, after: Iterable<T>): { added: T[]; removed: T[] } {
  const old = toList("diff", before, "before");
  const next = toList("diff", after, "after");
  return { added: surplus(next, old), removed: surplus(old, next) };
}

/** The elements left when each of `other` cancels the earliest that equals it. */
function surplus<T>(items: Iterable<T>, other: Iterable<T>): T[] {
  const unmatched = frequencies(other);
  const result: T[] = [];
  for (const item of items) {
    const times = unmatched.get(item);
    if (times) unmatched.set(item, times - 1);
    else result.push(item);
  }
  return result;
}

import { frequencies } from "../group/group.js";
import { checkFunction, checkIterable } from "../internal/checks.js";
import { checkScan, toList } from "../iterables/input.js";
import { KeySet, suitsNativeSet } from "../iterables/key-set.js";
import type { ElementOf } from "../iterables/types.js";
import { writeWhere } from "../iterables/writers.js";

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
 * The elements that occur more than once, each with the index at which it first does, in that order.
 *
 * @example
 * ```ts
 * duplicatesWithIndex(["a", "b", "c", "c", "a"]); // => new Map([["a", 0], ["c", 2]])
 * ```
 */
export function duplicatesWithIndex<T>(items: Iterable<T>): Map<T, number> {
  const firsts = new Map<T, number>();
  const repeated = new KeySet<T>();
  let index = 0;
  for (const item of checkIterable("duplicatesWithIndex", "items", items)) {
    if (firsts.has(item)) repeated.add(item);
    else firsts.set(item, index);
    index++;
  }
  const result = new Map<T, number>();
  for (const [item, first] of firsts) if (repeated.has(item)) result.set(item, first);
  return result;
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
 * The first element for each key that also occurs in every other input. Their elements may be of other types. The key
 * comes last.
 *
 * @example
 * ```ts
 * intersectionBy([{ id: 1 }, { id: 2 }], [{ id: 2, paid: true }], (order) => order.id); // => [{ id: 2 }]
 * intersectionBy([1.1, 2.1, 3.1], [2.2, 3.2], [3.3, 4.3], Math.floor); // => [3.1]
 * ```
 */
export function intersectionBy<T, U>(
  items: Iterable<T>,
  other: Iterable<U>,
  key: (item: T | U, index: number) => unknown,
): T[];
export function intersectionBy<T, Others extends Iterable<unknown>[]>(
  items: Iterable<T>,
  ...othersAndKey: [...others: Others, key: (item: T | ElementOf<Others[number]>, index: number) => unknown]
): T[];
export function intersectionBy<T>(items: Iterable<T>, ...othersAndKey: unknown[]): T[] {
  checkIterable("intersectionBy", "each input", items);
  const passes = intersectionTest("intersectionBy", othersAndKey)();
  const result: T[] = [];
  let index = 0;
  for (const item of items) if (passes(item, index++)) result.push(item);
  return result;
}

type Key = (item: unknown, index: number) => unknown;

/** Checks the later arguments of an `intersectionBy`. Each call of the result reads the inputs, and gives a new filter. */
export function intersectionTest(owner: string, othersAndKey: unknown[]): () => Key {
  // Whatever follows the key is ignored, as an extra argument is anywhere.
  const keyAt = othersAndKey.findIndex((each) => typeof each === "function" && !(Symbol.iterator in each));
  const others = othersAndKey.slice(0, keyAt) as Iterable<unknown>[];
  checkInputs(owner, others);
  const key = checkFunction(owner, "callback", othersAndKey.at(keyAt) as Key);
  return () => {
    if (others.length === 0) {
      const seen = new KeySet();
      return (item, index) => seen.add(key(item, index));
    }
    const keys = others.length === 1 ? undefined : others.map((other) => Array.from(other, key));
    const wanted = keys === undefined ? keysOf(others[0], key, new KeySet(others[0])) : inAll(keys);
    return (item, index) => wanted.delete(key(item, index));
  };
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
 * The elements that are not the `same` as any in `other`, in O(n × m). Unlike {@link difference} it keeps repeats, since
 * `same` is asked only about an element of each input. Where a key will do, {@link differenceBy} is far quicker.
 *
 * @example
 * ```ts
 * differenceWith([{ x: 1 }, { x: 2 }], [{ x: 2 }], equals); // => [{ x: 1 }]
 * ```
 */
export function differenceWith<T, U>(
  items: Iterable<T>,
  other: Iterable<U>,
  same: (item: T, other: U) => unknown,
): T[] {
  checkScan("differenceWith", items, same);
  const unwanted = Array.from(checkIterable("differenceWith", "other", other));
  return writeWhere("differenceWith", items, (item) => unwanted.some((each) => same(item, each)), false, [] as T[]);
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

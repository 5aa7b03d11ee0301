import { badArgument, checkFunction, checkIterable } from "../internal/checks.js";
import { KeySet } from "../iterables/key-set.js";
import type { Rejected } from "../iterables/types.js";
import { unique } from "../sets/sets.js";
import { buildLike, entriesOf, isMapLike, type StringKey, type ValueOf } from "./entries.js";

type EntryTest = (value: never, key: never) => unknown;

function checkKeys(owner: string, keys: Iterable<unknown>): Iterable<unknown> {
  // One key in place of a list would be taken for its letters.
  if (typeof keys === "string") throw badArgument(owner, "keys", "a list of keys", keys);
  return checkIterable(owner, "keys", keys);
}

/** `Object.prototype`, from any realm. */
function isBuiltinRoot(prototype: object): boolean {
  return Object.getPrototypeOf(prototype) === null && Object.hasOwn(prototype, "isPrototypeOf");
}

/** Like `key in source`, but without what every object inherits, since the key may be a client's text. */
function hasMember(source: object, key: PropertyKey): boolean {
  if (Object.hasOwn(source, key)) return true;
  if (key === "constructor") return false;
  let prototype: object | null = Object.getPrototypeOf(source);
  while (prototype !== null && !Object.hasOwn(prototype, key)) prototype = Object.getPrototypeOf(prototype);
  return prototype !== null && !isBuiltinRoot(prototype);
}

/**
 * A copy with only `keys`, in that order. Inherited members count, such as a class's getters, but not those that every
 * object has, such as `constructor` and `toString`. A key that the source lacks is left out.
 *
 * @example
 * ```ts
 * pick({ id: 1, name: "a", secret: "b" }, ["id", "name"]); // => { id: 1, name: "a" }
 * pick(new Map([[1, "a"], [2, "b"]]), [2, 3]); // => new Map([[2, "b"]])
 * ```
 */
export function pick<K, V>(source: ReadonlyMap<K, V>, keys: Iterable<NoInfer<K>>): Map<K, V>;
export function pick<T extends object, K extends keyof T>(
  source: T,
  keys: Iterable<K>,
): T extends unknown ? Pick<T, K> : never;
export function pick(source: object, keys: Iterable<unknown>): object {
  return buildLike("pick", source, (set) => {
    for (const key of checkKeys("pick", keys)) {
      if (!isMapLike(source)) {
        if (hasMember(source, key as PropertyKey)) set(key, source[key as never]);
      } else if (source.has(key)) {
        set(key, source.get(key));
      }
    }
  });
}

/**
 * A copy without `keys`. Like a spread, it has only the source's own properties: use {@link pick} for a class's getters.
 *
 * @example
 * ```ts
 * omit({ id: 1, secret: "b" }, ["secret"]); // => { id: 1 }
 * ```
 */
export function omit<K, V>(source: ReadonlyMap<K, V>, keys: Iterable<NoInfer<K>>): Map<K, V>;
export function omit<T extends object, K extends keyof T>(
  source: T,
  keys: Iterable<K>,
): T extends unknown ? Omit<T, K> : never;
export function omit(source: object, keys: Iterable<unknown>): object {
  return buildLike("omit", source, (set) => {
    const toKey = (key: unknown): unknown => (typeof key === "number" && !isMapLike(source) ? String(key) : key);
    const unwanted = new Set(Array.from(checkKeys("omit", keys), toKey));
    for (const [key, value] of entriesOf("omit", source, true)) if (!unwanted.has(key)) set(key, value);
  });
}

function entriesWhere(owner: string, source: object, predicate: EntryTest, wanted: boolean): object {
  checkFunction(owner, "callback", predicate);
  return buildLike(owner, source, (set) => {
    for (const [key, value] of entriesOf(owner, source)) {
      if (Boolean(predicate(value as never, key as never)) === wanted) set(key, value);
    }
  });
}

/**
 * A copy with the entries that pass `predicate`.
 *
 * @example
 * ```ts
 * pickBy({ a: 1, b: 2 }, (value) => value > 1); // => { b: 2 }
 * ```
 */
export function pickBy<K, V, S extends V>(
  source: ReadonlyMap<K, V>,
  predicate: (value: V, key: K) => value is S,
): Map<K, S>;
export function pickBy<K, V>(source: ReadonlyMap<K, V>, predicate: (value: V, key: K) => unknown): Map<K, V>;
export function pickBy<T extends object, S extends ValueOf<T>>(
  source: T,
  predicate: (value: ValueOf<T>, key: StringKey<T>) => value is S,
): { [K in keyof T]?: T[K] & S };
export function pickBy<T extends object>(
  source: T,
  predicate: (value: ValueOf<T>, key: StringKey<T>) => unknown,
): string extends keyof T ? T : Partial<T>;
export function pickBy(source: object, predicate: EntryTest): object {
  return entriesWhere("pickBy", source, predicate, true);
}

/**
 * A copy without the entries that pass `predicate`.
 *
 * @example
 * ```ts
 * omitBy({ a: 1, b: null }, (value) => value === null); // => { a: 1 }
 * ```
 */
export function omitBy<K, V, S extends V>(
  source: ReadonlyMap<K, V>,
  predicate: (value: V, key: K) => value is S,
): Map<K, Rejected<V, S>>;
export function omitBy<K, V>(source: ReadonlyMap<K, V>, predicate: (value: V, key: K) => unknown): Map<K, V>;
export function omitBy<T extends object, S extends ValueOf<T>>(
  source: T,
  predicate: (value: ValueOf<T>, key: StringKey<T>) => value is S,
): { [K in keyof T]?: Exclude<T[K], S> };
export function omitBy<T extends object>(
  source: T,
  predicate: (value: ValueOf<T>, key: StringKey<T>) => unknown,
): string extends keyof T ? T : Partial<T>;
export function omitBy(source: object, predicate: EntryTest): object {
  return entriesWhere("omitBy", source, predicate, false);
}

/**
 * The key of the first entry that passes `predicate`, or `undefined`.
 *
 * @example
 * ```ts
 * findKey({ a: 1, b: 2 }, (value) => value > 1); // => "b"
 * ```
 */
export function findKey<K, V>(source: ReadonlyMap<K, V>, predicate: (value: V, key: K) => unknown): K | undefined;
export function findKey<T extends object>(
  source: T,
  predicate: (value: ValueOf<T>, key: StringKey<T>) => unknown,
): StringKey<T> | undefined;
export function findKey(source: object, predicate: EntryTest): unknown {
  checkFunction("findKey", "callback", predicate);
  for (const [key, value] of entriesOf("findKey", source)) if (predicate(value as never, key as never)) return key;
  return undefined;
}

/**
 * An array of the distinct values, in first-seen order.
 *
 * @example
 * ```ts
 * uniqueValues({ a: 1, b: 2, c: 1 }); // => [1, 2]
 * ```
 */
export function uniqueValues<V>(source: ReadonlyMap<unknown, V>): V[];
export function uniqueValues<T extends object>(source: T): ValueOf<T>[];
export function uniqueValues(source: object): unknown[] {
  return unique(Array.from(entriesOf("uniqueValues", source), ([, value]) => value));
}

/**
 * A copy with the first entry for each distinct value.
 *
 * @example
 * ```ts
 * uniqueByValue({ a: 1, b: 2, c: 1 }); // => { a: 1, b: 2 }
 * ```
 */
export function uniqueByValue<K, V>(source: ReadonlyMap<K, V>): Map<K, V>;
export function uniqueByValue<T extends object>(source: T): string extends keyof T ? T : Partial<T>;
export function uniqueByValue(source: object): object {
  const seen = new KeySet();
  return entriesWhere("uniqueByValue", source, (value) => seen.add(value), true);
}

import { countBy, frequencies, groupBy, keyBy, toMap } from "../group/group.js";
import { checkFunction } from "../internal/checks.js";
import { Opaque } from "../internal/opaque.js";
import { sameValueZero } from "../internal/same-value.js";
import { checkOffset } from "../iterables/input.js";
import type { Rejected } from "../iterables/types.js";
import { max, maxBy, min, minBy, minMax, minMaxBy } from "../numbers/extremes.js";
import { median } from "../numbers/quantile.js";
import { mean, product, sum, sumBy } from "../numbers/sums.js";
import type { Comparator, Orderable } from "../order/comparators.js";
import { count, countWhere, indexWhere, none } from "../search/search.js";
import { first, last } from "../slice/ends.js";
import { partition } from "../split/split.js";

export type Callback<T, R = unknown> = (item: T, index: number) => R;
export type Guard<T, S extends T> = (item: T, index: number) => item is S;

/** The methods that end a chain: each reads it and gives a result. */
export abstract class ChainResults<T> extends Opaque implements Iterable<T> {
  abstract [Symbol.iterator](): Iterator<T>;

  abstract toArray(): T[];

  /** A Set of the elements. */
  toSet(): Set<T> {
    return new Set(this);
  }

  /** A Map of the elements, which are `[key, value]` pairs, or of the pairs that `toEntry` makes of them. */
  toMap<K, V>(this: Iterable<readonly [K, V]>): Map<K, V>;
  toMap<K, V>(toEntry: Callback<T, readonly [K, V]>): Map<K, V>;
  toMap<K, V>(toEntry: Callback<T, readonly [K, V]> = (item) => item as [K, V]): Map<K, V> {
    return toMap(this, toEntry);
  }

  /** The elements under each key. */
  groupBy<K>(key: Callback<T, K>): Map<K, T[]> {
    return groupBy(this, key);
  }

  /** The last element under each key. */
  keyBy<K>(key: Callback<T, K>): Map<K, T> {
    return keyBy(this, key);
  }

  /** How many elements have each key. */
  countBy<K>(key: Callback<T, K>): Map<K, number> {
    return countBy(this, key);
  }

  /** How many times each element occurs. */
  frequencies(): Map<T, number> {
    return frequencies(this);
  }

  /** The elements that pass `predicate`, and those that fail it. */
  partition<S extends T>(predicate: Guard<T, S>): [passed: S[], failed: Rejected<T, S>[]];
  partition(predicate: Callback<T>): [passed: T[], failed: T[]];
  partition(predicate: Callback<T>): [unknown[], unknown[]] {
    return partition(this, predicate);
  }

  /** As `Array.prototype.reduce`. It throws a TypeError if there are no elements and no `initial`. */
  reduce(combine: (total: T, item: T, index: number) => T): T;
  reduce<R>(combine: (total: R, item: T, index: number) => R, initial: R): R;
  reduce(combine: (total: never, item: T, index: number) => unknown, ...initial: unknown[]): unknown {
    checkFunction("chain.reduce", "callback", combine);
    let [total] = initial;
    let started = initial.length > 0;
    this.forEach((item, index) => {
      total = started ? combine(total as never, item, index) : item;
      started = true;
    });
    if (started) return total;
    throw new TypeError("chain.reduce: the chain must not be empty unless initial is given");
  }

  /** As `Array.prototype.reduceRight`. It reads all the elements first, and throws a TypeError as `reduce` does. */
  reduceRight(combine: (total: T, item: T, index: number) => T): T;
  reduceRight<R>(combine: (total: R, item: T, index: number) => R, initial: R): R;
  reduceRight(combine: (total: never, item: T, index: number) => unknown, ...initial: unknown[]): unknown {
    checkFunction("chain.reduceRight", "callback", combine);
    const items = this.toArray();
    if (items.length === 0 && initial.length === 0) {
      throw new TypeError("chain.reduceRight: the chain must not be empty unless initial is given");
    }
    const start = initial.length > 0 ? initial[0] : items.pop();
    return items.reduceRight((total, item, index) => combine(total as never, item, index), start);
  }

  /** Calls `visit` on each element. */
  forEach(visit: Callback<T>): void {
    checkFunction("chain.forEach", "callback", visit);
    let index = 0;
    for (const item of this) visit(item, index++);
  }

  /** The first element that passes `predicate`, or `undefined`. */
  find<S extends T>(predicate: Guard<T, S>): S | undefined;
  find(predicate: Callback<T>): T | undefined;
  find(predicate: Callback<T>): T | undefined {
    checkFunction("chain.find", "callback", predicate);
    let index = 0;
    for (const item of this) if (predicate(item, index++)) return item;
    return undefined;
  }

  /** The last element that passes `predicate`, or `undefined`. */
  findLast<S extends T>(predicate: Guard<T, S>): S | undefined;
  findLast(predicate: Callback<T>): T | undefined;
  findLast(predicate: Callback<T>): T | undefined {
    checkFunction("chain.findLast", "callback", predicate);
    return this.toArray().findLast((item, index) => predicate(item, index));
  }

  /** The index of the first element that passes `predicate`, or -1. */
  findIndex(predicate: Callback<T>): number {
    return indexWhere("chain.findIndex", this, predicate);
  }

  /** The index of the last element that passes `predicate`, or -1. */
  findLastIndex(predicate: Callback<T>): number {
    checkFunction("chain.findLastIndex", "callback", predicate);
    return this.toArray().findLastIndex((item, index) => predicate(item, index));
  }

  /** The first index at which `value` occurs, or -1. NaN is found, as by `includes`. */
  indexOf(value: T): number {
    return this.findIndex((item) => sameValueZero(item, value));
  }

  /** The last index at which `value` occurs, or -1. NaN is found, as by `includes`. */
  lastIndexOf(value: T): number {
    return this.findLastIndex((item) => sameValueZero(item, value));
  }

  /** The element at `index`, or `undefined`. A negative index counts from the end. */
  at(index: number): T | undefined {
    if (checkOffset("chain.at", "index", index) < 0) return this.toArray().at(index);
    return this.find((_, position) => position === index);
  }

  /** Whether any element passes `predicate`. */
  some(predicate: Callback<T>): boolean {
    return indexWhere("chain.some", this, predicate) >= 0;
  }

  /** Whether all elements pass `predicate`. */
  every(predicate: Callback<T>): boolean {
    checkFunction("chain.every", "callback", predicate);
    return this.none((item, index) => !predicate(item, index));
  }

  /** Whether no element passes `predicate`. */
  none(predicate: Callback<T>): boolean {
    return none(this, predicate);
  }

  /** Whether `value` occurs. */
  includes(value: T): boolean {
    return this.some((item) => sameValueZero(item, value));
  }

  /** How many elements there are or, given a `value`, how many times it occurs. */
  count(): number;
  count(value: T): number;
  count(...value: T[]): number {
    return value.length === 0 ? countWhere(this, () => true) : count(this, value[0]);
  }

  /** How many elements pass `predicate`. */
  countWhere(predicate: Callback<T>): number {
    return countWhere(this, predicate);
  }

  /** The first element, or `fallback` if there is none. */
  first<F = undefined>(fallback?: F): T | F {
    return first(this, fallback as F);
  }

  /** The last element, or `fallback` if there is none. */
  last<F = undefined>(fallback?: F): T | F {
    return last(this, fallback as F);
  }

  /** As `Array.prototype.join`. */
  join(separator = ","): string {
    return this.toArray().join(separator);
  }

  /** The compensated sum. */
  sum(this: Iterable<number>): number {
    return sum(this);
  }

  /** The compensated sum of a number from each element. */
  sumBy(toNumber: Callback<T, number>): number {
    return sumBy(this, toNumber);
  }

  /** The arithmetic mean, or `undefined` for no numbers. */
  mean(this: Iterable<number>): number | undefined {
    return mean(this);
  }

  /** The middle number, or `undefined` for no numbers. */
  median(this: Iterable<number>): number | undefined {
    return median(this);
  }

  /** The product. */
  product(this: Iterable<number>): number {
    return product(this);
  }

  /** The least and the greatest element, or `undefined` if there is none. */
  minMax(compare?: Comparator<T>): [min: T, max: T] | undefined {
    return minMax(this, compare);
  }

  /** The elements with the least and the greatest key, or `undefined` if there is none. */
  minMaxBy(key: Callback<T, Orderable>): [min: T, max: T] | undefined {
    return minMaxBy(this, key);
  }

  /** The least element, or `undefined` if there is none. */
  min(compare?: Comparator<T>): T | undefined {
    return min(this, compare);
  }

  /** The greatest element, or `undefined` if there is none. */
  max(compare?: Comparator<T>): T | undefined {
    return max(this, compare);
  }

  /** The first element with the least key, or `undefined` if there is none. */
  minBy(key: Callback<T, Orderable>): T | undefined {
    return minBy(this, key);
  }

  /** The first element with the greatest key, or `undefined` if there is none. */
  maxBy(key: Callback<T, Orderable>): T | undefined {
    return maxBy(this, key);
  }
}

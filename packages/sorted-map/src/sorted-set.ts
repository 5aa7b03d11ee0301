import type { Comparator } from "@corbel/core-utils";
import { checkIterable } from "@corbel/core-utils/internal";
import { bindCallback } from "./iteration.js";
import type { KeyMatching } from "./overlap.js";
import { SetBase } from "./set-base.js";
import { BACKWARDS, type Bounds, FORWARDS, type RangeOptions, toSpan } from "./tree/bounds.js";
import { matchingOf } from "./tree/matching.js";
import { Tree } from "./tree/tree.js";
import { TreeIterator } from "./tree/tree-iterator.js";

/**
 * A Set that keeps its values in order, and finds them by neighbour, by range and by position.
 *
 * Values that the comparator ties are the same value. A method that takes a value throws what the comparator throws,
 * and then changes nothing. A loop may change the set: it goes on after the last value that it gave.
 *
 * @example
 * ```ts
 * const words = SortedSet.from(["pear", "apple", "plum", "fig"]);
 * words.first(); // => "apple"
 * [...words.range({ gte: "p", lt: "q" })]; // => ["pear", "plum"]
 * ```
 */
export class SortedSet<T> extends SetBase<T> {
  readonly #tree: Tree<T, undefined>;

  /** The default order takes numbers, bigints, strings, booleans or Dates, and throws a TypeError on anything else. */
  constructor(compare?: Comparator<T>) {
    super();
    this.#tree = new Tree("SortedSet", compare);
  }

  /** A set of `values`, where the first of those that tie is kept. O(n) on sorted input, otherwise O(n log n). */
  static from<T>(values: Iterable<T>, compare?: Comparator<T>): SortedSet<T> {
    const set = new SortedSet<T>(compare);
    set.#tree.load(Array.from(checkIterable("SortedSet.from", "values", values)), undefined);
    return set;
  }

  get [Symbol.toStringTag](): string {
    return "SortedSet";
  }

  /** The number of values. O(1). */
  get size(): number {
    return this.#tree.size;
  }

  /** The comparator that orders the values. */
  get compare(): Comparator<T> {
    return this.#tree.compare;
  }

  /** Whether `value` is present. O(log n). */
  has(value: T): boolean {
    return this.#tree.has(value);
  }

  /** Adds `value`, unless it ties with one that is present. O(log n). */
  add(value: T): this {
    this.#tree.set(value, undefined);
    return this;
  }

  /** Removes `value`, and tells whether it was present. O(log n). */
  delete(value: T): boolean {
    return this.#tree.delete(value);
  }

  /** Removes every value. O(1). */
  clear(): void {
    this.#tree.clear();
  }

  /**
   * A set with the same comparator and values. O(1): the two share their storage, and a write
   * to either copies the O(log n) nodes that it touches.
   */
  clone(): SortedSet<T> {
    const copy = new SortedSet<T>(this.compare);
    copy.#tree.shareFrom(this.#tree);
    return copy;
  }

  /** The least value. O(log n). */
  first(): T | undefined {
    return this.#tree.at(0, "key");
  }

  /** The greatest value. O(log n). */
  last(): T | undefined {
    return this.#tree.at(-1, "key");
  }

  /** Removes and gives the least value. O(log n). */
  popFirst(): T | undefined {
    return this.#tree.pop(0, "key");
  }

  /** Removes and gives the greatest value. O(log n). */
  popLast(): T | undefined {
    return this.#tree.pop(-1, "key");
  }

  /** The greatest value that is at most `value`. O(log n). */
  floor(value: T): T | undefined {
    return this.#tree.before({ key: value, after: true }, "key");
  }

  /** The least value that is at least `value`. O(log n). */
  ceiling(value: T): T | undefined {
    return this.#tree.after({ key: value, after: false }, "key");
  }

  /** The greatest value that is less than `value`. O(log n). */
  lower(value: T): T | undefined {
    return this.#tree.before({ key: value, after: false }, "key");
  }

  /** The least value that is greater than `value`. O(log n). */
  higher(value: T): T | undefined {
    return this.#tree.after({ key: value, after: true }, "key");
  }

  /** The value at `index` in order, from the end if negative. O(log n). Throws if `index` is not an integer. */
  at(index: number): T | undefined {
    return this.#tree.at(index, "key");
  }

  /** How many values are less than `value`, which need not be present. O(log n). */
  rank(value: T): number {
    return this.#tree.rank(value, false);
  }

  /** The position of `value` in order, or -1. O(log n). */
  indexOf(value: T): number {
    return this.#tree.indexOf(value);
  }

  /** The values within bounds, lazily. O(log n), then O(1) for each. Throws a TypeError on an unknown option. */
  range(options: RangeOptions<T> = {}): SetIterator<T> {
    return new TreeIterator(this.#tree, toSpan("SortedSet.range", options), "key");
  }

  /** Calls `callback` for each value that `range` would give, with the arguments of `forEach`. */
  forEachInRange(
    options: RangeOptions<T>,
    callback: (value: T, sameValue: T, set: this) => void,
    thisArg?: unknown,
  ): void {
    const visit = bindCallback("SortedSet.forEachInRange", callback, thisArg);
    for (const value of this.range(options)) visit(value, value, this);
  }

  /** How many values are within `bounds`. O(log n). */
  countRange(bounds: Bounds<T> = {}): number {
    return this.#tree.measure(toSpan("SortedSet.countRange", bounds))[1];
  }

  /** Removes the k values within `bounds`, and gives k. O(log n) for each leaf that they lie in, plus O(k). */
  deleteRange(bounds: Bounds<T>): number {
    return this.#tree.deleteSpan(toSpan("SortedSet.deleteRange", bounds));
  }

  /** The values in order. */
  values(): SetIterator<T> {
    return new TreeIterator(this.#tree, FORWARDS, "key");
  }

  /** `[value, value]` for each value in order, as `Set` gives. */
  entries(): SetIterator<[T, T]> {
    return new TreeIterator(this.#tree, FORWARDS, "keyTwice");
  }

  /** The values from the greatest to the least. */
  reversed(): SetIterator<T> {
    return new TreeIterator(this.#tree, BACKWARDS, "key");
  }

  /** Removes and yields the first value until none is left. Those not reached stay. O(log n) for each. */
  *drain(): SetIterator<T> {
    while (this.size > 0) yield this.popFirst() as T;
  }

  /** @internal */
  get corbelKind(): string {
    return "SortedSet";
  }

  /** @internal */
  corbelKeyMatching(): KeyMatching {
    return matchingOf(this.#tree);
  }
}

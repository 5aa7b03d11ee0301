import { checkIterable } from "@corbel/core-utils/internal";
import { NONE } from "./sequence/integers.js";
import { OrderedTable } from "./sequence/ordered-table.js";
import { SequenceIterator } from "./sequence/sequence-iterator.js";
import { SetBase } from "./set-base.js";

/**
 * A Set in insertion order that also finds values by position and moves them to either end.
 *
 * Values, and changes made inside a loop, behave as in `Set`; to a loop, a move is a delete and an insertion. Costs are
 * amortised. Changes take O(1), or O(log n) on a set that is asked for positions while it has deleted or moved values.
 *
 * @example
 * ```ts
 * const waiting = new OrderedSet(["a", "b", "c"]);
 * waiting.delete("b");
 * waiting.indexOf("c"); // => 1
 * waiting.at(0); // => "a"
 * ```
 */
export class OrderedSet<T> extends SetBase<T> {
  readonly #table = new OrderedTable<T, undefined>("OrderedSet");

  constructor(values?: Iterable<T> | null) {
    super();
    for (const value of checkIterable("OrderedSet", "values", values ?? [])) this.#table.set(value, undefined);
  }

  /** A set of `values`, each in the place where it first appears. O(n). */
  static from<T>(values: Iterable<T>): OrderedSet<T> {
    return new OrderedSet(checkIterable("OrderedSet.from", "values", values));
  }

  get [Symbol.toStringTag](): string {
    return "OrderedSet";
  }

  /** The number of values. O(1). */
  get size(): number {
    return this.#table.entries.sequence.size;
  }

  /** Whether `value` is present. O(1). */
  has(value: T): boolean {
    return this.#table.find(value) !== NONE;
  }

  /** Adds `value` last. If it is present, it keeps its place. */
  add(value: T): this {
    this.#table.set(value, undefined);
    return this;
  }

  /** Removes `value`, and tells whether it was present. */
  delete(value: T): boolean {
    return this.#table.remove(this.#table.find(value));
  }

  /** Removes every value. O(1). */
  clear(): void {
    this.#table.clear();
  }

  /** A set with the same values in the same order. O(n). */
  clone(): OrderedSet<T> {
    return new OrderedSet(this);
  }

  /** The value at `index`, from the end if negative. O(log n). Throws if `index` is not an integer. */
  at(index: number): T | undefined {
    return this.#table.entries.keyAt(this.#table.at("OrderedSet.at", index));
  }

  /** The position of `value`, or -1. O(log n). */
  indexOf(value: T): number {
    return this.#table.indexOf(value);
  }

  /** The first value. O(1). */
  first(): T | undefined {
    return this.at(0);
  }

  /** The last value. O(1). */
  last(): T | undefined {
    return this.at(-1);
  }

  /** Removes and gives the first value. */
  popFirst(): T | undefined {
    return this.#pop(0);
  }

  /** Removes and gives the last value. */
  popLast(): T | undefined {
    return this.#pop(-1);
  }

  /** Makes `value` the first, and tells whether it is present. */
  moveToFront(value: T): boolean {
    return this.#table.move(value, "front");
  }

  /** Makes `value` the last, and tells whether it is present. */
  moveToBack(value: T): boolean {
    return this.#table.move(value, "back");
  }

  /** The values in order. */
  values(): SetIterator<T> {
    return new SequenceIterator(this.#table.entries, "key");
  }

  /** `[value, value]` for each value in order, as `Set` gives. */
  entries(): SetIterator<[T, T]> {
    return new SequenceIterator(this.#table.entries, "keyTwice");
  }

  /** The values from the last to the first. */
  reversed(): SetIterator<T> {
    return new SequenceIterator(this.#table.entries, "key", -1);
  }

  /** Removes and yields the first value until none is left. Those not reached stay. */
  *drain(): SetIterator<T> {
    while (this.size > 0) yield this.popFirst() as T;
  }

  /** @internal */
  get corbelKind(): string {
    return "OrderedSet";
  }

  #pop(index: 0 | -1): T | undefined {
    const id = this.#table.at("OrderedSet", index);
    const value = this.#table.entries.keyAt(id);
    this.#table.remove(id);
    return value;
  }
}

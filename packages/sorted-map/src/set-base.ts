import { badArgument, Collection, type InspectArguments, inspectItems } from "@corbel/core-utils/internal";
import { bindCallback } from "./iteration.js";
import { Overlap, type SetLike } from "./overlap.js";

/**
 * The members that every set in this package derives from its basic operations. The algebra follows that of `Set` in
 * ES2025, and so gives native Sets, but needs no support from the runtime. In its costs, m is the size of `other`.
 *
 * If this set has a comparator or holds Dates, it decides which values are the same. If not, and `other` is a collection
 * of this package that does or is a `HashMap`, `other` decides. Unless the two share a comparator, that can take n + m
 * look-ups in any method.
 */
export abstract class SetBase<T> extends Collection implements Set<T> {
  abstract get [Symbol.toStringTag](): string;
  abstract get size(): number;
  abstract has(value: T): boolean;
  abstract add(value: T): this;
  abstract delete(value: T): boolean;
  abstract clear(): void;
  abstract values(): SetIterator<T>;
  abstract entries(): SetIterator<[T, T]>;

  /** Whether there are no values. O(1). */
  get isEmpty(): boolean {
    return this.size === 0;
  }

  /** The same as `values()`. */
  keys(): SetIterator<T> {
    return this.values();
  }

  /** Calls `callback` for each value in order. It may change the set. O(n). */
  forEach(callback: (value: T, sameValue: T, set: this) => void, thisArg?: unknown): void {
    const visit = bindCallback(`${this[Symbol.toStringTag]}.forEach`, callback, thisArg);
    for (const value of this.values()) visit(value, value, this);
  }

  /** A native Set of the values in either: this set's, then the rest. n + m look-ups at most. */
  union<U>(other: SetLike<U>): Set<T | U> {
    return this.#overlap(other).addOnlyIn<T | U>(other, new Set(this));
  }

  /** A native Set of this set's values that `other` has, in the order of the smaller set. min(n, m) look-ups. */
  intersection<U>(other: SetLike<U>): Set<T & U> {
    return new Set(this.#overlap(other).common()) as Set<T & U>;
  }

  /** A native Set of the values that `other` lacks, in order. n look-ups. */
  difference<U>(other: SetLike<U>): Set<T> {
    return this.#overlap(other).addOnlyIn(this, new Set());
  }

  /** A native Set of the values in exactly one of the two: this set's, then the rest. n + m look-ups. */
  symmetricDifference<U>(other: SetLike<U>): Set<T | U> {
    return this.#overlap(other).addOnlyIn<T | U>(other, this.difference(other));
  }

  /** Whether `other` has every value of this set. n look-ups at most. */
  isSubsetOf(other: SetLike<unknown>): boolean {
    return this.#overlap(other).coversAll(this);
  }

  /** Whether this set has every value of `other`. m look-ups at most. */
  isSupersetOf(other: SetLike<unknown>): boolean {
    return this.#overlap(other).coversAll(other);
  }

  /** Whether the two have no value in common. min(n, m) look-ups at most. */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    // Leaving the loop closes the iterator of `other`.
    for (const _ of this.#overlap(other).common()) return false;
    return true;
  }

  /** The values in order. O(n). */
  toArray(): T[] {
    return Array.from(this.values());
  }

  /** The values in order, which `from` takes back. O(n). */
  toJSON(): T[] {
    return this.toArray();
  }

  [Symbol.iterator](): SetIterator<T> {
    return this.values();
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    return inspectItems(this[Symbol.toStringTag], this, args);
  }

  #overlap(other: SetLike<unknown>): Overlap {
    if (other?.size >= 0 && typeof other.has === "function" && typeof other.keys === "function") {
      return new Overlap(this, other);
    }
    throw badArgument(this[Symbol.toStringTag], "other", "a set, with size, has() and keys()", other);
  }
}

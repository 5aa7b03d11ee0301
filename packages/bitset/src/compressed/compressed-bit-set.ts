import { hashBytes } from "@corbel/core-utils";
import {
  badArgument,
  Collection,
  checkFunction,
  checkIterable,
  collectionKind,
  findIndexAt,
} from "@corbel/core-utils/internal";
import { checkBound, checkBytes, checkFitsArray, checkInteger, checkRange, checkValue } from "../support/checks.js";
import { contentsOf } from "../support/contents.js";
import { LIMIT } from "../support/words.js";
import { addValues, fillRange, listValues } from "./bulk.js";
import { subtract, toggle, unite } from "./container-algebra.js";
import { Directory } from "./directory.js";
import { intersection, intersectionSize, isWithin, update } from "./directory-algebra.js";
import { readPortable, writePortable } from "./portable-format.js";
import { ValueIterator } from "./value-iterator.js";

/**
 * A set of integers from 0 to 2^32 - 1 that is small whether they are sparse, dense or in runs: a Roaring bitmap. It has
 * the methods of a `BitSet`.
 *
 * In costs, c is the number of chunks of 65,536 integers that hold a value, and b is the length of `toBytes()`. A loop may
 * change the set: it goes on after the last value that it gave. The algebra throws a TypeError for an operand that is not
 * a CompressedBitSet.
 *
 * @example
 * ```ts
 * const seen = new CompressedBitSet([7, 4_000_000_000]).addRange(1000, 2_000_000);
 * seen.size; // => 1_999_002
 * seen.nextAbsent(1000); // => 2_000_000
 * CompressedBitSet.fromBytes(seen.toBytes()).equals(seen); // => true
 * ```
 */
export class CompressedBitSet extends Collection implements Iterable<number> {
  #directory = new Directory();

  /** Takes values in any order. Throws as `add` does. */
  constructor(values?: Iterable<number> | null) {
    super();
    if (values === undefined || values === null) return;
    if (isCompressedBitSet(values)) this.#directory = CompressedBitSet.#directoryOf(values).clone();
    else addValues(this.#directory, checkIterable("CompressedBitSet", "values", values));
  }

  /** A set of `values`. Throws as `add` does. */
  static from(values: Iterable<number>): CompressedBitSet {
    return new CompressedBitSet(checkIterable("CompressedBitSet.from", "values", values));
  }

  /**
   * Reads one set in Roaring's portable format, and keeps no hold on `bytes`. O(b). Throws a `RoaringFormatError` if they
   * are cut short, inconsistent or followed by more.
   */
  static fromBytes(bytes: Uint8Array): CompressedBitSet {
    return CompressedBitSet.#over(readPortable(checkBytes("CompressedBitSet.fromBytes", bytes)));
  }

  /** The number of values. O(c) the first time, and again after an operation on whole sets or chunks; otherwise O(1). */
  get size(): number {
    return this.#directory.size;
  }

  /** Whether there are no values. O(1). */
  get isEmpty(): boolean {
    return this.#directory.keys.length === 0;
  }

  /** Whether `value` is present: false for anything that is not an integer from 0 to 2^32 - 1. Two binary searches. */
  has(value: number): boolean {
    return typeof value === "number" && value >>> 0 === value && this.#directory.has(value);
  }

  /**
   * Adds `value`. It may shift the later values of its chunk, or the later chunks if its own is new. Throws unless it is an
   * integer from 0 to 2^32 - 1.
   */
  add(value: number): this {
    this.#directory.add(checkValue("CompressedBitSet.add", value));
    return this;
  }

  /** Removes `value`, and tells whether it was present. Costs as much as `add`. */
  delete(value: number): boolean {
    if (!this.has(value)) return false;
    this.#directory.deleteRange(value >>> 16, value & 0xffff, (value & 0xffff) + 1);
    return true;
  }

  /** Adds `value` if it is absent and removes it if not, and tells whether it is now present. Throws as `add` does. */
  toggle(value: number): boolean {
    if (this.delete(checkValue("CompressedBitSet.toggle", value))) return false;
    this.#directory.add(value);
    return true;
  }

  /** Adds the integers from `start` up to, but not including, `end`. O(c) at most. Throws unless 0 ≤ start ≤ end ≤ 2^32. */
  addRange(start: number, end: number): this {
    checkRange("CompressedBitSet.addRange", start, end, 0, LIMIT);
    fillRange(this.#directory, start, end, true);
    return this;
  }

  /** Removes the integers from `start` up to, but not including, `end`. O(c) at most. Throws as `addRange` does. */
  deleteRange(start: number, end: number): this {
    checkRange("CompressedBitSet.deleteRange", start, end, 0, LIMIT);
    fillRange(this.#directory, start, end, false);
    return this;
  }

  /** Removes every value. O(1). */
  clear(): void {
    this.#directory.adopt(new Directory());
  }

  /** A set with the same values. O(c): the two share each chunk until one of them changes it. */
  clone(): CompressedBitSet {
    return new CompressedBitSet(this);
  }

  /** The least value. Searches one chunk. */
  min(): number | undefined {
    return this.next(0);
  }

  /** The greatest value. Searches one chunk. */
  max(): number | undefined {
    return this.previous(LIMIT);
  }

  /** The least value that is at least `from`, which may be any integer. Searches two chunks at most. */
  next(from: number): number | undefined {
    checkBound("CompressedBitSet.next", "from", from);
    return from >= LIMIT ? undefined : this.#directory.next(Math.max(from, 0));
  }

  /** The least absent integer at or above `from`, which may lie outside 0 to 2^32 - 1. A step for each chunk between. */
  nextAbsent(from: number): number {
    checkBound("CompressedBitSet.nextAbsent", "from", from);
    return from < 0 || from >= LIMIT ? from : this.#directory.nextAbsent(from);
  }

  /** The greatest value that is at most `from`, which may be any integer. Searches two chunks at most. */
  previous(from: number): number | undefined {
    checkBound("CompressedBitSet.previous", "from", from);
    return from < 0 ? undefined : this.#directory.previous(Math.min(from, LIMIT - 1));
  }

  /** How many values are less than `value`, which may be any integer. O(c). */
  rank(value: number): number {
    checkBound("CompressedBitSet.rank", "value", value);
    return value >= LIMIT ? this.size : this.#directory.rank(Math.max(value, 0));
  }

  /** The value that has `index` others below it, counting from the greatest if `index` is negative. O(c). */
  select(index: number): number | undefined {
    const rank = findIndexAt("CompressedBitSet.select", index, this.size);
    return rank < 0 ? undefined : this.#directory.select(rank);
  }

  /** A new set of the integers below `length` that this one lacks. Throws unless 0 ≤ length ≤ 2^32. */
  complement(length: number): CompressedBitSet {
    checkInteger("CompressedBitSet.complement", "length", length, 0, LIMIT);
    return new CompressedBitSet().addRange(0, length).differenceInPlace(this);
  }

  /** A new set of the values in either. O(c), and O(b) of the chunks that both have, as is the rest of the algebra. */
  union(other: CompressedBitSet): CompressedBitSet {
    return this.clone().unionInPlace(other);
  }

  /** A new set of the values in both. */
  intersection(other: CompressedBitSet): CompressedBitSet {
    return CompressedBitSet.#over(intersection(this.#directory, CompressedBitSet.#directoryOf(other), false));
  }

  /** A new set of the values that `other` lacks. */
  difference(other: CompressedBitSet): CompressedBitSet {
    return this.clone().differenceInPlace(other);
  }

  /** A new set of the values in exactly one of the two. */
  symmetricDifference(other: CompressedBitSet): CompressedBitSet {
    return this.clone().symmetricDifferenceInPlace(other);
  }

  /** Adds the values of `other`. */
  unionInPlace(other: CompressedBitSet): this {
    update(this.#directory, CompressedBitSet.#directoryOf(other), unite);
    return this;
  }

  /** Keeps only the values that `other` has. */
  intersectionInPlace(other: CompressedBitSet): this {
    this.#directory.adopt(intersection(this.#directory, CompressedBitSet.#directoryOf(other), true));
    return this;
  }

  /** Removes the values of `other`. */
  differenceInPlace(other: CompressedBitSet): this {
    update(this.#directory, CompressedBitSet.#directoryOf(other), subtract);
    return this;
  }

  /** Toggles the values of `other`. */
  symmetricDifferenceInPlace(other: CompressedBitSet): this {
    update(this.#directory, CompressedBitSet.#directoryOf(other), toggle);
    return this;
  }

  /** The size of the union, without making it. */
  unionSize(other: CompressedBitSet): number {
    return this.differenceSize(other) + other.size;
  }

  /** The size of the intersection, without making it. */
  intersectionSize(other: CompressedBitSet): number {
    return intersectionSize(this.#directory, CompressedBitSet.#directoryOf(other), false);
  }

  /** The size of the difference, without making it. */
  differenceSize(other: CompressedBitSet): number {
    return this.size - this.intersectionSize(other);
  }

  /** The size of the symmetric difference, without making it. */
  symmetricDifferenceSize(other: CompressedBitSet): number {
    return this.size - 2 * this.intersectionSize(other) + other.size;
  }

  /** Whether `other` has every value of this set. */
  isSubsetOf(other: CompressedBitSet): boolean {
    return isWithin(this.#directory, CompressedBitSet.#directoryOf(other));
  }

  /** Whether this set has every value of `other`. */
  isSupersetOf(other: CompressedBitSet): boolean {
    return isWithin(CompressedBitSet.#directoryOf(other), this.#directory);
  }

  /** Whether the two have no value in common. */
  isDisjointFrom(other: CompressedBitSet): boolean {
    return intersectionSize(this.#directory, CompressedBitSet.#directoryOf(other), true) === 0;
  }

  /** Whether `other` is a CompressedBitSet with the same values. O(b) at most. */
  equals(other: unknown): boolean {
    return isCompressedBitSet(other) && this.size === other.size && this.isSubsetOf(other);
  }

  /** A hash of the values, which with `equals` makes the set a key by content in a `HashMap`. O(b). */
  hash(): number {
    return hashBytes(this.toBytes());
  }

  /** The set in Roaring's portable format, with each chunk in its smallest form. Equal sets give equal bytes. O(b). */
  toBytes(): Uint8Array {
    return writePortable(this.#directory);
  }

  /** Calls `callback` for each value in ascending order, with the arguments that `Set` gives. O(n). */
  forEach(callback: (value: number, sameValue: number, set: this) => void, thisArg?: unknown): void {
    checkFunction("CompressedBitSet.forEach", "callback", callback);
    // V8 inlines a plain call, but not one through `call`.
    const visit = thisArg === undefined ? callback : callback.bind(thisArg);
    for (const iterator = new ValueIterator(this.#directory); iterator.step(); ) {
      const { value } = iterator;
      visit(value, value, this);
    }
  }

  /** The values in ascending order. O(n). Throws a RangeError for more than an array can hold. */
  toArray(): number[] {
    checkFitsArray("CompressedBitSet.toArray", this.size);
    return listValues(this.#directory);
  }

  /** The same as `toArray()`. */
  toJSON(): number[] {
    return this.toArray();
  }

  /** The values in ascending order. */
  values(): IterableIterator<number> {
    return new ValueIterator(this.#directory);
  }

  /** The same as `values()`. With `size` and `has`, it lets the methods of a native Set take a CompressedBitSet. */
  keys(): IterableIterator<number> {
    return this.values();
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.values();
  }

  /** @internal */
  get corbelKind(): string {
    return "CompressedBitSet";
  }

  /** @internal */
  override corbelContents(): unknown {
    return contentsOf(this);
  }

  static #directoryOf(other: CompressedBitSet): Directory {
    if (other instanceof CompressedBitSet) return other.#directory;
    if (isCompressedBitSet(other)) return readPortable((other as CompressedBitSet).toBytes());
    throw badArgument("CompressedBitSet", "other", "a CompressedBitSet", other);
  }

  static #over(directory: Directory): CompressedBitSet {
    const set = new CompressedBitSet();
    set.#directory = directory;
    return set;
  }
}

/** In any copy of the package. */
function isCompressedBitSet(value: unknown): value is CompressedBitSet {
  return collectionKind(value) === "CompressedBitSet";
}

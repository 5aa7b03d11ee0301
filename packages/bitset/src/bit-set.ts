import { hashBytes } from "@corbel/core-utils";
import {
  badArgument,
  Collection,
  checkFunction,
  checkIterable,
  collectionKind,
  findIndexAt,
} from "@corbel/core-utils/internal";
import { BitIterator } from "./bit-iterator.js";
import { Bitmap } from "./bitmap.js";
import { checkBound, checkBytes, checkFitsArray, checkInteger, checkRange, checkValue } from "./support/checks.js";
import { contentsOf } from "./support/contents.js";
import { nextClearBit, nextSetBit, previousSetBit, rankOfBit, selectBit } from "./support/word-search.js";
import {
  andInto,
  andNotInto,
  anyInBoth,
  bytesToWords,
  countCommon,
  fillRange,
  LIMIT,
  listBits,
  lowestIn,
  orInto,
  trimmedLength,
  wordsFor,
  wordsToBytes,
  xorInto,
} from "./support/words.js";

/**
 * A set of integers from 0 to 2^32 - 1, in one bit for each integer up to the greatest. It grows and shrinks by itself.
 *
 * In costs, w is the number of 32-bit words: the greatest value over 32. A loop may change the set: it goes on after the
 * last value that it gave. The algebra throws a TypeError for an operand that is not a BitSet.
 *
 * @example
 * ```ts
 * const online = new BitSet([1, 5, 64]);
 * const paying = new BitSet().addRange(0, 10);
 * online.intersection(paying).toArray(); // => [1, 5]
 * online.differenceSize(paying); // => 1
 * ```
 */
export class BitSet extends Collection implements Iterable<number> {
  #bitmap = new Bitmap();
  /** Always `#bitmap.words`. One load fewer makes `has` a tenth faster. */
  #words = this.#bitmap.words;

  constructor(values?: Iterable<number> | null) {
    super();
    if (values === undefined || values === null) return;
    for (const value of checkIterable("BitSet", "values", values)) this.add(value);
  }

  /** A set of `values`. Throws as `add` does. */
  static from(values: Iterable<number>): BitSet {
    return new BitSet(checkIterable("BitSet.from", "values", values));
  }

  /** Reads what `toBytes` wrote, and keeps no hold on `bytes`. O(w). Throws a RangeError past 2^29 bytes. */
  static fromBytes(bytes: Uint8Array): BitSet {
    checkBytes("BitSet.fromBytes", bytes);
    checkInteger("BitSet.fromBytes", "the number of bytes", bytes.length, 0, LIMIT / 8);
    const bitmap = new Bitmap(bytesToWords(bytes));
    bitmap.trim();
    return BitSet.#over(bitmap);
  }

  /** The number of values. O(w) the first time, and again after an operation on whole sets; otherwise O(1). */
  get size(): number {
    return this.#bitmap.size;
  }

  /** Whether there are no values. Costs as much as `max`. */
  get isEmpty(): boolean {
    return this.max() === undefined;
  }

  /** Whether `value` is present: false for anything that is not an integer from 0 to 2^32 - 1. O(1). */
  has(value: number): boolean {
    // Past the end of the array, `undefined` counts as zero. Only a hit need be checked for a value that was rounded.
    return typeof value === "number" && (this.#words[value >>> 5] & (1 << value)) !== 0 && value >>> 0 === value;
  }

  /** Adds `value`. O(1), apart from growth. Throws unless it is an integer from 0 to 2^32 - 1. */
  add(value: number): this {
    // The test is repeated here so that a good value costs no call.
    if (typeof value !== "number" || value >>> 0 !== value) checkValue("BitSet.add", value);
    const bitmap = this.#bitmap;
    const index = value >>> 5;
    if (index >= bitmap.used) this.#words = bitmap.extend(index + 1);
    const words = this.#words;
    const word = words[index];
    words[index] = word | (1 << value);
    if (bitmap.counted) bitmap.count += (~word >>> value) & 1;
    return this;
  }

  /** Removes `value`, and tells whether it was present. O(1) amortised. */
  delete(value: number): boolean {
    if (!this.has(value)) return false;
    const bitmap = this.#bitmap;
    bitmap.words[value >>> 5] ^= 1 << value;
    bitmap.count--;
    this.#words = bitmap.settle();
    return true;
  }

  /** Adds `value` if it is absent and removes it if not, and tells whether it is now present. Throws as `add` does. */
  toggle(value: number): boolean {
    if (this.delete(checkValue("BitSet.toggle", value))) return false;
    this.add(value);
    return true;
  }

  /** Adds the integers from `start` up to, but not including, `end`. Throws unless 0 ≤ start ≤ end ≤ 2^32. */
  addRange(start: number, end: number): this {
    checkRange("BitSet.addRange", start, end, 0, LIMIT);
    if (start === end) return this;
    const bitmap = this.#bitmap;
    this.#words = bitmap.extend(wordsFor(end));
    bitmap.count += fillRange(bitmap.words, start, end, -1);
    return this;
  }

  /** Removes the integers from `start` up to, but not including, `end`. Throws unless 0 ≤ start ≤ end ≤ 2^32. */
  deleteRange(start: number, end: number): this {
    checkRange("BitSet.deleteRange", start, end, 0, LIMIT);
    const bitmap = this.#bitmap;
    const stop = Math.min(end, bitmap.used * 32);
    if (start >= stop) return this;
    bitmap.count += fillRange(bitmap.words, start, stop, 0);
    this.#words = bitmap.settle();
    return this;
  }

  /** Removes every value. O(1). */
  clear(): void {
    this.#words = this.#bitmap.clear();
  }

  /** A set with the same values. O(w). */
  clone(): BitSet {
    return BitSet.#over(this.#bitmap.copy());
  }

  /** The least value. O(w) at most. */
  min(): number | undefined {
    return this.next(0);
  }

  /** The greatest value. O(w) at most, and usually O(1). */
  max(): number | undefined {
    return this.previous(LIMIT);
  }

  /** The least value that is at least `from`, which may be any integer. Scans the words between the two. */
  next(from: number): number | undefined {
    const { words, used } = this.#bitmap;
    const start = Math.max(checkBound("BitSet.next", "from", from), 0);
    if (start >= used * 32) return undefined;
    const found = nextSetBit(words, used, start);
    return found < 0 ? undefined : found;
  }

  /** The least absent integer at or above `from`, which may lie outside 0 to 2^32 - 1. Scans the words between the two. */
  nextAbsent(from: number): number {
    const { words, used } = this.#bitmap;
    return this.has(checkBound("BitSet.nextAbsent", "from", from)) ? nextClearBit(words, used, from) : from + 0;
  }

  /** The greatest value that is at most `from`, which may be any integer. Scans the words between the two. */
  previous(from: number): number | undefined {
    const { words, used } = this.#bitmap;
    const start = Math.min(checkBound("BitSet.previous", "from", from), used * 32 - 1);
    const found = start < 0 ? -1 : previousSetBit(words, start);
    return found < 0 ? undefined : found;
  }

  /** How many values are less than `value`, which may be any integer. O(w). */
  rank(value: number): number {
    const { words, used } = this.#bitmap;
    if (checkBound("BitSet.rank", "value", value) <= 0) return 0;
    return value >= used * 32 ? this.size : rankOfBit(words, value);
  }

  /** The value that has `index` others below it, counting from the greatest if `index` is negative. O(w). */
  select(index: number): number | undefined {
    const rank = findIndexAt("BitSet.select", index, this.size);
    return rank < 0 ? undefined : selectBit(this.#words, rank);
  }

  /** A new set of the integers below `length` that this one lacks. Throws unless 0 ≤ length ≤ 2^32. */
  complement(length: number): BitSet {
    checkInteger("BitSet.complement", "length", length, 0, LIMIT);
    const words = new Int32Array(wordsFor(length)).fill(-1);
    if (length > 0) words[words.length - 1] = -1 >>> -length;
    return BitSet.#over(new Bitmap(words)).differenceInPlace(this);
  }

  /** A new set of the values in either. O(w). */
  union(other: BitSet): BitSet {
    const [shorter, longer] = this.#byLength(other);
    return longer.clone().unionInPlace(shorter);
  }

  /** A new set of the values in both. O(w) of the shorter. */
  intersection(other: BitSet): BitSet {
    const [shorter, longer] = this.#byLength(other);
    return shorter.clone().intersectionInPlace(longer);
  }

  /** A new set of the values that `other` lacks. O(w). */
  difference(other: BitSet): BitSet {
    return this.clone().differenceInPlace(other);
  }

  /** A new set of the values in exactly one of the two. O(w). */
  symmetricDifference(other: BitSet): BitSet {
    const [shorter, longer] = this.#byLength(other);
    return longer.clone().symmetricDifferenceInPlace(shorter);
  }

  /** Adds the values of `other`. O(w) of `other`. */
  unionInPlace(other: BitSet): this {
    const { words, used } = BitSet.#local(other).#bitmap;
    orInto(this.#bitmap.extend(used), words, used);
    this.#words = this.#bitmap.changed();
    return this;
  }

  /** Keeps only the values that `other` has. O(w). */
  intersectionInPlace(other: BitSet): this {
    const { words, used } = BitSet.#local(other).#bitmap;
    const length = Math.min(used, this.#bitmap.used);
    const bitmap = this.#bitmap;
    andInto(bitmap.words, words, length);
    bitmap.words.fill(0, length, bitmap.used);
    this.#words = bitmap.changed();
    return this;
  }

  /** Removes the values of `other`. O(w) of the shorter. */
  differenceInPlace(other: BitSet): this {
    const { words, used } = BitSet.#local(other).#bitmap;
    const length = Math.min(used, this.#bitmap.used);
    andNotInto(this.#words, words, length);
    this.#words = this.#bitmap.changed();
    return this;
  }

  /** Toggles the values of `other`. O(w) of `other`. */
  symmetricDifferenceInPlace(other: BitSet): this {
    const { words, used } = BitSet.#local(other).#bitmap;
    xorInto(this.#bitmap.extend(used), words, used);
    this.#words = this.#bitmap.changed();
    return this;
  }

  /** The size of the union, without making it. O(w). */
  unionSize(other: BitSet): number {
    return this.differenceSize(other) + other.size;
  }

  /** The size of the intersection, without making it. O(w) of the shorter. */
  intersectionSize(other: BitSet): number {
    const { words, used } = BitSet.#local(other).#bitmap;
    const length = Math.min(used, this.#bitmap.used);
    return countCommon(this.#words, words, length);
  }

  /** The size of the difference, without making it. O(w). */
  differenceSize(other: BitSet): number {
    return this.size - this.intersectionSize(other);
  }

  /** The size of the symmetric difference, without making it. O(w). */
  symmetricDifferenceSize(other: BitSet): number {
    return this.size - 2 * this.intersectionSize(other) + other.size;
  }

  /** Whether `other` has every value of this set. O(w) at most. */
  isSubsetOf(other: BitSet): boolean {
    const outer = BitSet.#local(other).#bitmap;
    const { words, used } = this.#bitmap;
    const length = trimmedLength(words, used);
    return length <= outer.used && !anyInBoth(words, outer.words, length, -1);
  }

  /** Whether this set has every value of `other`. O(w) at most. */
  isSupersetOf(other: BitSet): boolean {
    return BitSet.#local(other).isSubsetOf(this);
  }

  /** Whether the two have no value in common. O(w) of the shorter at most. */
  isDisjointFrom(other: BitSet): boolean {
    const { words, used } = BitSet.#local(other).#bitmap;
    return !anyInBoth(this.#words, words, Math.min(used, this.#bitmap.used), 0);
  }

  /** Whether `other` is a BitSet with the same values. O(w) at most. */
  equals(other: unknown): boolean {
    return isBitSet(other) && this.size === other.size && this.isSubsetOf(other);
  }

  /** A hash of the values, which with `equals` makes the set a key by content in a `HashMap`. O(w). */
  hash(): number {
    return hashBytes(this.toBytes());
  }

  /**
   * The set as a plain bitmap: value n is bit `n % 8` of byte `Math.floor(n / 8)`, where bit 0 is the least significant.
   * There is no header, and the last byte is not zero. The format is the same on every platform and in every release. O(w).
   */
  toBytes(): Uint8Array {
    return wordsToBytes(this.#words, this.#bitmap.used);
  }

  /** Calls `callback` for each value in ascending order, with the arguments that `Set` gives. O(w + n). */
  forEach(callback: (value: number, sameValue: number, set: this) => void, thisArg?: unknown): void {
    checkFunction("BitSet.forEach", "callback", callback);
    // V8 inlines a plain call, but not one through `call`.
    const visit = thisArg === undefined ? callback : callback.bind(thisArg);
    const bitmap = this.#bitmap;
    for (let index = 0; index < bitmap.used; index++) {
      // The word is read again after each call, which may have changed it.
      for (let word = bitmap.words[index]; word !== 0; word = bitmap.words[index] & (word ^ -word)) {
        const value = lowestIn(word, index);
        visit(value, value, this);
      }
    }
  }

  /** The values in ascending order. O(w + n). Throws a RangeError for more than an array can hold. */
  toArray(): number[] {
    checkFitsArray("BitSet.toArray", this.size);
    return listBits(this.#words, this.#bitmap.used, this.size);
  }

  /** The same as `toArray()`. */
  toJSON(): number[] {
    return this.toArray();
  }

  /** The values in ascending order. */
  values(): IterableIterator<number> {
    return new BitIterator(this.#bitmap);
  }

  /** The same as `values()`. With `size` and `has`, it lets the methods of a native Set take a BitSet. */
  keys(): IterableIterator<number> {
    return this.values();
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.values();
  }

  /** @internal */
  get corbelKind(): string {
    return "BitSet";
  }

  /** @internal */
  override corbelContents(): unknown {
    return contentsOf(this);
  }

  #byLength(other: BitSet): [shorter: BitSet, longer: BitSet] {
    const local = BitSet.#local(other);
    return this.#bitmap.used < local.#bitmap.used ? [this, local] : [local, this];
  }

  /** The operand, or an equal set if it is from another copy of the package. */
  static #local(other: BitSet): BitSet {
    if (other instanceof BitSet) return other;
    if (isBitSet(other)) return BitSet.fromBytes((other as BitSet).toBytes());
    throw badArgument("BitSet", "other", "a BitSet", other);
  }

  static #over(bitmap: Bitmap): BitSet {
    const set = new BitSet();
    set.#bitmap = bitmap;
    set.#words = bitmap.words;
    return set;
  }
}

/** In any copy of the package. */
function isBitSet(value: unknown): value is BitSet {
  return collectionKind(value) === "BitSet";
}

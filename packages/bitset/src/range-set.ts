import { hash } from "@corbel/core-utils";
import {
  badArgument,
  Collection,
  checkFunction,
  checkIterable,
  collectionKind,
  type InspectArguments,
  inspectItems,
} from "@corbel/core-utils/internal";
import { RangeList } from "./range-list.js";
import { checkBound, checkFitsArray, checkInteger, checkRange } from "./support/checks.js";

const LEAST = Number.MIN_SAFE_INTEGER;
const MOST = Number.MAX_SAFE_INTEGER;

/**
 * A set of integers, kept as merged half-open ranges, so that it costs by the range and not by the integer. The ends of
 * a range are safe integers, and may be negative.
 *
 * In costs, r is the number of ranges and m is that of `other`; they are amortised. A loop may change the set: it goes on
 * after the last integer that it gave. The algebra throws a TypeError for an operand that is not a RangeSet.
 *
 * @example
 * ```ts
 * const received = new RangeSet().addRange(0, 100).addRange(300, 400).addRange(100, 200);
 * [...received.ranges()]; // => [[0, 200], [300, 400]]
 * [...new RangeSet([[0, 500]]).difference(received).ranges()]; // => [[200, 300], [400, 500]]
 * ```
 */
export class RangeSet extends Collection implements Iterable<number> {
  readonly #list = new RangeList();

  /** Takes integers and `[start, end]` pairs, in any order. */
  constructor(items?: Iterable<number | readonly [start: number, end: number]> | null) {
    super();
    if (items instanceof RangeSet) {
      this.#list.copyFrom(items.#list);
      return;
    }
    for (const item of isRangeSet(items) ? items.ranges() : checkIterable("RangeSet", "items", items ?? [])) {
      if (typeof item === "number") this.add(item);
      else if (Array.isArray(item) && item.length === 2) this.addRange(item[0], item[1]);
      else throw badArgument("RangeSet", "each item", "an integer or a [start, end] pair", item);
    }
  }

  /** A set of integers and `[start, end]` pairs, such as `toJSON` gives. O(log r) for each. */
  static from(items: Iterable<number | readonly [start: number, end: number]>): RangeSet {
    return new RangeSet(checkIterable("RangeSet.from", "items", items));
  }

  /** The number of integers. O(1) up to 2^53 - 1; beyond that it is rounded and takes O(r). */
  get size(): number {
    return this.#list.size;
  }

  /** The number of ranges. O(1). */
  get rangeCount(): number {
    return this.#list.count;
  }

  /** Whether there are no integers. O(1). */
  get isEmpty(): boolean {
    return this.#list.count === 0;
  }

  /** Whether `value` is present: false for anything that is not an integer. O(log r). */
  has(value: number): boolean {
    return Number.isInteger(value) && this.#list.firstFrom(value)?.[0] === value;
  }

  /** Whether every integer from `start` up to, but not including, `end` is present. O(log r). Throws as `addRange` does. */
  hasRange(start: number, end: number): boolean {
    checkRange("RangeSet.hasRange", start, end, LEAST, MOST);
    const range = this.#list.firstFrom(start);
    return start === end || (range?.[0] === start && range[1] >= end);
  }

  /** Adds `value`. O(log r). Throws unless both it and `value + 1` are safe integers. */
  add(value: number): this {
    return this.addRange(checkInteger("RangeSet.add", "value", value, LEAST, MOST - 1), value + 1);
  }

  /** Removes `value`, and tells whether it was present. O(log r). */
  delete(value: number): boolean {
    if (!this.has(value)) return false;
    this.deleteRange(value, value + 1);
    return true;
  }

  /** Adds the integers from `start` up to, but not including, `end`. O(log r). Throws unless start ≤ end, both safe. */
  addRange(start: number, end: number): this {
    checkRange("RangeSet.addRange", start, end, LEAST, MOST);
    // Adding zero turns -0 into 0.
    if (start < end) this.#list.add(start + 0, end + 0);
    return this;
  }

  /** Removes the integers from `start` up to, but not including, `end`. O(log r). Throws as `addRange` does. */
  deleteRange(start: number, end: number): this {
    checkRange("RangeSet.deleteRange", start, end, LEAST, MOST);
    if (start < end) this.#list.delete(start + 0, end + 0);
    return this;
  }

  /** Removes every integer. O(1). */
  clear(): void {
    this.#list.clear();
  }

  /** A set with the same integers. O(r). */
  clone(): RangeSet {
    return new RangeSet(this);
  }

  /** The least integer. O(1). */
  min(): number | undefined {
    return this.#list.blocks[0]?.[0];
  }

  /** The greatest integer. O(1). */
  max(): number | undefined {
    const end = this.#list.blocks.at(-1)?.at(-1);
    return end === undefined ? undefined : end - 1;
  }

  /** The least integer of the set that is at least `from`. O(log r). Throws unless `from` is an integer or infinite. */
  next(from: number): number | undefined {
    return this.#list.firstFrom(checkBound("RangeSet.next", "from", from) + 0)?.[0];
  }

  /** The greatest integer of the set that is at most `from`. O(log r). Throws as `next` does. */
  previous(from: number): number | undefined {
    const range = this.#list.lastUpTo(checkBound("RangeSet.previous", "from", from));
    return range && Math.min(from + 0, range[1] - 1);
  }

  /** The least absent integer at or above `from`. O(log r). Throws as `next` does. */
  nextAbsent(from: number): number {
    return this.rangeAt(checkBound("RangeSet.nextAbsent", "from", from))?.[1] ?? from + 0;
  }

  /** The whole range that holds `value`, or `undefined` if `value` is absent. O(log r). Throws as `next` does. */
  rangeAt(value: number): [start: number, end: number] | undefined {
    const range = this.#list.lastUpTo(checkBound("RangeSet.rangeAt", "value", value));
    return range !== undefined && value < range[1] ? range : undefined;
  }

  /** A new set of the integers in either. O(r + m log r). */
  union(other: RangeSet): RangeSet {
    return this.clone().unionInPlace(other);
  }

  /** A new set of the integers in both. O(log(r + m)) for each range that the walk over both does not skip. */
  intersection(other: RangeSet): RangeSet {
    return new RangeSet(this.#overlaps(other));
  }

  /** A new set of the integers that `other` lacks. O(r) more than `differenceInPlace`. */
  difference(other: RangeSet): RangeSet {
    return this.clone().differenceInPlace(other);
  }

  /** A new set of the integers in exactly one of the two. O(r) more than `symmetricDifferenceInPlace`. */
  symmetricDifference(other: RangeSet): RangeSet {
    return this.clone().symmetricDifferenceInPlace(other);
  }

  /** Adds the integers of `other`. O(m log r). */
  unionInPlace(other: RangeSet): this {
    for (const [start, end] of checkOperand(other).ranges()) this.#list.add(start, end);
    return this;
  }

  /** Keeps only the integers that `other` has. Costs as much as `intersection`. */
  intersectionInPlace(other: RangeSet): this {
    this.#list.copyFrom(this.intersection(other).#list);
    return this;
  }

  /** Removes the integers of `other`. Costs as much as `intersection`. */
  differenceInPlace(other: RangeSet): this {
    for (const [start, end] of this.#overlaps(other)) this.#list.delete(start, end);
    return this;
  }

  /** Toggles the integers of `other`. O(log r) for each of its ranges, and for each range that they overlap. */
  symmetricDifferenceInPlace(other: RangeSet): this {
    const common = this.intersection(other);
    return this.unionInPlace(other).differenceInPlace(common);
  }

  /** The size of the union, without making it. Costs as much as `intersection`. */
  unionSize(other: RangeSet): number {
    return this.differenceSize(other) + other.size;
  }

  /** The size of the intersection, without making it. Costs as much as `intersection`. */
  intersectionSize(other: RangeSet): number {
    let size = 0;
    for (const [start, end] of this.#overlaps(other)) size += end - start;
    return size;
  }

  /** The size of the difference. Costs as much as `intersection`. */
  differenceSize(other: RangeSet): number {
    // A rounded size would make a small difference between two huge sets wrong.
    return this.size > MOST ? this.difference(other).size : this.size - this.intersectionSize(other);
  }

  /** The size of the symmetric difference. Costs as much as `intersection`. */
  symmetricDifferenceSize(other: RangeSet): number {
    return this.differenceSize(other) + other.differenceSize(this);
  }

  /** Whether `other` has every integer of this set. O(r log m) at most. */
  isSubsetOf(other: RangeSet): boolean {
    checkOperand(other);
    for (const [start, end] of this.ranges()) if (!other.hasRange(start, end)) return false;
    return true;
  }

  /** Whether this set has every integer of `other`. O(m log r) at most. */
  isSupersetOf(other: RangeSet): boolean {
    return checkOperand(other).isSubsetOf(this);
  }

  /** Whether the two have no integer in common. Costs as much as `intersection` at most. */
  isDisjointFrom(other: RangeSet): boolean {
    return this.#overlaps(other).next().done === true;
  }

  /** Whether `other` is a RangeSet with the same integers. O(r log r) at most. */
  equals(other: unknown): boolean {
    if (!isRangeSet(other) || this.rangeCount !== other.rangeCount) return false;
    return this.isSubsetOf(other) && other.isSubsetOf(this);
  }

  /** A hash of the integers, which with `equals` makes the set a key by content in a `HashMap`. O(r). */
  hash(): number {
    return hash(this.#list.blocks.flat());
  }

  /** The ranges in ascending order, as `[start, end]` with `end` excluded. O(log r) for each. */
  *ranges(): IterableIterator<[start: number, end: number]> {
    for (let range = this.#list.firstFrom(LEAST); range !== undefined; ) {
      const [, end] = range;
      yield range;
      range = this.#list.firstFrom(end);
    }
  }

  /** Every integer in ascending order, lazily. O(log r) for each. */
  *values(): IterableIterator<number> {
    for (let range = this.#list.firstFrom(LEAST); range !== undefined; range = this.#list.firstFrom(range[0] + 1)) {
      yield range[0];
    }
  }

  /** The same as `values()`. With `size` and `has`, it lets the methods of a native Set take a RangeSet. */
  keys(): IterableIterator<number> {
    return this.values();
  }

  /** Calls `callback` for each integer in ascending order, with the arguments that `Set` gives. */
  forEach(callback: (value: number, sameValue: number, set: this) => void, thisArg?: unknown): void {
    checkFunction("RangeSet.forEach", "callback", callback);
    for (const value of this) callback.call(thisArg, value, value, this);
  }

  /** Every integer in ascending order. O(n). Throws a RangeError for more than an array can hold. */
  toArray(): number[] {
    checkFitsArray("RangeSet.toArray", this.size);
    const values: number[] = [];
    for (const [start, end] of this.ranges()) for (let value = start; value < end; value++) values.push(value);
    return values;
  }

  /** The ranges, which `from` takes back. */
  toJSON(): [start: number, end: number][] {
    return Array.from(this.ranges());
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.values();
  }

  /** @internal */
  get corbelKind(): string {
    return "RangeSet";
  }

  /** @internal */
  override corbelContents(): unknown {
    return this.toJSON();
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    const text = inspectItems("RangeSet", { size: this.rangeCount, [Symbol.iterator]: () => this.ranges() }, args);
    // It lists ranges, but the number in the heading is `size`, as for every other collection.
    return text.replace(/^RangeSet\(\d+\)/, `RangeSet(${this.size})`);
  }

  /** The ranges common to both. Each side leaps to where the other is, so a long run in only one costs one search. */
  *#overlaps(other: RangeSet): Generator<[start: number, end: number], void> {
    const theirList = checkOperand(other).#list;
    for (let from = LEAST; ; ) {
      const ours = this.#list.firstFrom(from);
      const theirs = ours && theirList.firstFrom(ours[0]);
      if (ours === undefined || theirs === undefined) return;
      const [start] = theirs;
      const end = Math.min(ours[1], theirs[1]);
      if (start < end) yield [start, end];
      from = Math.max(start, end);
    }
  }
}

/** In any copy of the package. */
function isRangeSet(value: unknown): value is RangeSet {
  return collectionKind(value) === "RangeSet";
}

/** The operand, or an equal set if it is from another copy of the package. */
function checkOperand(other: RangeSet): RangeSet {
  if (other instanceof RangeSet) return other;
  if (isRangeSet(other)) return new RangeSet(other);
  throw badArgument("RangeSet", "other", "a RangeSet", other);
}

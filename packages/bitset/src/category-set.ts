import { badArgument, Collection, checkFunction, collectionKind } from "@corbel/core-utils/internal";
import type { BitSet } from "./bit-set.js";
import type { Vocabulary } from "./vocabulary.js";

/**
 * An immutable set of the names of one `Categories`, which lists them in the order they were declared.
 *
 * In costs, w is the number of names over 32. An undeclared name is a RangeError. An operand from another `Categories`
 * is a TypeError, even if the names are the same.
 */
export interface CategorySet<Name extends string> extends Iterable<Name> {
  /** The number of names. */
  readonly size: number;
  readonly isEmpty: boolean;
  /** Whether `name` is in the set. O(1). */
  has(name: Name): boolean;
  /** This set and `names`. O(w). */
  with(...names: Name[]): CategorySet<Name>;
  /** This set less `names`. O(w). */
  without(...names: Name[]): CategorySet<Name>;
  /** The declared names that this set lacks. O(w). */
  complement(): CategorySet<Name>;
  /** The names in either. O(w), as is the rest of the algebra. */
  union(other: CategorySet<Name>): CategorySet<Name>;
  /** The names in both. */
  intersection(other: CategorySet<Name>): CategorySet<Name>;
  /** The names that `other` lacks. */
  difference(other: CategorySet<Name>): CategorySet<Name>;
  /** The names in exactly one of the two. */
  symmetricDifference(other: CategorySet<Name>): CategorySet<Name>;
  unionSize(other: CategorySet<Name>): number;
  intersectionSize(other: CategorySet<Name>): number;
  differenceSize(other: CategorySet<Name>): number;
  symmetricDifferenceSize(other: CategorySet<Name>): number;
  isSubsetOf(other: CategorySet<Name>): boolean;
  isSupersetOf(other: CategorySet<Name>): boolean;
  isDisjointFrom(other: CategorySet<Name>): boolean;
  /** Whether `other` has the same names. False for anything that is not a set of categories. */
  equals(other: unknown): boolean;
  /** A hash of the names, which with `equals` makes the set a key by content in a `HashMap`. O(w). */
  hash(): number;
  /** Calls `callback` for each name, with the arguments that `Set` gives. */
  forEach(callback: (name: Name, sameName: Name, set: CategorySet<Name>) => void, thisArg?: unknown): void;
  toArray(): Name[];
  /** The names, which `Categories.prototype.from` takes back. */
  toJSON(): Name[];
}

export class NamedBits<Name extends string> extends Collection implements CategorySet<Name> {
  readonly #vocabulary: Vocabulary<Name>;
  /** Never changed, and never handed out. */
  readonly #bits: BitSet;

  constructor(vocabulary: Vocabulary<Name>, bits: BitSet) {
    super();
    this.#vocabulary = vocabulary;
    this.#bits = bits;
  }

  get size(): number {
    return this.#bits.size;
  }

  get isEmpty(): boolean {
    return this.#bits.isEmpty;
  }

  has(name: Name): boolean {
    return this.#bits.has(this.#vocabulary.bitOf(name));
  }

  with(...names: Name[]): CategorySet<Name> {
    return this.#derive(this.#bits.union(this.#vocabulary.bitsOf(names)));
  }

  without(...names: Name[]): CategorySet<Name> {
    return this.#derive(this.#bits.difference(this.#vocabulary.bitsOf(names)));
  }

  complement(): CategorySet<Name> {
    return this.#derive(this.#bits.complement(this.#vocabulary.names.length));
  }

  union(other: CategorySet<Name>): CategorySet<Name> {
    return this.#derive(this.#bits.union(this.#bitsOf(other)));
  }

  intersection(other: CategorySet<Name>): CategorySet<Name> {
    return this.#derive(this.#bits.intersection(this.#bitsOf(other)));
  }

  difference(other: CategorySet<Name>): CategorySet<Name> {
    return this.#derive(this.#bits.difference(this.#bitsOf(other)));
  }

  symmetricDifference(other: CategorySet<Name>): CategorySet<Name> {
    return this.#derive(this.#bits.symmetricDifference(this.#bitsOf(other)));
  }

  unionSize(other: CategorySet<Name>): number {
    return this.#bits.unionSize(this.#bitsOf(other));
  }

  intersectionSize(other: CategorySet<Name>): number {
    return this.#bits.intersectionSize(this.#bitsOf(other));
  }

  differenceSize(other: CategorySet<Name>): number {
    return this.#bits.differenceSize(this.#bitsOf(other));
  }

  symmetricDifferenceSize(other: CategorySet<Name>): number {
    return this.#bits.symmetricDifferenceSize(this.#bitsOf(other));
  }

  isSubsetOf(other: CategorySet<Name>): boolean {
    return this.#bits.isSubsetOf(this.#bitsOf(other));
  }

  isSupersetOf(other: CategorySet<Name>): boolean {
    return this.#bits.isSupersetOf(this.#bitsOf(other));
  }

  isDisjointFrom(other: CategorySet<Name>): boolean {
    return this.#bits.isDisjointFrom(this.#bitsOf(other));
  }

  equals(other: unknown): boolean {
    return other instanceof NamedBits && this.#bits.equals(this.#bitsOf(other));
  }

  hash(): number {
    // The vocabulary's own number keeps apart the sets of two Categories in one HashMap, which `equals` would refuse.
    return (this.#bits.hash() + this.#vocabulary.id) >>> 0;
  }

  forEach(callback: (name: Name, sameName: Name, set: CategorySet<Name>) => void, thisArg?: unknown): void {
    checkFunction("CategorySet.forEach", "callback", callback);
    for (const name of this) callback.call(thisArg, name, name, this);
  }

  toArray(): Name[] {
    return Array.from(this);
  }

  toJSON(): Name[] {
    return this.toArray();
  }

  *[Symbol.iterator](): IterableIterator<Name> {
    for (const bit of this.#bits) yield this.#vocabulary.names[bit];
  }

  /** @internal */
  get corbelKind(): string {
    return "CategorySet";
  }

  #derive(bits: BitSet): CategorySet<Name> {
    return new NamedBits(this.#vocabulary, bits);
  }

  #bitsOf(other: CategorySet<Name>): BitSet {
    if (other instanceof NamedBits && other.#vocabulary === this.#vocabulary) return other.#bits;
    if (collectionKind(other) !== "CategorySet") throw badArgument("Categories", "other", "a set of categories", other);
    throw new TypeError("Categories: other must be a set of the same Categories, got one of another");
  }
}

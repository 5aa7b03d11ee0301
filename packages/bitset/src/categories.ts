import { badArgument, Collection, checkIterable } from "@corbel/core-utils/internal";
import { BitSet } from "./bit-set.js";
import { type CategorySet, NamedBits } from "./category-set.js";
import { Vocabulary } from "./vocabulary.js";

/**
 * A fixed list of names, of any length, whose subsets are stored as bits.
 *
 * @example
 * ```ts
 * const roles = new Categories(["read", "write", "admin"]);
 * const editor = roles.of("write", "read");
 * editor.has("admin"); // => false
 * editor.with("admin").equals(roles.all); // => true
 * editor.toArray(); // => ["read", "write"]
 * ```
 */
export class Categories<const Name extends string> extends Collection implements Iterable<Name> {
  readonly #vocabulary: Vocabulary<Name>;
  readonly #none: CategorySet<Name>;
  readonly #all: CategorySet<Name>;

  /** Throws a TypeError for a name that is not a string, and a RangeError for one that is repeated. */
  constructor(names: Iterable<Name>) {
    super();
    this.#vocabulary = new Vocabulary(checkNames("Categories", names));
    this.#none = new NamedBits(this.#vocabulary, new BitSet());
    this.#all = this.#none.complement();
  }

  /** The names, in the order they were declared. */
  get names(): readonly Name[] {
    return this.#vocabulary.names;
  }

  /** The number of names. */
  get size(): number {
    return this.names.length;
  }

  /** The empty set. */
  get none(): CategorySet<Name> {
    return this.#none;
  }

  /** The set of every name. */
  get all(): CategorySet<Name> {
    return this.#all;
  }

  /** Whether `name` was declared. Use it to check and narrow outside input. O(1). */
  has(name: unknown): name is Name {
    return this.#vocabulary.bits.has(name as Name);
  }

  /** The set of `names`. Throws a RangeError for one that was not declared. */
  of(...names: Name[]): CategorySet<Name> {
    return this.from(names);
  }

  /** The set of any number of `names`, which may be outside input. Throws a RangeError for one that was not declared. */
  from(names: Iterable<string>): CategorySet<Name> {
    return new NamedBits(this.#vocabulary, this.#vocabulary.bitsOf(checkNames("Categories.from", names)));
  }

  /** The names, which the constructor takes back. */
  toJSON(): Name[] {
    return this.names.slice();
  }

  [Symbol.iterator](): IterableIterator<Name> {
    return this.names.values();
  }

  /** @internal */
  get corbelKind(): string {
    return "Categories";
  }
}

/** A string is iterable too, but its letters are never what was meant. */
function checkNames<Names extends Iterable<string>>(owner: string, names: Names): Names {
  if (typeof names === "string") throw badArgument(owner, "names", "a list of names", names);
  return checkIterable(owner, "names", names);
}

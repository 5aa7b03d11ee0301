/**
 * Which values two sets have in common, when they may disagree about which values are the same.
 *
 * A set is loose if it can take two values for one that a native `Set` keeps apart: under a comparator, by content, or
 * as Dates. Asking whichever set is larger would then make the answer depend on their sizes. So one set is the judge
 * throughout: the first if it is loose, or else the second. Sets that go by the same rule need no judge.
 */
import { collectionKind } from "@corbel/core-utils/internal";

/** What the methods of `Set` take as their operand: a `Set`, the keys of a `Map`, or any collection in this package. */
export interface SetLike<T> {
  readonly size: number;
  has(value: T): boolean;
  keys(): Iterator<T>;
}

/** How a collection of this package, from any copy of it, tells keys apart. */
export interface KeyMatching {
  /** The function that tells them apart, if the collection is loose. */
  readonly rule: unknown;
  /** Whether the collection has the default order, which throws for a value of another type. */
  readonly isNatural: boolean;
  /** The collection's own key that is the same as `value`, if it has one. */
  find(value: unknown): [key: unknown] | undefined;
}

type AnySet = SetLike<unknown>;

export class Overlap {
  readonly #first: AnySet;
  readonly #second: AnySet;
  readonly #judge: AnySet | undefined;

  constructor(first: AnySet, second: AnySet) {
    this.#first = first;
    this.#second = second;
    const rule = matchingOf(first)?.rule;
    // An endless set cannot be listed for another to judge.
    if (rule !== matchingOf(second)?.rule && second.size !== Infinity) this.#judge = rule ? first : second;
  }

  /** Adds to `result` the values of `side`, which is one of the two, that the other lacks. */
  addOnlyIn<T>(side: SetLike<T>, result: Set<T>): Set<T> {
    const isShared = this.#sharedTest(side);
    for (const value of keysOf(side)) if (!isShared(value)) result.add(value);
    return result;
  }

  /** Whether the other set has every value of `side`. */
  coversAll(side: AnySet): boolean {
    if (this.#judge === undefined && side.size > this.#opposite(side).size) return false;
    const isShared = this.#sharedTest(side);
    for (const value of keysOf(side)) if (!isShared(value)) return false;
    return true;
  }

  /** Yields the first set's values that the second has, in the order of the smaller set. One may come twice. */
  *common(): Generator<unknown, void> {
    const [first, second] = [this.#first, this.#second];
    const matching = matchingOf(first);
    if (first.size <= second.size) {
      const isShared = this.#sharedTest(first);
      for (const value of keysOf(first)) if (isShared(value)) yield value;
    } else if (matching?.rule) {
      for (const [own] of matches(matching, second)) yield own;
    } else if (this.#judge === undefined) {
      for (const value of keysOf(second)) if (holds(first, value)) yield value;
    } else {
      const groups = new Map<unknown, unknown[]>(Array.from(keysOf(second), (key) => [key, []]));
      for (const [key, value] of matches(matchingOf(second) as KeyMatching, first)) groups.get(key)?.push(value);
      for (const group of groups.values()) yield* group;
    }
  }

  #opposite(side: AnySet): AnySet {
    return side === this.#first ? this.#second : this.#first;
  }

  /** Tells, for a value of `side`, whether the other set has it. */
  #sharedTest(side: AnySet): (value: unknown) => boolean {
    const opposite = this.#opposite(side);
    if (side !== this.#judge || side.size === 0) return (value) => holds(opposite, value);
    const shared = new Set<unknown>();
    for (const [own] of matches(matchingOf(side) as KeyMatching, opposite)) shared.add(own);
    return (value) => shared.has(value);
  }
}

function matchingOf(set: AnySet): KeyMatching | undefined {
  if (collectionKind(set) === undefined) return undefined;
  return (set as { corbelKeyMatching?(): KeyMatching }).corbelKeyMatching?.();
}

/** Yields each value of `set` that the judge has, after the judge's own. A value of a type that it cannot take is not one. */
function* matches(judge: KeyMatching, set: AnySet): Generator<[own: unknown, value: unknown], void> {
  for (const value of keysOf(set)) {
    let found: [unknown] | undefined;
    try {
      found = judge.find(value);
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
    }
    if (found !== undefined) yield [found[0], value];
  }
}

/** `set.has(value)` for a value of any type. One that has no natural order among a set's values is not one of them. */
function holds(set: AnySet, value: unknown): boolean {
  try {
    return set.has(value);
  } catch (error) {
    if (error instanceof TypeError && matchingOf(set)?.isNatural) return false;
    throw error;
  }
}

/** `keys()` need only give an iterator, which may not be iterable itself. */
function keysOf<T>(set: SetLike<T>): Iterable<T> {
  return { [Symbol.iterator]: () => set.keys() };
}

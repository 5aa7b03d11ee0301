import { lazyZip } from "../combine/zip.js";
import { checkFunction, checkIterable, checkOneOf, checkPositiveInteger } from "../internal/checks.js";
import { checkCount, checkOffset } from "../iterables/input.js";
import { KeySet } from "../iterables/key-set.js";
import type { ElementOf, Rejected, Truthy } from "../iterables/types.js";
import { type Comparator, naturalOrder, type Orderable } from "../order/comparators.js";
import { sample, shuffle } from "../random/random.js";
import { checkInputs, duplicates, inAll, inAny, intersectionTest, keysOf } from "../sets/sets.js";
import { dropRight, dropRightWhile, lazyTake, lazyTakeWhile, takeRight, takeRightWhile } from "../slice/ends.js";
import { sortBy } from "../sorted/sort-by.js";
import { lazyChunkBy, lazySplitBetween, lazyWindows } from "../split/split.js";
import { Pipeline } from "./pipeline.js";
import { type Callback, ChainResults, type Guard } from "./results.js";
import { lazyConcat, lazyFlat, lazyFlatMap } from "./steps.js";

/** What `flatMap` makes of a result: the elements of an iterable object, and anything else as it is. */
type Flat<R> = R extends object & Iterable<infer Inner> ? Inner : R;

/** `Flat`, `Depth` times over. A depth that is not a literal, such as `Infinity`, is taken as 16. */
type Flattened<R, Depth extends number, Done extends unknown[] = []> = Done["length"] extends (
  number extends Depth
    ? 16
    : Depth | 16
)
  ? R
  : Flattened<Flat<R>, Depth, [...Done, unknown]>;

/**
 * A lazy pipeline over any iterable. Nothing runs until a method that gives a result, or a loop, reads from it, and
 * then only as far as needed. It never changes its source. Each verb gives a new chain, and a chain can be read again if
 * its source can.
 *
 * @example
 * ```ts
 * const evenSquares = chain(range(1000)).filter((n) => n % 2 === 0).map((n) => n * n);
 * evenSquares.take(3).toArray(); // => [0, 4, 16]
 * evenSquares.windows(2).map(([a, b]) => b - a).first(); // => 4
 * ```
 */
export function chain<T>(items: Iterable<T>): Chain<T> {
  return new LazyChain(checkIterable("chain", "items", items));
}

/** What {@link chain} gives. A callback's `index` counts the elements that reach it. */
export type Chain<T> = LazyChain<T>;

// Exported through an alias, as bundled declarations would show the class itself as a value that can be imported.
class LazyChain<T> extends ChainResults<T> {
  readonly #items: Iterable<T>;

  constructor(items: Iterable<T>) {
    super();
    this.#items = items;
  }

  [Symbol.iterator](): Iterator<T> {
    return this.#items[Symbol.iterator]();
  }

  /** A chain of what `build` gives, which is called anew for each reading. */
  #through<R>(build: () => Iterable<R>): Chain<R> {
    return new LazyChain({ [Symbol.iterator]: () => build()[Symbol.iterator]() });
  }

  /** A filter whose test may keep state, as it is made anew for each reading. */
  #where(createTest: () => Callback<T>): Chain<T> {
    return new LazyChain(new Pipeline<T>(this.#items, () => ({ filter: createTest() })));
  }

  /** What `transform` makes of each element. */
  map<R>(transform: Callback<T, R>): Chain<R> {
    checkFunction("chain.map", "callback", transform);
    return new LazyChain(new Pipeline<R>(this.#items, () => ({ map: transform })));
  }

  /** What `expand` makes of each element, with an array or other iterable object opened one level. */
  flatMap<R>(expand: Callback<T, R>): Chain<Flat<R>> {
    checkFunction("chain.flatMap", "callback", expand);
    return this.#through(() => lazyFlatMap(this, expand)) as Chain<Flat<R>>;
  }

  /** The elements, with arrays and other iterable objects opened `depth` levels, by default one. */
  flat(): Chain<Flat<T>>;
  flat<Depth extends number>(depth: Depth): Chain<Flattened<T, Depth>>;
  flat(depth = 1): unknown {
    checkCount("chain.flat", "depth", depth);
    return this.#through(() => lazyFlat(this, depth));
  }

  /** The elements that pass `predicate`. */
  filter<S extends T>(predicate: Guard<T, S>): Chain<S>;
  filter(predicate: Callback<T>): Chain<T>;
  filter(predicate: Callback<T>): Chain<T> {
    checkFunction("chain.filter", "callback", predicate);
    return this.#where(() => predicate);
  }

  /** The elements that fail `predicate`. */
  reject<S extends T>(predicate: Guard<T, S>): Chain<Rejected<T, S>>;
  reject(predicate: Callback<T>): Chain<T>;
  reject(predicate: Callback<T>): Chain<unknown> {
    checkFunction("chain.reject", "callback", predicate);
    return this.filter((item, index) => !predicate(item, index));
  }

  /** What `transform` makes of each element, unless that is `undefined`. */
  filterMap<R>(transform: Callback<T, R | undefined>): Chain<R> {
    return this.map(checkFunction("chain.filterMap", "callback", transform)).filter((result) => result !== undefined);
  }

  /** The truthy elements. */
  compact(): Chain<Truthy<T>> {
    return this.filter(Boolean) as Chain<Truthy<T>>;
  }

  /** One property of each element. */
  pluck<K extends keyof T>(key: K): Chain<T[K]> {
    return this.map((item) => item[key]);
  }

  /** The same elements, each shown to `visit` as it passes. */
  tap(visit: Callback<T>): Chain<T> {
    checkFunction("chain.tap", "callback", visit);
    return this.map((item, index) => {
      visit(item, index);
      return item;
    });
  }

  /** Each element after its index. */
  entries(): Chain<[index: number, item: T]> {
    return this.map((item, index) => [index, item]);
  }

  /** The first `count` elements. */
  take(count: number): Chain<T> {
    checkCount("chain.take", "count", count);
    return this.#through(() => lazyTake(this, count));
  }

  /** The elements before the first that fails `predicate`. */
  takeWhile<S extends T>(predicate: Guard<T, S>): Chain<S>;
  takeWhile(predicate: Callback<T>): Chain<T>;
  takeWhile(predicate: Callback<T>): Chain<T> {
    checkFunction("chain.takeWhile", "callback", predicate);
    return this.#through(() => lazyTakeWhile(this, predicate));
  }

  /** All but the first `count` elements. */
  drop(count: number): Chain<T> {
    checkCount("chain.drop", "count", count);
    return this.filter((_, index) => index >= count);
  }

  /** The elements from the first that fails `predicate` onwards. */
  dropWhile(predicate: Callback<T>): Chain<T> {
    checkFunction("chain.dropWhile", "callback", predicate);
    return this.#where(() => {
      let dropping = true;
      return (item, index) => {
        dropping &&= Boolean(predicate(item, index));
        return !dropping;
      };
    });
  }

  /** The last `count` elements. It reads them all first. */
  takeRight(count: number): Chain<T> {
    checkCount("chain.takeRight", "count", count);
    return this.#through(() => takeRight(this, count));
  }

  /** The elements after the last that fails `predicate`. It reads them all first. */
  takeRightWhile(predicate: Callback<T>): Chain<T> {
    checkFunction("chain.takeRightWhile", "callback", predicate);
    return this.#through(() => takeRightWhile(this, predicate));
  }

  /** All but the last `count` elements. It reads them all first. */
  dropRight(count: number): Chain<T> {
    checkCount("chain.dropRight", "count", count);
    return this.#through(() => dropRight(this, count));
  }

  /** The elements up to and including the last that fails `predicate`. It reads them all first. */
  dropRightWhile(predicate: Callback<T>): Chain<T> {
    checkFunction("chain.dropRightWhile", "callback", predicate);
    return this.#through(() => dropRightWhile(this, predicate));
  }

  /** The elements from `start` up to `end`. A negative one counts from the end, and then it reads them all first. */
  slice(start = 0, end = Infinity): Chain<T> {
    checkOffset("chain.slice", "start", start);
    checkOffset("chain.slice", "end", end);
    if (start >= 0 && end >= 0) return this.take(end).drop(start);
    return this.#through(() => this.toArray().slice(start, end));
  }

  /** Arrays of `size` elements. The last may be shorter. */
  chunk(size: number): Chain<T[]> {
    checkPositiveInteger("chain.chunk", "size", size);
    return this.#through(() => lazyWindows(this, size, size, true));
  }

  /** Every run of `size` neighbours, starting one each `step` elements. */
  windows(size: number, step = 1): Chain<T[]> {
    checkPositiveInteger("chain.windows", "size", size);
    checkPositiveInteger("chain.windows", "step", step);
    return this.#through(() => lazyWindows(this, size, step, false));
  }

  /** Arrays cut wherever the key changes. */
  chunkBy(key: Callback<T>): Chain<T[]> {
    checkFunction("chain.chunkBy", "callback", key);
    return this.#through(() => lazyChunkBy(this, key));
  }

  /** Arrays cut between each two neighbours for which `shouldCut` holds. */
  splitBetween(shouldCut: (a: T, b: T, index: number) => unknown): Chain<T[]> {
    checkFunction("chain.splitBetween", "callback", shouldCut);
    return this.#through(() => lazySplitBetween(this, shouldCut));
  }

  /** Tuples with the elements of `others` in the same position, as far as the shortest goes. */
  zip<Others extends Iterable<unknown>[]>(
    ...others: Others
  ): Chain<[T, ...{ [I in keyof Others]: ElementOf<Others[I]> }]>;
  zip(...others: Iterable<unknown>[]): Chain<unknown[]> {
    checkInputs("chain.zip", others);
    return this.#through(() => lazyZip([this, ...others]));
  }

  /** These elements, and then those of each of `others`. */
  concat<U = T>(...others: Iterable<U>[]): Chain<T | U> {
    checkInputs("chain.concat", others);
    return this.#through(() => lazyConcat<T | U>([this, ...others]));
  }

  /** These elements, and then `values`. */
  append<U = T>(...values: U[]): Chain<T | U> {
    return this.concat(values);
  }

  /** `values`, and then these elements. */
  prepend<U = T>(...values: U[]): Chain<T | U> {
    return chain(values).concat(this);
  }

  /** Each distinct element once. */
  unique(): Chain<T> {
    return this.difference();
  }

  /** The first element for each distinct key. */
  uniqueBy(key: Callback<T>): Chain<T> {
    checkFunction("chain.uniqueBy", "callback", key);
    return this.#where(() => {
      const seen = new KeySet();
      return (item, index) => seen.add(key(item, index));
    });
  }

  /** The distinct elements of this and of `others`. */
  union<U = T>(...others: Iterable<U>[]): Chain<T | U> {
    checkInputs("chain.union", others);
    return this.concat(...others).unique();
  }

  /** The distinct elements that are in all of `others`, which are read in full first. */
  intersection(...others: Iterable<T>[]): Chain<T> {
    checkInputs("chain.intersection", others);
    if (others.length === 0) return this.unique();
    return this.#where(() => {
      const wanted = inAll(others);
      return (item) => wanted.delete(item);
    });
  }

  /** The distinct elements that are in none of `others`, which are read in full first. */
  difference(...others: Iterable<T>[]): Chain<T> {
    checkInputs("chain.difference", others);
    return this.#where(() => {
      const seen = inAny(others, this);
      return (item) => seen.add(item);
    });
  }

  /** The first element for each key that also occurs in every other input. Those are read in full first. */
  intersectionBy<U>(other: Iterable<U>, key: Callback<T | U>): Chain<T>;
  intersectionBy<Others extends Iterable<unknown>[]>(
    ...othersAndKey: [...others: Others, key: Callback<T | ElementOf<Others[number]>>]
  ): Chain<T>;
  intersectionBy(...othersAndKey: unknown[]): Chain<T> {
    return this.#where(intersectionTest("chain.intersectionBy", othersAndKey));
  }

  /** The first element for each key that does not occur in `other`, which is read in full first. */
  differenceBy<U>(other: Iterable<U>, key: Callback<T | U>): Chain<T> {
    checkIterable("chain.differenceBy", "other", other);
    checkFunction("chain.differenceBy", "callback", key);
    return this.#where(() => {
      const seen = keysOf(other, key, new KeySet(other));
      return (item, index) => seen.add(key(item, index));
    });
  }

  /** The elements that occur more than once, each once. It reads them all first. */
  duplicates(): Chain<T> {
    return this.#through(() => duplicates(this));
  }

  /** The elements that are none of `values`, repeats kept. */
  without(...values: T[]): Chain<T> {
    const unwanted = KeySet.of<unknown>(values);
    return this.filter((item) => !unwanted.has(item));
  }

  /** The elements in stable order of `compare`, by default their natural order. It reads them all first. */
  sort(compare: Comparator<T> = naturalOrder): Chain<T> {
    checkFunction("chain.sort", "compare", compare);
    return this.#through(() => this.toArray().sort(compare));
  }

  /** The elements in stable order of a key. It reads them all first. */
  sortBy(key: Callback<T, Orderable>, direction: "asc" | "desc" = "asc"): Chain<T> {
    checkFunction("chain.sortBy", "callback", key);
    checkOneOf("chain.sortBy", "direction", direction, ["asc", "desc"]);
    return this.#through(() => sortBy(this, key, direction));
  }

  /** The elements, last first. It reads them all first. */
  reverse(): Chain<T> {
    return this.#through(() => this.toArray().reverse());
  }

  /** The elements in random order. It reads them all first. */
  shuffle(random: () => number = Math.random): Chain<T> {
    checkFunction("chain.shuffle", "random", random);
    return this.#through(() => shuffle(this, random));
  }

  /** `count` elements from different positions, in random order. It reads them all first. */
  sample(count: number, random: () => number = Math.random): Chain<T> {
    checkCount("chain.sample", "count", count);
    checkFunction("chain.sample", "random", random);
    return this.#through(() => sample(this, count, random));
  }

  /** A new array of the elements. */
  toArray(): T[] {
    return this.#items instanceof Pipeline ? this.#items.toArray() : [...this.#items];
  }
}

import { type Comparator, naturalOrder } from "@corbel/core-utils";
import { checkFunction, checkIterable, checkNonNegativeInteger } from "@corbel/core-utils/internal";
import { BinaryHeap } from "./binary-heap.js";
import { checkAlone, compareChecked } from "./checks.js";
import { HeapBase } from "./heap-base.js";
import { byValueThenRank, type Ranked } from "./ranked.js";

/**
 * Keeps the `k` elements that come first of all that are pushed, in O(k) memory. The result is that of a stable sort and
 * a slice: of equal elements, the earlier ones stay. If the comparator throws, nothing changes. Offering an element
 * that the comparator cannot order, such as NaN under `a - b`, throws a TypeError.
 *
 * @example
 * ```ts
 * const highest = new TopK<number>(2, (a, b) => b - a);
 * for (const score of [3, 9, 1, 7]) highest.push(score);
 * highest.toSorted(); // => [9, 7]
 * ```
 */
export class TopK<T> extends HeapBase<T> {
  /** In reverse order, so that the root is the next element to be displaced. */
  readonly #heap: BinaryHeap<Ranked<T>>;
  readonly #compare: Comparator<T>;
  readonly #k: number = 0;
  #arrivals = 0;

  /** @throws If `k` is neither a non-negative integer nor `Infinity`. */
  constructor(k: number, compare: Comparator<T> = naturalOrder) {
    super();
    this.#k = k === Infinity ? k : checkNonNegativeInteger("TopK", "k", k);
    this.#compare = checkFunction("TopK", "compare", compare);
    const order = byValueThenRank(compare);
    this.#heap = new BinaryHeap("TopK", (a, b) => order(b, a));
  }

  /** The first `k` of `items`. O(n log k). */
  static from<T>(items: Iterable<T>, k: number, compare?: Comparator<T>): TopK<T> {
    const top = new TopK(k, compare);
    for (const item of checkIterable("TopK.from", "items", items)) top.push(item);
    return top;
  }

  /** The most elements that are kept. */
  get k(): number {
    return this.#k;
  }

  get size(): number {
    return this.#heap.items.length;
  }

  /** Offers `value`, and says whether it is kept for now. O(log k), and one comparison if it is not. */
  push(value: T): boolean {
    const heap = this.#heap;
    const compare = this.#compare;
    const size = heap.items.length;
    if (size < this.#k) {
      if (size === 0) checkAlone("TopK", compare, value);
      else compareChecked("TopK", compare, value, heap.items[0].value);
      heap.push({ value, rank: this.#arrivals++ });
      return true;
    }
    const displaces = size > 0 && compareChecked("TopK", compare, value, heap.items[0].value) < 0;
    if (displaces) heap.replace(0, { value, rank: this.#arrivals++ });
    return displaces;
  }

  /** The kept element that comes last, or `undefined`. Once there are `k`, it is the one that a push has to beat. O(1). */
  peekLast(): T | undefined {
    return this.#heap.items[0]?.value;
  }

  /** Removes every element and gives the storage back. O(1). */
  clear(): void {
    this.#heap.adopt([]);
  }

  /** A shallow copy with the same `k` and comparator. O(k). */
  clone(): TopK<T> {
    const copy = new TopK(this.#k, this.#compare);
    copy.#heap.adopt(this.#heap.items.slice());
    copy.#arrivals = this.#arrivals;
    return copy;
  }

  /** The kept elements, in order. O(k log k). */
  toSorted(): T[] {
    return this.#heap
      .toSorted()
      .map((entry) => entry.value)
      .reverse();
  }

  /** Iterates over a copy of the elements, in order, so later changes do not affect the loop. O(k log k). */
  [Symbol.iterator](): IterableIterator<T> {
    return this.toArray().values();
  }

  /** The elements, in order. O(k log k). */
  toArray(): T[] {
    return this.toSorted();
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "TopK";
  }
}

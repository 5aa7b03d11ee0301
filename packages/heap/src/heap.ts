import { type Comparator, naturalOrder } from "@corbel/core-utils";
import { checkFunction, checkIterable, sameValueZero } from "@corbel/core-utils/internal";
import { BinaryHeap } from "./binary-heap.js";
import { checkAlone, checkElements, compareChecked } from "./checks.js";
import { HeapBase } from "./heap-base.js";
import { asBag, flatten } from "./ties.js";

/**
 * A binary heap: the least element comes first, and equal ones in no particular order. If the comparator throws, the heap
 * is left as it was. Adding an element that the comparator cannot order, such as NaN under `a - b`, throws a TypeError.
 *
 * @example
 * ```ts
 * const heap = Heap.from(["ccc", "a"], (a, b) => a.length - b.length);
 * heap.push("bb");
 * heap.pop(); // => "a"
 * heap.toSorted(); // => ["bb", "ccc"]
 * ```
 */
export class Heap<T> extends HeapBase<T> {
  readonly #heap: BinaryHeap<T>;
  readonly #compare: Comparator<T>;

  constructor(compare: Comparator<T> = naturalOrder) {
    super();
    this.#compare = checkFunction("Heap", "compare", compare);
    this.#heap = new BinaryHeap("Heap", compare);
  }

  /** A heap of `items`. O(n). */
  static from<T>(items: Iterable<T>, compare?: Comparator<T>): Heap<T> {
    const heap = new Heap(compare);
    heap.#build(Array.from(checkIterable("Heap.from", "items", items)));
    return heap;
  }

  get size(): number {
    return this.#heap.items.length;
  }

  /** Adds `value`. O(log n). */
  push(value: T): void {
    this.#check(value);
    this.#heap.push(value);
  }

  /** Adds the m `items`, or none if anything throws. O(m log n), or O(m) if they outnumber the elements that are there. */
  pushAll(items: Iterable<T>): void {
    const values = Array.from(checkIterable("Heap.pushAll", "items", items));
    if (values.length === 0) return;
    checkElements("Heap", this.#compare, this.size === 0 ? values : [this.#heap.items[0]].concat(values));
    this.#heap.pushAll(values);
  }

  /** The least element, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.#heap.items[0];
  }

  /** Removes and gives the least element, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    return this.size === 0 ? undefined : this.#heap.pop();
  }

  /** A push and then a pop, in one pass. It gives `value` itself unless an element is less. O(log n). */
  pushPop(value: T): T {
    if (this.size === 0) return value;
    const compare = this.#compare;
    const least = this.#heap.items[0];
    const order = compare(least, value);
    if (Number.isNaN(order)) this.#check(value);
    if (!(order < 0)) return value;
    this.#heap.replace(0, value);
    return least;
  }

  /** A pop and then a push, in one pass. It gives what was least, or `undefined` if the heap was empty. O(log n). */
  replace(value: T): T | undefined {
    const least = this.peek();
    if (this.size <= 1) checkAlone("Heap", this.#compare, value);
    else this.#check(value);
    if (this.size === 0) this.#heap.push(value);
    else this.#heap.replace(0, value);
    return least;
  }

  /** Whether an element equals `value`, by SameValueZero. O(n). */
  has(value: T): boolean {
    return this.#heap.items.includes(value);
  }

  /** Removes one element that equals `value` by SameValueZero, and says whether there was one. O(n). */
  delete(value: T): boolean {
    const index = this.#heap.items.findIndex((item) => sameValueZero(item, value));
    if (index >= 0) this.#heap.remove(index);
    return index >= 0;
  }

  /**
   * Removes every element that passes `predicate`, and gives their number. If anything throws, it removes none. O(n).
   * @throws If `predicate` changes the heap.
   */
  deleteWhere(predicate: (value: T) => unknown): number {
    checkFunction("Heap.deleteWhere", "predicate", predicate);
    const before = this.toArray();
    const kept = before.filter((value) => !predicate(value));
    const after = this.#heap.items;
    if (after.length !== before.length || before.some((value, index) => !sameValueZero(value, after[index]))) {
      throw new TypeError("Heap.deleteWhere: predicate must not change the heap");
    }
    if (kept.length < before.length) this.#heap.build(kept);
    return before.length - kept.length;
  }

  /**
   * Restores the order after elements were edited in place. O(n).
   * @throws If an element now has no order. Nothing moves, so mend it or use `deleteWhere`, and call this again.
   */
  rebuild(): void {
    this.#build(this.toArray());
  }

  /** Removes every element and gives the storage back. O(1). */
  clear(): void {
    this.#heap.adopt([]);
  }

  /** A shallow copy with the same comparator. O(n). */
  clone(): Heap<T> {
    const copy = new Heap(this.#compare);
    copy.#heap.adopt(this.toArray());
    return copy;
  }

  /** Pops one element at each step until the heap is empty. Elements that are pushed meanwhile take their turn. */
  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.pop() as T;
  }

  /** The elements, least first. The heap is left whole. O(n log n). */
  toSorted(): T[] {
    return this.#heap.toSorted();
  }

  /** Iterates over a copy of the elements, least first, so later changes do not affect the loop. O(n), then O(log n) for each. */
  [Symbol.iterator](): IterableIterator<T> {
    return flatten(drainTies(this.#heap.clone(), this.#compare));
  }

  /** The elements, in no particular order. O(n). */
  toArray(): T[] {
    return this.#heap.items.slice();
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "Heap";
  }

  /** @internal */
  override corbelContents(): unknown {
    return Array.from(drainTies(this.#heap.clone(), this.#compare), asBag).flat();
  }

  #check(value: T): void {
    const { items } = this.#heap;
    if (items.length === 0) checkAlone("Heap", this.#compare, value);
    else compareChecked("Heap", this.#compare, value, items[0]);
  }

  #build(values: T[]): void {
    checkElements("Heap", this.#compare, values);
    this.#heap.build(values);
  }
}

/** Empties `heap`, and yields its elements in groups of those that tie. */
function* drainTies<T>(heap: BinaryHeap<T>, compare: Comparator<T>): IterableIterator<T[]> {
  while (heap.items.length > 0) {
    const ties = [heap.pop()];
    while (heap.items.length > 0 && !(compare(ties[0], heap.items[0]) < 0)) ties.push(heap.pop());
    yield ties;
  }
}

import { type Comparator, naturalOrder } from "@corbel/core-utils";
import { checkFunction, checkIterable } from "@corbel/core-utils/internal";
import { BinaryHeap } from "./binary-heap.js";
import { checkAlone, checkElements, compareChecked } from "./checks.js";
import { checkHandle, Entry, type HeapHandle, isHandle } from "./handle.js";
import { HeapBase } from "./heap-base.js";
import { byValueThenRank, type Ranked } from "./ranked.js";

/**
 * A heap whose elements can be changed or removed in O(log n), by the handle that `push` gives. Equal elements leave in
 * the order in which they arrived. If the comparator throws, the heap is left as it was. Giving it a value that the
 * comparator cannot order, such as NaN under `a - b`, throws a TypeError.
 *
 * @example
 * ```ts
 * const heap = IndexedHeap.from([10, 20]);
 * const handle = heap.push(30);
 * heap.update(handle, 5);
 * heap.pop(); // => 5
 * heap.has(handle); // => false
 * ```
 */
export class IndexedHeap<T> extends HeapBase<T> {
  readonly #heap: BinaryHeap<Entry<T>>;
  readonly #compare: Comparator<T>;
  #arrivals = 0;

  constructor(compare: Comparator<T> = naturalOrder) {
    super();
    this.#compare = checkFunction("IndexedHeap", "compare", compare);
    this.#heap = new BinaryHeap<Entry<T>>("IndexedHeap", byValueThenRank(compare));
  }

  /** A heap of `items`, which arrive in that order. `handles()` gives their handles. O(n). */
  static from<T>(items: Iterable<T>, compare?: Comparator<T>): IndexedHeap<T> {
    const heap = new IndexedHeap(compare);
    const entries = Array.from(
      checkIterable("IndexedHeap.from", "items", items),
      (item, rank) => new Entry(item, rank, 0),
    );
    heap.#build(entries);
    heap.#arrivals = entries.length;
    return heap;
  }

  get size(): number {
    return this.#heap.items.length;
  }

  /** Adds `value`, and gives its handle. O(log n). */
  push(value: T): HeapHandle<T> {
    const end = this.size;
    this.#check(value, this.#heap.items[0]);
    const entry = new Entry(value, this.#arrivals++, end);
    this.#reindex(end, this.#heap.push(entry));
    return entry;
  }

  /** The least element, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.peekHandle()?.value;
  }

  /** The handle of the least element, or `undefined` if there is none. O(1). */
  peekHandle(): HeapHandle<T> | undefined {
    return this.#heap.items[0];
  }

  /** Removes and gives the least element, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    if (this.size === 0) return undefined;
    const least = this.#heap.items[0];
    this.#reindex(0, this.#heap.remove(0));
    return least.value;
  }

  /** Whether the element of `handle` is in this heap. O(1). */
  has(handle: HeapHandle<T>): boolean {
    return isHandle(handle) && this.#heap.items[handle.index] === handle;
  }

  /**
   * Gives the element of `handle` a new value, which may be the same object after a change. Among equal elements it keeps
   * its first time of arrival. O(log n).
   * @throws If `handle` is not in this heap.
   */
  update(handle: HeapHandle<T>, value: T): void {
    const entry = checkHandle("IndexedHeap.update", handle);
    if (!this.has(entry)) {
      throw new RangeError(
        "IndexedHeap.update: handle must be in this heap, got one that has left or belongs to another",
      );
    }
    this.#check(value, this.#heap.items[entry.index === 0 ? 1 : 0]);
    const previous = entry.value;
    entry.value = value;
    try {
      this.#reindex(entry.index, this.#heap.replace(entry.index, entry));
    } catch (error) {
      entry.value = previous;
      throw error;
    }
  }

  /**
   * Removes the element of `handle`. Gives false, and changes nothing, if it has left or belongs to another heap. O(log n).
   * @throws If `handle` is not a handle at all.
   */
  delete(handle: HeapHandle<T>): boolean {
    const entry = checkHandle("IndexedHeap.delete", handle);
    if (!this.has(entry)) return false;
    this.#reindex(entry.index, this.#heap.remove(entry.index));
    return true;
  }

  /**
   * Restores the order after elements were edited in place. Handles and times of arrival stay. O(n).
   * @throws If an element now has no order. Nothing moves, so mend it or delete it, and call this again.
   */
  rebuild(): void {
    this.#build(this.#heap.items.slice());
  }

  /** Removes every element and gives the storage back. O(1). */
  clear(): void {
    this.#heap.adopt([]);
  }

  /** A shallow copy with the same comparator and order of arrival, and handles of its own. O(n). */
  clone(): IndexedHeap<T> {
    const copy = new IndexedHeap(this.#compare);
    copy.#heap.adopt(this.#heap.items.map(({ value, rank, index }) => new Entry(value, rank, index)));
    copy.#arrivals = this.#arrivals;
    return copy;
  }

  /** Pops one element at each step until the heap is empty. Elements that are pushed meanwhile take their turn. */
  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.pop() as T;
  }

  /** Iterates over a copy of the handles, in no particular order. The loop may update and delete them. O(n). */
  handles(): IterableIterator<HeapHandle<T>> {
    return this.#heap.items.slice().values();
  }

  /** The elements in the order in which they would leave. The heap is left whole. O(n log n). */
  toSorted(): T[] {
    return this.#heap.toSorted().map((entry) => entry.value);
  }

  /** Iterates over a copy of the elements, least first, so later changes do not affect the loop. O(n), then O(log n) for each. */
  [Symbol.iterator](): IterableIterator<T> {
    const copy = new BinaryHeap("IndexedHeap", byValueThenRank(this.#compare));
    copy.adopt(this.#heap.items.map(({ value, rank }) => ({ value, rank })));
    return drainValues(copy);
  }

  /** The elements, in no particular order. O(n). */
  toArray(): T[] {
    return this.#heap.items.map((entry) => entry.value);
  }

  /** The elements in the order of their arrival, so that `from` gives a heap that breaks ties alike. O(n log n). */
  toJSON(): T[] {
    const entries = this.#heap.items.slice().sort((a, b) => a.rank - b.rank);
    return entries.map((entry) => entry.value);
  }

  /** @internal */
  get corbelKind(): string {
    return "IndexedHeap";
  }

  #check(value: T, other: Entry<T> | undefined): void {
    if (other === undefined) checkAlone("IndexedHeap", this.#compare, value);
    else compareChecked("IndexedHeap", this.#compare, value, other.value);
  }

  #build(entries: Entry<T>[]): void {
    const values = entries.map((entry) => entry.value);
    checkElements("IndexedHeap", this.#compare, values);
    this.#heap.build(entries);
    for (let index = 0; index < entries.length; index++) entries[index].index = index;
  }

  /** Tells the entries between two indices, one an ancestor of the other, where they now are. */
  #reindex(start: number, place: number): void {
    const entries = this.#heap.items;
    if (start === entries.length) return;
    const top = Math.min(start, place);
    for (let index = Math.max(start, place); index >= top; index = (index - 1) >> 1) entries[index].index = index;
  }
}

function* drainValues<T>(heap: BinaryHeap<Ranked<T>>): IterableIterator<T> {
  while (heap.items.length > 0) yield heap.pop().value;
}

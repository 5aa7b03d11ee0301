/**
 * A 4-ary heap in two parallel arrays: the children of index `i` are at `4i + 1` to `4i + 4`, and none has a lower
 * priority than it. That is half as deep as a binary heap, and siblings lie side by side in memory.
 *
 * Every priority past the last item is Infinity, and there are always at least three, so that a group of siblings can be
 * read without asking how many there are. Ties go to the leftmost sibling, so the padding never wins.
 */
import {
  badArgument,
  checkIterable,
  type InspectArguments,
  inspectItems,
  MAX_ELEMENTS,
  tooManyElements,
} from "@corbel/core-utils/internal";
import { HeapBase } from "./heap-base.js";
import { isSparse } from "./shrinking.js";
import { asBag, flatten } from "./ties.js";

const PADDING = 3;
/** With the padding that is 64 bytes, the most that V8 allocates cheaply, beside the typed array itself. */
const INITIAL_CAPACITY = 5;

/** V8 takes `[]` for an array of integers, and would throw optimised code away at each new queue's first object. */
function emptyItems<T>(): T[] {
  const items = [undefined as T];
  items.pop();
  return items;
}

function checkPriority(owner: string, priority: number): number {
  if (typeof priority === "number" && !Number.isNaN(priority)) return priority;
  throw badArgument(owner, "priority", "a number other than NaN", priority, "number");
}

/**
 * Items with numeric priorities: the lowest comes first, and equal ones in no particular order. It calls no comparator,
 * which makes it the fastest heap here.
 *
 * @example
 * ```ts
 * const queue = new PriorityQueue<string>();
 * queue.push("later", 10);
 * queue.push("sooner", -1);
 * queue.peekPriority(); // => -1
 * queue.pop(); // => "sooner"
 * ```
 */
export class PriorityQueue<T> extends HeapBase<T> {
  #items = emptyItems<T>();
  #priorities = new Float64Array(INITIAL_CAPACITY + PADDING).fill(Infinity);

  /** It takes no argument, and refuses one: other libraries take items or a comparator here. */
  constructor(...unexpected: []) {
    super("more than it yields");
    if (unexpected.length === 0) return;
    throw new TypeError(
      "PriorityQueue: it takes no arguments; use PriorityQueue.from for items, or Heap for a comparator",
    );
  }

  /**
   * A queue of `[item, priority]` pairs, such as those of a `Map` or of `entries()`. O(n).
   * @throws If a priority is NaN or not a number.
   */
  static from<T>(entries: Iterable<readonly [item: T, priority: number]>): PriorityQueue<T> {
    const queue = new PriorityQueue<T>();
    for (const entry of checkIterable("PriorityQueue.from", "entries", entries)) {
      if (!Array.isArray(entry)) throw badArgument("PriorityQueue.from", "each entry", "[item, priority]", entry);
      const index = queue.#append(entry[0]);
      queue.#priorities[index] = checkPriority("PriorityQueue.from", entry[1]);
    }
    for (let index = (queue.size - 2) >> 2; index >= 0; index--) {
      queue.#sink(index, queue.#items[index], queue.#priorities[index]);
    }
    return queue;
  }

  get size(): number {
    return this.#items.length;
  }

  /**
   * Adds `item`. The same item may be added more than once. O(log n).
   * @throws If `priority` is NaN or not a number.
   */
  push(item: T, priority: number): void {
    checkPriority("PriorityQueue.push", priority);
    let index = this.#append(item);
    const items = this.#items;
    const priorities = this.#priorities;
    while (index > 0) {
      const parent = (index - 1) >> 2;
      const above = priorities[parent];
      if (above <= priority) break;
      priorities[index] = above;
      items[index] = items[parent];
      index = parent;
    }
    priorities[index] = priority;
    items[index] = item;
  }

  /** The item with the lowest priority, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.#items[0];
  }

  /** The lowest priority, or `undefined` if there is none. O(1). */
  peekPriority(): number | undefined {
    return this.size === 0 ? undefined : this.#priorities[0];
  }

  /** Removes and gives the item with the lowest priority, or `undefined` if there is none. O(log n). */
  pop(): T | undefined {
    const items = this.#items;
    if (items.length === 0) return undefined;
    const priorities = this.#priorities;
    const first = items[0];
    const last = items.pop() as T;
    const size = items.length;
    const priority = priorities[size];
    priorities[size] = Infinity;
    if (size === 0) return first;
    this.#sink(0, last, priority);
    if (isSparse(size, priorities.length)) this.#shrink();
    return first;
  }

  /** Whether an item equals `item`, by SameValueZero. O(n). */
  has(item: T): boolean {
    return this.#items.includes(item);
  }

  /** Removes every item and gives the storage back. O(1). */
  clear(): void {
    this.#items = emptyItems();
    this.#reserve(INITIAL_CAPACITY);
  }

  /** A shallow copy. O(n). */
  clone(): PriorityQueue<T> {
    return this.#copy();
  }

  /** Pops one item at each step until the queue is empty. Items that are pushed meanwhile take their turn. */
  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.pop() as T;
  }

  /** Iterates over a copy of the `[item, priority]` pairs, in no particular order. O(n). */
  entries(): IterableIterator<[item: T, priority: number]> {
    return this.toJSON().values();
  }

  /** The items, lowest priority first. The queue is left whole. O(n log n). */
  toSorted(): T[] {
    return [...this.clone().drain()];
  }

  /** Iterates over a copy of the items, least first, so later changes do not affect the loop. O(n), then O(log n) for each. */
  [Symbol.iterator](): IterableIterator<T> {
    return flatten(this.#copy().#drainTies());
  }

  /** The items, in no particular order. O(n). */
  toArray(): T[] {
    return this.#items.slice();
  }

  /** The `[item, priority]` pairs that `PriorityQueue.from` takes. JSON writes an infinite priority as `null`. O(n). */
  toJSON(): [item: T, priority: number][] {
    return this.#items.map((item, index) => [item, this.#priorities[index]]);
  }

  /** @internal */
  get corbelKind(): string {
    return "PriorityQueue";
  }

  /** @internal */
  override corbelContents(): unknown {
    const copy = this.#copy();
    const contents: unknown[] = [];
    // Adding 0 turns -0 into the 0 that it ties with.
    while (copy.size > 0) contents.push([copy.#priorities[0] + 0, asBag(copy.#popTies())]);
    return contents;
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    return inspectItems("PriorityQueue", this, args, this.entries());
  }

  #copy(): PriorityQueue<T> {
    const copy = new PriorityQueue<T>();
    copy.#items = this.#items.slice();
    copy.#priorities = this.#priorities.slice();
    return copy;
  }

  /** Removes and gives all the items of the lowest priority. */
  #popTies(): T[] {
    const lowest = this.#priorities[0];
    const ties = [this.pop() as T];
    while (this.peekPriority() === lowest) ties.push(this.pop() as T);
    return ties;
  }

  *#drainTies(): IterableIterator<T[]> {
    while (this.size > 0) yield this.#popTies();
  }

  /** Adds an item at the end, as yet without a priority, and gives its index. */
  #append(item: T): number {
    const index = this.#items.length;
    if (index + PADDING === this.#priorities.length) this.#grow();
    this.#items.push(item);
    return index;
  }

  /** Puts `item` in the stead of the one at `start`, and as far down as it belongs. */
  #sink(start: number, item: T, priority: number): void {
    const items = this.#items;
    const priorities = this.#priorities;
    const size = items.length;
    let index = start;
    for (let first = (index << 2) + 1; first < size; first = (index << 2) + 1) {
      // The least of four without branches, which would be mispredicted half of the time. No comparison waits for another.
      const a = priorities[first];
      const b = priorities[first + 1];
      const c = priorities[first + 2];
      const d = priorities[first + 3];
      const inSecondPair = (+(c < a) & +(c < b)) | (+(d < a) & +(d < b));
      const secondOfPair = (inSecondPair & +(d < c)) | ((inSecondPair ^ 1) & +(b < a));
      const child = first + ((inSecondPair << 1) | secondOfPair);
      const below = priorities[child];
      if (below >= priority) break;
      priorities[index] = below;
      items[index] = items[child];
      index = child;
    }
    priorities[index] = priority;
    items[index] = item;
  }

  #grow(): void {
    if (this.size === MAX_ELEMENTS) throw tooManyElements("PriorityQueue");
    this.#reserve(Math.min(2 * this.size, MAX_ELEMENTS));
  }

  #shrink(): void {
    this.#items = this.#items.slice();
    this.#reserve(2 * this.size);
  }

  #reserve(capacity: number): void {
    const priorities = new Float64Array(capacity + PADDING).fill(Infinity, this.size);
    priorities.set(this.#priorities.subarray(0, this.size));
    this.#priorities = priorities;
  }
}

import { Collection, checkFunction, checkIterable } from "@corbel/core-utils/internal";
import { Deque } from "./deque.js";

/**
 * A first-in, first-out queue.
 *
 * @example
 * ```ts
 * const queue = Queue.from(["a", "b"]);
 * queue.enqueue("c");
 * queue.dequeue(); // => "a"
 * queue.peek(); // => "b"
 * ```
 */
export class Queue<T> extends Collection implements Iterable<T> {
  readonly #deque: Deque<T>;

  constructor(items?: Iterable<T> | null) {
    super();
    this.#deque = new Deque(items === undefined || items === null ? items : checkIterable("Queue", "items", items));
  }

  /** A queue of `items`, which leave in that order. O(n). */
  static from<T>(items: Iterable<T>): Queue<T> {
    return new Queue(checkIterable("Queue.from", "items", items));
  }

  get size(): number {
    return this.#deque.size;
  }

  get isEmpty(): boolean {
    return this.#deque.isEmpty;
  }

  /** Adds `value` as the newest element. O(1) amortised. */
  enqueue(value: T): void {
    this.#deque.push(value);
  }

  /** Enqueues each of `items`. If reading them throws, or they do not fit, none is added. Linear in their number. */
  enqueueAll(items: Iterable<T>): void {
    this.#deque.pushAll(checkIterable("Queue.enqueueAll", "items", items));
  }

  /** Removes and gives the oldest element, or `undefined` if there is none. O(1) amortised. */
  dequeue(): T | undefined {
    return this.#deque.shift();
  }

  /** The oldest element, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.#deque.first;
  }

  /** Whether an element equals `value`, by SameValueZero. O(n). */
  has(value: T): boolean {
    return this.#deque.has(value);
  }

  /** Removes every element and gives the storage back. O(1). */
  clear(): void {
    this.#deque.clear();
  }

  /** A shallow copy. O(n). */
  clone(): Queue<T> {
    return new Queue(this.#deque);
  }

  /** Removes and gives one element at each step, oldest first, until the queue is empty. */
  drain(): IterableIterator<T> {
    return this.#deque.drain();
  }

  /** Calls `callback` for each element, oldest first. The queue may be changed meanwhile. */
  forEach(callback: (value: T, index: number, queue: this) => void, thisArg?: unknown): void {
    checkFunction("Queue.forEach", "callback", callback);
    const visit = thisArg === undefined ? callback : callback.bind(thisArg);
    this.#deque.forEach((value, index) => {
      visit(value, index, this);
    });
  }

  /** Iterates oldest first. If the queue changes meanwhile, each element that stays is still given once. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#deque[Symbol.iterator]();
  }

  /** The elements, oldest first. O(n). */
  toArray(): T[] {
    return this.#deque.toArray();
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "Queue";
  }
}

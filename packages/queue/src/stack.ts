import { Collection, checkFunction, checkIterable } from "@corbel/core-utils/internal";
import { Deque } from "./deque.js";

/**
 * A last-in, first-out stack. It iterates from the top, in the order that `pop` would give.
 *
 * @example
 * ```ts
 * const stack = Stack.from([1, 2]);
 * stack.push(3);
 * stack.toArray(); // => [3, 2, 1]
 * stack.pop(); // => 3
 * ```
 */
export class Stack<T> extends Collection implements Iterable<T> {
  readonly #deque: Deque<T>;

  constructor(items?: Iterable<T> | null) {
    super();
    this.#deque = new Deque(items === undefined || items === null ? items : checkIterable("Stack", "items", items));
  }

  /** A stack with `items` pushed in turn, so that the last is on top. O(n). */
  static from<T>(items: Iterable<T>): Stack<T> {
    return new Stack(checkIterable("Stack.from", "items", items));
  }

  get size(): number {
    return this.#deque.size;
  }

  get isEmpty(): boolean {
    return this.#deque.isEmpty;
  }

  /** Puts `value` on top. O(1) amortised. */
  push(value: T): void {
    this.#deque.push(value);
  }

  /** Pushes `items` in turn, so that the last is on top. If reading them throws, or they do not fit, none is added. */
  pushAll(items: Iterable<T>): void {
    this.#deque.pushAll(checkIterable("Stack.pushAll", "items", items));
  }

  /** Removes and gives the top element, or `undefined` if there is none. O(1) amortised. */
  pop(): T | undefined {
    return this.#deque.pop();
  }

  /** The top element, or `undefined` if there is none. O(1). */
  peek(): T | undefined {
    return this.#deque.last;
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
  clone(): Stack<T> {
    return new Stack(this.#deque);
  }

  /** Removes and gives one element at each step, from the top, until the stack is empty. */
  *drain(): IterableIterator<T> {
    while (this.#deque.size > 0) yield this.#deque.pop() as T;
  }

  /** Calls `callback` for each element, from the top. The stack may be changed meanwhile; `index` counts the calls. */
  forEach(callback: (value: T, index: number, stack: this) => void, thisArg?: unknown): void {
    checkFunction("Stack.forEach", "callback", callback);
    const visit = thisArg === undefined ? callback : callback.bind(thisArg);
    let index = 0;
    for (const value of this) visit(value, index++, this);
  }

  /** Iterates from the top. If the stack changes meanwhile, each element that stays is still given once. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#deque.reversed();
  }

  /** Iterates from the bottom, which is the order that `Stack.from` takes. */
  reversed(): IterableIterator<T> {
    return this.#deque[Symbol.iterator]();
  }

  /** The elements, from the top. O(n). */
  toArray(): T[] {
    return this.#deque.toArray().reverse();
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "Stack";
  }
}

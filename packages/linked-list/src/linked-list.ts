import {
  badArgument,
  Collection,
  checkElementIndex,
  checkFunction,
  checkInsertionIndex,
  checkIterable,
  collectionKind,
  findIndexAt,
  sameValueZero,
} from "@corbel/core-utils/internal";
import { Chain, isLink, type Link } from "./chain.js";
import { ChainIterator } from "./chain-iterator.js";
import type { ListNode } from "./list-node.js";

/**
 * A doubly linked list. Adding an element gives its node, by which it can later be moved or removed in O(1). A node that
 * was removed, or belongs to another list, is refused.
 *
 * @example
 * ```ts
 * const list = LinkedList.from(["a", "b"]);
 * const node = list.push("c");
 * list.moveToFront(node);
 * list.toArray(); // => ["c", "a", "b"]
 * list.delete(node); // => true
 * list.delete(node); // => false
 * ```
 */
export class LinkedList<T> extends Collection implements Iterable<T> {
  readonly #chain = new Chain<T>();

  constructor(items?: Iterable<T> | null) {
    super();
    if (items === undefined || items === null) return;
    for (const item of checkIterable("LinkedList", "items", items)) this.push(item);
  }

  /** A list of `items`, in that order. O(n). */
  static from<T>(items: Iterable<T>): LinkedList<T> {
    return new LinkedList(checkIterable("LinkedList.from", "items", items));
  }

  get size(): number {
    return this.#chain.size;
  }

  get isEmpty(): boolean {
    return this.#chain.size === 0;
  }

  /** The front element, or `undefined` if there is none. O(1). */
  get first(): T | undefined {
    return this.#chain.head?.value;
  }

  /** The back element, or `undefined` if there is none. O(1). */
  get last(): T | undefined {
    return this.#chain.tail?.value;
  }

  /** The front node, or `undefined` if there is none. O(1). */
  get firstNode(): ListNode<T> | undefined {
    return this.#chain.head;
  }

  /** The back node, or `undefined` if there is none. O(1). */
  get lastNode(): ListNode<T> | undefined {
    return this.#chain.tail;
  }

  /** Adds `value` at the back, and gives its node. O(1). */
  push(value: T): ListNode<T> {
    return this.#chain.insert(value, this.#chain.tail, undefined);
  }

  /** Adds each of `items` at the back. If reading them throws, none is added. Linear in their number. */
  pushAll(items: Iterable<T>): void {
    // They are read into a chain of their own, since they may fail half-way or be a view of this list.
    const added = new Chain<T>();
    for (const item of checkIterable("LinkedList.pushAll", "items", items)) added.insert(item, added.tail, undefined);
    this.#chain.append(added);
  }

  /** Adds `value` at the front, and gives its node. O(1). */
  unshift(value: T): ListNode<T> {
    return this.#chain.insert(value, undefined, this.#chain.head);
  }

  /** Removes and gives the back element, or `undefined` if there is none. O(1). */
  pop(): T | undefined {
    const tail = this.#chain.tail;
    return tail === undefined ? undefined : this.#chain.remove(tail);
  }

  /** Removes and gives the front element, or `undefined` if there is none. O(1). */
  shift(): T | undefined {
    const head = this.#chain.head;
    return head === undefined ? undefined : this.#chain.remove(head);
  }

  /**
   * The element at `index`, or `undefined` past either end. A negative index counts from the back. Like every method
   * that takes an index, it walks from the nearer end.
   * @throws If `index` is not an integer.
   */
  at(index: number): T | undefined {
    const position = findIndexAt("LinkedList.at", index, this.size);
    return position < 0 ? undefined : this.#chain.nodeAt(position).value;
  }

  /**
   * Replaces the element at `index`, which keeps its node. O(n).
   * @throws If there is no element at `index`.
   */
  set(index: number, value: T): void {
    this.#chain.nodeAt(checkElementIndex("LinkedList.set", index, this.size)).value = value;
  }

  /**
   * Inserts `value` before the element at `index`, or at the back if `index` is `size`, and gives its node. O(n).
   * @throws If `index` is not an integer from `-size` to `size`.
   */
  insertAt(index: number, value: T): ListNode<T> {
    const position = checkInsertionIndex("LinkedList.insertAt", index, this.size);
    return position === this.size ? this.push(value) : this.insertBefore(this.#chain.nodeAt(position), value);
  }

  /**
   * Removes and gives the element at `index`. O(n).
   * @throws If there is no element at `index`.
   */
  deleteAt(index: number): T {
    return this.#chain.remove(this.#chain.nodeAt(checkElementIndex("LinkedList.deleteAt", index, this.size)));
  }

  /** Whether an element equals `value`, by SameValueZero. O(n). */
  has(value: T): boolean {
    return this.indexOf(value) >= 0;
  }

  /** The index of the first element that equals `value` by SameValueZero, or -1. O(n). */
  indexOf(value: T): number {
    for (let node = this.#chain.head, index = 0; node !== undefined; node = node.next, index++) {
      if (sameValueZero(node.value, value)) return index;
    }
    return -1;
  }

  /** The node of the first element that passes `predicate`, or `undefined`. O(n). */
  findNode(predicate: (value: T, index: number) => unknown): ListNode<T> | undefined {
    checkFunction("LinkedList.findNode", "predicate", predicate);
    let index = 0;
    for (const node of this.nodes()) {
      if (predicate(node.value, index++)) return node;
    }
    return undefined;
  }

  /** Whether `node` is in this list. O(1). */
  hasNode(node: ListNode<T>): boolean {
    return isLink(node) && this.#chain.owns(node);
  }

  /**
   * Adds `value` just before `node`, and gives the new node. O(1).
   * @throws If `node` is not in this list.
   */
  insertBefore(node: ListNode<T>, value: T): ListNode<T> {
    const link = this.#checkOwned("LinkedList.insertBefore", node);
    return this.#chain.insert(value, link.prev, link);
  }

  /**
   * Adds `value` just after `node`, and gives the new node. O(1).
   * @throws If `node` is not in this list.
   */
  insertAfter(node: ListNode<T>, value: T): ListNode<T> {
    const link = this.#checkOwned("LinkedList.insertAfter", node);
    return this.#chain.insert(value, link, link.next);
  }

  /**
   * Removes `node`. Gives false, and changes nothing, if it was removed before or belongs to another list. O(1).
   * @throws If `node` is not a node at all.
   */
  delete(node: ListNode<T>): boolean {
    const link = checkNode("LinkedList.delete", node);
    if (!this.#chain.owns(link)) return false;
    this.#chain.remove(link);
    return true;
  }

  /**
   * Makes `node` the first. O(1).
   * @throws If `node` is not in this list.
   */
  moveToFront(node: ListNode<T>): void {
    this.#chain.move(this.#checkOwned("LinkedList.moveToFront", node), undefined, this.#chain.head);
  }

  /**
   * Makes `node` the last. O(1).
   * @throws If `node` is not in this list.
   */
  moveToBack(node: ListNode<T>): void {
    this.#chain.move(this.#checkOwned("LinkedList.moveToBack", node), this.#chain.tail, undefined);
  }

  /**
   * Moves the nodes of `other` to the back of this list, to which they then belong. `other` is left empty. O(1).
   * @throws If `other` is not a `LinkedList`, or is this one.
   */
  append(other: LinkedList<T>): void {
    if (collectionKind(other) !== "LinkedList") throw badArgument("LinkedList.append", "other", "a LinkedList", other);
    if (other === this) throw new RangeError("LinkedList.append: other must be another list, got this one");
    if (#chain in other) {
      this.#chain.append(other.#chain);
      return;
    }
    // A list from another copy of the package has to give up its nodes one at a time.
    const foreign: LinkedList<T> = other;
    for (const node of foreign.nodes()) if (foreign.delete(node)) this.#chain.adopt(node as Link<T>);
  }

  /** Reverses the list in place. Each element keeps its node. O(n). */
  reverse(): void {
    this.#chain.reverse();
  }

  /** Removes every element. O(n), as it unlinks each node. */
  clear(): void {
    this.#chain.clear();
  }

  /** A shallow copy, with nodes of its own. O(n). */
  clone(): LinkedList<T> {
    return new LinkedList(this);
  }

  /** Removes and gives one element at each step, front to back, until the list is empty. */
  *drain(): IterableIterator<T> {
    while (this.#chain.head !== undefined) yield this.#chain.remove(this.#chain.head);
  }

  /** Calls `callback` for each element, front to back. The list may be changed meanwhile; `index` counts the calls. */
  forEach(callback: (value: T, index: number, list: this) => void, thisArg?: unknown): void {
    checkFunction("LinkedList.forEach", "callback", callback);
    const visit = thisArg === undefined ? callback : callback.bind(thisArg);
    let index = 0;
    for (const value of this) visit(value, index++, this);
  }

  /** Iterates front to back. If the list changes meanwhile, each element that stays in its place is still given once. */
  [Symbol.iterator](): IterableIterator<T> {
    return new ChainIterator(this.#chain, "forward", "values");
  }

  /** Iterates back to front. */
  reversed(): IterableIterator<T> {
    return new ChainIterator(this.#chain, "backward", "values");
  }

  /** Iterates over the nodes, front to back. Any node may be deleted meanwhile, the current one too. */
  nodes(): IterableIterator<ListNode<T>> {
    return new ChainIterator(this.#chain, "forward", "nodes");
  }

  /** The elements, front to back. O(n). */
  toArray(): T[] {
    const values: T[] = [];
    for (let node = this.#chain.head; node !== undefined; node = node.next) values.push(node.value);
    return values;
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "LinkedList";
  }

  #checkOwned(owner: string, node: ListNode<T>): Link<T> {
    const link = checkNode(owner, node);
    if (this.#chain.owns(link)) return link;
    const fault = link.owner === undefined ? "was removed" : "belongs to another list";
    throw new RangeError(`${owner}: node must be in this list, got one that ${fault}`);
  }
}

function checkNode<T>(owner: string, node: ListNode<T>): Link<T> {
  if (isLink(node)) return node;
  throw badArgument(owner, "node", "a node of a LinkedList", node);
}

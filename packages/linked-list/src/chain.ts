/**
 * The links of a doubly linked list. Nodes and indices reach this class already checked.
 *
 * A removed node loses its links, so that a handle that someone keeps holds nothing else alive. A loop that stood on it
 * therefore needs another way to go on: while any loop is open, removals are written to a log. The chain holds only the
 * blank record at the log's end and each loop holds its own place, so records that every loop has read are garbage.
 */
import { Printable } from "@corbel/core-utils/internal";
import type { ListNode } from "./list-node.js";
import { Owner } from "./owner.js";

export class Link<T> extends Printable implements ListNode<T> {
  // Declared only: a native field would be written twice for each node, first with undefined.
  declare value: T;
  declare prev: Link<T> | undefined;
  declare next: Link<T> | undefined;
  declare owner: Owner | undefined;

  constructor(value: T, prev: Link<T> | undefined, next: Link<T> | undefined, owner: Owner) {
    super();
    this.value = value;
    this.prev = prev;
    this.next = next;
    this.owner = owner;
  }

  /** @internal */
  override corbelInspect(): { value: T } {
    return { value: this.value };
  }

  /** Marks a node for other copies of the package. They use its four fields, so those must keep their names. */
  get corbelIsLink(): boolean {
    return true;
  }
}

/** Whether `node` was made by a list, in any copy of the package. */
export function isLink<T>(node: ListNode<T>): node is Link<T> {
  return (node as Link<T> | undefined)?.corbelIsLink === true;
}

/** A node that left its place, and the neighbours that it had. The record is blank until `later` is set. */
export class Removal<T> {
  /** Undefined when every node left at once. */
  node: Link<T> | undefined;
  prev: Link<T> | undefined;
  next: Link<T> | undefined;
  later: Removal<T> | undefined;
}

export class Chain<T> {
  head: Link<T> | undefined;
  tail: Link<T> | undefined;
  size = 0;
  #owner = new Owner();
  #openLoops = 0;
  #blank: Removal<T> | undefined;

  owns(node: Link<T>): boolean {
    if (node.owner === this.#owner) return true;
    node.owner = node.owner?.root();
    return node.owner === this.#owner;
  }

  /** Walks from the nearer end. */
  nodeAt(index: number): Link<T> {
    const fromHead = index < this.size / 2;
    let node = (fromHead ? this.head : this.tail) as Link<T>;
    for (let steps = fromHead ? index : this.size - 1 - index; steps > 0; steps--) {
      node = (fromHead ? node.next : node.prev) as Link<T>;
    }
    return node;
  }

  /** Adds a node between two neighbours, where undefined stands for an end. */
  insert(value: T, prev: Link<T> | undefined, next: Link<T> | undefined): Link<T> {
    const node = new Link(value, prev, next, this.#owner);
    this.#attach(node);
    this.size++;
    return node;
  }

  /** Adds at the back a node that is in no list. */
  adopt(node: Link<T>): void {
    node.prev = this.tail;
    node.owner = this.#owner;
    this.#attach(node);
    this.size++;
  }

  remove(node: Link<T>): T {
    this.#detach(node);
    release(node);
    this.size--;
    return node.value;
  }

  /** Moves a node between two neighbours. If it is one of them, it is there already. */
  move(node: Link<T>, prev: Link<T> | undefined, next: Link<T> | undefined): void {
    if (node === prev || node === next) return;
    this.#detach(node);
    node.prev = prev;
    node.next = next;
    this.#attach(node);
  }

  append(other: Chain<T>): void {
    if (other.head === undefined) return;
    other.head.prev = this.tail;
    if (this.tail === undefined) this.head = other.head;
    else this.tail.next = other.head;
    this.tail = other.tail;
    this.size += other.size;
    this.#owner = this.#owner.merge(other.#owner);
    other.#owner = new Owner();
    other.#forgetNodes();
  }

  reverse(): void {
    for (let node = this.head; node !== undefined; node = node.prev) {
      const next = node.next;
      node.next = node.prev;
      node.prev = next;
    }
    [this.head, this.tail] = [this.tail, this.head];
  }

  clear(): void {
    for (let node = this.head; node !== undefined; ) {
      const next: Link<T> | undefined = node.next;
      release(node);
      node = next;
    }
    this.#forgetNodes();
  }

  /** Starts the log if need be, and gives the record that the next removal will fill in. */
  openLoop(): Removal<T> {
    this.#openLoops++;
    this.#blank ??= new Removal();
    return this.#blank;
  }

  closeLoop(): void {
    if (--this.#openLoops === 0) this.#blank = undefined;
  }

  #attach(node: Link<T>): void {
    const { prev, next } = node;
    if (prev === undefined) this.head = node;
    else prev.next = node;
    if (next === undefined) this.tail = node;
    else next.prev = node;
  }

  #detach(node: Link<T>): void {
    const { prev, next } = node;
    if (prev === undefined) this.head = next;
    else prev.next = next;
    if (next === undefined) this.tail = prev;
    else next.prev = prev;
    if (this.#blank !== undefined) this.#log(this.#blank, node);
  }

  #forgetNodes(): void {
    this.head = undefined;
    this.tail = undefined;
    this.size = 0;
    if (this.#blank !== undefined) this.#log(this.#blank, undefined);
  }

  #log(record: Removal<T>, node: Link<T> | undefined): void {
    record.node = node;
    record.prev = node?.prev;
    record.next = node?.next;
    record.later = new Removal();
    this.#blank = record.later;
  }
}

function release<T>(node: Link<T>): void {
  node.prev = undefined;
  node.next = undefined;
  node.owner = undefined;
}

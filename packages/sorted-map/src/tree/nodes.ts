/** The nodes of the tree and the changes to its shape. Nothing here compares keys, so nothing here can throw. */
import type { KeyOrder } from "./key-order.js";
import { NODE_CAPACITY } from "./node-capacity.js";

/** The fewest keys in a node other than the root. Well under half, so that a split is not undone by the next delete. */
export const NODE_MINIMUM: number = NODE_CAPACITY < 8 ? 2 : NODE_CAPACITY >> 2;

/** Stands for one tree between two clonings. A tree may change only the nodes that bear its present token. */
export type Token = object;

export class Leaf<K, V> {
  keys: K[];
  /** Absent in a set. */
  values: V[] | undefined;
  readonly token: Token;

  constructor(keys: K[], values: V[] | undefined, token: Token) {
    this.keys = keys;
    this.values = values;
    this.token = token;
  }

  /** This leaf if it bears `token`, or else a copy that does. */
  writable(token: Token): Leaf<K, V> {
    return this.token === token ? this : this.copy(token);
  }

  /** Kept apart from `writable`, so that V8 need not inline it in every write. */
  copy(token: Token): Leaf<K, V> {
    return new Leaf(this.keys.slice(), this.values?.slice(), token);
  }

  /** The number of entries. */
  count(): number {
    return this.keys.length;
  }

  /** Moves the entries from `index` on into a new leaf. */
  splitOff(index: number): Leaf<K, V> {
    return new Leaf(this.keys.splice(index), this.values?.splice(index), this.token);
  }

  /** Appends the entries of the leaf that follows, which is left as it is. */
  absorb(right: Leaf<K, V>): void {
    this.keys = this.keys.concat(right.keys);
    this.values = this.values?.concat(right.values as V[]);
  }
}

export class Branch<K, V> {
  /** The last key under each child. */
  keys: K[];
  children: Node<K, V>[];
  /** The number of entries under each child. */
  counts: number[];
  readonly token: Token;

  constructor(keys: K[], children: Node<K, V>[], counts: number[], token: Token) {
    this.keys = keys;
    this.children = children;
    this.counts = counts;
    this.token = token;
  }

  /** This branch if it bears `token`, or else a copy that does and has the same children. */
  writable(token: Token): Branch<K, V> {
    if (this.token === token) return this;
    return new Branch(this.keys.slice(), this.children.slice(), this.counts.slice(), token);
  }

  /** As `writable`, with `child` in the stead of the one at `slot`. */
  withChild(slot: number, child: Node<K, V>, token: Token): Branch<K, V> {
    const branch = this.writable(token);
    branch.children[slot] = child;
    return branch;
  }

  /** The number of entries under the first `end` children. */
  count(end: number = this.counts.length): number {
    let total = 0;
    for (let slot = 0; slot < end; slot++) total += this.counts[slot];
    return total;
  }

  splitOff(slot: number): Branch<K, V> {
    return new Branch(this.keys.splice(slot), this.children.splice(slot), this.counts.splice(slot), this.token);
  }

  absorb(right: Branch<K, V>): void {
    this.keys = this.keys.concat(right.keys);
    this.children = this.children.concat(right.children);
    this.counts = this.counts.concat(right.counts);
  }

  /** Reads the last key of a child again. */
  refreshKey(slot: number, order: KeyOrder<K>): void {
    order.write(this.keys, slot, lastKey(this.children[slot], order));
  }

  /** Splits a writable child in two, of which the first keeps `kept` keys. */
  splitChild(slot: number, kept: number, order: KeyOrder<K>): void {
    const left = this.children[slot];
    const right = left.splitOff(kept);
    const moved = right.count();
    order.insert(this.keys, slot, lastKey(left, order));
    this.children.splice(slot + 1, 0, right);
    this.counts.splice(slot + 1, 0, moved);
    this.counts[slot] -= moved;
  }

  /** Joins a child that has too few keys, or none, to a neighbour. If that makes too many, they share them evenly. */
  refillChild(slot: number, order: KeyOrder<K>): void {
    const first = slot === 0 ? 0 : slot - 1;
    const joined = this.children[first].writable(this.token);
    this.children[first] = joined;
    joined.absorb(this.children.splice(first + 1, 1)[0] as Leaf<K, V> & Branch<K, V>);
    this.counts[first] += this.counts.splice(first + 1, 1)[0];
    order.remove(this.keys, first);
    this.refreshKey(first, order);
    if (joined.keys.length > NODE_CAPACITY) this.splitChild(first, joined.keys.length >> 1, order);
  }
}

export type Node<K, V> = Leaf<K, V> | Branch<K, V>;

function lastKey<K, V>(node: Node<K, V>, order: KeyOrder<K>): K {
  return order.read(node.keys, node.keys.length - 1);
}

export function branchOver<K, V>(children: Node<K, V>[], order: KeyOrder<K>, token: Token): Branch<K, V> {
  const branch = new Branch(order.create(), children, [], token);
  for (const [slot, child] of children.entries()) {
    order.insert(branch.keys, slot, lastKey(child, order));
    branch.counts.push(child.count());
  }
  return branch;
}

/** Builds a tree over ascending keys, of which there is at least one, from the leaves up in O(n). */
export function buildNodes<K, V>(
  keys: K[],
  values: V[] | undefined,
  order: KeyOrder<K>,
  token: Token,
): { root: Node<K, V>; height: number } {
  let level: Node<K, V>[] = inEvenRuns(
    keys.length,
    (start, end) => new Leaf(keys.slice(start, end), values?.slice(start, end), token),
  );
  let height = 0;
  for (; level.length > 1; height++) {
    const children = level;
    level = inEvenRuns(children.length, (start, end) => branchOver(children.slice(start, end), order, token));
  }
  return { root: level[0], height };
}

/** Divides `total` items evenly among as few nodes as will hold them. */
function inEvenRuns<T>(total: number, make: (start: number, end: number) => T): T[] {
  const runs = Math.ceil(total / NODE_CAPACITY);
  const boundary = (run: number): number => Math.floor((total * run) / runs);
  return Array.from({ length: runs }, (_, run) => make(boundary(run), boundary(run + 1)));
}

/**
 * A counted B+ tree. Entries live in leaves, which are all at one depth. A branch holds, for each child, the last key
 * under it, to search by key, and the number of entries under it, to search by position.
 *
 * - Every node but the root has from NODE_MINIMUM to NODE_CAPACITY keys, and a root branch has at least two.
 * - Each key in a branch is a key of the collection, so a deleted key is referenced nowhere.
 * - A write compares keys only on its way down, and changes nodes only at the leaf and on its way back up. A comparator
 *   that throws therefore leaves the tree as it was.
 * - Clones share nodes. Cloning gives both trees a new token, and a write copies each node on its way back up that bears
 *   another. A node that bears the tree's token is in no other tree, and the same goes for the branches above it.
 */
import { type Comparator, naturalOrder } from "@corbel/core-utils";
import { checkComparable, checkFunction, checkTie, findIndexAt } from "@corbel/core-utils/internal";
import { changedDuringSearch } from "../checks.js";
import { type Part, partOf } from "../iteration.js";
import { insertAt, removeAt } from "./arrays.js";
import type { Cut, Span } from "./bounds.js";
import { chooseOrder, type KeyOrder } from "./key-order.js";
import { NODE_CAPACITY } from "./node-capacity.js";
import { type Branch, branchOver, buildNodes, Leaf, NODE_MINIMUM, type Node, type Token } from "./nodes.js";
import { type Path, type Place, stepAside } from "./path.js";

const ABSENT = {};

export class Tree<K, V> {
  readonly owner: "SortedMap" | "SortedSet";
  readonly compare: Comparator<K>;
  order: KeyOrder<K>;
  root: Node<K, V>;
  /** The number of branches between the root and a leaf, the root included. */
  height = 0;
  size = 0;
  /** Changes whenever a key may have moved: when any comes or goes, and when a shared leaf is copied. */
  version = 0;
  token: Token = {};

  constructor(owner: Tree<K, V>["owner"], compare: Comparator<K> = naturalOrder as Comparator<K>) {
    this.owner = owner;
    this.compare = checkFunction(owner, "compare", compare);
    this.order = chooseOrder(owner, compare);
    this.root = new Leaf<K, V>([], undefined, this.token);
  }

  clear(): void {
    this.root = new Leaf<K, V>([], undefined, this.token);
    this.height = 0;
    this.size = 0;
    this.version++;
  }

  /** Makes this new tree share the nodes of one that has the same comparator. O(1). */
  shareFrom(source: Tree<K, V>): void {
    source.token = {};
    this.order = source.order;
    this.root = source.root;
    this.height = source.height;
    this.size = source.size;
  }

  /** Fills this empty tree: in O(n) for as long as the keys ascend, and one by one from there. */
  load(keys: K[], values: V[] | undefined): void {
    if (keys.length === 0) return;
    const { compare } = this;
    const order = this.#orderFor(keys[0]);
    const sortedKeys = order.create();
    const sortedValues = values && ([] as V[]);
    let index = 0;
    for (; index < keys.length; index++) {
      const key = keys[index];
      const comparison = index === 0 ? -1 : compare(order.read(sortedKeys, sortedKeys.length - 1), key);
      if (comparison > 0) break;
      if (Number.isNaN(comparison)) checkTie(this.owner, "key", compare, key, keys[index - 1]);
      if (comparison < 0) order.insert(sortedKeys, sortedKeys.length, key);
      if (sortedValues !== undefined) sortedValues[sortedKeys.length - 1] = (values as V[])[index];
    }
    const { root, height } = buildNodes(sortedKeys, sortedValues, order, this.token);
    this.order = order;
    this.root = root;
    this.height = height;
    this.size = sortedKeys.length;
    for (; index < keys.length; index++) this.set(keys[index], values?.[index] as V);
  }

  /** The value of `key`, or `absent`. In a set, the value of every key is `undefined`. */
  get<Absent>(key: K, absent: Absent): V | Absent {
    if (!this.#searchable(key)) return absent;
    const { order } = this;
    let node = this.root;
    for (let level = this.height; ; level--) {
      const slot = order.countBefore(node.keys, key);
      if (slot === node.keys.length) return absent;
      if (level === 0) return order.matches(node.keys, slot, key) ? ((node as Leaf<K, V>).values?.[slot] as V) : absent;
      node = (node as Branch<K, V>).children[slot];
    }
  }

  has(key: K): boolean {
    return this.get(key, ABSENT) !== ABSENT;
  }

  set(key: K, value: V): void {
    if (!this.#searchable(key)) {
      this.#plant(key, value);
      return;
    }
    const root = this.#insert(this.root, this.height, key, value, this.version);
    if (root !== this.root) this.root = root;
    if (root.keys.length > NODE_CAPACITY) this.#splitRoot(key);
  }

  delete(key: K): boolean {
    const root = this.#searchable(key) ? this.#delete(this.root, this.height, key, this.version) : undefined;
    if (root === undefined) return false;
    this.#settleRoot(root);
    return true;
  }

  /** Deletes `count` entries from a position on, a leaf's share at a time. */
  deleteRun(position: number, count: number): void {
    for (const size = this.size - count; this.size > size; ) {
      this.#settleRoot(this.#deleteInOneLeaf(this.root, this.height, position, this.size - size));
    }
  }

  /** Deletes the entries in `span` and gives their number. */
  deleteSpan(span: Span<K>): number {
    const { version } = this;
    const [start, count] = this.measure(span);
    if (version !== this.version) throw changedDuringSearch(this.owner, "compare");
    this.deleteRun(start, count);
    return count;
  }

  /** The position at which `span` starts, and the number of keys in it. */
  measure({ low, high }: Span<K>): [start: number, count: number] {
    const start = low === undefined ? 0 : this.rank(low.key, low.after);
    const end = high === undefined ? this.size : this.rank(high.key, high.after);
    return [start, Math.max(0, end - start)];
  }

  /** How many keys come before `key`, counting itself if `inclusive`. */
  rank(key: K, inclusive: boolean): number {
    let rank = 0;
    let node = this.root;
    for (let level = this.height; level > 0; level--) {
      const branch = node as Branch<K, V>;
      const slot = this.order.countBefore(branch.keys, key);
      if (slot === branch.keys.length) return this.size;
      rank += branch.count(slot);
      node = branch.children[slot];
    }
    return rank + this.indexIn(node as Leaf<K, V>, { key, after: inclusive });
  }

  /** The position of `key`, or -1. */
  indexOf(key: K): number {
    const rank = this.rank(key, false);
    if (rank === this.size) return -1;
    const { leaf, index } = this.placeAt(rank);
    return this.order.matches(leaf.keys, index, key) ? rank : -1;
  }

  /** How many keys of `leaf` lie before `cut`. */
  indexIn({ keys }: Leaf<K, V>, { key, after }: Cut<K>): number {
    if (!this.#searchable(key)) return 0;
    const index = this.order.countBefore(keys, key);
    // A key that has no order lands at 0, where `matches` refuses it.
    if (index === keys.length || (index > 0 && !after)) return index;
    return this.order.matches(keys, index, key) && after ? index + 1 : index;
  }

  placeOf(cut: Cut<K>): Place<K, V> {
    let node = this.root;
    let path: Path<K, V> | undefined;
    for (let level = this.height; level > 0; level--) {
      const branch = node as Branch<K, V>;
      const slot = Math.min(this.order.countBefore(branch.keys, cut.key), branch.keys.length - 1);
      path = { branch, slot, up: path };
      node = branch.children[slot];
    }
    const leaf = node as Leaf<K, V>;
    return { leaf, index: this.indexIn(leaf, cut), path };
  }

  /** The place before the entry at `position`, which may be `size`. */
  placeAt(position: number): Place<K, V> {
    let index = position;
    let node = this.root;
    let path: Path<K, V> | undefined;
    for (let level = this.height; level > 0; level--) {
      const branch = node as Branch<K, V>;
      const { counts } = branch;
      let slot = 0;
      while (slot < counts.length - 1 && index >= counts[slot]) index -= counts[slot++];
      path = { branch, slot, up: path };
      node = branch.children[slot];
    }
    return { leaf: node as Leaf<K, V>, index, path };
  }

  /** The entry at an index that may be negative. */
  at<T>(index: number, part: Part): T | undefined {
    const position = findIndexAt(this.owner === "SortedMap" ? "SortedMap.at" : "SortedSet.at", index, this.size);
    if (position < 0) return undefined;
    // As in `placeAt`, which takes a tenth longer for the path that it makes.
    let rest = position;
    let node = this.root;
    for (let level = this.height; level > 0; level--) {
      const { counts, children } = node as Branch<K, V>;
      let slot = 0;
      while (rest >= counts[slot]) rest -= counts[slot++];
      node = children[slot];
    }
    return this.read(node as Leaf<K, V>, rest, part);
  }

  /** Removes and gives the first entry (0) or the last (-1). */
  pop<T>(index: 0 | -1, part: Part): T | undefined {
    const entry = this.at<T>(index, part);
    if (this.size > 0) this.deleteRun(index === 0 ? 0 : this.size - 1, 1);
    return entry;
  }

  /** The nearest entry before `cut`. */
  before<T>(cut: Cut<K>, part: Part): T | undefined {
    const { leaf, index, path } = this.placeOf(cut);
    if (index > 0) return this.read(leaf, index - 1, part);
    const previous = stepAside(path, -1) as Leaf<K, V> | undefined;
    return previous && this.read(previous, previous.keys.length - 1, part);
  }

  /** The nearest entry after `cut`. */
  after<T>(cut: Cut<K>, part: Part): T | undefined {
    const { leaf, index, path } = this.placeOf(cut);
    if (index < leaf.keys.length) return this.read(leaf, index, part);
    const next = stepAside(path, 1) as Leaf<K, V> | undefined;
    return next && this.read(next, 0, part);
  }

  /** One part of an entry, whose type the caller names. */
  read<T>({ keys, values }: Leaf<K, V>, index: number, part: Part): T {
    return partOf(this.order.read(keys, index), values?.[index], part) as T;
  }

  /** Whether there is anything to search. Throws for a NaN that the comparator would tie with every key. */
  #searchable(key: K): boolean {
    if (Number.isNaN(key)) checkComparable(this.owner, "key", this.compare, key);
    return this.size > 0;
  }

  #orderFor(firstKey: K): KeyOrder<K> {
    const { version } = this;
    checkComparable(this.owner, "key", this.compare, firstKey);
    if (version !== this.version) throw changedDuringSearch(this.owner, "compare");
    return chooseOrder(this.owner, this.compare, firstKey);
  }

  /** Adds the first entry. */
  #plant(key: K, value: V): void {
    this.order = this.#orderFor(key);
    this.root = new Leaf(this.order.create(), this.owner === "SortedMap" ? [value] : undefined, this.token);
    this.order.insert(this.root.keys, 0, key);
    this.size = 1;
    this.version++;
  }

  /** Gives `node` or its copy, which may have one key too many, for its parent to split it. */
  #insert(node: Node<K, V>, level: number, key: K, value: V, version: number): Node<K, V> {
    if (level === 0) return this.#insertInLeaf(node as Leaf<K, V>, key, value, version);
    const { order, size } = this;
    let branch = node as Branch<K, V>;
    const index = order.countBefore(branch.keys, key);
    // A branch holds the last key under it, so such a key comes after all others in the tree.
    const appended = index === branch.keys.length;
    const slot = appended ? index - 1 : index;
    const before = branch.children[slot];
    const child = this.#insert(before, level - 1, key, value, version);
    if (child !== before) branch = branch.withChild(slot, child, this.token);
    if (size === this.size) return branch;
    branch.counts[slot]++;
    if (appended) branch.refreshKey(slot, order);
    if (child.keys.length > NODE_CAPACITY) branch.splitChild(slot, splitPoint(appended), order);
    return branch;
  }

  #insertInLeaf(leaf: Leaf<K, V>, key: K, value: V, version: number): Leaf<K, V> {
    const { order } = this;
    const index = order.countBefore(leaf.keys, key);
    const present = index < leaf.keys.length && order.matches(leaf.keys, index, key);
    if (version !== this.version) throw changedDuringSearch(this.owner, "compare");
    if (present) return this.#replaceValue(leaf, index, value);
    const written = leaf.writable(this.token);
    order.insert(written.keys, index, key);
    if (written.values !== undefined) insertAt(written.values, index, value);
    this.size++;
    this.version++;
    return written;
  }

  #replaceValue(leaf: Leaf<K, V>, index: number, value: V): Leaf<K, V> {
    if (leaf.values === undefined) return leaf;
    const written = leaf.writable(this.token);
    if (written !== leaf) this.version++;
    (written.values as V[])[index] = value;
    return written;
  }

  /** Splits a root that the arrival of `key` made overfull. */
  #splitRoot(key: K): void {
    const root = branchOver([this.root], this.order, this.token);
    root.splitChild(0, splitPoint(this.order.read(root.keys, 0) === key), this.order);
    this.root = root;
    this.height++;
  }

  /** Gives `node` or its copy, which may have too few keys, for its parent to refill it; or nothing if `key` is absent. */
  #delete(node: Node<K, V>, level: number, key: K, version: number): Node<K, V> | undefined {
    const { order } = this;
    const { keys } = node;
    const index = order.countBefore(keys, key);
    if (index === keys.length) return undefined;
    if (level === 0) {
      if (!order.matches(keys, index, key)) return undefined;
      if (version !== this.version) throw changedDuringSearch(this.owner, "compare");
      return this.#removeFromLeaf(node as Leaf<K, V>, index, 1);
    }
    const branch = node as Branch<K, V>;
    const child = this.#delete(branch.children[index], level - 1, key, version);
    return child === undefined ? undefined : this.#mend(branch, index, child, 1);
  }

  /** Deletes up to `limit` entries from `position` under `node` to the end of that leaf. Gives `node` or its copy. */
  #deleteInOneLeaf(node: Node<K, V>, level: number, position: number, limit: number): Node<K, V> {
    if (level === 0) {
      return this.#removeFromLeaf(node as Leaf<K, V>, position, Math.min(limit, node.keys.length - position));
    }
    const { size } = this;
    const branch = node as Branch<K, V>;
    let index = position;
    let slot = 0;
    while (index >= branch.counts[slot]) index -= branch.counts[slot++];
    const child = this.#deleteInOneLeaf(branch.children[slot], level - 1, index, limit);
    return this.#mend(branch, slot, child, size - this.size);
  }

  #removeFromLeaf(leaf: Leaf<K, V>, index: number, count: number): Leaf<K, V> {
    const written = leaf.writable(this.token);
    const { keys, values } = written;
    if (count === 1) {
      this.order.remove(keys, index);
      if (values !== undefined) removeAt(values, index);
    } else {
      keys.splice(index, count);
      values?.splice(index, count);
    }
    this.size -= count;
    this.version++;
    return written;
  }

  /** Restores the invariants of `branch` or its copy, after `count` entries left the child at `slot`. */
  #mend(branch: Branch<K, V>, slot: number, child: Node<K, V>, count: number): Branch<K, V> {
    const written = child === branch.children[slot] ? branch : branch.withChild(slot, child, this.token);
    written.counts[slot] -= count;
    if (child.keys.length < NODE_MINIMUM) written.refillChild(slot, this.order);
    else written.refreshKey(slot, this.order);
    return written;
  }

  /** Takes the root that a deletion left, or its only child. */
  #settleRoot(root: Node<K, V>): void {
    if (this.height > 0 && root.keys.length === 1) {
      this.root = (root as Branch<K, V>).children[0];
      this.height--;
    } else if (root !== this.root) {
      this.root = root;
    }
  }
}

/** How many keys an overfull node keeps. Keys that arrive in ascending order will not come back to fill it. */
function splitPoint(appended: boolean): number {
  return appended ? NODE_CAPACITY + 1 - NODE_MINIMUM : NODE_CAPACITY >> 1;
}

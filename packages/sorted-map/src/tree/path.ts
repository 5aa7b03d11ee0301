/** The way from a leaf up to the root. A node that trees share has a different neighbour in each, so none links to one. */
import type { Branch, Leaf, Node } from "./nodes.js";

/** One step of the way: the node below is `branch.children[slot]`. */
export interface Path<K, V> {
  branch: Branch<K, V>;
  slot: number;
  /** Absent if `branch` is the root. */
  readonly up: Path<K, V> | undefined;
}

/** The place just before `leaf.keys[index]`. The index may be the length of the leaf. */
export interface Place<K, V> {
  readonly leaf: Leaf<K, V>;
  readonly index: number;
  /** Absent if `leaf` is the root. */
  readonly path: Path<K, V> | undefined;
}

/** Moves `path` to the next node (1) or the previous (-1) of the same depth, and gives it. Amortised O(1). */
export function stepAside<K, V>(path: Path<K, V> | undefined, step: 1 | -1): Node<K, V> | undefined {
  if (path === undefined) return undefined;
  let slot = path.slot + step;
  if (slot < 0 || slot === path.branch.children.length) {
    const branch = stepAside(path.up, step) as Branch<K, V> | undefined;
    if (branch === undefined) return undefined;
    path.branch = branch;
    slot = step > 0 ? 0 : branch.children.length - 1;
  }
  path.slot = slot;
  return path.branch.children[slot];
}

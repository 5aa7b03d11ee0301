import { BuiltinIterator } from "@corbel/core-utils/internal";
import { type Part, partOf } from "../iteration.js";
import type { Cut, Span } from "./bounds.js";
import type { Leaf } from "./nodes.js";
import { type Path, stepAside } from "./path.js";
import type { Tree } from "./tree.js";

/**
 * Walks a span of the tree, a leaf at a time: the far bound is looked for once in each leaf, not compared with each
 * key. When keys may have moved since the last step, it searches again from the last key that it gave.
 */
export class TreeIterator<K, V, T> extends BuiltinIterator<T> {
  readonly #tree: Tree<K, V>;
  readonly #part: Part;
  readonly #step: 1 | -1 = 1;
  readonly #start: Cut<K> | undefined;
  readonly #end: Cut<K> | undefined;
  /** Absent once the iterator is done. */
  #leaf: Leaf<K, V> | undefined;
  #path: Path<K, V> | undefined;
  /** The next entry to give, unless it equals `#stop`. */
  #index = 0;
  #stop = 0;
  #isLastLeaf = false;
  #version = 0;
  #started = false;
  #lastKey: K | undefined;

  constructor(tree: Tree<K, V>, { low, high, reverse }: Span<K>, part: Part) {
    super();
    this.#tree = tree;
    this.#part = part;
    this.#step = reverse ? -1 : 1;
    this.#start = reverse ? high : low;
    this.#end = reverse ? low : high;
    this.#seek();
  }

  override next(): IteratorResult<T, undefined> {
    const done = this.#isBlocked() && !this.#advance();
    // V8 avoids allocating the result only if it is made in one place.
    return { done, value: done ? undefined : this.#take() } as IteratorResult<T, undefined>;
  }

  /** Visits the remaining entries of a map without making a pair for each. */
  visit<Self>(callback: (value: V, key: K, self: Self) => void, self: Self): void {
    const tree = this.#tree;
    while (!this.#isBlocked() || this.#advance()) {
      const { keys, values } = this.#leaf as Leaf<K, V>;
      const { order, version } = tree;
      const stop = this.#stop;
      const step = this.#step;
      let index = this.#index;
      let key: K;
      do {
        key = order.read(keys, index);
        callback((values as V[])[index], key, self);
        index += step;
      } while (index !== stop && version === tree.version);
      this.#index = index;
      this.#started = true;
      this.#lastKey = key;
    }
  }

  #isBlocked(): boolean {
    return this.#index === this.#stop || this.#version !== this.#tree.version;
  }

  #take(): T {
    const { keys, values } = this.#leaf as Leaf<K, V>;
    const index = this.#index;
    const key = this.#tree.order.read(keys, index);
    this.#index = index + this.#step;
    this.#started = true;
    this.#lastKey = key;
    return (this.#part === "entry" ? [key, (values as V[])[index]] : partOf(key, values?.[index], this.#part)) as T;
  }

  /** Moves to the next entry, and tells whether there is one. */
  #advance(): boolean {
    if (this.#leaf === undefined) return false;
    if (this.#version !== this.#tree.version) this.#seek();
    while (this.#index === this.#stop) {
      const leaf = this.#isLastLeaf ? undefined : (stepAside(this.#path, this.#step) as Leaf<K, V> | undefined);
      if (leaf === undefined) {
        this.#leaf = undefined;
        this.#path = undefined;
        this.#lastKey = undefined;
        return false;
      }
      this.#enter(leaf, this.#step > 0 ? 0 : leaf.keys.length);
    }
    return true;
  }

  #seek(): void {
    const tree = this.#tree;
    const forwards = this.#step > 0;
    const from = this.#started ? { key: this.#lastKey as K, after: forwards } : this.#start;
    const { leaf, index, path } = from === undefined ? tree.placeAt(forwards ? 0 : tree.size) : tree.placeOf(from);
    this.#enter(leaf, index);
    this.#path = path;
    this.#version = tree.version;
  }

  /** Goes on in `leaf` from the place before the entry at `index`. */
  #enter(leaf: Leaf<K, V>, index: number): void {
    const forwards = this.#step > 0;
    const edge = forwards ? leaf.keys.length : 0;
    const end = this.#end === undefined ? edge : this.#tree.indexIn(leaf, this.#end);
    this.#leaf = leaf;
    this.#isLastLeaf = end !== edge;
    this.#index = forwards ? index : index - 1;
    this.#stop = forwards ? Math.max(end, index) : Math.min(end, index) - 1;
  }
}

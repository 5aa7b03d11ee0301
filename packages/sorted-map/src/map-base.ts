import { badArgument, Collection, type InspectArguments, inspectEntries } from "@corbel/core-utils/internal";
import { withoutNegativeZero } from "./checks.js";
import { bindCallback } from "./iteration.js";

/** The members that every map in this package derives from its basic operations. */
export abstract class MapBase<K, V> extends Collection implements Map<K, V> {
  abstract get [Symbol.toStringTag](): string;
  abstract get size(): number;
  abstract get(key: K): V | undefined;
  abstract has(key: K): boolean;
  abstract set(key: K, value: V): this;
  abstract delete(key: K): boolean;
  abstract clear(): void;
  abstract keys(): MapIterator<K>;
  abstract values(): MapIterator<V>;
  abstract entries(): MapIterator<[K, V]>;

  /** Whether there are no entries. O(1). */
  get isEmpty(): boolean {
    return this.size === 0;
  }

  /** The value of `key`, which is first set to `value` if it is absent. Costs as much as `get` and `set`. */
  getOrInsert(key: K, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /** The value of `key`, which is first set to `compute(key)` if it is absent. Costs as much as `get` and `set`. */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    if (typeof compute !== "function") {
      throw badArgument(`${this[Symbol.toStringTag]}.getOrInsertComputed`, "compute", "a function", compute);
    }
    const present = this.get(key);
    if (present !== undefined || this.has(key)) return present as V;
    const value = compute(withoutNegativeZero(key));
    this.set(key, value);
    return value;
  }

  /** Calls `callback` for each entry in order. It may change the map. O(n). */
  forEach(callback: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    const visit = bindCallback(`${this[Symbol.toStringTag]}.forEach`, callback, thisArg);
    for (const entry of this.entries()) visit(entry[1], entry[0], this);
  }

  /** The entries in order. O(n). */
  toArray(): [K, V][] {
    return Array.from(this.entries());
  }

  /** The entries in order, which `from` takes back. O(n). */
  toJSON(): [K, V][] {
    return this.toArray();
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    return inspectEntries(this[Symbol.toStringTag], this, args);
  }
}

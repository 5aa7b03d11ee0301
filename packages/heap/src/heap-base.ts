import { Collection, checkFunction, type InspectArguments, inspectItems } from "@corbel/core-utils/internal";

/** The members that every heap in this package derives from its basic operations. */
export abstract class HeapBase<T> extends Collection implements Iterable<T> {
  abstract get size(): number;
  abstract toArray(): T[];
  abstract [Symbol.iterator](): IterableIterator<T>;

  /** Whether there are no elements. O(1). */
  get isEmpty(): boolean {
    return this.size === 0;
  }

  /** Calls `callback` for each element that is there at the start. It has the order and the cost of `toArray`. */
  forEach(callback: (value: T, index: number, heap: this) => void, thisArg?: unknown): void {
    checkFunction(`${this.corbelKind}.forEach`, "callback", callback);
    for (const [index, value] of this.toArray().entries()) callback.call(thisArg, value, index, this);
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    return inspectItems(this.corbelKind, this, args, this.toArray());
  }
}

import { badArgument, Printable } from "@corbel/core-utils/internal";
import type { Ranked } from "./ranked.js";

/** Stands for one element of an `IndexedHeap`. It keeps its last value after the element has left. */
export interface HeapHandle<T> {
  readonly value: T;
}

/**
 * A handle is in a heap exactly when that heap has it at `index`, so it needs no reference to the heap. Only `value` is
 * an own property, so that test tools do not compare layout.
 */
export class Entry<T> extends Printable implements HeapHandle<T>, Ranked<T> {
  // Declared only: a native field would be written twice for each entry, first with undefined.
  declare value: T;
  readonly #rank: number = 0;
  #index = 0;

  constructor(value: T, rank: number, index: number) {
    super();
    this.value = value;
    this.#rank = rank;
    this.#index = index;
  }

  get rank(): number {
    return this.#rank;
  }

  get index(): number {
    return this.#index;
  }

  set index(index: number) {
    this.#index = index;
  }

  /** Unlike `instanceof`, this also knows a handle from another copy of the package. */
  get corbelIsHandle(): true {
    return true;
  }

  override corbelInspect(): HeapHandle<T> {
    return { value: this.value };
  }
}

export function isHandle<T>(handle: HeapHandle<T>): handle is Entry<T> {
  return (handle as Partial<Entry<T>> | undefined)?.corbelIsHandle === true;
}

export function checkHandle<T>(owner: string, handle: HeapHandle<T>): Entry<T> {
  if (isHandle(handle)) return handle;
  throw badArgument(owner, "handle", "a handle that push gave", handle);
}

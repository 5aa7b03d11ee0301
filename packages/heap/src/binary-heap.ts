/**
 * The binary heap under `Heap`, `IndexedHeap`, `TopK` and `mergeSorted`.
 *
 * The children of `items[i]` are at `2i + 1` and `2i + 2`, and neither is less than it. Its parent is at
 * `(i - 1) >> 1`. A comparator that throws changes nothing: the way up finds its place before it moves anything, and the
 * way down puts back what it has moved.
 *
 * The way down is that of bottom-up heapsort: follow the lesser children to a leaf, then climb back. Most elements belong
 * near the leaves, so that takes about half the comparisons of stopping on the way down.
 *
 * Results are tested with `< 0`, which makes NaN a tie. An element that would tie with everything must be kept out, by
 * the functions of checks.ts.
 */
import type { Comparator } from "@corbel/core-utils";
import { MAX_ELEMENTS, tooManyElements } from "@corbel/core-utils/internal";
import { isSparse } from "./shrinking.js";

export class BinaryHeap<T> {
  /** Replaced by a copy when it has shrunk, so do not keep it across a removal. */
  items: T[] = [];
  /** The greatest length that `items` has had. */
  #peak = 0;
  readonly #owner: string;
  readonly #compare: Comparator<T>;

  constructor(owner: string, compare: Comparator<T>) {
    this.#owner = owner;
    this.#compare = compare;
  }

  /** Takes over an array that is in heap order. */
  adopt(items: T[]): void {
    this.items = items;
    this.#peak = items.length;
  }

  /** Takes over an array in any order, in O(n). The old elements stay if the comparator throws. */
  build(items: T[]): void {
    if (items.length > MAX_ELEMENTS) throw tooManyElements(this.#owner);
    for (let index = (items.length >> 1) - 1; index >= 0; index--) {
      sink(items, items.length, index, items[index], this.#compare);
    }
    this.adopt(items);
  }

  /** Adds `value`, and gives its index. */
  push(value: T): number {
    const items = this.items;
    const end = items.length;
    if (end === this.#peak) this.#raisePeak();
    const place = placeAbove(items, end, value, this.#compare);
    items.push(value);
    if (place < end) raise(items, end, place, value);
    return place;
  }

  /** Adds `values`, or none of them if the comparator throws. */
  pushAll(values: T[]): void {
    const { length } = this.items;
    if (length + values.length > MAX_ELEMENTS) throw tooManyElements(this.#owner);
    if (values.length > length) {
      this.build(this.items.concat(values));
      return;
    }
    const places: number[] = [];
    try {
      for (const value of values) places.push(this.push(value));
    } catch (error) {
      for (const place of places.reverse()) undoPush(this.items, place);
      throw error;
    }
  }

  /** Puts `value` in the stead of the element at `index`, and gives the index at which it settles. */
  replace(index: number, value: T): number {
    return this.#settle(index, value, this.items.length);
  }

  /** Removes the element at `index`. The last one fills the gap; this gives the index at which that one settles. */
  remove(index: number): number {
    const items = this.items;
    const last = items.length - 1;
    const place = index === last ? index : this.#settle(index, items[last], last);
    this.#dropLast();
    return place;
  }

  /** A heap of the same elements. O(n). */
  clone(): BinaryHeap<T> {
    const copy = new BinaryHeap(this.#owner, this.#compare);
    copy.adopt(this.items.slice());
    return copy;
  }

  /** Removes and gives the least element, of which there must be one. */
  pop(): T {
    const items = this.items;
    const least = items[0];
    const last = items.length - 1;
    if (last > 0) sink(items, last, 0, items[last], this.#compare);
    this.#dropLast();
    return least;
  }

  /** The elements, least first. `Array.prototype.sort` would put `undefined` last without asking the comparator. */
  toSorted(): T[] {
    const items = this.items.slice();
    for (let last = items.length - 1; last > 0; last--) {
      const value = items[last];
      items[last] = items[0];
      sink(items, last, 0, value, this.#compare);
    }
    return items.reverse();
  }

  #settle(index: number, value: T, size: number): number {
    const items = this.items;
    const place = placeAbove(items, index, value, this.#compare);
    if (place === index) return sink(items, size, index, value, this.#compare);
    raise(items, index, place, value);
    return place;
  }

  #dropLast(): void {
    const items = this.items;
    items.pop();
    if (isSparse(items.length, this.#peak)) this.adopt(items.slice());
  }

  #raisePeak(): void {
    if (this.#peak === MAX_ELEMENTS) throw tooManyElements(this.#owner);
    this.#peak++;
  }
}

/** The highest index, from `start` up, that `value` belongs at. */
function placeAbove<T>(items: T[], start: number, value: T, compare: Comparator<T>): number {
  let place = start;
  while (place > 0) {
    const parent = (place - 1) >> 1;
    if (!(compare(value, items[parent]) < 0)) break;
    place = parent;
  }
  return place;
}

/** Writes `value` at `place`, and moves the elements from there to the gap at `start` one level down. */
function raise<T>(items: T[], start: number, place: number, value: T): void {
  for (let index = start; index > place; index = (index - 1) >> 1) items[index] = items[(index - 1) >> 1];
  items[place] = value;
}

/** Takes back the last push, which settled at `place`. */
function undoPush<T>(items: T[], place: number): void {
  let carried = items.pop() as T;
  for (let index = items.length; index > place; ) {
    index = (index - 1) >> 1;
    [items[index], carried] = [carried, items[index]];
  }
}

/** Puts `value` in the stead of the item at `start`, as far down the first `size` as it belongs, and gives that index. */
function sink<T>(items: T[], size: number, start: number, value: T, compare: Comparator<T>): number {
  const displaced = items[start];
  let gap = start;
  try {
    let child = (gap << 1) + 1;
    // In a large heap a branch beats arithmetic here: the processor guesses a side, and starts on its cache misses.
    for (; child + 1 < size; child = (gap << 1) + 1) {
      const left = items[child];
      const right = items[child + 1];
      if (compare(right, left) < 0) {
        items[gap] = right;
        gap = child + 1;
      } else {
        items[gap] = left;
        gap = child;
      }
    }
    if (child < size) {
      items[gap] = items[child];
      gap = child;
    }
    while (gap > start) {
      const parent = (gap - 1) >> 1;
      if (!(compare(value, items[parent]) < 0)) break;
      items[gap] = items[parent];
      gap = parent;
    }
  } catch (error) {
    raise(items, gap, start, displaced);
    throw error;
  }
  items[gap] = value;
  return gap;
}

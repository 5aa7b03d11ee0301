/**
 * How the tree searches and edits a node's sorted array of keys.
 *
 * Numbers and strings in their natural order are compared with `<`, with no comparator call. Numbers also have their
 * own copy of every array access: once one place in the code has met both an array of unboxed doubles and an array of
 * objects, V8 boxes the doubles of each array that passes through it. With shared code, one map of strings would slow
 * every map of numbers in the process.
 */
import { type Comparator, naturalOrder } from "@corbel/core-utils";
import { checkTie } from "@corbel/core-utils/internal";
import { insertAt, removeAt } from "./arrays.js";

export interface KeyOrder<K> {
  /** How many of `keys`, which are not empty, come before `key`. Throws if it cannot be compared with them. */
  countBefore(keys: K[], key: K): number;
  /** Whether `keys[index]`, which does not come before `key`, ties with it. Throws if either has no order. */
  matches(keys: K[], index: number, key: K): boolean;
  create(): K[];
  read(keys: K[], index: number): K;
  write(keys: K[], index: number, key: K): void;
  insert(keys: K[], index: number, key: K): void;
  remove(keys: K[], index: number): void;
}

/** Any keys, by a comparator. A result that is neither below nor above zero is a tie, if `checkTie` agrees. */
class ComparatorOrder<K> implements KeyOrder<K> {
  readonly #owner: string;
  readonly #compare: Comparator<K>;

  constructor(owner: string, compare: Comparator<K>) {
    this.#owner = owner;
    this.#compare = compare;
  }

  countBefore(keys: K[], key: K): number {
    const compare = this.#compare;
    let low = 0;
    let high = keys.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(keys[middle], key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  matches(keys: K[], index: number, key: K): boolean {
    const compare = this.#compare;
    const order = compare(keys[index], key);
    if (Number.isNaN(order)) checkTie(this.#owner, "key", compare, key, keys[index]);
    return !(order > 0);
  }

  create(): K[] {
    return [];
  }

  read(keys: K[], index: number): K {
    return keys[index];
  }

  write(keys: K[], index: number, key: K): void {
    keys[index] = key;
  }

  insert(keys: K[], index: number, key: K): void {
    insertAt(keys, index, key);
  }

  remove(keys: K[], index: number): void {
    removeAt(keys, index);
  }
}

class StringOrder extends ComparatorOrder<string> {
  override countBefore(keys: string[], key: string): number {
    if (typeof key !== "string") return super.countBefore(keys, key);
    let low = 0;
    let high = keys.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  override matches(keys: string[], index: number, key: string): boolean {
    return keys[index] === key;
  }
}

class NumberOrder implements KeyOrder<number> {
  countBefore(keys: number[], key: number): number {
    // This throws, with the same message as for keys of any other type.
    if (typeof key !== "number" || Number.isNaN(key)) naturalOrder(keys[0], key);
    const { length } = keys;
    let count = 0;
    if (length < 8) {
      while (count < length && keys[count] < key) count++;
      return count;
    }
    // Every eighth key, which is one in each cache line, narrows the search to seven keys. Unlike the steps of a binary
    // search, these reads do not wait for each other, so their cache misses overlap. Comparisons are added up rather
    // than branched on, since half of the branches would be mispredicted.
    for (let index = 7; index < length; index += 8) count += Number(keys[index] < key);
    count = Math.min(count << 3, length - 7);
    count += Number(keys[count + 3] < key) << 2;
    count += Number(keys[count + 1] < key) << 1;
    return count + Number(keys[count] < key);
  }

  matches(keys: number[], index: number, key: number): boolean {
    return keys[index] === key;
  }

  create(): number[] {
    return [];
  }

  read(keys: number[], index: number): number {
    return keys[index];
  }

  write(keys: number[], index: number, key: number): void {
    keys[index] = key;
  }

  insert(keys: number[], index: number, key: number): void {
    for (let slot = keys.push(key) - 1; slot > index; slot--) keys[slot] = keys[slot - 1];
    // As in a Map, -0 is kept as 0.
    keys[index] = key + 0;
  }

  remove(keys: number[], index: number): void {
    for (let slot = index + 1; slot < keys.length; slot++) keys[slot - 1] = keys[slot];
    keys.pop();
  }
}

/** The fastest order for a tree that holds `sample`. The natural order allows only one type of key at a time. */
export function chooseOrder<K>(owner: string, compare: Comparator<K>, sample?: K): KeyOrder<K> {
  if (compare === naturalOrder) {
    if (typeof sample === "number") return new NumberOrder() as KeyOrder<unknown> as KeyOrder<K>;
    if (typeof sample === "string") return new StringOrder(owner, naturalOrder) as KeyOrder<unknown> as KeyOrder<K>;
  }
  return new ComparatorOrder(owner, compare);
}

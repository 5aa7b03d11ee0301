import { copyOf, toList } from "../iterables/input.js";
import { reverseRange, swap } from "../iterables/target.js";
import type { ElementOf } from "../iterables/types.js";

/** What is left of `T` when all arrays are opened. `Depth` ends the recursion on a type that contains itself. */
export type Leaf<T, Depth extends unknown[] = []> = T extends readonly (infer Inner)[]
  ? Depth["length"] extends 16
    ? never
    : Leaf<Inner, [...Depth, unknown]>
  : T;

/** Only arrays nested deeper than this are checked for a cycle, which always gets there. */
const UNCHECKED_DEPTH = 32;

/**
 * One element from each input in turn. An input that runs out is passed over, so nothing is lost.
 *
 * @example
 * ```ts
 * interleave([1, 2, 3], ["a"]); // => [1, "a", 2, 3]
 * ```
 */
export function interleave<Inputs extends Iterable<unknown>[]>(...inputs: Inputs): ElementOf<Inputs[number]>[];
export function interleave(...inputs: Iterable<unknown>[]): unknown[] {
  const lists = inputs.map((input) => toList("interleave", input, "each input"));
  const result: unknown[] = [];
  for (let index = 0; lists.length > 0; index++) {
    let kept = 0;
    for (const list of lists) {
      if (index >= list.length) continue;
      result.push(list[index]);
      lists[kept++] = list;
    }
    if (kept < lists.length) lists.length = kept;
  }
  return result;
}

/**
 * The elements of nested arrays, at any depth: it uses no recursion. Strings and typed arrays inside stay whole.
 *
 * @throws TypeError if an array contains itself.
 * @example
 * ```ts
 * flattenDeep([1, [2, [[3]], []], "ab"]); // => [1, 2, 3, "ab"]
 * ```
 */
export function flattenDeep<T>(items: Iterable<T>): Leaf<T>[] {
  const leaves: unknown[] = [];
  const parents: ArrayLike<unknown>[] = [];
  const resumeAt: number[] = [];
  const open = new Set<unknown>();
  let list: ArrayLike<unknown> = toList("flattenDeep", items);
  let index = 0;
  while (index < list.length || parents.length > 0) {
    if (index >= list.length) {
      if (parents.length > UNCHECKED_DEPTH) open.delete(list);
      list = parents.pop() as ArrayLike<unknown>;
      index = resumeAt.pop() as number;
      continue;
    }
    const item = list[index++];
    if (!Array.isArray(item)) {
      leaves.push(item);
      continue;
    }
    resumeAt.push(index);
    if (parents.push(list) > UNCHECKED_DEPTH) {
      if (open.has(item)) throw new TypeError("flattenDeep: items must not hold an array that contains itself");
      open.add(item);
    }
    list = item;
    index = 0;
  }
  return leaves as Leaf<T>[];
}

/**
 * Every ordering of the elements, made one at a time in O(n) each, in dictionary order of their positions. Equal
 * elements count as different.
 *
 * @example
 * ```ts
 * take(permutations([1, 2, 3]), 3); // => [[1, 2, 3], [1, 3, 2], [2, 1, 3]]
 * ```
 */
export function permutations<T>(items: Iterable<T>): Generator<T[], void, undefined> {
  return orderings(copyOf("permutations", items));
}

/** Algorithm L of Knuth, The Art of Computer Programming, 7.2.1.2. */
function* orderings<T>(items: T[]): Generator<T[], void, undefined> {
  const order = items.map((_, index) => index);
  while (true) {
    yield order.map((index) => items[index]);
    let pivot = order.length - 2;
    while (pivot >= 0 && order[pivot] > order[pivot + 1]) pivot--;
    if (pivot < 0) return;
    swap(
      order,
      pivot,
      order.findLastIndex((position) => position > order[pivot]),
    );
    reverseRange(order, pivot + 1, order.length);
  }
}

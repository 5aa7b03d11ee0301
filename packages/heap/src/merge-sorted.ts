import { type Comparator, naturalOrder } from "@corbel/core-utils";
import { checkFunction, checkIterable } from "@corbel/core-utils/internal";
import { BinaryHeap } from "./binary-heap.js";
import { checkAlone, compareChecked } from "./checks.js";
import { byValueThenRank, type Ranked } from "./ranked.js";

/** A source and its next element. Its rank is its place among the sources. */
interface Head<T> extends Ranked<T> {
  readonly iterator: Iterator<T>;
}

/**
 * Merges sorted iterables into one sorted sequence, in O(log k) for each element of k sources. It is lazy, and holds one
 * element of each source. It is stable: of equal elements, those of an earlier source come first. However the loop ends,
 * the sources that are still open are closed. It does not check that they are sorted, but throws a TypeError if it has to
 * compare an element that has no order, such as NaN under `a - b`.
 *
 * @example
 * ```ts
 * [...mergeSorted([[1, 4], new Set([2, 3]), []])]; // => [1, 2, 3, 4]
 * ```
 */
export function mergeSorted<T>(
  iterables: Iterable<Iterable<T>>,
  compare: Comparator<T> = naturalOrder,
): IterableIterator<T> {
  const sources = Array.from(checkIterable("mergeSorted", "iterables", iterables), (source, index) =>
    checkIterable("mergeSorted", `iterables[${index}]`, source),
  );
  return merge(sources, checkFunction("mergeSorted", "compare", compare));
}

function* merge<T>(sources: Iterable<T>[], compare: Comparator<T>): IterableIterator<T> {
  const order = byValueThenRank<T>((a, b) => compareChecked("mergeSorted", compare, a, b));
  const heap = new BinaryHeap<Head<T>>("mergeSorted", order);
  // By rank. As in a for-of loop, a source that has ended or thrown is not closed, so it is out while it is being read.
  const open: (Iterator<T> | undefined)[] = [];
  const read = (iterator: Iterator<T>, rank: number): IteratorResult<T> => {
    open[rank] = undefined;
    const result = iterator.next();
    if (!result.done) open[rank] = iterator;
    return result;
  };
  let failed = false;
  try {
    for (const [rank, source] of sources.entries()) {
      const iterator = source[Symbol.iterator]();
      const { done, value } = read(iterator, rank);
      if (done) continue;
      if (heap.items.length === 0) checkAlone("mergeSorted", compare, value);
      heap.push({ value, rank, iterator });
    }
    while (heap.items.length > 0) {
      const head = heap.items[0];
      yield head.value;
      const { done, value } = read(head.iterator, head.rank);
      head.value = value;
      if (done) heap.remove(0);
      else heap.replace(0, head);
    }
  } catch (error) {
    failed = true;
    throw error;
  } finally {
    closeAll(open, failed);
  }
}

/** Closes every iterator, even if some throw. The first such error is raised, unless it would hide an earlier one. */
function closeAll(iterators: (Iterator<unknown> | undefined)[], alreadyFailed: boolean): void {
  const errors: unknown[] = [];
  for (const iterator of iterators) {
    try {
      iterator?.return?.();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0 && !alreadyFailed) throw errors[0];
}

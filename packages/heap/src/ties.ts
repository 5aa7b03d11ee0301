/**
 * Equal elements leave a `Heap` or `PriorityQueue` in an order that depends on its history. Test tools compare contents,
 * and Jest and Vitest compare what a loop yields, so neither may show that order where it can be helped.
 */

/** Sorts elements that tie, in place, if all are strings or all are numbers, and tells whether it did. */
function sortTies<T>(ties: T[]): boolean {
  if (ties.length === 1) return true;
  if (ties.every((item) => typeof item === "string")) ties.sort();
  else if (ties.every((item) => typeof item === "number" && !Number.isNaN(item))) ties.sort((a, b) => +a - +b);
  else return false;
  return true;
}

/** Elements that tie, as data that compares equal whatever their order. The boxes keep repeats apart. */
export function asBag<T>(ties: T[]): T[] | Set<[T]> {
  return sortTies(ties) ? ties : new Set(ties.map((item): [T] => [item]));
}

/** Yields the elements of each group of ties in turn. */
export function* flatten<T>(groups: Iterable<T[]>): IterableIterator<T> {
  for (const ties of groups) {
    sortTies(ties);
    yield* ties;
  }
}

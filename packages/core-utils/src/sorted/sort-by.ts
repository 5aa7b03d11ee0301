/**
 * A merge sort of the keys, which carries each key's position along. `Array.prototype.sort` would make a call through
 * the engine for every comparison, and read the keys out of order.
 */
import { checkOneOf } from "../internal/checks.js";
import { checkScan, toList } from "../iterables/input.js";
import type { WritableList } from "../iterables/target.js";
import { naturalOrder, type Orderable } from "../order/comparators.js";

type Key = number | string | bigint;

/** Keys, and beside each the index of its element. */
interface Column {
  keys: WritableList<Key>;
  positions: WritableList<number>;
}

/** Up to this length insertion beats merging. */
const SHORT_RUN = 8;
/** From this length typed arrays repay their slower allocation. */
const TYPED_FROM = 256;

/**
 * A copy sorted by the natural order of a key. It is stable in both directions, and computes each key once.
 * O(n log n), and O(n) on sorted input. For several keys, use `toSorted` with {@link byKey}.
 *
 * @throws TypeError if the keys are of mixed types, or one is NaN or has no natural order.
 * @example
 * ```ts
 * sortBy(["bb", "a", "cc"], (word) => word.length, "desc"); // => ["bb", "cc", "a"]
 * ```
 */
export function sortBy<T>(
  items: Iterable<T>,
  key: (item: T, index: number) => Orderable,
  direction: "asc" | "desc" = "asc",
): T[] {
  const descending = checkOneOf("sortBy", "direction", direction, ["asc", "desc"]) === "desc";
  const list = toList("sortBy", checkScan("sortBy", items, key));
  const { length } = list;
  if (length === 0) return [];
  const firstKey = key(list[0], 0);
  const numeric = typeof firstKey !== "string" && typeof firstKey !== "bigint";
  const column = createColumn(length, numeric);
  const spare = createColumn(length, numeric);
  // Sorting the reversed input and reversing the result keeps ties in their order.
  for (let index = 0; index < length; index++) {
    const slot = descending ? length - 1 - index : index;
    column.keys[slot] = spare.keys[slot] = toKey(index === 0 ? firstKey : key(list[index], index), firstKey);
    column.positions[slot] = spare.positions[slot] = index;
  }
  sortColumn(column, spare);
  const sorted = new Array<T>(length);
  for (let index = 0; index < length; index++) {
    sorted[index] = list[column.positions[descending ? length - 1 - index : index]];
  }
  return sorted;
}

function createColumn(length: number, numeric: boolean): Column {
  if (length < TYPED_FROM) return { keys: new Array(length), positions: new Array(length) };
  return { keys: numeric ? new Float64Array(length) : new Array(length), positions: new Int32Array(length) };
}

/** A primitive that `<` orders as `naturalOrder` does `key`. It throws unless `key` can be compared with the first. */
function toKey(key: Orderable, firstKey: Orderable): Key {
  if (typeof key === "string" && typeof firstKey === "string") return key;
  naturalOrder(firstKey, key);
  return typeof key === "bigint" ? key : Number(key);
}

/** The two comparisons look alike, but the engine compiles the first for numbers alone. */
function less(a: Key, b: Key): boolean {
  if (typeof a === "number" && typeof b === "number") return a < b;
  return a < b;
}

/** Sorts the positions of `column`, of which `spare` is a copy. Input in order, or strictly reversed, takes one pass. */
function sortColumn(column: Column, spare: Column): void {
  const { keys, positions } = column;
  const reversed = keys.length > 1 && less(keys[1], keys[0]);
  let runEnd = 1;
  while (runEnd < keys.length && less(keys[runEnd], keys[runEnd - 1]) === reversed) runEnd++;
  if (runEnd < keys.length) sortRange(spare, column, 0, keys.length);
  else if (reversed) positions.reverse();
}

/** Sorts a range that both columns hold, leaving the result in `to`. */
function sortRange(from: Column, to: Column, start: number, end: number): void {
  if (end - start <= SHORT_RUN) {
    insertionSort(to, start, end);
    return;
  }
  const middle = (start + end) >>> 1;
  sortRange(to, from, start, middle);
  sortRange(to, from, middle, end);
  merge(from, to, start, middle, end);
}

function insertionSort({ keys, positions }: Column, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const key = keys[next];
    const position = positions[next];
    let slot = next;
    for (; slot > start && less(key, keys[slot - 1]); slot--) {
      keys[slot] = keys[slot - 1];
      positions[slot] = positions[slot - 1];
    }
    keys[slot] = key;
    positions[slot] = position;
  }
}

function merge({ keys, positions }: Column, to: Column, start: number, middle: number, end: number): void {
  const { keys: toKeys, positions: toPositions } = to;
  const overlap = less(keys[middle], keys[middle - 1]);
  let left = start;
  let right = middle;
  for (let slot = start; slot < end; slot++) {
    const source = left === middle || (overlap && right < end && less(keys[right], keys[left])) ? right++ : left++;
    toKeys[slot] = keys[source];
    toPositions[slot] = positions[source];
  }
}

import { checkIterable } from "../internal/checks.js";
import { checkLength, isList, toList } from "../iterables/input.js";
import type { ElementOf } from "../iterables/types.js";

/**
 * Tuples of the elements in the same position, as far as the shortest input goes. The others may be endless.
 *
 * @example
 * ```ts
 * zip([1, 2, 3], ["a", "b"]); // => [[1, "a"], [2, "b"]]
 * ```
 */
export function zip<Inputs extends Iterable<unknown>[]>(
  ...inputs: Inputs
): { [I in keyof Inputs]: ElementOf<Inputs[I]> }[];
export function zip(...inputs: Iterable<unknown>[]): unknown[][] {
  if (inputs.every(isList))
    return inputs.length === 2 ? pairs(inputs[0], inputs[1]) : transpose(inputs, shortest(inputs));
  for (const input of inputs) checkIterable("zip", "each input", input);
  return [...lazyZip(inputs)];
}

/**
 * The opposite of {@link zip}: one array for each position in the rows, as far as the shortest row goes. No rows give
 * no arrays, so pass `width` to get that many even then.
 *
 * @throws RangeError if a row is shorter than `width`.
 * @example
 * ```ts
 * unzip([[1, "a"], [2, "b"]]); // => [[1, 2], ["a", "b"]]
 * unzip(zip([], []), 2); // => [[], []]
 * ```
 */
export function unzip<Row extends readonly unknown[] | []>(
  rows: Iterable<Row>,
  width?: Row["length"],
): { -readonly [I in keyof Row]: Row[I][] };
export function unzip<T>(rows: Iterable<ArrayLike<T> & Iterable<T>>, width?: number): T[][];
export function unzip(rows: Iterable<Iterable<unknown>>, width?: number): unknown[][] {
  const lists = Array.from(checkIterable("unzip", "rows", rows), (row) => toList("unzip", row, "each row"));
  const available = shortest(lists);
  if (width !== undefined && checkLength("unzip", "width", width) > available && lists.length > 0) {
    throw new RangeError(`unzip: width must be at most ${available}, the length of the shortest row, got ${width}`);
  }
  return transpose(lists, width ?? available);
}

function shortest(lists: ArrayLike<unknown>[]): number {
  return lists.reduce((length, list) => Math.min(length, list.length), lists[0]?.length ?? 0);
}

function pairs(left: ArrayLike<unknown>, right: ArrayLike<unknown>): unknown[][] {
  const rows = new Array<unknown[]>(Math.min(left.length, right.length));
  for (let index = 0; index < rows.length; index++) rows[index] = [left[index], right[index]];
  return rows;
}

function transpose(lists: ArrayLike<unknown>[], length: number): unknown[][] {
  const rows = new Array<unknown[]>(length);
  for (let index = 0; index < length; index++) {
    const row = new Array<unknown>(lists.length);
    for (let column = 0; column < lists.length; column++) row[column] = lists[column][index];
    rows[index] = row;
  }
  return rows;
}

/** However it ends, it closes every input but the one that ran out or threw. */
export function* lazyZip(inputs: Iterable<unknown>[]): Generator<unknown[]> {
  const iterators: Iterator<unknown>[] = [];
  let reading: Iterator<unknown> | undefined;
  try {
    for (const input of inputs) iterators.push(input[Symbol.iterator]());
    while (iterators.length > 0) {
      const row: unknown[] = [];
      for (reading of iterators) {
        const step = reading.next();
        if (step.done) return;
        row.push(step.value);
      }
      reading = undefined;
      yield row;
    }
  } finally {
    for (const iterator of iterators) if (iterator !== reading) iterator.return?.();
  }
}

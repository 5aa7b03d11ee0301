/** Writing results into an array or typed array that the caller owns. */
import { badArgument } from "../internal/checks.js";
import { isList } from "./input.js";

/** An array or typed array that can be written to. */
export interface WritableList<T> extends Iterable<T> {
  readonly length: number;
  [index: number]: T;
  /** A readonly array lacks this, which is all that tells the two types apart. */
  reverse(): unknown;
}

export function checkWritable<L extends WritableList<unknown>>(owner: string, name: string, list: L): L {
  if (isList(list)) return list;
  throw badArgument(owner, name, "an array or typed array", list);
}

/** Stores `value`. A typed array would drop a write past its end without a word. */
export function put<T>(owner: string, target: WritableList<T>, index: number, value: T): void {
  if (index >= target.length && !Array.isArray(target)) {
    throw new RangeError(`${owner}: target must have room for every result, got length ${target.length}`);
  }
  target[index] = value;
}

/** Cuts an array to `length`. A typed array cannot shrink, so this gives a view of its start. */
export function truncate<L extends WritableList<unknown>>(list: L, length: number): L {
  if (list.length === length) return list;
  if (!Array.isArray(list)) return (list as L & { subarray(start: number, end: number): L }).subarray(0, length);
  (list as unknown[]).length = length;
  return list;
}

export function swap<T>(list: WritableList<T>, a: number, b: number): void {
  const item = list[a];
  list[a] = list[b];
  list[b] = item;
}

export function reverseRange<T>(list: WritableList<T>, start: number, end: number): void {
  for (let low = start, high = end - 1; low < high; low++, high--) swap(list, low, high);
}

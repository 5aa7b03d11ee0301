/** How the helpers check and read their input. `owner` is the function to name in an error. */
import { badArgument, checkFunction, checkIterable, checkNonNegativeInteger } from "../internal/checks.js";

/** An array or a typed array. */
export type List<T> = ArrayLike<T> & Iterable<T>;

/** The longest array that a helper makes from a number. V8 ends the process not far above it. */
const MAX_LENGTH = 100_000_000;

export function isList<T>(items: Iterable<T> | ArrayLike<T>): items is List<T> {
  return Array.isArray(items) || (ArrayBuffer.isView(items) && "length" in items);
}

/** `items` itself if it can be read by index, and otherwise an array of its elements. */
export function toList<T>(owner: string, items: Iterable<T>, name = "items"): List<T> {
  return isList(items) ? items : Array.from(checkIterable(owner, name, items));
}

/** For a helper that reads by index and makes no copy. */
export function checkIndexed<T>(owner: string, name: string, items: ArrayLike<T>): ArrayLike<T> {
  if (typeof items?.length === "number") return items;
  throw badArgument(owner, name, "an array or typed array", items);
}

/** A new array of the elements. */
export function copyOf<T>(owner: string, items: Iterable<T>): T[] {
  return Array.from(checkIterable(owner, "items", items));
}

/** `slice`, giving an array for a typed array too. */
export function sliceOf<T>(list: List<T>, start: number, end?: number): T[] {
  return Array.prototype.slice.call(list, start, end);
}

/** `elements`, which came from `source`, as a string if that is one. */
export function textIfText<T>(source: Iterable<T>, elements: T[]): T[] | string {
  return typeof source === "string" ? elements.join("") : elements;
}

/** Checks the two arguments that most helpers begin with, and gives back the first. */
export function checkScan<I extends Iterable<unknown>>(owner: string, items: I, callback: unknown): I {
  checkIterable(owner, "items", items);
  checkFunction(owner, "callback", callback);
  return items;
}

/** A non-negative integer, or `Infinity` for all. */
export function checkCount(owner: string, name: string, value: number): number {
  return value === Infinity ? value : checkNonNegativeInteger(owner, name, value);
}

/** An integer of either sign, or an infinity. */
export function checkOffset(owner: string, name: string, value: number): number {
  if (typeof value === "number" && Math.trunc(value) === value) return value;
  throw badArgument(owner, name, "an integer", value, "number");
}

/** The length of an array that is about to be made. */
export function checkLength(owner: string, name: string, value: number): number {
  if (checkCount(owner, name, value) <= MAX_LENGTH) return value;
  throw badArgument(owner, name, `at most ${MAX_LENGTH}`, value, "number");
}

/** The position from 0 to `length` that `offset` stands for, where a negative one counts from the end. */
export function clampOffset(offset: number, length: number): number {
  return offset < 0 ? Math.max(length + offset, 0) : Math.min(offset, length);
}

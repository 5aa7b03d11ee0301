import { checkIterable } from "../internal/checks.js";
import { sameValueZero } from "../internal/same-value.js";
import { type List, sliceOf, textIfText, toList } from "../iterables/input.js";
import { oneOf } from "../search/search.js";
import { endOfHead, startOfTail, take } from "../slice/ends.js";

function occursAt<T>(list: List<T>, run: List<T>, start: number): boolean {
  if (start < 0 || start + run.length > list.length) return false;
  return endOfHead(run, (item, index) => sameValueZero(item, list[start + index])) === run.length;
}

/**
 * Whether the input begins with the elements of `prefix`. It reads no more than that many.
 *
 * @example
 * ```ts
 * startsWith(["usr", "local", "bin"], ["usr", "local"]); // => true
 * ```
 */
export function startsWith<T>(items: Iterable<T>, prefix: Iterable<T>): boolean {
  const run = toList("startsWith", prefix, "prefix");
  return occursAt(take(checkIterable("startsWith", "items", items), run.length), run, 0);
}

/**
 * Whether the input ends with the elements of `suffix`.
 *
 * @example
 * ```ts
 * endsWith(Uint8Array.of(104, 13, 10), [13, 10]); // => true
 * ```
 */
export function endsWith<T>(items: Iterable<T>, suffix: Iterable<T>): boolean {
  const list = toList("endsWith", items);
  const run = toList("endsWith", suffix, "suffix");
  return occursAt(list, run, list.length - run.length);
}

/**
 * A copy without `prefix`, or a whole copy if the input does not begin with it.
 *
 * @example
 * ```ts
 * stripPrefix([1, 2, 3], [1, 2]); // => [3]
 * stripPrefix("v1.2", "v"); // => "1.2"
 * ```
 */
export function stripPrefix(text: string, prefix: Iterable<string>): string;
export function stripPrefix<T>(items: Iterable<T>, prefix: Iterable<T>): T[];
export function stripPrefix<T>(items: Iterable<T>, prefix: Iterable<T>): T[] | string {
  const list = toList("stripPrefix", items);
  const run = toList("stripPrefix", prefix, "prefix");
  return textIfText(items, sliceOf(list, occursAt(list, run, 0) ? run.length : 0));
}

/**
 * A copy without `suffix`, or a whole copy if the input does not end with it.
 *
 * @example
 * ```ts
 * stripSuffix([1, 2, 3], [2, 3]); // => [1]
 * stripSuffix("main.ts", ".ts"); // => "main"
 * ```
 */
export function stripSuffix(text: string, suffix: Iterable<string>): string;
export function stripSuffix<T>(items: Iterable<T>, suffix: Iterable<T>): T[];
export function stripSuffix<T>(items: Iterable<T>, suffix: Iterable<T>): T[] | string {
  const list = toList("stripSuffix", items);
  const run = toList("stripSuffix", suffix, "suffix");
  const start = list.length - run.length;
  return textIfText(items, sliceOf(list, 0, occursAt(list, run, start) ? start : list.length));
}

/** What to trim: a predicate, or the values themselves. */
type Unwanted<T> = ((item: T, index: number) => unknown) | Iterable<T>;

function toPredicate<T>(owner: string, unwanted: Unwanted<T>): (item: T, index: number) => unknown {
  return typeof unwanted === "function" ? unwanted : oneOf(owner, unwanted);
}

/**
 * A copy without the unwanted elements at either end. Name them by a predicate or a list of values.
 *
 * @example
 * ```ts
 * trim([0, 1, 0, 2, -1, 0], [0, -1]); // => [1, 0, 2]
 * trim(["", "a", " "], (line) => line.trim() === ""); // => ["a"]
 * trim("/a/b/", "/"); // => "a/b"
 * ```
 */
export function trim(text: string, unwanted: Unwanted<string>): string;
export function trim<T>(items: Iterable<T>, unwanted: Unwanted<NoInfer<T>>): T[];
export function trim<T>(items: Iterable<T>, unwanted: Unwanted<NoInfer<T>>): T[] | string {
  const predicate = toPredicate("trim", unwanted);
  const list = toList("trim", items);
  const start = endOfHead(list, predicate);
  return textIfText(items, sliceOf(list, start, startOfTail(list, predicate, start + 1)));
}

/**
 * A copy without the unwanted elements at its start. Name them by a predicate or a list of values.
 *
 * @example
 * ```ts
 * trimStart([0, 0, 1, 0], [0]); // => [1, 0]
 * trimStart("/a/b/", "/"); // => "a/b/"
 * ```
 */
export function trimStart(text: string, unwanted: Unwanted<string>): string;
export function trimStart<T>(items: Iterable<T>, unwanted: Unwanted<NoInfer<T>>): T[];
export function trimStart<T>(items: Iterable<T>, unwanted: Unwanted<NoInfer<T>>): T[] | string {
  const list = toList("trimStart", items);
  return textIfText(items, sliceOf(list, endOfHead(list, toPredicate("trimStart", unwanted))));
}

/**
 * A copy without the unwanted elements at its end. Name them by a predicate or a list of values.
 *
 * @example
 * ```ts
 * trimEnd([0, 1, 0, 0], [0]); // => [0, 1]
 * trimEnd("/a/b/", "/"); // => "/a/b"
 * ```
 */
export function trimEnd(text: string, unwanted: Unwanted<string>): string;
export function trimEnd<T>(items: Iterable<T>, unwanted: Unwanted<NoInfer<T>>): T[];
export function trimEnd<T>(items: Iterable<T>, unwanted: Unwanted<NoInfer<T>>): T[] | string {
  const list = toList("trimEnd", items);
  return textIfText(items, sliceOf(list, 0, startOfTail(list, toPredicate("trimEnd", unwanted))));
}

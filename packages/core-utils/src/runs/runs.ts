import { checkBoolean, checkIterable, checkLimit, checkOptions } from "../internal/checks.js";
import {
  checkCount,
  checkOffset,
  checkScan,
  clampOffset,
  copyOf,
  type List,
  sliceOf,
  textIfText,
  toList,
} from "../iterables/input.js";
import { findRuns } from "./find-runs.js";

/** The options of {@link splitOn}. */
export interface SplitOnOptions {
  /** The most parts to give. The last holds all the rest, unsplit. Default: no limit. */
  limit?: number | undefined;
  /** Leave each separator at the end of the part before it. Default: false. */
  keepSeparator?: boolean | undefined;
}

function pushRange<T>(target: T[], list: List<T>, start = 0, end = list.length): void {
  for (let index = start; index < end; index++) target.push(list[index]);
}

/**
 * The first index, at `from` or later, where the elements of `run` occur one after another; or -1. O(n + m).
 *
 * @example
 * ```ts
 * indexOfRun([1, 2, 1, 2, 3], [1, 2, 3]); // => 2
 * ```
 */
export function indexOfRun<T>(items: Iterable<T>, run: Iterable<T>, from = 0): number {
  checkOffset("indexOfRun", "from", from);
  const list = toList("indexOfRun", items);
  return findRuns(list, toList("indexOfRun", run, "run"), 1, clampOffset(from, list.length))[0] ?? -1;
}

/**
 * The last index where the elements of `run` occur one after another, or -1. O(n + m).
 *
 * @example
 * ```ts
 * lastIndexOfRun([1, 2, 1, 2, 3], [1, 2]); // => 2
 * ```
 */
export function lastIndexOfRun<T>(items: Iterable<T>, run: Iterable<T>): number {
  const list = copyOf("lastIndexOfRun", items).reverse();
  const wanted = [...checkIterable("lastIndexOfRun", "run", run)].reverse();
  const [start] = findRuns(list, wanted, 1);
  return start === undefined ? -1 : list.length - start - wanted.length;
}

/**
 * How many times `run` occurs without overlap. As in strings, an empty run occurs around every element. O(n + m).
 *
 * @example
 * ```ts
 * countRuns([7, 7, 7, 7, 7], [7, 7]); // => 2
 * ```
 */
export function countRuns<T>(items: Iterable<T>, run: Iterable<T>): number {
  return findRuns(toList("countRuns", items), toList("countRuns", run, "run"), Infinity).length;
}

/**
 * A copy with each occurrence of `run`, or only the first `limit`, replaced. Linear in the input and the output.
 *
 * @example
 * ```ts
 * replaceRun([1, 13, 10, 2, 13, 10], [13, 10], [10]); // => [1, 10, 2, 10]
 * replaceRun("a-b-c-d", "-", "+", 2); // => "a+b+c-d"
 * ```
 */
export function replaceRun(text: string, run: Iterable<string>, replacement: Iterable<string>, limit?: number): string;
export function replaceRun<T>(items: Iterable<T>, run: Iterable<T>, replacement: Iterable<T>, limit?: number): T[];
export function replaceRun<T>(
  items: Iterable<T>,
  run: Iterable<T>,
  replacement: Iterable<T>,
  limit = Infinity,
): T[] | string {
  checkCount("replaceRun", "limit", limit);
  const list = toList("replaceRun", items);
  const old = toList("replaceRun", run, "run");
  const next = toList("replaceRun", replacement, "replacement");
  const result: T[] = [];
  let copied = 0;
  for (const start of findRuns(list, old, limit)) {
    pushRange(result, list, copied, start);
    pushRange(result, next);
    copied = start + old.length;
  }
  pushRange(result, list, copied);
  return textIfText(items, result);
}

/**
 * What comes before and after the first `separator`, and whether there is one. Without one, everything is before.
 *
 * @example
 * ```ts
 * cut(["run", "--", "a", "--"], ["--"]); // => [["run"], ["a", "--"], true]
 * cut(["run"], ["--"]); // => [["run"], [], false]
 * cut("key=a=b", "="); // => ["key", "a=b", true]
 * ```
 */
export function cut(text: string, separator: Iterable<string>): [before: string, after: string, found: boolean];
export function cut<T>(items: Iterable<T>, separator: Iterable<T>): [before: T[], after: T[], found: boolean];
export function cut<T>(items: Iterable<T>, separator: Iterable<T>): [T[] | string, T[] | string, boolean] {
  const list = toList("cut", items);
  const run = toList("cut", separator, "separator");
  const [start] = findRuns(list, run, 1);
  const end = start ?? list.length;
  return [
    textIfText(items, sliceOf(list, 0, end)),
    textIfText(items, sliceOf(list, end + run.length)),
    start !== undefined,
  ];
}

/**
 * The parts between occurrences of `separator`, empty ones included. An empty separator cuts between all elements.
 * {@link joinWith} undoes it. O(n + m).
 *
 * @throws RangeError if `limit` is not a positive integer or `Infinity`.
 * @example
 * ```ts
 * splitOn([1, 0, 2, 0, 0, 3], [0]); // => [[1], [2], [], [3]]
 * splitOn([1, 0, 2, 0, 3], [0], { limit: 2, keepSeparator: true }); // => [[1, 0], [2, 0, 3]]
 * splitOn("a,b,c", ",", { limit: 2 }); // => ["a", "b,c"]
 * ```
 */
export function splitOn(text: string, separator: Iterable<string>, options?: SplitOnOptions): string[];
export function splitOn<T>(items: Iterable<T>, separator: Iterable<T>, options?: SplitOnOptions): T[][];
export function splitOn<T>(items: Iterable<T>, separator: Iterable<T>, options: SplitOnOptions = {}): (T[] | string)[] {
  const { limit = Infinity, keepSeparator = false } = checkOptions("splitOn", options, ["limit", "keepSeparator"]);
  checkLimit("splitOn", "limit", limit);
  checkBoolean("splitOn", "keepSeparator", keepSeparator);
  const list = toList("splitOn", items);
  const run = toList("splitOn", separator, "separator");
  if (list.length === 0 && run.length === 0) return [];
  const parts: (T[] | string)[] = [];
  let partStart = 0;
  // An empty separator also occurs at both ends, where it cuts nothing.
  for (const start of findRuns(list, run, limit - 1, run.length === 0 ? 1 : 0)) {
    if (start === list.length) break;
    parts.push(textIfText(items, sliceOf(list, partStart, keepSeparator ? start + run.length : start)));
    partStart = start + run.length;
  }
  parts.push(textIfText(items, sliceOf(list, partStart)));
  return parts;
}

/**
 * The elements of all the parts, with those of `separator` between each two. Strings joined by a string give a string.
 *
 * @example
 * ```ts
 * joinWith([[1], [2, 3], []], [0]); // => [1, 0, 2, 3, 0]
 * joinWith(new Set(["ab", "c"]), ", "); // => "ab, c"
 * ```
 */
export function joinWith(parts: Iterable<string>, separator: string): string;
export function joinWith<T, S = T>(parts: Iterable<Iterable<T>>, separator: Iterable<S> & object): (T | S)[];
export function joinWith<T, S = T>(parts: Iterable<Iterable<T>>, separator: Iterable<S>): (T | S)[] | string {
  const run = toList("joinWith", separator, "separator");
  const result: (T | S)[] = [];
  let started = false;
  let allText = typeof separator === "string";
  for (const part of checkIterable("joinWith", "parts", parts)) {
    if (started) pushRange(result, run);
    started = true;
    allText &&= typeof part === "string";
    pushRange(result, toList("joinWith", part, "each part"));
  }
  return allText ? result.join("") : result;
}

/**
 * The parts between elements that pass `isSeparator`, without the empty ones.
 *
 * @example
 * ```ts
 * fields(["", "a", "b", "", "", "c"], (line) => line === ""); // => [["a", "b"], ["c"]]
 * fields(" ab  c", (character) => character === " "); // => ["ab", "c"]
 * ```
 */
export function fields(text: string, isSeparator: (character: string, index: number) => unknown): string[];
export function fields<T>(items: Iterable<T>, isSeparator: (item: T, index: number) => unknown): T[][];
export function fields<T>(items: Iterable<T>, isSeparator: (item: T, index: number) => unknown): (T[] | string)[] {
  const parts: T[][] = [];
  let part: T[] | undefined;
  let index = 0;
  for (const item of checkScan("fields", items, isSeparator)) {
    if (isSeparator(item, index++)) {
      part = undefined;
    } else if (part === undefined) {
      part = [item];
      parts.push(part);
    } else {
      part.push(item);
    }
  }
  return parts.map((each) => textIfText(items, each));
}

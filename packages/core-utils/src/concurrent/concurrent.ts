import { groupBy } from "../group/group.js";
import { type ConcurrentCall, type ConcurrentOptions, readArguments, type Settings } from "./options.js";
import { Scheduler } from "./scheduler.js";
import type { Source } from "./source.js";

/** The options of {@link reduceConcurrent}. */
export interface ReduceConcurrentOptions<T> extends ConcurrentOptions {
  /** A value to put before the first element, and the result when there is no input. As in `reduce`, `undefined` counts. */
  initial?: T;
}

type Task<T, R> = (item: T, call: ConcurrentCall) => R;

/** Stores by index, first filling any gap: V8 turns an array with a wide one into a dictionary. */
function store<T>(array: (T | undefined)[], index: number, value: T): false {
  while (array.length < index) array.push(undefined);
  array[index] = value;
  return false;
}

/** What `keep` makes of each result and its element, in input order. */
async function collect<T, R, Kept>(
  source: Source<T>,
  fn: Task<T, R>,
  settings: Settings,
  keep: (result: Awaited<R>, item: T) => Kept,
): Promise<Kept[]> {
  const kept: Kept[] = [];
  await new Scheduler<T, Awaited<R>>(source, settings, {
    fn: fn as Task<T, Awaited<R>>,
    onResult: (result, index, item) => store(kept, index, keep(result, item)),
  }).done;
  return kept;
}

/** Whether any call's result has the truth `wanted`. The first that has stops the rest. */
async function anyIs<T>(
  wanted: boolean,
  source: Source<T>,
  fn: Task<T, unknown>,
  settings: Settings,
): Promise<boolean> {
  let found = false;
  const onResult = (result: unknown): boolean => {
    found = Boolean(result) === wanted;
    return found;
  };
  await new Scheduler(source, settings, { fn, onResult }).done;
  return found;
}

/**
 * Calls `fn` on each element, at most `concurrency` at a time, and gives the results in input order. The input, sync or
 * async, is pulled only as workers come free.
 *
 * On a failure it starts nothing more, aborts the signals of the running calls, closes the source, waits for those
 * calls, and then rejects with that failure. A bad argument, or a signal that has already aborted, closes the source too.
 * Each call runs in the async context of the helper's caller. Every concurrent helper does the same.
 *
 * @throws RangeError, as a rejection, if `concurrency` is not a positive integer or `Infinity`.
 * @example
 * ```ts
 * const wait = (ms: number, { signal }: ConcurrentCall) => sleep(ms, { signal }).then(() => `${ms} ms`);
 * await mapConcurrent([9, 1, 5], wait, { concurrency: 2 }); // => ["9 ms", "1 ms", "5 ms"]
 * ```
 */
export async function mapConcurrent<T, R>(
  source: Source<T>,
  fn: (item: T, call: ConcurrentCall) => R,
  options: ConcurrentOptions = {},
): Promise<Awaited<R>[]> {
  return await collect(source, fn, readArguments("mapConcurrent", source, fn, options), (result) => result);
}

/**
 * The elements that pass `predicate`, in input order. It runs as {@link mapConcurrent} does.
 *
 * @example
 * ```ts
 * await filterConcurrent([1, 2, 3], async (n) => n !== 2); // => [1, 3]
 * ```
 */
export function filterConcurrent<T, S extends T>(
  source: Source<T>,
  predicate: (item: T, call: ConcurrentCall) => item is S,
  options?: ConcurrentOptions,
): Promise<S[]>;
export function filterConcurrent<T>(
  source: Source<T>,
  predicate: (item: T, call: ConcurrentCall) => unknown,
  options?: ConcurrentOptions,
): Promise<T[]>;
export async function filterConcurrent<T>(
  source: Source<T>,
  predicate: Task<T, unknown>,
  options: ConcurrentOptions = {},
): Promise<T[]> {
  const passed: { index: number; item: T }[] = [];
  const onResult = (result: unknown, index: number, item: T): boolean => {
    if (result) passed.push({ index, item });
    return false;
  };
  await new Scheduler(source, readArguments("filterConcurrent", source, predicate, options), {
    fn: predicate,
    onResult,
  }).done;
  return passed.sort((a, b) => a.index - b.index).map(({ item }) => item);
}

/**
 * Calls `fn` on each element and keeps no results, so the input may be of any length. It runs as {@link mapConcurrent} does.
 *
 * @example
 * ```ts
 * const sent: string[] = [];
 * await forEachConcurrent(["a", "b"], async (name) => sent.push(name), { concurrency: 4 });
 * sent; // => ["a", "b"]
 * ```
 */
export async function forEachConcurrent<T>(
  source: Source<T>,
  fn: (item: T, call: ConcurrentCall) => unknown,
  options: ConcurrentOptions = {},
): Promise<void> {
  const settings = readArguments("forEachConcurrent", source, fn, options);
  await new Scheduler(source, settings, { fn, onResult: () => false }).done;
}

/**
 * Whether any element passes `predicate`. The first that does stops the rest, as a failure does in {@link mapConcurrent}.
 *
 * @example
 * ```ts
 * await someConcurrent([1, 2, 3], async (n) => n > 2); // => true
 * ```
 */
export async function someConcurrent<T>(
  source: Source<T>,
  predicate: (item: T, call: ConcurrentCall) => unknown,
  options: ConcurrentOptions = {},
): Promise<boolean> {
  return await anyIs(true, source, predicate, readArguments("someConcurrent", source, predicate, options));
}

/**
 * Whether all elements pass `predicate`. The first that does not stops the rest, as a failure does in {@link mapConcurrent}.
 *
 * @example
 * ```ts
 * await everyConcurrent([1, 2, 3], async (n) => n > 2); // => false
 * ```
 */
export async function everyConcurrent<T>(
  source: Source<T>,
  predicate: (item: T, call: ConcurrentCall) => unknown,
  options: ConcurrentOptions = {},
): Promise<boolean> {
  return !(await anyIs(false, source, predicate, readArguments("everyConcurrent", source, predicate, options)));
}

/**
 * The elements under each key, both in input order. It runs as {@link mapConcurrent} does.
 *
 * @example
 * ```ts
 * await groupByConcurrent([1, 2, 3], async (n) => n % 2); // => new Map([[1, [1, 3]], [0, [2]]])
 * ```
 */
export async function groupByConcurrent<T, K>(
  source: Source<T>,
  key: (item: T, call: ConcurrentCall) => K,
  options: ConcurrentOptions = {},
): Promise<Map<Awaited<K>, T[]>> {
  const settings = readArguments("groupByConcurrent", source, key, options);
  const keyed = await collect(source, key, settings, (name, item) => ({ name, item }));
  return groupBy(
    keyed.map(({ item }) => item),
    (_, index) => keyed[index].name,
  );
}

/**
 * Combines neighbours in pairs, then those results in pairs, until one value is left. `combine` must be associative,
 * but need not be commutative. Its `index` is the position of one of the pair in its round. Each round runs as
 * {@link mapConcurrent} does, and one with a failure is the last.
 *
 * @throws TypeError, as a rejection, if there is no input and no `initial`.
 * @example
 * ```ts
 * await reduceConcurrent(["a", "b", "c", "d", "e"], async (left, right) => left + right); // => "abcde"
 * await reduceConcurrent<number>([], (left, right) => left + right, { initial: 0 }); // => 0
 * ```
 */
export async function reduceConcurrent<T>(
  source: Source<T>,
  combine: (left: T, right: T, call: ConcurrentCall) => NoInfer<T> | PromiseLike<NoInfer<T>>,
  options: ReduceConcurrentOptions<T> = {},
): Promise<T> {
  const settings = readArguments("reduceConcurrent", source, combine, options, "initial");
  let values = await combinePairs(source, combine, settings);
  if ("initial" in options) values.unshift(options.initial as T);
  if (values.length === 0) throw new TypeError("reduceConcurrent: source must not be empty unless initial is given");
  while (values.length > 1) values = await combinePairs(values, combine, settings);
  return values[0];
}

async function combinePairs<T>(
  source: Source<T>,
  combine: (left: T, right: T, call: ConcurrentCall) => T | PromiseLike<T>,
  settings: Settings,
): Promise<T[]> {
  const combined: T[] = [];
  // The first of a pair to get a worker waits here. Behind a limiter, that may be the right one.
  const halves = new Map<number, T>();
  const waiting = Symbol();
  const fn = (item: T, call: ConcurrentCall): T | PromiseLike<T> | typeof waiting => {
    const { index } = call;
    const pair = Math.floor(index / 2);
    const other = halves.get(pair) as T;
    if (halves.delete(pair)) return index % 2 === 1 ? combine(other, item, call) : combine(item, other, call);
    halves.set(pair, item);
    return waiting;
  };
  await new Scheduler<T, T | typeof waiting>(source, settings, {
    fn,
    onResult: (result, index) => result !== waiting && store(combined, Math.floor(index / 2), result as T),
  }).done;
  for (const unpaired of halves.values()) combined.push(unpaired);
  return combined;
}

import { badArgument, checkFunction } from "../internal/checks.js";
import { checkCount, copyOf, toList } from "../iterables/input.js";
import { swap, type WritableList } from "../iterables/target.js";

/** A sample under this share of the input is drawn without copying the input. */
const SPARSE_SHARE = 1 / 32;

/** A random integer from 0 to `bound - 1`. */
function below(owner: string, bound: number, random: () => number): number {
  const fraction = random();
  if (fraction >= 0 && fraction < 1) return Math.floor(fraction * bound);
  throw badArgument(owner, "the result of random", "at least 0 and below 1", fraction, "number");
}

/** Fisher-Yates: fills the first `count` places with a random choice from the whole list. */
export function shuffleStart<L extends WritableList<unknown>>(
  owner: string,
  list: L,
  count: number,
  random: () => number,
): L {
  checkFunction(owner, "random", random);
  const end = Math.min(count, list.length - 1);
  for (let index = 0; index < end; index++) swap(list, index, index + below(owner, list.length - index, random));
  return list;
}

/**
 * A copy in random order, every order being as likely. `random` gives numbers from 0 up to 1, as `Math.random` does.
 *
 * @example
 * ```ts
 * shuffle([1, 2, 3]).sort(); // => [1, 2, 3]
 * shuffle([1, 2, 3], () => 0.5); // => [2, 3, 1]
 * ```
 */
export function shuffle<T>(items: Iterable<T>, random: () => number = Math.random): T[] {
  return shuffleStart("shuffle", copyOf("shuffle", items), Infinity, random);
}

/**
 * `count` elements from different positions, in random order; all of them if there are fewer. O(count) on an array.
 *
 * @throws RangeError if `count` is negative or fractional.
 * @example
 * ```ts
 * sample(["a", "b", "c", "d"], 2, () => 0.5); // => ["c", "a"]
 * ```
 */
export function sample<T>(items: Iterable<T>, count: number, random: () => number = Math.random): T[] {
  checkCount("sample", "count", count);
  checkFunction("sample", "random", random);
  const list = toList("sample", items);
  if (count >= list.length * SPARSE_SHARE)
    return shuffleStart("sample", Array.from(list), count, random).slice(0, count);
  // The same shuffle, noting only the positions that it moves.
  const moved = new Map<number, number>();
  const chosen: T[] = [];
  for (let index = 0; index < count; index++) {
    const other = index + below("sample", list.length - index, random);
    chosen.push(list[moved.get(other) ?? other]);
    moved.set(other, moved.get(index) ?? index);
  }
  return chosen;
}

/**
 * One element at random, or `undefined` if there is none. O(1) on an array.
 *
 * @example
 * ```ts
 * sampleOne(["a", "b", "c"], () => 0.5); // => "b"
 * ```
 */
export function sampleOne<Items extends readonly [unknown, ...unknown[]]>(
  items: Items,
  random?: () => number,
): Items[number];
export function sampleOne<T>(items: Iterable<T>, random?: () => number): T | undefined;
export function sampleOne<T>(items: Iterable<T>, random: () => number = Math.random): T | undefined {
  checkFunction("sampleOne", "random", random);
  const list = toList("sampleOne", items);
  return list.length === 0 ? undefined : list[below("sampleOne", list.length, random)];
}

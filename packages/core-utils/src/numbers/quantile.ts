import { badArgument } from "../internal/checks.js";
import { toList } from "../iterables/input.js";
import { checkElement } from "./compensated.js";

export function toFloats(owner: string, numbers: Iterable<number>): Float64Array {
  const list = toList(owner, numbers);
  const floats = new Float64Array(list.length);
  for (let index = 0; index < list.length; index++) floats[index] = checkElement(owner, list[index]);
  return floats;
}

/** The quantile of at least one number, in ascending order with any NaN last. */
export function sortedQuantile(sorted: Float64Array, fraction: number): number {
  if (Number.isNaN(sorted[sorted.length - 1])) return NaN;
  const rank = fraction * (sorted.length - 1);
  const low = sorted[Math.floor(rank)];
  const high = sorted[Math.ceil(rank)];
  if (low === high) return low;
  const weight = rank - Math.floor(rank);
  return Number.isFinite(high - low) ? low + (high - low) * weight : low * (1 - weight) + high * weight;
}

function quantileOf(owner: string, numbers: Iterable<number>, fraction: number): number | undefined {
  const floats = toFloats(owner, numbers);
  return floats.length === 0 ? undefined : sortedQuantile(floats.sort(), fraction);
}

/**
 * The value that a `fraction` of the numbers lie below, interpolated linearly between the two nearest (type 7 of
 * Hyndman and Fan). `undefined` for no numbers, and NaN if any is NaN. O(n log n).
 *
 * @throws RangeError if `fraction` is not from 0 to 1.
 * @example
 * ```ts
 * quantile([40, 10, 30, 20], 0.25); // => 17.5
 * ```
 */
export function quantile(numbers: readonly [number, ...number[]], fraction: number): number;
export function quantile(numbers: Iterable<number>, fraction: number): number | undefined;
export function quantile(numbers: Iterable<number>, fraction: number): number | undefined {
  if (typeof fraction === "number" && fraction >= 0 && fraction <= 1) return quantileOf("quantile", numbers, fraction);
  throw badArgument("quantile", "fraction", "from 0 to 1", fraction, "number");
}

/**
 * The middle number, or halfway between the middle two. `undefined` for no numbers, and NaN if any is NaN. O(n log n).
 *
 * @example
 * ```ts
 * median([10, 1, 9, 2]); // => 5.5
 * ```
 */
export function median(numbers: readonly [number, ...number[]]): number;
export function median(numbers: Iterable<number>): number | undefined;
export function median(numbers: Iterable<number>): number | undefined {
  return quantileOf("median", numbers, 0.5);
}

import { badArgument } from "../internal/checks.js";
import { checkLength } from "../iterables/input.js";

/** Doubles hold any decimal of 15 digits. */
const LARGEST_SCALE = 1e15;

/**
 * The numbers from `start` (default 0) up to but not including `end`, `step` (default 1) apart. A negative step counts
 * down. Fractional steps do not drift: each value is the decimal that one would write.
 *
 * @throws RangeError if an argument is not finite, `step` is 0, or there would be over 100 million numbers.
 * @example
 * ```ts
 * range(3); // => [0, 1, 2]
 * range(5, 0, -2); // => [5, 3, 1]
 * range(0, 0.4, 0.1); // => [0, 0.1, 0.2, 0.3]
 * ```
 */
export function range(end: number): number[];
export function range(start: number, end: number, step?: number): number[];
export function range(startOrEnd: number, end?: number, step = 1): number[] {
  return end === undefined ? steps("range", 0, startOrEnd, step) : steps("range", startOrEnd, end, step);
}

/**
 * The numbers of {@link range}, last first.
 *
 * @example
 * ```ts
 * rangeRight(3); // => [2, 1, 0]
 * rangeRight(0, 10, 4); // => [8, 4, 0]
 * ```
 */
export function rangeRight(end: number): number[];
export function rangeRight(start: number, end: number, step?: number): number[];
export function rangeRight(startOrEnd: number, end?: number, step = 1): number[] {
  return (
    end === undefined ? steps("rangeRight", 0, startOrEnd, step) : steps("rangeRight", startOrEnd, end, step)
  ).reverse();
}

function steps(owner: string, start: number, end: number, step: number): number[] {
  if (!Number.isFinite(start)) throw badArgument(owner, "start", "a finite number", start, "number");
  if (!Number.isFinite(end)) throw badArgument(owner, "end", "a finite number", end, "number");
  if (!Number.isFinite(step) || step === 0)
    throw badArgument(owner, "step", "a finite number other than 0", step, "number");
  const estimate = checkLength(owner, "(end - start) / step", Math.max(Math.ceil((end - start) / step), 0));
  const scale = decimalScale(start, end, step);
  const first = scale === 1 ? start : Math.round(start * scale);
  const stride = scale === 1 ? step : Math.round(step * scale);
  const values: number[] = [];
  // Rounding can put the estimate out by one either way, so the values themselves decide.
  for (let index = 0; index <= estimate; index++) {
    const value = (first + index * stride) / scale;
    if (step > 0 ? value >= end : value <= end) break;
    values.push(value);
  }
  return values;
}

/** The power of ten that makes `start` and `step` whole while the range stays exact, or 1 if there is none. */
function decimalScale(start: number, end: number, step: number): number {
  const largest = Math.max(Math.abs(start), Math.abs(end), Math.abs(step));
  for (let scale = 1; scale <= LARGEST_SCALE && largest * scale <= LARGEST_SCALE; scale *= 10) {
    if (Math.round(start * scale) / scale === start && Math.round(step * scale) / scale === step) return scale;
  }
  return 1;
}

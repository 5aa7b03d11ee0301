/**
 * Compensated summation: what each addition rounds away is found exactly and added up apart (Sum2 of Ogita, Rump and
 * Oishi, 2005). The result is as good as a plain sum in twice the precision.
 *
 * A plain sum spends its time waiting for the previous addition. Lists are read four elements at a time, in additions
 * that do not depend on each other, which leaves the processor room to do the extra work in about the same time.
 */
import { badArgument } from "../internal/checks.js";
import { checkScan, type List } from "../iterables/input.js";

export function checkElement(owner: string, value: number): number {
  if (typeof value === "number") return value;
  throw badArgument(owner, "each value", "a number", value);
}

/** What was lost when `a + b` was rounded to `rounded` (Knuth's TwoSum). */
function roundingError(a: number, b: number, rounded: number): number {
  const partOfB = rounded - a;
  return a - (rounded - partOfB) + (b - partOfB);
}

export function sumEach<T>(owner: string, items: Iterable<T>, toNumber: (item: T, index: number) => number): number {
  let total = 0;
  let error = 0;
  let index = 0;
  for (const item of checkScan(owner, items, toNumber)) {
    const value = checkElement(owner, toNumber(item, index++));
    const next = total + value;
    error += roundingError(total, value, next);
    total = next;
  }
  // An infinite total makes its error NaN.
  return Number.isFinite(error) ? total + error : total;
}

export function sumList(owner: string, list: List<number>): number {
  const { length } = list;
  let total = 0;
  let index = 0;
  // Leading 32-bit integers need no compensation: up to 2^22 of them add up exactly.
  for (const end = Math.min(length, 2 ** 22) - 3; index < end; index += 4) {
    const a = list[index];
    const b = list[index + 1];
    const c = list[index + 2];
    const d = list[index + 3];
    if (typeof a !== "number" || typeof b !== "number" || typeof c !== "number" || typeof d !== "number") break;
    if ((a | 0) !== a || (b | 0) !== b || (c | 0) !== c || (d | 0) !== d) break;
    total += a + b + c + d;
  }
  const result = sumInLanes(list, index, total);
  // Going through in order names a bad element, and overflows only where a plain sum would.
  return Number.isFinite(result) ? result : sumEach(owner, list, (value) => value);
}

/** Adds the elements from `start` on to `initial`, in two running totals. NaN if one is not a number. */
function sumInLanes(list: List<number>, start: number, initial: number): number {
  const { length } = list;
  // The unary plus lets V8 keep the total in a register, where it would box a variable that began as a parameter.
  let left = +initial;
  let right = 0;
  let error = 0;
  let index = start;
  for (; index + 3 < length; index += 4) {
    const a = list[index];
    const b = list[index + 1];
    const c = list[index + 2];
    const d = list[index + 3];
    if (typeof a !== "number" || typeof b !== "number" || typeof c !== "number" || typeof d !== "number") return NaN;
    const withA = left + a;
    const withB = withA + b;
    const withC = right + c;
    const withD = withC + d;
    if (Math.abs(a) + Math.abs(b) <= Math.abs(left) && Math.abs(c) + Math.abs(d) <= Math.abs(right)) {
      // While the total is the larger operand, as it nearly always is, two steps find the error (Dekker's Fast2Sum).
      error += left - withA + a + (withA - withB + b) + (right - withC + c + (withC - withD + d));
    } else {
      // TwoSum, written out: a call anywhere in this loop would push its variables out of the registers.
      error += left - (withA - (withA - left)) + (a - (withA - left));
      error += withA - (withB - (withB - withA)) + (b - (withB - withA));
      error += right - (withC - (withC - right)) + (c - (withC - right));
      error += withC - (withD - (withD - withC)) + (d - (withD - withC));
    }
    left = withB;
    right = withD;
  }
  for (; index < length; index++) {
    const value = list[index];
    if (typeof value !== "number") return NaN;
    const next = left + value;
    error += roundingError(left, value, next);
    left = next;
  }
  const total = left + right;
  return total + (error + roundingError(left, right, total));
}

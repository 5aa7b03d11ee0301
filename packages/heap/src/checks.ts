/**
 * Keeps out an element for which the comparator gives NaN against any other. It would tie with all of them, and hide
 * whatever came to lie below it. Equal infinities give NaN too, and are let in.
 */
import type { Comparator } from "@corbel/core-utils";
import { checkComparable, checkTie } from "@corbel/core-utils/internal";

/** Tries the comparator on an element that has no other to be compared with. */
export function checkAlone<T>(owner: string, compare: Comparator<T>, value: T): void {
  checkComparable(owner, "element", compare, value);
}

/** Compares `value` with an element that was accepted earlier, and throws if either has no order. */
export function compareChecked<T>(owner: string, compare: Comparator<T>, value: T, held: T): number {
  const order = compare(value, held);
  if (Number.isNaN(order)) checkTie(owner, "element", compare, value, held);
  return order;
}

/** Checks the elements that a heap is to be built from, or to take in at once, in about n / 2 comparisons. */
export function checkElements<T>(owner: string, compare: Comparator<T>, values: T[]): void {
  if (values.length === 0) return;
  checkAlone(owner, compare, values[0]);
  const doubtful: T[] = [];
  for (let index = 0; index < values.length; index += 2) {
    const value = values[index];
    const other = index + 1 < values.length ? values[index + 1] : value;
    // Any other result clears both.
    if (Number.isNaN(compare(value, other))) doubtful.push(value, other);
  }
  if (doubtful.length === 0) return;
  const ordinary = values.findIndex((value) => !Number.isNaN(compare(value, value)));
  for (const value of doubtful) compareChecked(owner, compare, value, values[Math.max(ordinary, 0)]);
}

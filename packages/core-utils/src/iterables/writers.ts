/** The loops behind both a plain helper and its `Into` form. Each writes from index 0 and cuts the target to fit. */
import { badArgument, checkIterable } from "../internal/checks.js";
import { checkScan, toList } from "./input.js";
import { put, truncate, type WritableList } from "./target.js";

export function writeWhere<T, L extends WritableList<T>>(
  owner: string,
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  wanted: boolean,
  target: L,
): L {
  let index = 0;
  let written = 0;
  for (const item of checkScan(owner, items, predicate)) {
    if (Boolean(predicate(item, index++)) === wanted) put(owner, target, written++, item);
  }
  return truncate(target, written);
}

export function writeDefined<T, R, L extends WritableList<R>>(
  owner: string,
  items: Iterable<T>,
  transform: (item: T, index: number) => R | undefined,
  target: L,
): L {
  let index = 0;
  let written = 0;
  for (const item of checkScan(owner, items, transform)) {
    const result = transform(item, index++);
    if (result !== undefined) put(owner, target, written++, result);
  }
  return truncate(target, written);
}

export function writeIndices<T, L extends WritableList<number>>(
  owner: string,
  items: Iterable<T>,
  predicate: (item: T, index: number) => unknown,
  target: L,
): L {
  let index = 0;
  let written = 0;
  for (const item of checkScan(owner, items, predicate)) {
    if (predicate(item, index)) put(owner, target, written++, index);
    index++;
  }
  return truncate(target, written);
}

export function writeAt<T, L extends WritableList<T>>(
  owner: string,
  items: Iterable<T>,
  indices: Iterable<number>,
  target: L,
): L {
  const list = toList(owner, items);
  let written = 0;
  for (const index of checkIterable(owner, "indices", indices)) {
    if (!Number.isInteger(index) || index < -list.length || index >= list.length) {
      throw badArgument(owner, "index", `that of one of the ${list.length} elements`, index, "number");
    }
    put(owner, target, written++, list[index < 0 ? index + list.length : index]);
  }
  return truncate(target, written);
}

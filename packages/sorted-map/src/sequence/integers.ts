/** A fixed number of 32-bit integers. */
export type Integers = number[] | Int32Array;

/** A typed array takes half the memory for each element, but some 200 bytes and a slow allocation to begin with. */
const LONGEST_PLAIN = 64;

/** No entry: a gap, the end of a chain, or a key that is absent. */
export const NONE = -1;

/** `length` times `value`. */
export function integers(length: number, value: number = NONE): Integers {
  if (length > LONGEST_PLAIN) return new Int32Array(length).fill(value);
  const items = new Array<number>(length);
  // On a short array, a loop is several times as fast as `fill`.
  for (let index = 0; index < length; index++) items[index] = value;
  return items;
}

/** A copy of `items`, made up to `length` with `NONE`. */
export function lengthened(items: Integers, length: number): Integers {
  if (length > LONGEST_PLAIN) {
    const longer = new Int32Array(length);
    longer.set(items);
    return longer.fill(NONE, items.length);
  }
  const longer = new Array<number>(length);
  for (let index = 0; index < length; index++) longer[index] = index < items.length ? items[index] : NONE;
  return longer;
}

/** A failed comparison lists up to this many values. Past that, a list would take far more memory than the set. */
const MOST_LISTED = 10_000;

/** What test tools compare for a set of bits. */
export function contentsOf(set: { size: number; toArray(): number[]; toBytes(): Uint8Array }): number[] | Uint8Array {
  return set.size <= MOST_LISTED ? set.toArray() : set.toBytes();
}

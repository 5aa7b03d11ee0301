import type { Requests } from "./requests.js";

/** In `Reuse.next`, for a key's last request. No request's successor is at position 0. */
export const NEVER = 0;

/** When each key comes again, and what follows from that alone. */
export interface Reuse {
  /** For each request, the position of the next one for its key. */
  readonly next: Int32Array;
  readonly distinct: number;
  /** The bytes of all the keys, each at its first size. */
  readonly distinctBytes: number;
  /** The cost of the requests that are not their key's first. */
  readonly repeatedCost: number;
}

/** O(n), through a table of each key's latest position. A `Map` could not hold as many keys. */
export function findReuse({ length, keys, sizes, costs }: Requests): Reuse {
  const next = new Int32Array(length);
  const latest = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * length + 1))).fill(-1);
  const mask = latest.length - 1;
  let [distinct, distinctBytes, repeatedCost] = [0, 0, 0];
  for (let position = 0; position < length; position++) {
    const key = keys[position];
    // Keys are hashes already.
    let bucket = key & mask;
    while (latest[bucket] !== -1 && keys[latest[bucket]] !== key) bucket = (bucket + 1) & mask;
    if (latest[bucket] === -1) {
      distinct++;
      distinctBytes += sizes?.[position] ?? 1;
    } else {
      next[latest[bucket]] = position;
      repeatedCost += costs?.[position] ?? 1;
    }
    latest[bucket] = position;
  }
  return { next, distinct, distinctBytes, repeatedCost };
}

/** Replaces each key by the position of its first request. That is quicker to look up, and ignores how keys are spelt. */
export function numberKeys({ keys }: Requests, next: Int32Array): void {
  keys.fill(-1);
  next.forEach((later, position) => {
    if (keys[position] === -1) keys[position] = position;
    if (later !== NEVER) keys[later] = keys[position];
  });
}

/** The most keys that one script handles, and the most bytes before its last key: a few milliseconds of Redis's time. */
export const BATCH = 250;
export const MOST_WORK = 2 ** 20;

/** A command on a tag's index takes about as long as moving this many bytes through Lua. */
export const WORK_PER_TAG = 512;

/** Cuts items into batches for one script each, by their number and by the work that `workOf` says that they are. */
export function* inBatches<T>(items: Iterable<T>, workOf: (item: T) => number): Generator<T[]> {
  let batch: T[] = [];
  let work = 0;
  for (const item of items) {
    work += workOf(item);
    if (batch.push(item) < BATCH && work < MOST_WORK) continue;
    yield batch;
    batch = [];
    work = 0;
  }
  if (batch.length > 0) yield batch;
}

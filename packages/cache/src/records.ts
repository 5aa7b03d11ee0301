/** Entries as plain records, on their way out of a cache or into one. Snapshots and `dump` share this. */
import { badArgument, show } from "@corbel/core-utils/internal";
import { checkCost, checkTags, checkTtl, checkWeight } from "./checks.js";
import { Slot } from "./storage/slots.js";
import type { Store } from "./store.js";

/** One entry, as `dump` gives it and `restore` takes it. */
export interface CacheRecord<K, V> {
  key: K;
  value: V;
  /** On the cache's clock. `Infinity`, or the `null` that JSON makes of it, is never. Default: now plus the lifetime. */
  expiresAt?: number | null | undefined;
  /** The lifetime that `touch` and a sliding read restart. Default: the cache's, or else the time that is left. */
  ttl?: number | undefined;
  /** Default: what `weigh` gives, or 1. */
  weight?: number | undefined;
  /** Default: what the cache's `cost` gives, or 1. */
  cost?: number | undefined;
  tags?: readonly string[] | undefined;
}

export interface RankedRecords<K, V> {
  records: CacheRecord<K, V>[];
  /** For each record, from 0 to 2^31 - 1: the higher, the more it is worth keeping. */
  ranks: number[];
}

export interface RecordBatch<K, V> extends RankedRecords<K, V> {
  done: boolean;
}

/**
 * Starts a pass over the entries. Each call of the result looks at up to `limit` more, and gives those that are live, or
 * expired less than `grace` ago.
 */
export function readRecords<K, V>(store: Store<K, V>, grace: number): (limit: number) => RecordBatch<K, V> {
  const { table } = store;
  const nextSlot = table.slots.scan();
  return (limit) => {
    const now = store.now();
    const batch: RecordBatch<K, V> = { records: [], ranks: [], done: false };
    for (let seen = 0; seen < limit; seen++) {
      const slot = nextSlot();
      if (slot === Slot.None) return { ...batch, done: true };
      const expiresAt = table.deadlineOf(slot);
      if (now >= expiresAt + grace) continue;
      const record: CacheRecord<K, V> = { key: table.slots.key(slot), value: table.slots.value(slot), expiresAt };
      if (expiresAt !== Infinity) record.ttl = table.deadlines?.lifetimeOf(slot);
      if (table.weights !== undefined) record.weight = table.weightOf(slot);
      if (table.costs !== undefined) record.cost = table.costOf(slot);
      const tags = table.tags?.of(slot);
      if (tags !== undefined && tags.length > 0) record.tags = tags;
      batch.records.push(record);
      batch.ranks.push(table.policy.rank(slot));
    }
    return batch;
  };
}

/** Three passes cover a rank, with counters that fit the processor's first cache. */
const DIGIT_BITS = 11;

/** Fewer are sorted sooner than those counters are cleared. */
const FEWEST_FOR_RADIX = 128;

/** The positions of the ranks, highest first. A stable radix sort, so that the cost is linear. */
export function orderByRank(ranks: ArrayLike<number>): Int32Array {
  let order = new Int32Array(ranks.length).map((_, i) => i);
  if (order.length < FEWEST_FOR_RADIX) return order.sort((a, b) => ranks[b] - ranks[a] || a - b);
  let spare = new Int32Array(ranks.length);
  const mask = 2 ** DIGIT_BITS - 1;
  for (let shift = 0; shift < 31; shift += DIGIT_BITS) {
    const starts = new Int32Array(mask + 2);
    for (let i = 0; i < order.length; i++) starts[((~ranks[i] >>> shift) & mask) + 1]++;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < order.length; i++) spare[starts[(~ranks[order[i]] >>> shift) & mask]++] = order[i];
    [order, spare] = [spare, order];
  }
  return order;
}

/** A checked copy of a record that came from the user. */
export function checkRecord<K, V>(record: CacheRecord<K, V>, position: number): CacheRecord<K, V> {
  if (typeof record !== "object" || record === null || !("value" in record)) {
    throw badArgument("Cache", `record ${position}`, "an object with a key and a value", record);
  }
  const { key, value, expiresAt, ttl, weight, cost, tags } = record;
  try {
    if (expiresAt !== undefined && expiresAt !== null && (typeof expiresAt !== "number" || Number.isNaN(expiresAt))) {
      throw badArgument("Cache", "expiresAt", "a time in milliseconds", expiresAt, "number");
    }
    if (ttl !== undefined) checkTtl(ttl);
    if (weight !== undefined) checkWeight(weight);
    if (cost !== undefined) checkCost(cost);
    return { key, value, expiresAt, ttl, weight, cost, tags: checkTags(tags) };
  } catch (error) {
    (error as Error).message += ` in record ${position}, whose key is ${show(key)}`;
    throw error;
  }
}

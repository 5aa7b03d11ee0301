/** Entries as plain records, on their way out of a cache or into one. Snapshots and `dump` share this. */
import { badArgument, show } from "@corbel/core-utils/internal";
import { checkCost, checkTags, checkTtl, checkWeight } from "./options.js";
import { Slot } from "./storage/slots.js";
import type { Store } from "./store.js";

/** One entry, as `dump` gives it and `restore` takes it. */
export interface CacheRecord<K, V> {
  key: K;
  value: V;
  /** On the cache's clock. `Infinity`, or the `null` that JSON makes of it, is never. Default: now plus the lifetime. */
  expiresAt?: number | null;
  /** The lifetime that `touch` and a sliding read restart. Default: the cache's, or else the time that is left. */
  ttl?: number;
  /** Default: what `weigh` gives, or 1. */
  weight?: number;
  /** Default: what the cache's `cost` gives, or 1. */
  cost?: number;
  tags?: readonly string[];
}

export interface RankedRecords<K, V> {
  records: CacheRecord<K, V>[];
  /** For each record, from 0 to 2^31 - 1: the higher, the more it is worth keeping. */
  ranks: number[];
}

export interface RecordBatch<K, V> extends RankedRecords<K, V> {
  done: boolean;
}

/** Starts a pass over the entries. Each call of the result looks at up to `limit` more, and gives the live ones. */
export function readRecords<K, V>(store: Store<K, V>): (limit: number) => RecordBatch<K, V> {
  const { table } = store;
  const nextSlot = table.slots.scan();
  return (limit) => {
    const now = store.now();
    const batch: RecordBatch<K, V> = { records: [], ranks: [], done: false };
    for (let seen = 0; seen < limit; seen++) {
      const slot = nextSlot();
      if (slot === Slot.None) return { ...batch, done: true };
      const expiresAt = table.deadlineOf(slot);
      if (now >= expiresAt) continue;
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

/** The records, most valuable first. A stable radix sort, so that the cost is linear. */
export function byRank<K, V>({ records, ranks }: RankedRecords<K, V>): CacheRecord<K, V>[] {
  let order = new Int32Array(records.length).map((_, i) => i);
  let spare = new Int32Array(records.length);
  const mask = 2 ** DIGIT_BITS - 1;
  for (let shift = 0; shift < 31; shift += DIGIT_BITS) {
    const starts = new Int32Array(mask + 2);
    for (let i = 0; i < order.length; i++) starts[((~ranks[i] >>> shift) & mask) + 1]++;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < order.length; i++) spare[starts[(~ranks[order[i]] >>> shift) & mask]++] = order[i];
    [order, spare] = [spare, order];
  }
  return records.map((_, i) => records[order[i]]);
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

/**
 * Adds checked records, most valuable first, for as long as they fit, and tells how many. Nothing live is replaced or
 * evicted. If `weigh` throws, nothing has changed.
 */
export function restoreRecords<K, V>(
  store: Store<K, V>,
  records: readonly CacheRecord<K, V>[],
  onStored: (key: K) => void,
): number {
  const { table, settings } = store;
  const weights = records.map(
    ({ key, value, weight }) => weight ?? (value === undefined ? 0 : store.weigh(key, value)),
  );
  const costs = records.map(({ key, value, cost }) => cost ?? (value === undefined ? 1 : store.cost(key, value)));
  const now = settings.clock();
  store.sweep();
  table.reserve(table.slots.size + records.length);
  let restored = 0;
  for (let i = 0; i < records.length; i++) {
    const { key, value, expiresAt, ttl = settings.ttl, tags } = records[i];
    const deadline = expiresAt === undefined ? now + ttl : (expiresAt ?? Infinity);
    if (value === undefined || now >= deadline) continue;
    const existing = table.index.find(key);
    if (existing !== Slot.None) {
      if (now < table.deadlineOf(existing)) continue;
      store.remove(existing, "expired", now);
      // The index adds the key that it missed last, so it must miss this one.
      table.index.find(key);
    }
    if (!store.hasRoom(1, weights[i])) continue;
    const slot = table.add(key, value, weights[i], costs[i]);
    table.policy.addLeast(slot);
    store.setDeadline(slot, now, ttl === Infinity ? deadline - now : ttl, deadline);
    table.setTags(slot, tags);
    onStored(key);
    restored++;
  }
  store.settle();
  return restored;
}

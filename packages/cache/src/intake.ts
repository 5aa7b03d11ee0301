/**
 * Entries on their way into a cache from a snapshot or `restore`. They wait here, so that a failure leaves the cache as it
 * was, and go in together. Their fields are in columns, and those that cannot fit are dropped as better ones arrive, so
 * the memory needed is in proportion to what is kept.
 */
import { jittered } from "./loading/settings.js";
import { type CacheRecord, orderByRank } from "./records.js";
import { MAX_ENTRIES, resized, Slot } from "./storage/slots.js";
import type { Store } from "./store.js";

export interface IntakeOptions {
  /** Then entries within the cache's stale windows are taken, no key comes twice, and all may not fit in memory. */
  readonly isSnapshot: boolean;
  /** Whether entries are weighed afresh, and their deadlines capped by the cache's `ttl`. */
  readonly reapply: boolean;
}

/** This many times what fits may wait. Each time that is reached, the rest is sorted out. */
const OVERFILL = 1.25;

enum Column {
  Deadline,
  Lifetime,
  Weight,
  Cost,
  Count,
}

export class Intake<K, V> {
  readonly #store: Store<K, V>;
  readonly #onStored: (key: K) => void;
  readonly #grace: number;
  readonly #isSnapshot: boolean;
  readonly #reapply: boolean;
  readonly #startedAt: number;
  #keys: K[] = [];
  #values: V[] = [];
  #tags = new Map<number, readonly string[]>();
  #ranks = new Int32Array(16);
  #numbers = new Float64Array(16 * Column.Count);
  #weight = 0;

  /** `onStored` is told of each live entry that goes in. */
  constructor(store: Store<K, V>, { isSnapshot, reapply }: IntakeOptions, onStored: (key: K) => void) {
    this.#store = store;
    this.#onStored = onStored;
    this.#isSnapshot = isSnapshot;
    this.#grace = isSnapshot ? store.grace : 0;
    this.#reapply = reapply;
    this.#startedAt = store.settings.clock();
  }

  /** Takes a checked record. Of equal ranks, the earlier record wins. It throws what `weigh` and `cost` throw. */
  add(record: CacheRecord<K, V>, rank: number): void {
    const store = this.#store;
    const { key, value, expiresAt, tags } = record;
    const { ttl: usualTtl, jitter } = store.settings;
    const now = this.#startedAt;
    const ttl = Math.min(record.ttl ?? usualTtl, this.#reapply ? usualTtl : Infinity);
    let deadline = expiresAt === undefined ? now + jittered(ttl, jitter) : (expiresAt ?? Infinity);
    if (this.#reapply && deadline > now + usualTtl) deadline = now + jittered(usualTtl, jitter);
    if (value === undefined || now >= deadline + this.#grace) return;
    if (this.#isSnapshot && store.table.slots.size > 0 && store.findLive(key) !== Slot.None) return;
    const weight = this.#weightOf(record);
    const cost = this.#costOf(record);

    const row = this.#keys.push(key) - 1;
    this.#values.push(value);
    if (tags !== undefined) this.#tags.set(row, tags);
    if (row === this.#ranks.length) this.#grow();
    const at = row * Column.Count;
    this.#ranks[row] = rank;
    this.#numbers[at + Column.Deadline] = deadline;
    this.#numbers[at + Column.Lifetime] = ttl === Infinity ? deadline - now : ttl;
    this.#numbers[at + Column.Weight] = weight;
    this.#numbers[at + Column.Cost] = cost;
    this.#weight += weight;
    if (this.#isSnapshot && !this.#fits(row / OVERFILL, this.#weight / OVERFILL)) this.#sortOut();
  }

  /** Adds the entries, most valuable first, for as long as they fit, and tells how many. Nothing live is replaced or evicted. */
  commit(): number {
    const store = this.#store;
    const { table } = store;
    const now = store.settings.clock();
    store.sweep();
    table.reserve(table.slots.size + this.#keys.length);
    let added = 0;
    for (const row of this.#inOrder(now)) if (this.#place(row, now)) added++;
    store.settle();
    return added;
  }

  #place(row: number, now: number): boolean {
    const store = this.#store;
    const { table } = store;
    const key = this.#keys[row];
    const at = row * Column.Count;
    const deadline = this.#numbers[at + Column.Deadline];
    const weight = this.#numbers[at + Column.Weight];
    if (now >= deadline + this.#grace) return false;
    const existing = table.index.find(key);
    if (existing !== Slot.None) {
      if (table.deadlineOf(existing) > now || deadline <= now) return false;
      store.remove(existing, "expired", now);
      // The index adds the key that it missed last, so it must miss this one.
      table.index.find(key);
    }
    if (!store.hasRoom(1, weight)) return false;
    const slot = table.add(key, this.#values[row], weight, this.#numbers[at + Column.Cost]);
    table.policy.addLeast(slot);
    store.setDeadline(slot, now, this.#numbers[at + Column.Lifetime], deadline);
    table.setTags(slot, this.#tags.get(row));
    if (deadline > now) this.#onStored(key);
    return true;
  }

  /** The live entries by rank, and then the stale ones. */
  *#inOrder(now: number): Generator<number> {
    const order = orderByRank(this.#ranks.subarray(0, this.#keys.length));
    for (const isLive of [true, false]) {
      for (let i = 0; i < order.length; i++) {
        if (this.#numbers[order[i] * Column.Count + Column.Deadline] > now === isLive) yield order[i];
      }
    }
  }

  #weightOf({ key, value, weight }: CacheRecord<K, V>): number {
    const { weigh, maxWeight } = this.#store.settings;
    // A cache that bounds weight and has no `weigh` was given each weight by hand.
    const isAfresh = this.#reapply && (weigh !== undefined || maxWeight === Infinity);
    return weight === undefined || isAfresh ? this.#store.weigh(key, value) : weight;
  }

  #costOf({ key, value, cost }: CacheRecord<K, V>): number {
    const option = this.#store.settings.cost;
    // A saved load time also tells the cache what is typical.
    if (option === "loadTime") return this.#store.cost(key, value, cost);
    return cost === undefined || (this.#reapply && option !== undefined) ? this.#store.cost(key, value) : cost;
  }

  #fits(entries: number, weight: number): boolean {
    const { max, maxWeight } = this.#store.settings;
    return entries <= max && entries <= MAX_ENTRIES && weight <= maxWeight;
  }

  #grow(): void {
    this.#ranks = resized(this.#ranks, 2 * this.#ranks.length, 0);
    this.#numbers = resized(this.#numbers, 2 * this.#numbers.length, 0);
  }

  /** Keeps what would fit in the cache if that were empty, in the order in which it came. */
  #sortOut(): void {
    const count = this.#keys.length;
    const isKept = new Uint8Array(count);
    let kept = 0;
    this.#weight = 0;
    for (const row of this.#inOrder(this.#startedAt)) {
      const weight = this.#numbers[row * Column.Count + Column.Weight];
      if (!this.#fits(kept + 1, this.#weight + weight)) continue;
      isKept[row] = 1;
      kept++;
      this.#weight += weight;
    }
    const tags = this.#tags;
    this.#tags = new Map();
    for (let from = 0, to = 0; from < count; from++) {
      if (isKept[from] === 0) continue;
      this.#keys[to] = this.#keys[from];
      this.#values[to] = this.#values[from];
      this.#ranks[to] = this.#ranks[from];
      this.#numbers.copyWithin(to * Column.Count, from * Column.Count, (from + 1) * Column.Count);
      if (tags.has(from)) this.#tags.set(to, tags.get(from) as readonly string[]);
      to++;
    }
    this.#keys.length = this.#values.length = kept;
  }
}

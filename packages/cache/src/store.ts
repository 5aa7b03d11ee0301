import { checkCost, checkWeight } from "./checks.js";
import { RunningMean } from "./eviction/running-mean.js";
import type { Deadlines } from "./expiry/deadlines.js";
import { type Sweepable, Sweeper } from "./expiry/sweeper.js";
import { graceOf, jittered } from "./loading/settings.js";
import type { CacheBounds, Defined, RemovalReason, Settings } from "./options.js";
import { Removals } from "./removals.js";
import { Counters } from "./stats.js";
import { MAX_ENTRIES, Slot } from "./storage/slots.js";
import { Table } from "./table.js";

/** Stands for the time when no entry has a deadline, so that the clock need not be read. */
const TIMELESS = -Infinity;

/** A write that looks for an expired entry gives up after meeting this many renewed ones. The sweeper does the rest. */
const MOST_LOOKS = 64;

/** A new entry first takes this many steps of the sweep, so that a cache keeps up however long the timer has to wait. */
const FREED_PER_WRITE = 4;

/** In a smaller cache that is not worth a write's time. */
const LEAST_SIZE_TO_FREE = 64;

/** A load that the clock did not see take any time counts as this many milliseconds. */
const QUICKEST_LOAD = 0.01;

/**
 * The rules of the cache: what is live, what must go to make room, and why each value left. Arguments are already
 * checked. Whoever changes the store calls `settle` afterwards; no code of the user's but the clock runs before that.
 */
export class Store<K, V> implements Sweepable {
  readonly settings: Settings<K, V>;
  readonly table: Table<K, V>;
  readonly counters = new Counters();
  /** How long an expired entry is kept for `fetch`. */
  readonly grace: number;
  readonly #removals: Removals<K, V> | undefined;
  readonly #sweeper: Sweeper;
  /** Of the logarithms of recent load times, where those are the costs. */
  #loadTimes: RunningMean | undefined;

  constructor(settings: Settings<K, V>) {
    this.settings = settings;
    this.table = new Table(settings);
    this.grace = graceOf(settings);
    this.#removals = settings.onRemove && new Removals(settings.onRemove, settings.onError);
    this.#sweeper = new Sweeper(this, settings);
  }

  get canExpire(): boolean {
    return this.table.deadlines !== undefined && this.table.deadlines.count > 0;
  }

  get nextDue(): number {
    return (this.table.deadlines?.earliest ?? Infinity) + this.grace;
  }

  /** The time, for judging entries that are already there. */
  now(): number {
    return this.canExpire ? this.settings.clock() : TIMELESS;
  }

  isLive(slot: number): boolean {
    const deadline = this.table.deadlineOf(slot);
    return deadline === Infinity || this.settings.clock() < deadline;
  }

  /** The slot of the key's entry if that is live, else `Slot.None`. It changes nothing. */
  findLive(key: K): number {
    const slot = this.table.index.find(key);
    return slot !== Slot.None && this.isLive(slot) ? slot : Slot.None;
  }

  /** The slot of the key's entry if that is live or expired less than `window` ago, else `Slot.None`. */
  findWithin(key: K, window: number): number {
    const { index } = this.table;
    const slot = index.wasJustMissed(key) ? Slot.None : index.find(key);
    return slot !== Slot.None && this.now() < this.table.deadlineOf(slot) + window ? slot : Slot.None;
  }

  /** The live value, as a use of its entry. The caller counts the hit or miss. */
  read(key: K): V | undefined {
    const table = this.table;
    const slot = table.index.find(key);
    if (slot === Slot.None) {
      table.policy.miss(table.index.missedHash);
      return undefined;
    }
    if (table.deadlines !== undefined && !this.#survivesRead(table.deadlines, slot)) return undefined;
    table.policy.use(slot, true);
    return table.slots.value(slot);
  }

  weigh(key: K, value: V): number {
    const { weigh } = this.settings;
    return weigh === undefined ? 1 : checkWeight(weigh(value, key));
  }

  /** What a miss on the entry costs. `loadTime` is for a value that was loaded. */
  cost(key: K, value: V, loadTime?: number): number {
    const { cost } = this.settings;
    if (cost === undefined) return 1;
    if (cost !== "loadTime") return checkCost(cost(value, key));
    this.#loadTimes ??= new RunningMean();
    if (loadTime === undefined) return 2 ** this.#loadTimes.value;
    const measured = Math.max(QUICKEST_LOAD, loadTime);
    this.#loadTimes.add(Math.log2(measured));
    return measured;
  }

  /** Stores the value, unless it alone is too heavy. Tells whether it did. */
  write(key: K, value: V, ttl: number, weight: number, cost: number, tags: readonly string[] | undefined): boolean {
    const { table, settings } = this;
    const now = ttl === Infinity ? this.now() : settings.clock();
    let slot = table.index.wasJustMissed(key) ? Slot.None : table.index.find(key);
    if (weight > settings.maxWeight) {
      if (slot !== Slot.None) this.remove(slot, "replaced", now);
      return false;
    }
    if (slot === Slot.None) {
      if (now >= this.nextDue && table.slots.size >= LEAST_SIZE_TO_FREE) this.#freeDue(FREED_PER_WRITE, now);
      this.#makeRoom(1, weight, now);
      slot = table.add(key, value, weight, cost);
      table.policy.add(slot);
    } else {
      this.#overwrite(slot, value, weight, cost, now);
    }
    this.setDeadline(slot, now, jittered(ttl, settings.jitter));
    table.setTags(slot, tags);
    return true;
  }

  /**
   * A short cut through `write` for what a busy cache sees most: a key that was just missed, with no options, in a cache
   * that is full by count. The new entry takes over the victim's slot. Tells whether that was the case.
   */
  writeMissed(key: K, value: V): boolean {
    const { slots, index, policy, deadlines, weights, costs, tags } = this.table;
    if (slots.size !== this.settings.max || weights !== undefined || costs !== undefined) return false;
    if (!index.wasJustMissed(key)) return false;
    const slot = deadlines === undefined ? policy.recycle(index.missedHash) : this.#recycleTimed(deadlines);
    if (slot === Slot.None) return false;
    this.counters.evictions++;
    this.#removals?.add(slots.key(slot), slots.value(slot), "evicted");
    tags?.remove(slot);
    index.remove(slot);
    index.add(slot, key, value);
    return true;
  }

  /** Whether this many more entries and this much more weight fit. */
  hasRoom(entries: number, weight: number): boolean {
    const { table, settings } = this;
    const size = table.slots.size + entries;
    return size <= settings.max && size <= MAX_ENTRIES && table.weight + weight <= settings.maxWeight;
  }

  /** Starts a lifetime of `ttl` at `now`, unless a deadline is given. */
  setDeadline(slot: number, now: number, ttl: number, deadline = ttl === Infinity ? ttl : now + ttl): void {
    this.table.setDeadline(slot, deadline, ttl);
    if (deadline !== Infinity) this.#sweeper.arm(now, deadline + this.grace);
  }

  /** Removes an entry, and tells whether it was live. One that was not is reported as expired. */
  remove(slot: number, reason: RemovalReason, now: number): boolean {
    this.table.policy.remove(slot);
    return this.#release(slot, reason, now);
  }

  delete(key: K): boolean {
    const { index, policy } = this.table;
    const slot = index.find(key);
    if (slot !== Slot.None) return this.remove(slot, "deleted", this.now());
    policy.forget(index.missedHash);
    return false;
  }

  clear(): void {
    const { slots } = this.table;
    const now = this.now();
    for (let slot: number = Slot.First; slot < slots.end; slot += Slot.Width) {
      if (slots.isTaken(slot)) this.#report(slot, "cleared", now);
    }
    this.table.clear();
  }

  resize(bounds: Defined<CacheBounds>): void {
    const now = this.now();
    Object.assign(this.settings, bounds);
    this.#makeRoom(0, 0, now);
    this.table.resize(bounds);
  }

  /** Removes entries that are past their deadline and stale windows, in at most `steps`. Tells how many. */
  sweep(steps = Infinity): number {
    return this.#freeDue(steps, this.now());
  }

  sweepSome(steps: number): boolean {
    try {
      this.sweep(steps);
      const more = this.table.deadlines?.mayBeDue(this.now() - this.grace) ?? false;
      // Compaction waits for the end of the sweep, when there is least to move.
      if (more) this.notify();
      else this.settle();
      return more;
    } catch (error) {
      this.settings.onError(error);
      return false;
    }
  }

  /** Ends a change that only stored. */
  notify(): void {
    this.#removals?.deliver();
  }

  /** Ends a change: gives back what is no longer needed, and calls `onRemove`. */
  settle(): void {
    if (this.table.isSparse) this.table.compact();
    if (!this.canExpire) this.#sweeper.disarm();
    this.notify();
  }

  close(): void {
    this.#sweeper.close();
  }

  #survivesRead(deadlines: Deadlines, slot: number): boolean {
    const deadline = deadlines.of(slot);
    if (deadline === Infinity) return true;
    const now = this.settings.clock();
    if (now < deadline) {
      if (this.settings.sliding) deadlines.renew(slot, now);
      return true;
    }
    if (now >= deadline + this.grace) {
      this.remove(slot, "expired", now);
      this.settle();
    }
    return false;
  }

  #overwrite(slot: number, value: V, weight: number, cost: number, now: number): void {
    const table = this.table;
    // Storing the same value again only renews it: reporting it would have the user dispose of something in use.
    if (!Object.is(table.slots.value(slot), value)) this.#report(slot, "replaced", now);
    table.slots.setValue(slot, value);
    table.policy.use(slot, false);
    const extra = weight - table.weightOf(slot);
    if (extra === 0 && cost === table.costOf(slot)) return;
    table.policy.suspend(slot);
    // Its old deadline must not make it one of the entries that go.
    if (!this.hasRoom(0, extra)) table.setDeadline(slot, Infinity, Infinity);
    if (extra > 0) this.#makeRoom(0, extra, now);
    table.remeasure(slot, weight, cost);
    table.policy.resume(slot);
  }

  #recycleTimed(deadlines: Deadlines): number {
    const now = this.settings.clock();
    const ttl = jittered(this.settings.ttl, this.settings.jitter);
    const slot = deadlines.mayBeDue(now) ? Slot.None : this.table.policy.recycle(this.table.index.missedHash);
    if (slot === Slot.None) return slot;
    deadlines.set(slot, now + ttl, ttl);
    if (ttl !== Infinity) this.#sweeper.arm(now, now + ttl + this.grace);
    return slot;
  }

  /** Removes entries until `hasRoom`. Expired entries go before live ones. */
  #makeRoom(entries: number, weight: number, now: number): void {
    const { deadlines, policy } = this.table;
    let looks = MOST_LOOKS;
    // An entry that is growing stays, even if a rounding error in a total past 2^53 says that it does not fit.
    const staying = entries === 0 && weight !== 0 ? 1 : 0;
    while (!this.hasRoom(entries, weight) && this.table.slots.size > staying) {
      if (looks === 0 || !deadlines?.mayBeDue(now - this.grace)) this.#release(policy.evict(), "evicted", now);
      else if (!this.#removeDue(deadlines, now)) looks--;
    }
  }

  #freeDue(steps: number, now: number): number {
    const { deadlines } = this.table;
    let removed = 0;
    for (let step = 0; step < steps && deadlines?.mayBeDue(now - this.grace); step++) {
      if (this.#removeDue(deadlines, now)) removed++;
    }
    return removed;
  }

  #removeDue(deadlines: Deadlines, now: number): boolean {
    const slot = deadlines.nextDue(now - this.grace);
    if (slot !== Slot.None) this.remove(slot, "expired", now);
    return slot !== Slot.None;
  }

  #release(slot: number, reason: RemovalReason, now: number): boolean {
    const live = this.#report(slot, reason, now);
    this.table.remove(slot);
    return live;
  }

  #report(slot: number, reason: RemovalReason, now: number): boolean {
    const table = this.table;
    const live = now < table.deadlineOf(slot);
    if (!live) this.counters.expirations++;
    else if (reason === "evicted") this.counters.evictions++;
    this.#removals?.add(table.slots.key(slot), table.slots.value(slot), live ? reason : "expired");
    return live;
  }
}

/**
 * The copies in this process, and what keeps them honest.
 *
 * Replies and invalidations come over different connections, so an invalidation can overtake the reply that it outdates.
 * Each round trip therefore takes a ticket for its key before it is sent, and its result is kept only if nothing has
 * touched the key, or one of the result's tags, since. Keys with a ticket out have a version; other keys cost nothing.
 *
 * An expired value is never kept as a copy. It is held with the key's version, for the loads and callers that have a
 * ticket out, and by the same rule.
 */
import { LargeMap, onAbort } from "@corbel/core-utils/internal";
import { Cache } from "../cache.js";
import { TagLog, type TagWatch } from "../loading/tag-log.js";
import type { CacheOptions } from "../options.js";
import type { LocalMeasures } from "../stats.js";
import type { Found } from "./formats.js";
import { shardOf } from "./layout.js";

interface WatchedKey<V> {
  tickets: number;
  /** Counts all that touches the key. `writes` leaves out the ends of other loads, which delete nothing. */
  version: number;
  writes: number;
  sleepers: Set<() => void> | undefined;
  lastRead: { readonly ticket: Ticket<V>; readonly found: Found<V> } | undefined;
}

export interface Ticket<V> {
  readonly key: string;
  readonly shard: number;
  readonly watched: WatchedKey<V>;
  readonly version: number;
  readonly writes: number;
  readonly epoch: number;
  readonly tagWatch: TagWatch;
  readonly takenAt: number;
}

/** How far the buses vouch for the copies. */
export interface Buses {
  readonly shards: number;
  /** For how long after a heartbeat was sent its answer counts. */
  readonly trust: number;
  /** When the shard's last answered heartbeat was sent, by `performance.now()`. */
  confirmedAt(shard: number): number;
}

export class LocalTier<V> {
  readonly #copies: Cache<string, V>;
  readonly #buses: Buses;
  readonly #longestTtl: number;
  readonly #report: (error: unknown) => void;
  readonly #watched = new LargeMap<string, WatchedKey<V>>();
  readonly #tagLog = new TagLog();
  /** By shard: how many times everything has been dropped, and whether copies may be kept. */
  readonly #epochs: number[];
  readonly #isListening: boolean[];
  /** With several shards, each copy has that of its own. The lone surrogate keeps them apart from the user's tags. */
  readonly #shardTags: string[];

  constructor(options: CacheOptions<string, V>, buses: Buses, report: (error: unknown) => void) {
    this.#copies = new Cache({ ...options, onError: options.onError ?? report });
    this.#buses = buses;
    this.#longestTtl = options.ttl ?? Infinity;
    this.#report = report;
    this.#epochs = new Array(buses.shards).fill(0);
    this.#isListening = new Array(buses.shards).fill(false);
    this.#shardTags = this.#epochs.map((_, shard) => `\ud800${shard}`);
  }

  get size(): number {
    return this.#copies.size;
  }

  measure(): LocalMeasures {
    const { evictions, expirations } = this.#copies.stats();
    return { evictions, expirations, size: this.#copies.size, weight: this.#copies.weight };
  }

  /** The clock is read each time because a timer would be late after the process had been blocked. */
  copyOf(key: string): V | undefined {
    const buses = this.#buses;
    const shard = typeof key === "string" ? shardOf(key, buses.shards) : 0;
    return performance.now() - buses.confirmedAt(shard) < buses.trust ? this.#copies.get(key) : undefined;
  }

  /** What was last read of a key that has a ticket out, if it stands and is live or expired less than `window` ago. */
  lastRead(key: string, window: number): Found<V> | undefined {
    const last = this.#watched.get(key)?.lastRead;
    if (last === undefined) return undefined;
    const { ticket, found } = last;
    const now = performance.now();
    const isTrusted = now - Math.max(ticket.takenAt, this.#buses.confirmedAt(ticket.shard)) < this.#buses.trust;
    const isWithin = now - ticket.takenAt < found.ttl + Math.min(window, found.grace);
    return isTrusted && isWithin && this.#stands(ticket, found) ? found : undefined;
  }

  /** Every ticket must be handed back. */
  take(key: string): Ticket<V> {
    let watched = this.#watched.get(key);
    if (watched === undefined) {
      watched = { tickets: 0, version: 0, writes: 0, sleepers: undefined, lastRead: undefined };
      this.#watched.add(key, watched);
    }
    watched.tickets++;
    const { version, writes } = watched;
    const shard = shardOf(key, this.#buses.shards);
    const epoch = this.#epochs[shard];
    return { key, shard, watched, version, writes, epoch, tagWatch: this.#tagLog.watch(), takenAt: performance.now() };
  }

  handBack({ key, watched }: Ticket<V>): void {
    if (--watched.tickets === 0) this.#watched.delete(key);
  }

  /** Notes what a round trip read, and keeps a copy unless it is outdated or expired. */
  keep(ticket: Ticket<V>, found: Found<V> | undefined): void {
    ticket.watched.lastRead = found && { ticket, found };
    if (found !== undefined && this.#isCurrent(ticket)) this.#store(ticket, found);
  }

  /**
   * Ends a write of this process's own, whose message it will ignore: outdates the other tickets for the key, and keeps
   * a copy of what was `written`, if anything.
   */
  wrote(ticket: Ticket<V>, written: Omit<Found<V>, "grace"> | undefined): void {
    const current = this.#isCurrent(ticket);
    this.outdate(ticket.key, true);
    if (!(current && written !== undefined && this.#store(ticket, written))) this.#copies.delete(ticket.key);
  }

  /** Outdates the tickets for the key, and wakes those who sleep on them. */
  outdate(key: string, isWrite: boolean): void {
    const watched = this.#watched.get(key);
    if (watched === undefined) return;
    watched.version++;
    if (isWrite) watched.writes++;
    for (const wake of watched.sleepers ?? []) wake();
  }

  dropKey(key: string, isWrite: boolean): void {
    this.outdate(key, isWrite);
    this.#copies.delete(key);
  }

  dropTag(tag: string): void {
    this.#tagLog.append(tag);
    this.#copies.deleteByTag(tag);
  }

  /** Drops the copies of one shard, or of all. */
  dropAll(shard?: number): void {
    const { shards } = this.#buses;
    for (const each of shard === undefined ? this.#epochs.keys() : [shard]) this.#epochs[each]++;
    if (shard === undefined || shards === 1) this.#copies.clear();
    else this.#copies.deleteByTag(this.#shardTags[shard]);
  }

  /** Drops a shard's copies, and says whether any may be kept from now on. */
  reset(shard: number, isListening: boolean): void {
    this.#isListening[shard] = isListening;
    this.dropAll(shard);
  }

  close(): void {
    this.#isListening.fill(false);
    this.dropAll();
    this.#copies.close();
  }

  /** Resolves when one of the keys is touched or has been, when `longest` ms have passed, or when `signal` aborts. */
  async untilTouched(tickets: readonly Ticket<V>[], longest: number, signal: AbortSignal): Promise<void> {
    if (signal.aborted || !tickets.every((ticket) => this.#isCurrent(ticket))) return;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        stopWatching();
        for (const { watched } of tickets) watched.sleepers?.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, longest);
      const stopWatching = onAbort(signal, wake);
      for (const { watched } of tickets) {
        watched.sleepers ??= new Set();
        watched.sleepers.add(wake);
      }
    });
  }

  #isCurrent({ watched, version, epoch, shard }: Ticket<V>): boolean {
    return watched.version === version && epoch === this.#epochs[shard];
  }

  #stands({ watched, writes, epoch, shard, tagWatch }: Ticket<V>, { tags }: Found<V>): boolean {
    return watched.writes === writes && epoch === this.#epochs[shard] && tagWatch.firstDeletionOf(tags) === Infinity;
  }

  #store({ key, shard, tagWatch, takenAt }: Ticket<V>, { value, tags, ttl }: Omit<Found<V>, "grace">): boolean {
    if (!this.#isListening[shard] || tagWatch.firstDeletionOf(tags) !== Infinity) return false;
    // Redis counted `ttl` from some moment after the ticket was taken, on a clock that it rounds down to milliseconds.
    const left = Math.min(Math.floor(ttl - (performance.now() - takenAt)) - 1, this.#longestTtl);
    if (left <= 0) return false;
    try {
      this.#copies.set(key, value, {
        ttl: left,
        tags: this.#buses.shards === 1 ? tags : [...tags, this.#shardTags[shard]],
      });
      return true;
    } catch (error) {
      this.#report(error);
      return false;
    }
  }
}

/** What both kinds of cache count of their loads. */
export interface LoadStats {
  /** Keys that were answered with an expired value: at once, which is a hit, or after a wait, which is a miss. */
  staleHits: number;
  /** Calls of a loader. A batch is one. */
  loads: number;
  /** Loads that failed, by a timeout too. */
  loadErrors: number;
  loadTimeouts: number;
  /** The milliseconds that the calls of loaders have taken in all, until each ended or was given up. */
  loadTime: number;
  /** Calls of a loader that are in flight now, and have not been given up. */
  loading: number;
}

/** Counts since the cache was made. `clear` does not reset them. */
export interface CacheStats extends LoadStats {
  /** Keys that `get`, `fetch` or `fetchMany` answered at once, stale answers included. */
  hits: number;
  misses: number;
  /** Hits as a share of hits and misses, from 0 to 1. It is 0 before the first request. */
  hitRatio: number;
  /** Live entries removed to make room. */
  evictions: number;
  /** Entries that left after their deadline. */
  expirations: number;
}

/** A hidden property of the statistics: how many of the `staleHits` were misses. Metrics need it to count each key once. */
export const STALE_MISSES: unique symbol = Symbol.for("corbel.cache.staleMisses");

/** A hidden property of a `TieredCache`'s statistics: what a `Cache` tells through its own members. */
export const LOCAL_TIER: unique symbol = Symbol.for("corbel.cache.localTier");

export interface LocalMeasures {
  evictions: number;
  expirations: number;
  size: number;
  weight: number;
}

export class Counters {
  hits = 0;
  misses = 0;
  staleHits = 0;
  staleMisses = 0;
  evictions = 0;
  expirations = 0;
  loads = 0;
  loadErrors = 0;
  loadTimeouts = 0;
  loadTime = 0;
  loading = 0;

  /** The statistics that both kinds of cache have, and then `own`. */
  read<Own>(own: Own, otherHits = 0): Omit<CacheStats, "evictions" | "expirations"> & Own {
    const { misses, staleHits, loads, loadErrors, loadTimeouts, loadTime, loading } = this;
    const hits = this.hits + otherHits;
    const hitRatio = hits === 0 ? 0 : hits / (hits + misses);
    const stats = { hits, misses, hitRatio, staleHits, ...own, loads, loadErrors, loadTimeouts, loadTime, loading };
    return Object.defineProperty(stats, STALE_MISSES, { value: this.staleMisses });
  }
}

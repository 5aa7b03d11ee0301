/** What is reported of a cache, whichever library takes it. All of it is read when it is asked for. */
import { badArgument, show } from "@corbel/core-utils/internal";
import { LOCAL_TIER, type LoadStats, type LocalMeasures, STALE_MISSES } from "../stats.js";

type Stats = LoadStats & { hits: number; misses: number };

/** A `Cache` or a `TieredCache`. */
export interface ReportedCache {
  stats(): Stats | Promise<Stats>;
}

/** By the name that each gets in the label `cache`. */
export type ReportedCaches = Readonly<Record<string, ReportedCache>>;

type Reading = LoadStats & LocalMeasures & { requests: Record<"hit" | "stale" | "miss", number> };

export type Labels = { cache: string; result?: string };

export interface Measure {
  /** After "corbel.cache." in OpenTelemetry, and after "corbel_cache_" in Prometheus. */
  readonly name: string;
  readonly kind: "counter" | "gauge";
  readonly isSeconds?: boolean;
  readonly description: string;
  /** One value, or one for each `result`. */
  of(reading: Reading): number | Record<string, number>;
}

export const MEASURES: readonly Measure[] = [
  { name: "requests", kind: "counter", description: "Keys asked for, by result", of: ({ requests }) => requests },
  {
    name: "evictions",
    kind: "counter",
    description: "Live entries removed to make room",
    of: ({ evictions }) => evictions,
  },
  {
    name: "expirations",
    kind: "counter",
    description: "Entries that left after their deadline",
    of: ({ expirations }) => expirations,
  },
  { name: "loads", kind: "counter", description: "Calls of a loader", of: ({ loads }) => loads },
  { name: "load_errors", kind: "counter", description: "Loads that failed", of: ({ loadErrors }) => loadErrors },
  {
    name: "load_timeouts",
    kind: "counter",
    description: "Loads that timed out",
    of: ({ loadTimeouts }) => loadTimeouts,
  },
  {
    name: "load_time",
    kind: "counter",
    isSeconds: true,
    description: "Time spent in loaders",
    of: ({ loadTime }) => loadTime / 1000,
  },
  { name: "loading", kind: "gauge", description: "Loads in flight", of: ({ loading }) => loading },
  { name: "entries", kind: "gauge", description: "Entries in this process", of: ({ size }) => size },
  {
    name: "weight",
    kind: "gauge",
    description: "Total weight of the entries in this process",
    of: ({ weight }) => weight,
  },
];

export class Reporter {
  readonly name: string;
  readonly #cache: ReportedCache;
  #misses = 0;

  constructor(name: string, cache: ReportedCache) {
    this.name = name;
    this.#cache = cache;
  }

  async read(): Promise<Reading> {
    const stats: Stats & Partial<LocalMeasures> & { [STALE_MISSES]?: number; [LOCAL_TIER]?: LocalMeasures } =
      await this.#cache.stats();
    const { size = 0, weight = 0 } = this.#cache as Partial<LocalMeasures>;
    const { hits, misses, staleHits, evictions = 0, expirations = 0, [STALE_MISSES]: staleMisses = 0 } = stats;
    // A miss that is still waiting may yet turn out stale. A counter that fell would be taken for a restart.
    this.#misses = Math.max(this.#misses, misses - staleMisses);
    const requests = { hit: hits - (staleHits - staleMisses), stale: staleHits, miss: this.#misses };
    return { ...stats, size, weight, evictions, expirations, ...stats[LOCAL_TIER], requests };
  }

  samples(measure: Measure, reading: Reading): [Labels, number][] {
    const value = measure.of(reading);
    if (typeof value === "number") return [[{ cache: this.name }, value]];
    return Object.entries(value).map(([result, count]) => [{ cache: this.name, result }, count]);
  }
}

export function reportersFor(owner: string, caches: ReportedCaches): Reporter[] {
  if (
    typeof caches !== "object" ||
    caches === null ||
    Symbol.iterator in caches ||
    typeof caches.stats === "function"
  ) {
    throw badArgument(owner, "caches", "an object of caches by name, such as { users: cache }", caches);
  }
  return Object.entries(caches).map(([name, cache]) => {
    if (typeof cache?.stats !== "function")
      throw badArgument(owner, `the cache ${show(name)}`, "a Cache or a TieredCache", cache);
    return new Reporter(name, cache);
  });
}

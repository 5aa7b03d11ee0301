import {
  badArgument,
  checkBoolean,
  checkFunction,
  checkLimit,
  checkOneOf,
  checkOptionalFunction,
  checkOptions,
  checkPositive,
} from "@corbel/core-utils/internal";
import { checkTtl } from "./checks.js";
import { type LoadingOptions, type LoadRules, resolveLoading, systemStopwatch } from "./loading/settings.js";
import { MAX_ENTRIES } from "./storage/slots.js";

export type EvictionPolicy = "adaptive" | "lru";

export type RemovalReason = "expired" | "evicted" | "replaced" | "deleted" | "cleared";

export interface CacheBounds {
  /** The most entries to keep, up to 16,000,000. Default: `Infinity`. */
  max?: number | undefined;
  /** The most total weight to keep. Default: `Infinity`. */
  maxWeight?: number | undefined;
}

/** Times are in milliseconds, and `Infinity` means never. */
export interface CacheOptions<K, V> extends CacheBounds, LoadingOptions {
  /** An entry's weight, a non-negative integer. Without this an entry weighs 1, unless `set` is given a weight. */
  weigh?: ((value: V, key: K) => number) | undefined;
  /**
   * What a miss on an entry costs, a positive number in any unit; or `"loadTime"` for the time that its load took. The
   * adaptive policy keeps what saves most cost for its weight. Default: 1 each, which aims at most hits.
   */
  cost?: ((value: V, key: K) => number) | "loadTime" | undefined;
  /** Default: `"adaptive"`, which keeps what is reused and resists scans and loops. `"lru"` is exact LRU. */
  policy?: EvictionPolicy | undefined;
  /** The lifetime of an entry that is given none. Default: `Infinity`. */
  ttl?: number | undefined;
  /** Whether `get` and `fetch` restart an entry's lifetime. Default: false. */
  sliding?: boolean | undefined;
  /** A timer frees expired entries when some are due, and at most this often. Default: 1000. `Infinity` for no timer. */
  sweepInterval?: number | undefined;
  /** Called once for each value that leaves, after the change is complete. It may use the cache. */
  onRemove?: ((key: K, value: V, reason: RemovalReason) => void) | undefined;
  /** Told of failures that have no caller: `onRemove`, and loads hidden by a stale value. Default: `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
  /** The time in milliseconds. Default: `Date.now`, looked up at each call. */
  clock?: (() => number) | undefined;
}

export interface SetOptions {
  /** This entry's lifetime, in place of the cache's. */
  ttl?: number | undefined;
  /** Names for `deleteByTag`. */
  tags?: readonly string[] | undefined;
  /** This entry's weight, in place of what `weigh` gives. */
  weight?: number | undefined;
  /** What a miss on this entry costs, in place of what the cache's `cost` gives. */
  cost?: number | undefined;
}

type Optional = "weigh" | "cost" | "onRemove";

/** The options of a cache, checked and with their defaults. */
export type Settings<K, V> = Defined<Omit<CacheOptions<K, V>, Optional | keyof LoadingOptions>> &
  Pick<CacheOptions<K, V>, Optional> &
  LoadRules & { readonly hasOwnClock: boolean };

export type Defined<T> = { -readonly [Name in keyof T]-?: Exclude<T[Name], undefined> };

const systemClock = (): number => Date.now();

function logError(error: unknown): void {
  console.error("Cache: a failure had no caller to tell; pass onError to handle it.", error);
}

export function resolveOptions<K, V>(options: CacheOptions<K, V>): Settings<K, V> {
  const { policy = "adaptive", ttl = Infinity, sliding = false, sweepInterval = 1000 } = checkOptions("Cache", options);
  const { weigh, cost, onRemove, onError, clock } = options;
  const settings = {
    ...resolveBounds(options, { max: Infinity, maxWeight: Infinity }),
    weigh: checkOptionalFunction("Cache", "weigh", weigh),
    cost: checkCostOption(cost),
    policy: checkOneOf("Cache", "policy", policy, ["adaptive", "lru"] as const),
    ttl: checkTtl(ttl),
    sliding: checkBoolean("Cache", "sliding", sliding),
    ...resolveLoading("Cache", options),
    sweepInterval: checkPositive("Cache", "sweepInterval", sweepInterval),
    onRemove: checkOptionalFunction("Cache", "onRemove", onRemove),
    onError: onError === undefined ? logError : errorReporter(checkFunction("Cache", "onError", onError)),
    clock: clock === undefined ? systemClock : checkedClock(checkFunction("Cache", "clock", clock)),
  };
  checkOptions("Cache", options, Object.keys(settings));
  const hasOwnClock = clock !== undefined;
  return { ...settings, owner: "Cache", hasOwnClock, stopwatch: hasOwnClock ? settings.clock : systemStopwatch };
}

export function resolveBounds(bounds: CacheBounds, current: Defined<CacheBounds>): Defined<CacheBounds> {
  const { max = current.max, maxWeight = current.maxWeight } = bounds;
  if (checkLimit("Cache", "max", max) > MAX_ENTRIES && max !== Infinity) {
    throw badArgument("Cache", "max", `at most ${MAX_ENTRIES}`, max, "number");
  }
  return { max, maxWeight: checkPositive("Cache", "maxWeight", maxWeight) };
}

/** A failing `onError` must not leave an operation half done. */
export function errorReporter(onError: (error: unknown) => void): (error: unknown) => void {
  return (error) => {
    new Promise((resolve) => resolve(onError(error))).catch((failure) => {
      console.error("Cache: onError failed.", failure, error);
    });
  };
}

function checkedClock(clock: () => number): () => number {
  return () => {
    const now = clock();
    if (Number.isFinite(now)) return now;
    throw badArgument("Cache", "the result of clock", "a finite number", now, "number");
  };
}

/** This is on the hot path, so it makes no list of names unless there is a mistake. */
export function checkSetOptions(options: SetOptions): void {
  if (typeof options === "number") {
    throw badArgument("Cache", "options", "an object such as { ttl } (for Keyv, wrap the cache in keyvStore)", options);
  }
  for (const name in checkOptions("Cache", options)) {
    if (name === "ttl" || name === "tags" || name === "weight" || name === "cost") continue;
    checkOptions("Cache", options, ["ttl", "tags", "weight", "cost"]);
  }
}

function checkCostOption<Cost>(cost: Cost): Cost {
  if (cost === undefined || cost === "loadTime" || typeof cost === "function") return cost;
  throw badArgument("Cache", "cost", 'a function or "loadTime"', cost, "string");
}

import {
  badArgument,
  checkBoolean,
  checkFunction,
  checkLimit,
  checkNonNegative,
  checkOneOf,
  checkOptionalFunction,
  checkOptions,
  checkPositive,
  checkString,
} from "@corbel/core-utils/internal";
import { MAX_ENTRIES } from "./storage/slots.js";

export type EvictionPolicy = "adaptive" | "lru";

export type RemovalReason = "expired" | "evicted" | "replaced" | "deleted" | "cleared";

export interface CacheBounds {
  /** The most entries to keep, up to 16,000,000. Default: `Infinity`. */
  max?: number;
  /** The most total weight to keep. Default: `Infinity`. */
  maxWeight?: number;
}

/** Times are in milliseconds, and `Infinity` means never. */
export interface CacheOptions<K, V> extends CacheBounds {
  /** An entry's weight, a non-negative integer. Without this an entry weighs 1, unless `set` is given a weight. */
  weigh?: (value: V, key: K) => number;
  /**
   * What a miss on an entry costs, a positive number in any unit; or `"loadTime"` for the time that its load took. The
   * adaptive policy keeps what saves most cost for its weight. Default: 1 each, which aims at most hits.
   */
  cost?: ((value: V, key: K) => number) | "loadTime";
  /** Default: `"adaptive"`, which keeps what is reused and resists scans and loops. `"lru"` is exact LRU. */
  policy?: EvictionPolicy;
  /** The lifetime of an entry that is given none. Default: `Infinity`. */
  ttl?: number;
  /** Whether `get` and `fetch` restart an entry's lifetime. Default: false. */
  sliding?: boolean;
  /** For this long after expiry, `fetch` serves the old value and refreshes it in the background. Default: 0. */
  staleWhileRevalidate?: number;
  /** For this long after expiry, `fetch` serves the old value if the loader fails. Default: 0. */
  staleIfError?: number;
  /** How often a timer frees expired entries. Default: 1000. `Infinity` for no timer. */
  sweepInterval?: number;
  /** Called once for each value that leaves, after the change is complete. It may use the cache. */
  onRemove?: (key: K, value: V, reason: RemovalReason) => void;
  /** Told of failures that have no caller: `onRemove`, and loads hidden by a stale value. Default: `console.error`. */
  onError?: (error: unknown) => void;
  /** The time in milliseconds. Default: `Date.now`, looked up at each call. */
  clock?: () => number;
}

export interface SetOptions {
  /** This entry's lifetime, in place of the cache's. */
  ttl?: number;
  /** Names for `deleteByTag`. */
  tags?: readonly string[];
  /** This entry's weight, in place of what `weigh` gives. */
  weight?: number;
  /** What a miss on this entry costs, in place of what the cache's `cost` gives. */
  cost?: number;
}

/** The options of a cache, checked and with their defaults. */
export type Settings<K, V> = Required<Omit<CacheOptions<K, V>, "weigh" | "cost" | "onRemove">> &
  Pick<CacheOptions<K, V>, "weigh" | "cost" | "onRemove">;

const systemClock = (): number => Date.now();

function logError(error: unknown): void {
  console.error("Cache: a failure had no caller to tell; pass onError to handle it.", error);
}

export function resolveOptions<K, V>(options: CacheOptions<K, V>): Settings<K, V> {
  const { policy = "adaptive", ttl = Infinity, sliding = false, sweepInterval = 1000 } = checkOptions("Cache", options);
  const { staleWhileRevalidate = 0, staleIfError = 0, weigh, cost, onRemove, onError, clock } = options;
  const settings: Settings<K, V> = {
    ...resolveBounds(options, { max: Infinity, maxWeight: Infinity }),
    weigh: checkOptionalFunction("Cache", "weigh", weigh),
    cost: checkCostOption(cost),
    policy: checkOneOf("Cache", "policy", policy, ["adaptive", "lru"]),
    ttl: checkTtl(ttl),
    sliding: checkBoolean("Cache", "sliding", sliding),
    staleWhileRevalidate: checkNonNegative("Cache", "staleWhileRevalidate", staleWhileRevalidate),
    staleIfError: checkNonNegative("Cache", "staleIfError", staleIfError),
    sweepInterval: checkPositive("Cache", "sweepInterval", sweepInterval),
    onRemove: checkOptionalFunction("Cache", "onRemove", onRemove),
    onError: onError === undefined ? logError : errorReporter(checkFunction("Cache", "onError", onError)),
    clock: clock === undefined ? systemClock : checkedClock(checkFunction("Cache", "clock", clock)),
  };
  checkOptions("Cache", options, Object.keys(settings));
  return settings;
}

export function resolveBounds(bounds: CacheBounds, current: Required<CacheBounds>): Required<CacheBounds> {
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

// These two are on the hot path, so they make no list of names unless there is a mistake.
export function checkSetOptions(options: SetOptions): void {
  for (const name in checkOptions("Cache", options)) {
    if (name === "ttl" || name === "tags" || name === "weight" || name === "cost") continue;
    checkOptions("Cache", options, ["ttl", "tags", "weight", "cost"]);
  }
}

export function checkCallOptions<T extends object>(options: T, own: "weight" | "signal"): T {
  for (const name in checkOptions("Cache", options)) {
    if (name !== "ttl" && name !== "tags" && name !== own) checkOptions("Cache", options, ["ttl", "tags", own]);
  }
  return options;
}

export function checkTtl(ttl: number): number {
  return checkPositive("Cache", "ttl", ttl);
}

/** Weights are integers so that their running total stays exact. */
export function checkWeight(weight: number): number {
  if (Number.isSafeInteger(weight) && weight >= 0) return weight;
  throw badArgument("Cache", "weight", "a non-negative integer", weight, "number");
}

export function checkCost(cost: number): number {
  if (typeof cost === "number" && cost > 0 && cost < Infinity) return cost;
  throw badArgument("Cache", "cost", "a finite positive number", cost, "number");
}

function checkCostOption<Cost>(cost: Cost): Cost {
  if (cost === undefined || cost === "loadTime" || typeof cost === "function") return cost;
  throw badArgument("Cache", "cost", 'a function or "loadTime"', cost, "string");
}

/** A copy without repeats, or `undefined` for no tags. */
export function checkTags(tags: readonly string[] | undefined): readonly string[] | undefined {
  if (tags === undefined) return undefined;
  if (!Array.isArray(tags)) throw badArgument("Cache", "tags", "an array of strings", tags);
  for (const tag of tags) checkString("Cache", "each tag", tag);
  if (tags.length === 0) return undefined;
  return tags.length === 1 ? [tags[0]] : [...new Set(tags)];
}

import { badArgument, type Codec, checkOptions } from "@corbel/core-utils/internal";
import { checkName, type RedisClient } from "@corbel/pubsub/internal";
import { checkTags } from "../checks.js";
import type { LoadingOptions } from "../loading/settings.js";
import type { CacheOptions } from "../options.js";
import type { LoadStats } from "../stats.js";

export const OWNER = "TieredCache";

/** Each of these would let a local copy be served after the entry in Redis has expired. */
const OUTLIVING = ["sliding", "staleWhileRevalidate", "staleIfError"] as const;

const DEFAULT_LOCAL_MAX = 10_000;

/** Each adds a script to every `deleteByTag`, and a scan to every `clear`. */
const MOST_SHARDS = 1024;

/** The options of the local tier. Its `ttl` can only shorten the life of a copy. */
export type LocalOptions<V> = Omit<CacheOptions<string, V>, "sliding" | keyof LoadingOptions>;

/** Times are in milliseconds. */
export interface TieredCacheOptions<V> extends LoadingOptions {
  /** Your client. The cache makes its own connections with its settings, and never closes or changes it. */
  redis: RedisClient;
  /** Processes that use the same namespace, database and `keyPrefix` share the cache. */
  namespace: string;
  /** The lifetime of an entry that is given none. Default: `Infinity`. */
  ttl?: number | undefined;
  /** Into how many parts the entries are divided, up to 1,024, to spread them over a Cluster's primaries. Default: 1. */
  shards?: number | undefined;
  /** Whether `connect` resolves while Redis cannot be reached, and the cache joins when it can. Default: false. */
  startOffline?: boolean | undefined;
  /** The first tier. With neither `max` nor `maxWeight`, it holds 10,000 entries. */
  local?: LocalOptions<V> | undefined;
  /** Turns values into bytes and back. Default: `structuredCodec`. */
  codec?: Codec | undefined;
  /** How long Redis may take to answer. Default: 1,000. */
  timeout?: number | undefined;
  /** How often each connection is checked. No copy is stale for longer than this plus `timeout`. Default: 1,000. */
  heartbeat?: number | undefined;
  /** How soon another process takes over a load from one that has died. A live one renews its lease. Default: 5,000. */
  lease?: number | undefined;
  /** How long `fetch` waits for another process's load before it calls its own loader as well. Default: 30,000. */
  maxWait?: number | undefined;
  /** Gets failures with no caller to tell: lost connections, values that cannot be decoded. Default: process warnings. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface TieredSetOptions {
  /** This entry's lifetime, in place of the cache's. */
  ttl?: number | undefined;
  /** Names for `deleteByTag`. */
  tags?: readonly string[] | undefined;
}

/** Counts for this process since it connected. */
export interface TieredCacheStats extends LoadStats {
  /** Keys that `get`, `fetch` or `fetchMany` found in either tier, perhaps after another process had loaded them. */
  hits: number;
  misses: number;
  /** Hits as a share of hits and misses, from 0 to 1. It is 0 before the first request. */
  hitRatio: number;
  localHits: number;
  redisHits: number;
  /** The number of copies in the local tier. */
  localSize: number;
}

export function resolveLocal<V>(local: LocalOptions<V> = {}): CacheOptions<string, V> {
  const options: CacheOptions<string, V> = checkOptions(`${OWNER} local`, local);
  const refused = OUTLIVING.find((name) => options[name]);
  if (refused !== undefined) {
    const hint = refused === "sliding" ? "" : `; give ${refused} to the cache itself`;
    throw new TypeError(
      `${OWNER}: local.${refused} is not supported, as a copy must not outlive the entry in Redis${hint}`,
    );
  }
  return local.max === undefined && local.maxWeight === undefined ? { ...local, max: DEFAULT_LOCAL_MAX } : local;
}

export function checkShards(shards: number): number {
  if (Number.isInteger(shards) && shards >= 1 && shards <= MOST_SHARDS) return shards;
  throw badArgument(OWNER, "shards", `an integer from 1 to ${MOST_SHARDS}`, shards, "number");
}

export function checkKey(key: string): string {
  return checkName(OWNER, "key", key);
}

/** A copy without repeats. */
export function checkTagNames(tags: readonly string[] | undefined): readonly string[] {
  return checkTags(tags)?.map((tag) => checkName(OWNER, "each tag", tag)) ?? [];
}

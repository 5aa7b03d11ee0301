import {
  badArgument,
  checkIterable,
  checkOptions,
  checkPositive,
  type InspectArguments,
  Printable,
  untilAborted,
} from "@corbel/core-utils/internal";
import { checkDuration, checkName, type Endpoint, resolveEndpoint } from "@corbel/pubsub/internal";
import { checkFetch } from "../loading/fetcher.js";
import { graceOf, type LoadRules, resolveLoading, systemStopwatch } from "../loading/settings.js";
import type { BatchLoader, FetchOptions, Loader } from "../loading/types.js";
import { structuredCodec } from "../node/codecs.js";
import { LOCAL_TIER } from "../stats.js";
import { CacheClosedError } from "./errors.js";
import {
  checkKey,
  checkShards,
  checkTagNames,
  OWNER,
  resolveLocal,
  type TieredCacheOptions,
  type TieredCacheStats,
  type TieredSetOptions,
} from "./options.js";
import { Tiers } from "./tiers.js";

const OPTIONS = [
  "redis",
  "namespace",
  "ttl",
  "local",
  "codec",
  "timeout",
  "heartbeat",
  "lease",
  "maxWait",
  "onError",
  "shards",
  "startOffline",
];

const DEFAULT_TIMEOUT = 1000;

/** Longer than all but the worst pauses of a live process, which cannot renew while it is blocked. */
const DEFAULT_LEASE = 5000;

/** Longer than a load that is merely slow, so that only one that hangs is repeated. */
const DEFAULT_MAX_WAIT = 30_000;

/**
 * One cache for many processes: a local `Cache` in each, in front of Redis. A write reaches Redis and invalidates the
 * other processes' copies in one step. A value is what the codec makes of it, from whichever tier it comes.
 *
 * While Redis is unavailable, reads miss, `fetch` calls the loader, and writes reject with `RedisUnavailableError`.
 * What those writes were to replace or delete is deleted when Redis is back.
 * Every method rejects on a bad argument and, but for `stats` and `close`, with `CacheClosedError` once it is closed.
 *
 * @example
 * ```ts
 * import { TieredCache } from "@corbel/cache/redis";
 * import { createClient } from "redis";
 *
 * const url = process.env.REDIS_URL;
 * if (!url) throw new Error("Set REDIS_URL");
 * const cache = await TieredCache.connect<number>({ redis: createClient({ url }), namespace: "lengths", ttl: 60_000 });
 * await cache.fetch("four", async (key) => key.length); // => 4
 * await cache.delete("four"); // => true
 * await cache.close();
 * ```
 */
export class TieredCache<V = unknown> extends Printable implements AsyncDisposable {
  readonly #endpoint: Endpoint;
  readonly #tiers: Tiers<V>;
  readonly #rules: LoadRules;
  /** The other counters are those of loading, whose hits are all in Redis. */
  #localHits = 0;
  #closed = false;
  #closing: Promise<void> | undefined;

  private constructor(endpoint: Endpoint, tiers: Tiers<V>, rules: LoadRules) {
    super();
    this.#endpoint = endpoint;
    this.#tiers = tiers;
    this.#rules = rules;
  }

  /**
   * Resolves once the cache is listening for invalidations. It keeps the process alive until it is closed.
   *
   * @throws RedisUnavailableError if Redis cannot be reached, unless `startOffline` is set; RedisCommandError if a
   * permission is missing, or the namespace has another number of shards.
   */
  static async connect<V = unknown>(options: TieredCacheOptions<V>): Promise<TieredCache<V>> {
    const loading = resolveLoading(OWNER, checkOptions(OWNER, options));
    checkOptions(OWNER, options, [...OPTIONS, ...Object.keys(loading)]);
    const { redis, namespace, codec = structuredCodec, timeout = DEFAULT_TIMEOUT, heartbeat, onError } = options;
    const { ttl = Infinity, shards = 1, lease = DEFAULT_LEASE, maxWait = DEFAULT_MAX_WAIT, startOffline } = options;
    const settings = {
      local: resolveLocal(options.local),
      shards: checkShards(shards),
      lease: checkDuration(OWNER, "lease", lease),
      maxWait: checkPositive(OWNER, "maxWait", maxWait),
    };
    checkPositive(OWNER, "ttl", ttl);
    const common = { redis, codec, timeout, heartbeat, onError, startOffline };
    const endpoint = await resolveEndpoint(OWNER, "cache", ["namespace", namespace], common);
    const rules = {
      ...loading,
      owner: OWNER,
      ttl,
      onError: endpoint.report,
      clock: systemStopwatch,
      stopwatch: systemStopwatch,
    };
    const tiers = new Tiers(endpoint, { ...settings, rules });
    await tiers.open();
    return new TieredCache(endpoint, tiers, rules);
  }

  /** Whether it can reach Redis and hear invalidations at this moment. */
  get connected(): boolean {
    return this.#tiers.connected;
  }

  /** The key's value: from the local tier, or else from Redis in one round trip. Do not change what it gives. */
  async get(key: string): Promise<V | undefined> {
    const copy = this.#copyOf(key);
    if (copy !== undefined) return copy;
    const value = await this.#open().read(checkKey(key), true);
    this.#tiers.counters[value === undefined ? "misses" : "hits"]++;
    return value;
  }

  /** Whether `get` would give a value. It costs the same, but is not counted in `stats`. */
  async has(key: string): Promise<boolean> {
    return this.#tiers.local.copyOf(key) !== undefined || (await this.#open().read(checkKey(key), true)) !== undefined;
  }

  /**
   * Stores the value, in one round trip, and keeps any load of the key that is under way from being stored.
   * `undefined` deletes.
   *
   * @throws RedisUnavailableError, in which case the value may have been stored, or what the codec throws.
   */
  async set(key: string, value: V | undefined, options: TieredSetOptions = {}): Promise<void> {
    checkKey(key);
    const { ttl = this.#rules.ttl } = checkOptions(`${OWNER}.set`, options, ["ttl", "tags"]);
    const tags = checkTagNames(options.tags);
    checkPositive(OWNER, "ttl", ttl);
    if (value === undefined) await this.#open().delete(key);
    else await this.#open().set(key, this.#tiers.place.draft(key, value, ttl, tags));
  }

  /** Deletes the key everywhere, in one round trip, and tells whether Redis had it. */
  async delete(key: string): Promise<boolean> {
    return this.#open().delete(checkKey(key));
  }

  /** Deletes every entry with the tag, all at once in each shard, and tells how many. Freeing them takes a round trip for each 250. */
  async deleteByTag(tag: string): Promise<number> {
    return this.#open().deleteByTag(checkName(OWNER, "tag", tag));
  }

  /** Deletes every entry of the namespace, at once. To free them it scans the database, a round trip for each 1,000 keys of any kind. */
  async clear(): Promise<void> {
    return this.#open().clear();
  }

  /**
   * The key's value, from either tier or else from `loader`. Callers of one key share one load, in all processes. A
   * failure is not cached, nor is `undefined`, nor a result whose key or tag was written or deleted while it loaded.
   */
  fetch(key: string, loader: Loader<string, V, V>, options?: FetchOptions<string, V>): Promise<V>;
  fetch(
    key: string,
    loader: Loader<string, V | undefined, V>,
    options?: FetchOptions<string, V>,
  ): Promise<V | undefined>;
  async fetch(
    key: string,
    loader: Loader<string, V | undefined, V>,
    options?: FetchOptions<string, V>,
  ): Promise<V | undefined> {
    checkFetch(loader, options);
    const copy = this.#copyOf(key);
    if (copy !== undefined) return copy;
    const { fetcher, counters } = this.#startLoading(options);
    // A plain read first costs a miss one more round trip, and lets hits share commands and do without a flight.
    if (!this.#hasWindows && fetcher.loads.find(checkKey(key))?.load.source.isRefresh === false)
      return fetcher.fetch(key, loader, options);
    return this.#afterReading([checkKey(key)], options, ([value]) => {
      if (value === undefined) return fetcher.fetch(key, loader, options);
      counters.hits++;
      return value;
    });
  }

  /**
   * As `fetch` for several keys, with one call of `loader` for those that are neither cached nor loading. It is called
   * again for keys that another process leaves unloaded. The result is in the order of `keys`, without the keys that
   * have no value.
   */
  async fetchMany(
    keys: Iterable<string>,
    loader: BatchLoader<string, V, ReadonlyMap<string, V>>,
    options?: FetchOptions<string, V>,
  ): Promise<Map<string, V>> {
    if (typeof keys === "string") throw badArgument(OWNER, "keys", "a collection of keys", keys);
    const distinct = new Set(Array.from(checkIterable(OWNER, "keys", keys), checkKey));
    checkFetch(loader, options);
    const { fetcher, counters } = this.#startLoading(options);
    const values = new Map(Array.from(distinct, (key) => [key, this.#copyOf(key)]));
    const missing = (): string[] => [...distinct].filter((key) => values.get(key) === undefined);
    // Asking for a lease finds a live value too. A read is for stale values, and for keys that will get no such request.
    const isRefreshing = (key: string): boolean => fetcher.loads.find(key)?.load.source.isRefresh === true;
    const toRead = missing().filter(
      (key) => this.#hasWindows || isRefreshing(key) || fetcher.loads.check(key) !== undefined,
    );
    const load = (read: (V | undefined)[]): Promise<Map<string, V>> => {
      for (const [i, value] of read.entries()) {
        values.set(toRead[i], value);
        if (value !== undefined) counters.hits++;
      }
      return fetcher.fetchMany(missing(), loader, options);
    };
    const loaded = await (toRead.length === 0 ? load([]) : this.#afterReading(toRead, options, load));
    for (const key of missing()) {
      if (loaded.has(key)) values.set(key, loaded.get(key));
      else values.delete(key);
    }
    return values as Map<string, V>;
  }

  /**
   * Loads the key now, even during another load or a back-off, while readers in all processes keep the old value. A write
   * or invalidation beats it as it beats `fetch`. If the loader fails, this rejects and the old value stays.
   */
  refresh(key: string, loader: Loader<string, V, V>, options?: FetchOptions<string, V>): Promise<V>;
  refresh(
    key: string,
    loader: Loader<string, V | undefined, V>,
    options?: FetchOptions<string, V>,
  ): Promise<V | undefined>;
  async refresh(
    key: string,
    loader: Loader<string, V | undefined, V>,
    options?: FetchOptions<string, V>,
  ): Promise<V | undefined> {
    checkFetch(loader, options);
    const tiers = this.#startLoading(options);
    // The read is for the loader's `stale`. It is not waited for: its reply comes before that to the claim for the lease.
    tiers.read(checkKey(key), false);
    return tiers.fetcher.refresh(key, loader, options);
  }

  async stats(): Promise<TieredCacheStats> {
    const { counters, local } = this.#tiers;
    const own = { localHits: this.#localHits, redisHits: counters.hits, localSize: local.size };
    return Object.defineProperty(counters.read(own, this.#localHits), LOCAL_TIER, { value: local.measure() });
  }

  /**
   * Waits for the writes under way, gives up its leases and closes its connections. A load that is under way still
   * answers its callers. Your client stays open, and the entries stay in Redis.
   */
  close(): Promise<void> {
    if (!this.#closed) {
      // First, because emptying the local tier calls `onRemove`, which may use the cache.
      this.#closed = true;
      this.#closing = this.#tiers.close();
    }
    return this.#closing ?? Promise.resolve();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  override corbelInspect([, options, inspect]: InspectArguments): string {
    const { local, connected } = this.#tiers;
    return `TieredCache ${inspect({ prefix: this.#endpoint.prefix, localSize: local.size, connected }, options)}`;
  }

  get #hasWindows(): boolean {
    return graceOf(this.#rules) > 0;
  }

  #open(): Tiers<V> {
    if (this.#closed) throw new CacheClosedError(`${OWNER}: the cache is closed`);
    return this.#tiers;
  }

  #copyOf(key: string): V | undefined {
    const copy = this.#tiers.local.copyOf(key);
    if (copy !== undefined) this.#localHits++;
    return copy;
  }

  #startLoading(options: FetchOptions<string, V> | undefined): Tiers<V> {
    if (typeof options?.tags === "object") checkTagNames(options.tags);
    return this.#open();
  }

  /** Reads the keys' live values from Redis. The stale ones are held until `then` has returned. */
  async #afterReading<T>(
    keys: string[],
    options: FetchOptions<string, V> | undefined,
    then: (values: (V | undefined)[]) => T | Promise<T>,
  ): Promise<T> {
    const { local } = this.#tiers;
    const tickets = this.#hasWindows ? keys.map((key) => local.take(key)) : [];
    try {
      const reads = keys.map((key) => this.#tiers.read(key, false));
      return then(await untilAborted(Promise.all(reads), options?.signal));
    } finally {
      for (const ticket of tickets) local.handBack(ticket);
    }
  }
}

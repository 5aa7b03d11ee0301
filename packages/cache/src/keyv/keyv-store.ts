import { badArgument, Opaque } from "@corbel/core-utils/internal";

/** What the adapter needs of a `Cache` or a `TieredCache`. */
export interface KeyvBackend {
  get(key: string): unknown;
  has(key: string): boolean | Promise<boolean>;
  set(key: string, value: unknown, options: { ttl?: number | undefined; tags: readonly string[] }): unknown;
  delete(key: string): boolean | Promise<boolean>;
  deleteByTag(tag: string): unknown;
}

/** A storage adapter for Keyv 5 and 6. Times are in milliseconds. */
export interface KeyvStore {
  /** Keyv sets it. */
  namespace: string | undefined;
  opts: Record<string, unknown>;
  get<Value>(key: string): Promise<Value | undefined>;
  getMany<Value>(keys: string[]): Promise<(Value | undefined)[]>;
  has(key: string): Promise<boolean>;
  hasMany(keys: string[]): Promise<boolean[]>;
  /** Without a `ttl`, the entry gets the cache's own. */
  set(key: string, value: unknown, ttl?: number): Promise<boolean>;
  setMany(entries: { key: string; value: unknown; ttl?: number }[]): Promise<undefined>;
  delete(key: string): Promise<boolean>;
  /** Tells whether all of them were there. */
  deleteMany(keys: string[]): Promise<boolean>;
  /** Deletes the entries of this namespace, and nothing else in the cache. */
  clear(): Promise<void>;
  /** The store has no events: its failures are rejections. */
  on(event: string, listener: (...args: never[]) => void): this;
}

/** The members by which a `Cache` is iterated. A `TieredCache` cannot be. */
interface Listable {
  entries(): Iterable<[unknown, unknown]>;
  getEntry(key: unknown): { tags: string[] } | undefined;
}

function escaped(namespace: string): string {
  return namespace.replace(/[%:/]/g, encodeURIComponent);
}

/** It declares no `capabilities`, so that Keyv 6 passes lifetimes as Keyv 5 does, and not deadlines. */
class Adapter extends Opaque implements KeyvStore {
  namespace: string | undefined = undefined;
  opts: Record<string, unknown> = {};
  readonly #cache: KeyvBackend;

  constructor(cache: KeyvBackend) {
    super();
    this.#cache = cache;
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    return this.#cache.get(this.#cacheKey(key)) as Value | undefined;
  }

  async getMany<Value>(keys: string[]): Promise<(Value | undefined)[]> {
    return Promise.all(keys.map((key) => this.get<Value>(key)));
  }

  async has(key: string): Promise<boolean> {
    return this.#cache.has(this.#cacheKey(key));
  }

  async hasMany(keys: string[]): Promise<boolean[]> {
    return Promise.all(keys.map((key) => this.has(key)));
  }

  async set(key: string, value: unknown, ttl?: number): Promise<boolean> {
    if (ttl !== undefined && ttl < 0) await this.delete(key);
    else await this.#cache.set(this.#cacheKey(key), value, { ttl: ttl || undefined, tags: [this.tag] });
    return true;
  }

  async setMany(entries: { key: string; value: unknown; ttl?: number }[]): Promise<undefined> {
    await Promise.all(entries.map(({ key, value, ttl }) => this.set(key, value, ttl)));
  }

  async delete(key: string): Promise<boolean> {
    return this.#cache.delete(this.#cacheKey(key));
  }

  async deleteMany(keys: string[]): Promise<boolean> {
    return (await Promise.all(keys.map((key) => this.delete(key)))).every(Boolean);
  }

  async clear(): Promise<void> {
    await this.#cache.deleteByTag(this.tag);
  }

  on(): this {
    return this;
  }

  /** Every entry of the namespace has it. */
  protected get tag(): string {
    return `keyv:${this.namespace ?? ""}`;
  }

  /** The inverse of `#cacheKey`. */
  protected keyvKey(cacheKey: string): string {
    if (!this.namespace) return cacheKey;
    const rest = cacheKey.slice(escaped(this.namespace).length);
    return rest.startsWith(":") ? this.namespace + rest : rest.slice(1);
  }

  /** Keyv 5 puts the namespace and a colon before a key, unless it is told not to. Keyv 6 leaves that to the store. */
  #cacheKey(key: string): string {
    const { namespace } = this;
    if (!namespace) return key;
    return escaped(namespace) + (key.startsWith(`${namespace}:`) ? key.slice(namespace.length) : `/${key}`);
  }
}

class ListingAdapter extends Adapter {
  /** Keyv 5 uses a store's iterator only if the store goes by one of a few names. */
  override opts: Record<string, unknown> = { dialect: "redis", url: "" };
  readonly #cache: Listable;

  constructor(cache: KeyvBackend & Listable) {
    super(cache);
    this.#cache = cache;
  }

  async *iterator(): AsyncGenerator<[string, unknown]> {
    for (const [key, value] of this.#cache.entries()) {
      if (this.#cache.getEntry(key)?.tags.includes(this.tag)) yield [this.keyvKey(key as string), value];
    }
  }
}

/**
 * Makes a `Cache` or a `TieredCache` the store of a Keyv, and so of cache-manager, NestJS, cacheable or Apollo. Call it
 * once for each Keyv; they may share the cache. It never closes the cache.
 *
 * @example
 * ```ts
 * import { Cache } from "@corbel/cache";
 * import { keyvStore } from "@corbel/cache/keyv";
 * import Keyv from "keyv";
 *
 * const keyv = new Keyv({ store: keyvStore(new Cache({ max: 10_000 })), namespace: "users" });
 * await keyv.set("7", { name: "first" }, 60_000);
 * await keyv.get("7"); // => { name: "first" }
 * ```
 */
export function keyvStore(cache: KeyvBackend): KeyvStore {
  if (typeof cache?.deleteByTag !== "function")
    throw badArgument("keyvStore", "cache", "a Cache or a TieredCache", cache);
  return "getEntry" in cache ? new ListingAdapter(cache as KeyvBackend & Listable) : new Adapter(cache);
}

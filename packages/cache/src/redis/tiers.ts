import { type Endpoint, openAll } from "@corbel/pubsub/internal";
import { Fetcher } from "../loading/fetcher.js";
import type { LoadRules } from "../loading/settings.js";
import type { CacheOptions } from "../options.js";
import { Counters } from "../stats.js";
import type { Change, Sealed } from "./formats.js";
import { checkLayout, endpointsOf, shardOf } from "./layout.js";
import { LocalTier } from "./local-tier.js";
import { RedisPlace } from "./redis-place.js";
import { sparingly } from "./refusals.js";
import { Shard } from "./shard.js";

export interface TierSettings<V> {
  readonly rules: LoadRules;
  readonly local: CacheOptions<string, V>;
  readonly shards: number;
  readonly lease: number;
  readonly maxWait: number;
}

/** As `Promise.all`, but a failure waits for the others, so that none is still at work when the caller hears of it. */
async function allOf<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** The two tiers, and what keeps them in step. Arguments have been checked. */
export class Tiers<V> {
  readonly counters = new Counters();
  readonly local: LocalTier<V>;
  readonly place: RedisPlace<V>;
  readonly fetcher: Fetcher<string, V, Sealed<V>>;
  readonly #shards: Shard<V>[];
  /** Changes of several steps, which closing must not cut short. */
  readonly #sweeps = new Set<Promise<unknown>>();

  constructor(endpoint: Endpoint, { rules, local, shards, lease, maxWait }: TierSettings<V>) {
    const tolerate = sparingly(endpoint.report);
    const confirmedAt = (index: number): number => this.#shards[index].bus.confirmedAt;
    let isLaidOut = false;
    const trust = endpoint.heartbeat + endpoint.timeout;
    this.local = new LocalTier(local, { shards, trust, confirmedAt }, endpoint.report);
    this.#shards = endpointsOf(endpoint, shards).map(
      (own, index) =>
        new Shard(own, this.local, {
          lease,
          tolerate,
          needsTime: rules.ttl !== Infinity,
          checkLayout: async (connection) => {
            if (index === 0) await checkLayout(endpoint, shards, connection);
            else if (!isLaidOut) throw new Error("the first shard has not yet confirmed the number of shards");
            isLaidOut = true;
          },
          onChange: (kind, names) => this.#apply(kind, names, index),
          onGap: (isListening) => {
            // Loads are retired when the bus is back, not when it goes: through an outage they spare the backend.
            if (isListening) this.fetcher.retireAll();
            this.local.reset(index, isListening);
          },
        }),
    );
    this.place = new RedisPlace(endpoint, this.local, (key) => this.#shardOf(key), rules, maxWait);
    this.fetcher = new Fetcher(this.place, rules, this.counters);
  }

  get connected(): boolean {
    return this.#shards.every(({ links }) => links.every(({ isUp }) => isUp));
  }

  /** The first shard goes first, to check the layout. */
  async open(): Promise<void> {
    const [first, ...rest] = this.#shards;
    await openAll(...first.links);
    await openAll(...rest.flatMap(({ links }) => links)).catch((error) => {
      for (const link of first.links) link.close();
      throw error;
    });
  }

  /** The live value in Redis. It never rejects: a failure is a miss. */
  read(key: string, reports: boolean): Promise<V | undefined> {
    return this.#shardOf(key).reader.read(key, reports);
  }

  async set(key: string, sealed: Sealed<V>): Promise<void> {
    const { reader, remote } = this.#shardOf(key);
    reader.flush();
    this.#apply("keys", [key]);
    const ticket = this.local.take(key);
    let written: Sealed<V> | undefined;
    try {
      await remote.set(key, sealed);
      written = sealed;
    } finally {
      this.fetcher.retire(key);
      this.local.wrote(ticket, written);
      this.local.handBack(ticket);
    }
  }

  delete(key: string): Promise<boolean> {
    const shard = this.#shardOf(key);
    return this.#remove("keys", [key], [shard], () => shard.remote.delete(key));
  }

  async deleteByTag(tag: string): Promise<number> {
    const inRedis = (): Promise<number[]> => allOf(this.#shards.map(({ remote }) => remote.deleteByTag(tag)));
    const counts = await this.#track(this.#remove("tags", [tag], this.#shards, inRedis));
    return counts.reduce((sum, count) => sum + count);
  }

  async clear(): Promise<void> {
    await this.#track(
      this.#remove("clear", [], this.#shards, () => allOf(this.#shards.map(({ remote }) => remote.clear()))),
    );
  }

  async close(): Promise<void> {
    for (const { reader, bus } of this.#shards) {
      reader.flush();
      bus.close();
    }
    this.local.close();
    this.place.close();
    await Promise.allSettled([...this.#shards.map(({ leases }) => leases.close()), ...this.#sweeps]);
    await Promise.all(this.#shards.map(({ remote }) => remote.close()));
  }

  #shardOf(key: string): Shard<V> {
    return this.#shards[shardOf(key, this.#shards.length)];
  }

  /** Drops copies before, so that the caller reads its own change at once, and after, for what was read meanwhile. */
  async #remove<T>(kind: Change["kind"], names: string[], shards: Shard<V>[], inRedis: () => Promise<T>): Promise<T> {
    for (const { reader } of shards) reader.flush();
    this.#apply(kind, names);
    try {
      return await inRedis();
    } finally {
      this.#apply(kind, names);
    }
  }

  #track<T>(sweep: Promise<T>): Promise<T> {
    this.#sweeps.add(sweep);
    return sweep.finally(() => this.#sweeps.delete(sweep));
  }

  /** A "clear" is of `shard`, or else of all. */
  #apply(kind: Change["kind"], names: readonly string[], shard?: number): void {
    if (kind === "clear") {
      this.fetcher.retireAll();
      this.local.dropAll(shard);
    }
    for (const name of names) {
      if (kind === "tags") {
        this.fetcher.retireTag(name);
        this.local.dropTag(name);
      } else {
        if (kind === "keys") this.fetcher.retire(name);
        else if (kind === "loaded") this.fetcher.loads.supersede(name);
        this.local.dropKey(name, kind === "keys");
      }
    }
  }
}

import { badArgument, checkFunction, checkSignal, untilAborted } from "@corbel/core-utils/internal";
import { checkCallOptions, checkTags, checkTtl } from "../options.js";
import { Slot } from "../storage/slots.js";
import type { Store } from "../store.js";
import { type Flight, Flights, type Load, type Source } from "./flights.js";
import type { BatchLoader, FetchOptions, Loader } from "./types.js";

/** Checks what `fetch` and `fetchMany` share, on a hit too, so that a mistake does not wait for the first miss. */
export function checkFetch<K, V>(loader: unknown, options: FetchOptions<K, V> | undefined): void {
  checkFunction("Cache", "loader", loader);
  if (options === undefined) return;
  const { signal, ttl, tags } = checkCallOptions(options, "signal");
  if (ttl !== undefined && typeof ttl !== "function") checkTtl(ttl);
  if (typeof tags !== "function") checkTags(tags);
  if (checkSignal("Cache", signal)?.aborted) throw signal?.reason;
}

export function singleSource<K, V>(loader: Loader<K, V | undefined>): Source<K, V> {
  return async ([key], context) => [await loader(key, context)];
}

export function batchSource<K, V>(loader: BatchLoader<K, V>): Source<K, V> {
  return async (keys, context) => {
    const found = await loader([...keys], context);
    if (typeof found?.get !== "function") throw badArgument("Cache", "the result of a batch loader", "a Map", found);
    return keys.map((key) => found.get(key));
  };
}

/** One caller's side of loading: which keys to serve stale, which loads to join or start, and the wait for them. */
export class Fetcher<K, V> {
  readonly flights: Flights<K, V>;
  readonly #store: Store<K, V>;

  constructor(store: Store<K, V>) {
    this.#store = store;
    this.flights = new Flights(store);
  }

  async fetchOne(key: K, loader: Loader<K, V | undefined>, options: FetchOptions<K, V>): Promise<V | undefined> {
    return (await this.#fetch([key], singleSource(loader), options)).get(key);
  }

  async fetchMany(keys: ReadonlySet<K>, loader: BatchLoader<K, V>, options: FetchOptions<K, V>): Promise<Map<K, V>> {
    const values = await this.#fetch(keys, batchSource(loader), options);
    for (const [key, value] of values) if (value === undefined) values.delete(key);
    return values as Map<K, V>;
  }

  /** The values of distinct keys, in the keys' order. A key that has none maps to `undefined`. */
  async #fetch(keys: Iterable<K>, source: Source<K, V>, options: FetchOptions<K, V>): Promise<Map<K, V | undefined>> {
    const values = new Map<K, V | undefined>();
    let outdated = await this.#attempt(keys, values, source, options, true);
    while (outdated.length > 0) outdated = await this.#attempt(outdated, values, source, options, false);
    return values;
  }

  /** Fills in `values`, and gives the keys whose load turned out to have been invalidated before this caller came. */
  async #attempt(
    keys: Iterable<K>,
    values: Map<K, V | undefined>,
    source: Source<K, V>,
    options: FetchOptions<K, V>,
    counted: boolean,
  ): Promise<K[]> {
    const { flights } = this;
    const { signal } = options;
    if (signal?.aborted) throw signal.reason;
    const absent: K[] = [];
    const stale: K[] = [];
    for (const key of keys) {
      let value = this.#store.read(key);
      if (value === undefined) value = this.#readStale(key, stale);
      values.set(key, value);
      if (value === undefined) absent.push(key);
      if (counted) this.#store.counters[value === undefined ? "misses" : "hits"]++;
    }

    // Reading may have run `onRemove`. From here until the loaders are called, no code of the user's runs.
    const arrivedAt = flights.tagLog.length;
    const opened = [this.#open(absent, options), this.#open(stale, options)];
    const awaited = new Map<Load<K, V>, Flight<K, V>[]>();
    for (const key of absent) {
      const flight = flights.find(key) as Flight<K, V>;
      if (awaited.get(flight.load)?.push(flight) === undefined) awaited.set(flight.load, [flight]);
    }
    for (const load of awaited.keys()) load.waiters++;
    for (const load of opened) if (load !== undefined) flights.run(load, source);

    const leave = (reason: unknown): void => {
      for (const load of awaited.keys()) flights.leave(load, reason);
      awaited.clear();
    };
    const outdated: K[] = [];
    const collect = async ([load, wanted]: [Load<K, V>, Flight<K, V>[]]): Promise<void> => {
      await load.landed.promise;
      for (const { key, value, failure, outdatedAt } of wanted) {
        if (failure !== undefined) throw failure.error;
        if (outdatedAt <= arrivedAt) outdated.push(key);
        else values.set(key, value);
      }
    };
    try {
      await untilAborted(Promise.all(Array.from(awaited, collect)), signal, () => leave(signal?.reason));
    } catch (error) {
      leave(error);
      throw error;
    }
    return outdated;
  }

  /** One load for those of the keys that have none. */
  #open(keys: K[], options: FetchOptions<K, V>): Load<K, V> | undefined {
    const unclaimed = keys.filter((key) => this.flights.find(key) === undefined);
    return unclaimed.length === 0 ? undefined : this.flights.open(unclaimed, options);
  }

  /** The value of an entry within `staleWhileRevalidate`, whose key it adds to `stale`. */
  #readStale(key: K, stale: K[]): V | undefined {
    const { table, settings } = this.#store;
    if (settings.staleWhileRevalidate === 0) return undefined;
    const slot = this.#store.findWithin(key, settings.staleWhileRevalidate);
    if (slot === Slot.None) return undefined;
    stale.push(key);
    table.policy.use(slot, true);
    return table.slots.value(slot);
  }
}

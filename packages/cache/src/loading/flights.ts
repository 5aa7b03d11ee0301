/**
 * The loads that are under way, kept apart from the entries so that eviction and expiry cannot touch them.
 *
 * A load is one call of a loader, and has one flight for each of its keys. A flight in the map is its key's token: any
 * write or invalidation retires it by taking it out. Its waiters still get the result, but that is not stored, and the
 * next caller starts afresh.
 */
import { badArgument, deferred } from "@corbel/core-utils/internal";
import { checkTags } from "../options.js";
import { Slot } from "../storage/slots.js";
import type { Store } from "../store.js";
import { TagLog, type TagWatch } from "./tag-log.js";
import type { FetchOptions, LoadContext } from "./types.js";

/** A loader that never answers would hold the tag log for ever, so a tagged load that outlasts this many is retired. */
const MOST_TAG_DELETIONS = 2 ** 17;

export class Flight<K, V> {
  value: V | undefined;
  failure: { error: unknown } | undefined;
  /** The number of the tag deletion that outdated the result. A caller who came after that must not be given it. */
  outdatedAt = Infinity;

  constructor(
    readonly key: K,
    readonly load: Load<K, V>,
  ) {}
}

export class Load<K, V> {
  readonly flights: Flight<K, V>[];
  /** Resolves, never rejects, once every flight has its value or failure. */
  readonly landed = deferred();
  readonly controller = new AbortController();
  /** Callers that are waiting. A background refresh has none, unless the stale value runs out before it ends. */
  waiters = 0;
  abandoned = false;
  settled = false;
  startedAt = 0;

  constructor(
    keys: readonly K[],
    readonly ttl: FetchOptions<K, V>["ttl"],
    readonly tags: FetchOptions<K, V>["tags"],
    readonly tagWatch: TagWatch | undefined,
  ) {
    this.flights = keys.map((key) => new Flight(key, this));
  }
}

/** Calls the user's loader, and gives a value for each key, in order. */
export type Source<K, V> = (keys: readonly K[], context: LoadContext) => Promise<(V | undefined)[]>;

export class Flights<K, V> {
  readonly tagLog = new TagLog();
  readonly #store: Store<K, V>;
  readonly #byKey = new Map<K, Flight<K, V>>();

  constructor(store: Store<K, V>) {
    this.#store = store;
  }

  /** The flight that a new caller may join. */
  find(key: K): Flight<K, V> | undefined {
    const flight = this.#byKey.get(key);
    if (flight === undefined) return undefined;
    const { tags, tagWatch } = flight.load;
    if (typeof tags !== "object" || tagWatch?.firstDeletionOf(tags) === Infinity) return flight;
    this.retire(key);
    return undefined;
  }

  retire(key: K): void {
    if (this.#byKey.size > 0) this.#byKey.delete(key);
  }

  retireAll(): void {
    this.#byKey.clear();
  }

  retireTag(tag: string): void {
    this.tagLog.append(tag);
    if (this.tagLog.length % MOST_TAG_DELETIONS !== 0) return;
    for (const flight of this.#byKey.values()) {
      if (flight.load.tagWatch?.giveUpAfter(MOST_TAG_DELETIONS, this.tagLog.length)) this.#retireFlight(flight);
    }
  }

  /** Takes the token for each key. `run` follows, once the caller has joined whatever else it needs. */
  open(keys: readonly K[], { ttl, tags }: FetchOptions<K, V>): Load<K, V> {
    const ownTags = typeof tags === "function" ? tags : checkTags(tags);
    const load = new Load<K, V>(keys, ttl, ownTags, ownTags && this.tagLog.watch());
    for (const flight of load.flights) this.#byKey.set(flight.key, flight);
    return load;
  }

  run(load: Load<K, V>, source: Source<K, V>): void {
    this.#store.counters.loads++;
    if (this.#store.settings.cost === "loadTime") load.startedAt = this.#store.settings.clock();
    // A signal is costly to make, and the controller makes it only when asked.
    const context: LoadContext = {
      get signal(): AbortSignal {
        return load.controller.signal;
      },
    };
    const keys = load.flights.map(({ key }) => key);
    source(keys, context).then(
      (values) => this.#land(load, (flight, i) => this.#accept(flight, values[i])),
      (error) =>
        this.#land(load, () => {
          throw error;
        }),
    );
  }

  /** One waiter has given up. When none is left, the loader is aborted and whatever it still gives is dropped. */
  leave(load: Load<K, V>, reason: unknown): void {
    if (load.settled || --load.waiters > 0) return;
    load.abandoned = true;
    for (const flight of load.flights) this.#retireFlight(flight);
    load.controller.abort(reason);
  }

  #land(load: Load<K, V>, deliver: (flight: Flight<K, V>, position: number) => void): void {
    const store = this.#store;
    load.settled = true;
    if (load.abandoned) return;
    /** Each error, and whether some caller will hear of it. */
    let errors: Map<unknown, boolean> | undefined;
    load.flights.forEach((flight, position) => {
      try {
        deliver(flight, position);
      } catch (error) {
        if (!this.#fallBack(flight)) flight.failure = { error };
        errors ??= new Map();
        errors.set(error, errors.get(error) || (flight.failure !== undefined && load.waiters > 0));
      }
      this.#retireFlight(flight);
    });
    load.landed.resolve();
    if (errors !== undefined) store.counters.loadErrors++;
    store.settle();
    for (const [error, heard] of errors ?? []) if (!heard) store.settings.onError(error);
  }

  #accept(flight: Flight<K, V>, value: V | undefined): void {
    const store = this.#store;
    const { key, load } = flight;
    flight.value = value;
    if (value === undefined) {
      // The source no longer has it, so the old value must not be served either.
      if (this.#holdsToken(flight)) store.delete(key);
      return;
    }
    const tags = typeof load.tags === "function" ? checkTags(load.tags(value, key)) : load.tags;
    const ttl = typeof load.ttl === "function" ? load.ttl(value, key) : (load.ttl ?? store.settings.ttl);
    if (typeof ttl !== "number" || Number.isNaN(ttl)) throw badArgument("Cache", "ttl", "a number", ttl, "number");
    const weight = store.weigh(key, value);
    // Only now, since those functions are the user's and may have invalidated something themselves.
    flight.outdatedAt = load.tagWatch?.firstDeletionOf(tags) ?? Infinity;
    if (flight.outdatedAt !== Infinity || !this.#holdsToken(flight)) return;
    if (ttl > 0)
      store.write(key, value, ttl, weight, store.cost(key, value, store.settings.clock() - load.startedAt), tags);
    else store.delete(key);
  }

  /** After a failure, takes the old value if it is still in the cache and within `staleIfError`. */
  #fallBack(flight: Flight<K, V>): boolean {
    const store = this.#store;
    if (store.settings.staleIfError === 0) return false;
    try {
      const slot = store.findWithin(flight.key, store.settings.staleIfError);
      flight.value = store.table.slots.value(slot);
      return slot !== Slot.None;
    } catch (error) {
      store.settings.onError(error);
      return false;
    }
  }

  #holdsToken(flight: Flight<K, V>): boolean {
    return this.#byKey.get(flight.key) === flight;
  }

  #retireFlight(flight: Flight<K, V>): void {
    if (this.#holdsToken(flight)) this.#byKey.delete(flight.key);
  }
}

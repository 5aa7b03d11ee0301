/**
 * The rules of loading, for `Cache` and `TieredCache` alike. This is the caller's side: which keys to serve stale, and
 * which loads to join or start. wait.ts is the wait for them, and loads.ts what becomes of them.
 */
import { checkAbortableOptions, checkFunction, checkOptions, checkSignal } from "@corbel/core-utils/internal";
import { checkTags, checkTtl } from "../checks.js";
import type { Counters } from "../stats.js";
import type { Load, Source } from "./load.js";
import { Loads } from "./loads.js";
import type { Draft, Place } from "./place.js";
import { graceOf, type LoadRules } from "./settings.js";
import type { BackOff } from "./tokens.js";
import type { BatchLoader, FetchOptions, Loader } from "./types.js";
import { type Answer, Kind, OUTDATED, type Setting, Wait } from "./wait.js";

/** Checks what all ways to load share, on a hit too, so that a mistake does not wait for the first miss. */
export function checkFetch<K, V>(loader: unknown, options: FetchOptions<K, V> | undefined): void {
  checkFunction("Cache", "loader", loader);
  if (options === undefined) return;
  // This is on the hot path, so it makes no list of names unless there is a mistake.
  for (const name in checkOptions("Cache", options)) {
    if (name !== "ttl" && name !== "tags" && name !== "signal") {
      checkAbortableOptions("Cache", options, ["ttl", "tags", "signal"]);
    }
  }
  const { signal, ttl, tags } = options;
  if (ttl !== undefined && typeof ttl !== "function") checkTtl(ttl);
  if (typeof tags !== "function") checkTags(tags);
  if (checkSignal("Cache", signal)?.aborted) throw signal?.reason;
}

function sourceOf<K, V>(
  loader: unknown,
  options: FetchOptions<K, V> | undefined,
  isBatch: boolean,
  kind: Kind,
): Source<K, V> {
  const tags = typeof options?.tags === "function" ? options.tags : checkTags(options?.tags);
  return { loader, isBatch, isRefresh: kind === Kind.Refresh, ttl: options?.ttl, tags } as Source<K, V>;
}

export class Fetcher<K, V, D extends Draft<V>> implements Setting<K, V, D> {
  readonly loads: Loads<K, V, D>;

  constructor(
    readonly place: Place<K, V, D>,
    readonly rules: LoadRules,
    readonly counters: Counters,
  ) {
    this.loads = new Loads(place, rules, counters);
  }

  /** The key was written or invalidated: no load under way is stored or joined, and a back-off ends. */
  retire(key: K): void {
    this.loads.tokens.retire(key);
  }

  retireTag(tag: string): void {
    this.loads.tagLog.append(tag);
  }

  retireAll(): void {
    this.loads.tokens.retireAll();
  }

  /** For a key that has no live value. It may throw. */
  fetch(
    key: K,
    loader: Loader<K, V | undefined, V>,
    options?: FetchOptions<K, V>,
    kind = Kind.Fetch,
  ): Promise<V | undefined> {
    const { loads } = this;
    const backOff = loads.check(key);
    const stale = this.#readStale(key, backOff, kind);
    if (backOff !== undefined) return stale === undefined ? Promise.reject(backOff.error) : Promise.resolve(stale);
    const joined = loads.find(key);
    const load = joined === undefined ? loads.open(sourceOf(loader, options, false, kind)) : undefined;
    const flight = joined ?? loads.add(load as Load<K, V, D>, key);
    const wait = stale === undefined ? new Wait(this, kind) : undefined;
    wait?.add(flight);
    if (load !== undefined) loads.start(load);
    if (wait === undefined) return Promise.resolve(stale);
    wait.begin(options?.signal, load);
    if ((joined?.load.tagWatch ?? joined?.load.pulse) === undefined) return wait.promise as Promise<V | undefined>;
    return wait.promise.then((answer) => {
      if (answer !== OUTDATED) return answer;
      const value = this.place.read(key);
      return value === undefined ? this.fetch(key, loader, options, Kind.Retry) : value;
    });
  }

  /** It never joins a load: that may have read its data before the change that the caller knows of. */
  refresh(key: K, loader: Loader<K, V | undefined, V>, options?: FetchOptions<K, V>): Promise<V | undefined> {
    const load = this.loads.open(sourceOf(loader, options, false, Kind.Refresh));
    const wait = new Wait(this, Kind.Refresh);
    wait.add(this.loads.add(load, key));
    this.loads.start(load);
    wait.begin(options?.signal, load);
    return wait.promise as Promise<V | undefined>;
  }

  /** The values of distinct keys, in their order. */
  async fetchMany(
    keys: Iterable<K>,
    loader: BatchLoader<K, V, ReadonlyMap<K, V>>,
    options?: FetchOptions<K, V>,
  ): Promise<Map<K, V>> {
    const source = sourceOf(loader, options, true, Kind.Fetch);
    const answers = new Map<K, Answer<V>>();
    await this.#attempt(keys, answers, source, options?.signal, Kind.Fetch);
    for (;;) {
      const outdated: K[] = [];
      for (const [key, answer] of answers) {
        if (answer === undefined) answers.delete(key);
        else if (answer === OUTDATED) outdated.push(key);
      }
      if (outdated.length === 0) return answers as Map<K, V>;
      await this.#attempt(outdated, answers, source, options?.signal, Kind.Retry);
    }
  }

  /** Fills in `answers`, with one load for the keys that have no value, and one in the background for the stale ones. */
  #attempt(
    keys: Iterable<K>,
    answers: Map<K, Answer<V>>,
    source: Source<K, V>,
    signal: AbortSignal | undefined,
    kind: Kind,
  ): Promise<unknown> | undefined {
    const { loads } = this;
    const absent: K[] = [];
    const stale: K[] = [];
    if (signal?.aborted) throw signal.reason;
    for (const key of keys) {
      let value = this.place.read(key);
      if (value === undefined) {
        const backOff = loads.check(key);
        value = this.#readStale(key, backOff, kind);
        if (backOff === undefined) (value === undefined ? absent : stale).push(key);
        else if (value === undefined) throw backOff.error;
      } else if (kind === Kind.Fetch) {
        this.counters.hits++;
      }
      answers.set(key, value);
    }

    // Reading may have run `onRemove`. From here until the loaders are called, no code of the user's runs.
    const [awaited, background] = [loads.open(source), loads.open(source)];
    const wait = absent.length === 0 ? undefined : new Wait(this, kind, answers);
    for (const key of absent) wait?.add(loads.find(key) ?? loads.add(awaited, key));
    for (const key of stale) if (loads.find(key) === undefined) loads.add(background, key);
    for (const load of [awaited, background]) if (load.airborne > 0) loads.start(load);
    wait?.begin(signal, awaited);
    return wait?.promise;
  }

  /** The stale value that can be given at once. It counts the request if that is the end of it. */
  #readStale(key: K, backOff: BackOff | undefined, kind: Kind): V | undefined {
    const window = backOff === undefined ? this.rules.staleWhileRevalidate : graceOf(this.rules);
    const value = window === 0 ? undefined : this.place.recall(key, window, true);
    if (kind !== Kind.Fetch) return value;
    if (value !== undefined) {
      this.counters.hits++;
      this.counters.staleHits++;
    } else if (backOff !== undefined) {
      this.counters.misses++;
    }
    return value;
  }
}

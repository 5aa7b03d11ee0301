import type { Flight, Load } from "./load.js";

/** A loaded value that is ready to be kept. */
export interface Draft<V> {
  /** What callers get. */
  readonly value: V;
  /** 0 or less for a value that is not to be kept, and that takes the old one with it. */
  readonly ttl: number;
  readonly tags: readonly string[] | undefined;
}

/** What a place can have done for a load that it arranges. */
export interface Loading<K, V, D> {
  /** Starts the time that `loadTimeout` bounds, unless it is running. */
  startClock(load: Load<K, V, D>): void;
  /** Calls the loader for these flights. It resolves once they have landed, and never rejects. */
  call(load: Load<K, V, D>, flights: Flight<K, V, D>[]): Promise<void>;
  /** Gives up a load that nobody waits for. */
  drop(load: Load<K, V, D>, reason: unknown): void;
  /** Lands a flight whose value the place turned out to have. */
  found(flight: Flight<K, V, D>, value: V, tags: readonly string[]): void;
}

/** Where loaded values are kept: the memory of this process, or Redis. The rules of loading are the same for both. */
export interface Place<K, V, D extends Draft<V>> {
  /** The live value, if the place can tell at once, as a use. */
  read(key: K): V | undefined;
  /** The value that is held, if it is live or expired less than `window` ago. */
  recall(key: K, window: number, isUse: boolean): V | undefined;
  /** The tags of the value that is held. */
  tagsOf(key: K): readonly string[];
  /** Throws if the value cannot be kept. It may run the user's code. */
  draft(key: K, value: V, ttl: number, tags: readonly string[] | undefined, loadTime: number): D;
  /**
   * Follows each call of the loader, however it ended. Of the flights that have `loaded`, it stores the draft, or removes
   * the old value where there is none. It runs no code of the user's, and the callers wait for its promise.
   */
  keep(flights: Flight<K, V, D>[]): Promise<void> | undefined;
  /** Follows `keep` once the callers have their answers. It may run the user's code. */
  settle?(): void;
  /** For a place that processes share: finds out which keys this one is to load, and lands every flight in the end. */
  arrange?(load: Load<K, V, D>, loading: Loading<K, V, D>): void;
}

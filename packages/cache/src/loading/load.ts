/** A load is the work on the keys that one request found missing, and has a flight for each. Callers wait on flights. */
import type { Pulse } from "./pulse.js";
import type { TagWatch } from "./tag-log.js";
import type { Timer } from "./timer.js";
import type { Token } from "./tokens.js";
import type { BatchLoader, FetchOptions, Loader } from "./types.js";

export interface Failure {
  readonly error: unknown;
}

/** How to load: the user's function, and the options of the call that brought it. */
export type Source<K, V> = Pick<FetchOptions<K, V>, "ttl" | "tags"> & { readonly isRefresh: boolean } & (
    | { readonly isBatch: false; readonly loader: Loader<K, V | undefined, V> }
    | { readonly isBatch: true; readonly loader: BatchLoader<K, V, ReadonlyMap<K, V>> }
  );

/** What a flight tells those who wait on it. */
export interface Waiter<K, V, D> {
  /** False once it has stopped waiting on this flight. */
  waitsOn(flight: Flight<K, V, D>): boolean;
  /** Tells whether the flight's failure reached a caller. */
  land(flight: Flight<K, V, D>): boolean;
}

export class Flight<K, V, D> {
  /** Whether the loader gave a result. `draft` is `undefined` where that was `undefined`. */
  loaded = false;
  draft: D | undefined;
  value: V | undefined;
  failure: Failure | undefined;
  /** Whether the value came from the place, and not from the loader. */
  wasFound = false;
  /** The number of the tag deletion that outdated the result. A caller who came after that must not be given it. */
  outdatedAt = Infinity;
  /** Whether the waiters have been answered. The loader may still give a late result. */
  isLanded = false;
  #waiters: Waiter<K, V, D>[] | undefined;
  #left = 0;

  constructor(
    readonly key: K,
    readonly load: Load<K, V, D>,
    readonly token: Token<K, Flight<K, V, D>>,
  ) {}

  /** False if the key, or a tag of the result, was written or invalidated since the load began, or loaded by a later one. */
  get mayKeep(): boolean {
    return this.outdatedAt === Infinity && this.token.admits(this.load.number);
  }

  join(waiter: Waiter<K, V, D>): void {
    if (this.#waiters === undefined) this.#waiters = [waiter];
    else this.#waiters.push(waiter);
    this.load.waiters++;
  }

  /** A waiter has stopped waiting. Such waiters are dropped in batches, so that a hung load does not collect them. */
  leave(): void {
    this.load.waiters--;
    if (this.#waiters === undefined || 2 * ++this.#left < this.#waiters.length) return;
    this.#waiters = this.#waiters.filter((waiter) => waiter.waitsOn(this));
    this.#left = 0;
  }

  /** Answers the waiters, and tells whether a failure reached any caller. */
  land(): boolean {
    const waiters = this.#waiters;
    let heard = false;
    this.#waiters = undefined;
    this.isLanded = true;
    for (const waiter of waiters ?? []) if (waiter.waitsOn(this) && waiter.land(this)) heard = true;
    return heard;
  }
}

export class Load<K, V, D> {
  readonly flights: Flight<K, V, D>[] = [];
  /** How many flights have not landed, and how many waiters there are on those. */
  airborne = 0;
  waiters = 0;
  /** When it will have taken too long, on the cache's clock. */
  deadline = Infinity;
  timer: Timer | undefined;
  /** Only on Workers. */
  pulse: Pulse | undefined;
  /** While the loader is being called and counts as in flight, when that began, on the stopwatch. */
  calledAt: number | undefined;
  /** Whether a caller left it to go on, so that it outlasts those who give up. */
  isWanted = false;
  /** Set once it has timed out or lost all its callers. A result that still comes is late. */
  givenUp: Failure | undefined;
  isAbandoned = false;
  /** The flights for which the loader is being called. */
  calling: Flight<K, V, D>[] = [];
  /** Resolves the promise that `waitUntil` was given. */
  onEnd: (() => void) | undefined;
  #controller: AbortController | undefined;

  /** Of two loads, the one with the higher `number` began later. */
  constructor(
    readonly source: Source<K, V>,
    readonly number: number,
    readonly tagWatch: TagWatch | undefined,
  ) {}

  get signal(): AbortSignal {
    if (this.#controller === undefined) {
      this.#controller = new AbortController();
      if (this.givenUp !== undefined) this.abort();
    }
    return this.#controller.signal;
  }

  /** The flights that still need the loader: not those whose result is on its way to the place. */
  unanswered(): Flight<K, V, D>[] {
    return this.flights.filter(({ isLanded, loaded, failure }) => !isLanded && !loaded && failure === undefined);
  }

  end(): void {
    if (this.timer !== undefined) clearTimeout(this.timer);
    this.pulse?.end();
    this.onEnd?.();
  }

  abort(): void {
    try {
      this.#controller?.abort(this.givenUp?.error);
    } catch {
      // Cloudflare's runtime refuses to abort a signal of another request.
    }
  }
}

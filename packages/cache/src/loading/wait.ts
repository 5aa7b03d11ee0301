import { noop, onAbort } from "@corbel/core-utils/internal";
import type { Counters } from "../stats.js";
import type { Flight, Load, Waiter } from "./load.js";
import type { Loads } from "./loads.js";
import type { Draft, Place } from "./place.js";
import { BEAT } from "./pulse.js";
import type { LoadRules } from "./settings.js";
import { startTimer, type Timer } from "./timer.js";

/** In place of a value whose tag had been deleted before the caller came, or whose load died. The caller has to ask again. */
export const OUTDATED: unique symbol = Symbol("outdated");

export type Answer<V> = V | undefined | typeof OUTDATED;

/** What the waits of one cache share. */
export interface Setting<K, V, D extends Draft<V>> {
  readonly loads: Loads<K, V, D>;
  readonly place: Place<K, V, D>;
  readonly rules: LoadRules;
  readonly counters: Counters;
}

export enum Kind {
  Fetch,
  /** A fetch that has been counted already. */
  Retry,
  /** It is not counted, and takes no stale value. */
  Refresh,
}

/** One caller's wait for one flight or several. It ends with their values, the first failure, or the caller's signal. */
export class Wait<K, V, D extends Draft<V>> implements Waiter<K, V, D> {
  /** Resolves with the last answer. Those for several keys are in `answers`. */
  readonly promise: Promise<Answer<V>>;
  readonly #setting: Setting<K, V, D>;
  readonly #kind: Kind;
  readonly #answers: Map<K, Answer<V>> | undefined;
  readonly #arrivedAt: number;
  /** The flights that are still awaited. A wait for one key does without the set. */
  #flight: Flight<K, V, D> | undefined;
  readonly #flights: Set<Flight<K, V, D>> | undefined;
  #resolve!: (answer: Answer<V>) => void;
  #reject!: (reason: unknown) => void;
  #timers: (Timer | undefined)[] | undefined;
  #stopWatching = noop;

  constructor(setting: Setting<K, V, D>, kind: Kind, answers?: Map<K, Answer<V>>) {
    this.#setting = setting;
    this.#kind = kind;
    this.#answers = answers;
    if (answers !== undefined) this.#flights = new Set();
    this.#arrivedAt = setting.loads.tagLog.length;
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  add(flight: Flight<K, V, D>): void {
    if (this.#flights === undefined) this.#flight = flight;
    else this.#flights.add(flight);
    flight.join(this);
    // A shared place may yet find the key, which makes it a hit.
    if (this.#kind === Kind.Fetch && this.#setting.place.arrange === undefined) this.#setting.counters.misses++;
  }

  /** Follows the start of the loads. `own` is the one that this caller started, which has a timer already. */
  begin(signal: AbortSignal | undefined, own: Load<K, V, D> | undefined): void {
    const { softTimeout, staleIfError, loadTimeout } = this.#setting.rules;
    if (signal !== undefined) {
      if (signal.aborted) this.#fail(signal.reason);
      else if (this.#isWaiting) this.#stopWatching = onAbort(signal, () => this.#fail(signal.reason));
    }
    if (softTimeout !== Infinity && staleIfError > 0 && this.#kind !== Kind.Refresh) this.#limitPatience(softTimeout);
    if (loadTimeout !== Infinity && this.#flight?.load !== (own ?? null)) this.#watchDeadlines(own);
    if (this.#mayNeedPulse(own)) this.#watchPulses(own);
  }

  waitsOn(flight: Flight<K, V, D>): boolean {
    return this.#flights === undefined ? this.#flight === flight : this.#flights.has(flight);
  }

  land(flight: Flight<K, V, D>): boolean {
    this.#leave(flight);
    const { failure, outdatedAt, value } = flight;
    if (failure === undefined) {
      this.#answer(flight.key, outdatedAt <= this.#arrivedAt ? OUTDATED : value);
      return false;
    }
    // The late result of an earlier load may have come while this one hung.
    const live = this.#kind === Kind.Refresh || !flight.load.givenUp ? undefined : this.#recall(flight.key, true, 0);
    if (live !== undefined) {
      this.#answer(flight.key, live);
      return false;
    }
    const stale = this.#kind === Kind.Refresh ? undefined : this.#recall(flight.key, true);
    if (stale === undefined) this.#fail(failure.error, flight.load);
    else this.#answerStale(flight.key, stale);
    return stale === undefined;
  }

  get #isWaiting(): boolean {
    return this.#flights === undefined ? this.#flight !== undefined : this.#flights.size > 0;
  }

  #awaited(): Flight<K, V, D>[] {
    return this.#flight === undefined ? [...(this.#flights ?? [])] : [this.#flight];
  }

  #limitPatience(softTimeout: number): void {
    const { loads, rules } = this.#setting;
    if (!this.#awaited().some(({ key }) => this.#recall(key, false) !== undefined)) return;
    this.#after(softTimeout, () => {
      for (const flight of this.#awaited()) {
        const stale = this.waitsOn(flight) ? this.#recall(flight.key, true) : undefined;
        if (stale === undefined) continue;
        this.#leave(flight);
        this.#answerStale(flight.key, stale);
        // With no `loadTimeout`, callers who give up are the only way out of a load that hangs.
        flight.load.isWanted = rules.loadTimeout !== Infinity;
        if (flight.load.waiters === 0) loads.leaveRunning(flight.load);
      }
    });
  }

  /** The timer of another caller's load may die with that caller's request. */
  #watchDeadlines(own: Load<K, V, D> | undefined): void {
    const { loads, rules, place } = this.#setting;
    if (place.arrange !== undefined) return;
    for (const load of new Set(this.#awaited().map((flight) => flight.load))) {
      if (load !== own) this.#after(load.deadline - rules.clock(), () => loads.timeOutForOther(load));
    }
  }

  #mayNeedPulse(own: Load<K, V, D> | undefined): boolean {
    const flight = this.#flight ?? this.#flights?.values().next().value;
    return flight?.load.pulse !== undefined && this.#flight?.load !== (own ?? null);
  }

  /** Asks again for the keys of a load that has died. The timer also keeps a Worker from taking this request for hung. */
  #watchPulses(own: Load<K, V, D> | undefined): void {
    this.#after(BEAT, () => {
      for (const flight of this.#awaited()) {
        if (flight.load === own || !flight.load.pulse?.hasStopped) continue;
        this.#leave(flight);
        this.#answer(flight.key, OUTDATED);
      }
      if (this.#isWaiting) this.#watchPulses(own);
    });
  }

  #after(delay: number, callback: () => void): void {
    this.#timers ??= [];
    this.#timers.push(startTimer(callback, delay));
  }

  /** The value within `window`, by default that of `staleIfError` if there is one. */
  #recall(key: K, isUse: boolean, window = this.#setting.rules.staleIfError || undefined): V | undefined {
    const { place, rules } = this.#setting;
    try {
      return window === undefined ? undefined : place.recall(key, window, isUse);
    } catch (error) {
      queueMicrotask(() => rules.onError(error));
      return undefined;
    }
  }

  #leave(flight: Flight<K, V, D>): void {
    const { counters, place } = this.#setting;
    this.#flight = undefined;
    this.#flights?.delete(flight);
    flight.leave();
    if (this.#kind === Kind.Fetch && place.arrange !== undefined) counters[flight.wasFound ? "hits" : "misses"]++;
  }

  #answerStale(key: K, value: V): void {
    this.#setting.counters.staleHits++;
    this.#setting.counters.staleMisses++;
    this.#answer(key, value);
  }

  #answer(key: K, answer: Answer<V>): void {
    this.#answers?.set(key, answer);
    if (this.#isWaiting) return;
    this.#end();
    this.#resolve(this.#answers === undefined ? answer : undefined);
  }

  /** `landing` is the load that is answering its flights at this moment. */
  #fail(reason: unknown, landing?: Load<K, V, D>): void {
    const flights = this.#awaited();
    for (const flight of flights) this.#leave(flight);
    this.#end();
    this.#reject(reason);
    for (const load of new Set(flights.map((flight) => flight.load))) {
      if (load.waiters === 0 && load !== landing) this.#setting.loads.abandon(load, reason);
    }
  }

  #end(): void {
    this.#stopWatching();
    if (this.#timers !== undefined) for (const timer of this.#timers) clearTimeout(timer);
  }
}

/**
 * The life of a load, from its start to where its result goes.
 *
 * A load that times out, or that all its callers leave, is given up: its signal aborts and its keys are free for the next
 * caller. Should it succeed after all, its result is kept unless something newer has happened to the key.
 */
import { badArgument, deferred, detached, isObject, isWorkers, show, unref } from "@corbel/core-utils/internal";
import { checkTags } from "../checks.js";
import type { Counters } from "../stats.js";
import { contextFor } from "./context.js";
import { LoadTimeoutError } from "./errors.js";
import { Flight, Load, type Source } from "./load.js";
import type { Draft, Loading, Place } from "./place.js";
import { Pulse } from "./pulse.js";
import type { LoadRules } from "./settings.js";
import { TagLog } from "./tag-log.js";
import { startTimer } from "./timer.js";
import { type BackOff, Tokens } from "./tokens.js";

/** Whether a loader failed only because its signal had aborted. */
function isAbortOf({ givenUp }: Pick<Load<unknown, unknown, unknown>, "givenUp">, error: unknown): boolean {
  const { name, cause } = (error ?? {}) as Partial<Error>;
  return error === givenUp?.error || cause === givenUp?.error || name === "AbortError" || name === "CanceledError";
}

export class Loads<K, V, D extends Draft<V>> implements Loading<K, V, D> {
  readonly tagLog = new TagLog();
  readonly tokens = new Tokens<K, Flight<K, V, D>>();
  readonly #place: Place<K, V, D>;
  readonly #rules: LoadRules;
  readonly #counters: Counters;
  readonly #needsPulses = isWorkers();
  #opened = 0;
  #justReported: unknown;

  constructor(place: Place<K, V, D>, rules: LoadRules, counters: Counters) {
    this.#place = place;
    this.#rules = rules;
    this.#counters = counters;
  }

  /** The flight that a new caller may join. */
  find(key: K): Flight<K, V, D> | undefined {
    const flight = this.tokens.get(key)?.flight;
    if (flight === undefined) return undefined;
    const { source, tagWatch } = flight.load;
    if (typeof source.tags !== "object" || tagWatch?.firstDeletionOf(source.tags) === Infinity) return flight;
    this.tokens.retire(key);
    return undefined;
  }

  /** The back-off that keeps the key from being loaded. First it ends a load that is overdue or dead, as its timer may be. */
  check(key: K): BackOff | undefined {
    const token = this.tokens.get(key);
    if (token === undefined) return undefined;
    const load = token.flight?.load;
    if (load !== undefined && load.deadline !== Infinity && this.#rules.clock() >= load.deadline)
      this.timeOutForOther(load);
    if (load?.pulse?.hasStopped) {
      this.#stopCounting(load);
      token.flight = undefined;
      this.tokens.review(token);
    }
    const { backOff, flight } = token;
    if (backOff === undefined || flight !== undefined) return undefined;
    const isOver = this.#rules.clock() >= backOff.until || backOff.tagWatch.firstDeletionOf(backOff.tags) !== Infinity;
    return isOver ? undefined : backOff;
  }

  /** A load with no keys yet. `start` follows, once the caller has joined whatever else it needs. */
  open(source: Source<K, V>): Load<K, V, D> {
    const mayMeetTags = source.tags !== undefined || this.#place.arrange !== undefined;
    return new Load(source, ++this.#opened, mayMeetTags ? this.tagLog.watch() : undefined);
  }

  add(load: Load<K, V, D>, key: K): Flight<K, V, D> {
    // A refresh leaves a load that is under way to those who come to join it, as that may be the one to succeed.
    const isJoinable = !load.source.isRefresh || this.find(key) === undefined;
    const token = this.tokens.take(key);
    const flight = new Flight(key, load, token);
    if (isJoinable) token.flight = flight;
    load.airborne = load.flights.push(flight);
    return flight;
  }

  start(load: Load<K, V, D>): void {
    if (this.#needsPulses) load.pulse = new Pulse();
    if (this.#place.arrange === undefined) this.call(load, load.flights);
    else this.#place.arrange(load, this);
    if (load.waiters === 0) this.leaveRunning(load);
  }

  startClock(load: Load<K, V, D>): void {
    const { loadTimeout, clock } = this.#rules;
    if (loadTimeout === Infinity || load.deadline !== Infinity) return;
    load.deadline = clock() + loadTimeout;
    load.timer = startTimer(() => this.#timeOut(load), loadTimeout);
  }

  call(load: Load<K, V, D>, flights: Flight<K, V, D>[]): Promise<void> {
    let calledAt = 0;
    let result: unknown;
    this.#counters.loads++;
    try {
      calledAt = load.calledAt = this.#rules.stopwatch();
      load.calling = flights;
      this.#counters.loading++;
      this.startClock(load);
      result = this.#invoke(load, flights);
    } catch (error) {
      result = Promise.reject(error);
    }
    return Promise.resolve(result).then(
      (loaded) => {
        load.calling = [];
        this.#accept(flights, loaded, this.#stopCounting(load) - calledAt);
        return this.#keep(load, flights);
      },
      (error) => {
        load.calling = [];
        this.#stopCounting(load);
        if (load.isAbandoned && !isAbortOf(load, error)) this.#backOffUnheard(flights, error);
        for (const flight of flights) flight.failure = { error };
        return this.#keep(load, flights);
      },
    );
  }

  found(flight: Flight<K, V, D>, value: V, tags: readonly string[]): void {
    flight.value = value;
    flight.wasFound = true;
    flight.outdatedAt = flight.load.tagWatch?.firstDeletionOf(tags) ?? Infinity;
    this.#land(flight.load, [flight]);
  }

  /** The load goes on with nobody waiting for it. */
  leaveRunning(load: Load<K, V, D>): void {
    const { waitUntil, onError } = this.#rules;
    if (load.timer !== undefined) unref(load.timer);
    if (waitUntil === undefined || load.onEnd !== undefined || load.airborne === 0) return;
    const ended = deferred();
    load.onEnd = ended.resolve;
    try {
      waitUntil(ended.promise);
    } catch (error) {
      onError(error);
    }
  }

  drop(load: Load<K, V, D>, reason: unknown): void {
    this.#giveUp(load, reason, false);
    load.end();
  }

  /** Another process has loaded the key, so no result of a load that has begun is newer. */
  supersede(key: K): void {
    const token = this.tokens.get(key);
    if (token === undefined) return;
    token.stored = this.#opened;
    token.backOff = undefined;
    this.tokens.review(token);
  }

  /** The last caller has given up. */
  abandon(load: Load<K, V, D>, reason: unknown): void {
    if (load.airborne === 0) return;
    this.leaveRunning(load);
    if (!load.isWanted) this.#giveUp(load, reason, false);
    // The timer may still have to start a back-off, or end the wait of `waitUntil`.
    if (load.airborne === 0 && load.onEnd === undefined && this.#rules.failureBackoff === 0) load.end();
  }

  /** For a caller other than the one who started the load, whose context its loader must not be shown. */
  timeOutForOther(load: Load<K, V, D>): void {
    detached(() => this.#timeOut(load));
  }

  #timeOut(load: Load<K, V, D>): void {
    const waiting = load.isAbandoned ? load.calling : load.unanswered();
    if (waiting.length > 0) {
      const { owner, loadTimeout } = this.#rules;
      const keys = waiting.length === 1 ? show(waiting[0].key) : `${waiting.length} keys`;
      const error = new LoadTimeoutError(`${owner}: the load of ${keys} took longer than ${loadTimeout} ms`);
      if (load.isAbandoned) this.#backOffUnheard(waiting, error);
      else this.#giveUp(load, error, true);
    }
    if (load.airborne === 0) load.end();
  }

  #invoke(load: Load<K, V, D>, flights: Flight<K, V, D>[]): unknown {
    const { source } = load;
    if (!source.isBatch) {
      const { key } = flights[0];
      const { loader } = source;
      return loader(key, contextFor(load, this.#place.recall(key, Infinity, false)));
    }
    const { loader } = source;
    const stale = new Map<K, V>();
    const keys = flights.map(({ key }) => key);
    for (const key of keys) {
      const value = this.#place.recall(key, Infinity, false);
      if (value !== undefined) stale.set(key, value);
    }
    return loader(keys, contextFor(load, stale));
  }

  /** Takes the loader's call out of flight, if it still is, and tells the time on the stopwatch. */
  #stopCounting(load: Load<K, V, D>): number {
    const now = this.#attempt(this.#rules.stopwatch) ?? 0;
    if (load.calledAt === undefined) return now;
    this.#counters.loading--;
    this.#counters.loadTime += Math.max(0, now - load.calledAt);
    load.calledAt = undefined;
    return now;
  }

  /** Gives each flight its draft or its failure. */
  #accept(flights: Flight<K, V, D>[], result: unknown, loadTime: number): void {
    const { source, tagWatch } = flights[0].load;
    const { owner } = this.#rules;
    const found = result as ReadonlyMap<K, V | undefined>;
    const isMisshapen = source.isBatch && typeof found?.get !== "function";
    const misshapen = isMisshapen && badArgument(owner, "the result of a batch loader", "a Map", result);
    for (const flight of flights) {
      try {
        if (misshapen) throw misshapen;
        const value = source.isBatch ? found.get(flight.key) : (result as V | undefined);
        flight.draft = value === undefined ? undefined : this.#draft(source, flight.key, value, loadTime);
        flight.value = flight.draft?.value;
        flight.failure = undefined;
        // A loader that was told to stop may give nothing for that reason alone, which must not end the old value.
        flight.loaded = !flight.isLanded || (flight.draft !== undefined && flight.draft.ttl > 0);
      } catch (error) {
        flight.failure = { error };
      }
    }
    // Only now, since the user's functions may have invalidated something themselves.
    if (tagWatch !== undefined)
      for (const flight of flights) flight.outdatedAt = tagWatch.firstDeletionOf(flight.draft?.tags);
  }

  #draft(source: Source<K, V>, key: K, value: V, loadTime: number): D {
    const { owner, ttl: usualTtl } = this.#rules;
    const tags = typeof source.tags === "function" ? checkTags(source.tags(value, key)) : source.tags;
    const ttl = typeof source.ttl === "function" ? source.ttl(value, key) : (source.ttl ?? usualTtl);
    if (typeof ttl !== "number" || Number.isNaN(ttl)) throw badArgument(owner, "ttl", "a number", ttl, "number");
    return this.#place.draft(key, value, ttl, tags, loadTime);
  }

  #keep(load: Load<K, V, D>, flights: Flight<K, V, D>[]): Promise<void> | undefined {
    const keeping = this.#place.keep(flights);
    if (keeping !== undefined) return keeping.then(() => this.#land(load, flights));
    this.#land(load, flights);
    return undefined;
  }

  /** Ends flights that will give no further result. */
  #land(load: Load<K, V, D>, flights: Flight<K, V, D>[]): void {
    for (const flight of flights) {
      const { token } = flight;
      token.pending--;
      if (flight.failure !== undefined || !(flight.loaded || flight.wasFound) || !flight.mayKeep) continue;
      token.stored = load.number;
      token.backOff = undefined;
      if (token.flight !== undefined && token.flight.load.number < load.number) token.flight = undefined;
    }
    this.#answer(load, flights, false);
    if (load.airborne === 0) load.end();
  }

  #giveUp(load: Load<K, V, D>, error: unknown, isFailure: boolean): void {
    const flights = load.unanswered();
    if (flights.length === 0) return;
    load.givenUp = { error };
    load.pulse?.end();
    load.isAbandoned = !isFailure;
    this.#stopCounting(load);
    if (isFailure) {
      this.#counters.loadTimeouts++;
      for (const flight of flights) flight.failure = load.givenUp;
    }
    this.#answer(load, flights, isFailure);
    load.abort();
  }

  /** Frees the keys, answers those who still wait, and reports the failures that no caller hears of. */
  #answer(load: Load<K, V, D>, flights: Flight<K, V, D>[], isTimeout: boolean): void {
    const { failureBackoff, clock } = this.#rules;
    const now = failureBackoff === 0 ? undefined : this.#attempt(clock);
    /** Each error, and whether some caller has heard of it. */
    let errors: Map<unknown, boolean> | undefined;
    for (const flight of flights) {
      const { token, failure } = flight;
      if (token.flight === flight) token.flight = undefined;
      if (!flight.isLanded) {
        if (failure && now !== undefined)
          this.#backOff(flight, failure.error, isTimeout ? Math.min(now, load.deadline) : now);
        load.airborne--;
        const heard = flight.land();
        if (failure) errors = (errors ?? new Map()).set(failure.error, heard || errors?.get(failure.error));
      }
      this.tokens.review(token);
    }
    if (now !== undefined) this.tokens.tidy(now);
    if (errors !== undefined) this.#counters.loadErrors++;
    this.#place.settle?.();
    if (errors !== undefined) for (const [error, heard] of errors) if (!heard) this.#report(error);
  }

  #backOff({ key, load, token }: Flight<K, V, D>, error: unknown, failedAt: number): void {
    const ownTags = typeof load.source.tags === "object" ? load.source.tags : [];
    if (!token.admits(load.number) || (load.tagWatch?.firstDeletionOf(ownTags) ?? Infinity) !== Infinity) return;
    const tags = [...ownTags, ...this.#place.tagsOf(key)];
    const until = failedAt + this.#rules.failureBackoff;
    this.tokens.backOff(token, { error, until, tags, tagWatch: this.tagLog.watch() });
  }

  /** Callers whose patience is shorter than the backend's failures must not keep a back-off from ever starting. */
  #backOffUnheard(flights: Flight<K, V, D>[], error: unknown): void {
    const now = this.#rules.failureBackoff === 0 ? undefined : this.#attempt(this.#rules.clock);
    if (now !== undefined) for (const flight of flights) this.#backOff(flight, error, now);
  }

  /** The keys of a `batched` loader fail together, with one error. */
  #report(error: unknown): void {
    if (isObject(error) && error === this.#justReported) return;
    this.#justReported = error;
    queueMicrotask(() => {
      this.#justReported = undefined;
    });
    this.#rules.onError(error);
  }

  /** Reads a clock of the user's at a moment when a throw would leave callers waiting. */
  #attempt(clock: () => number): number | undefined {
    try {
      return clock();
    } catch (error) {
      queueMicrotask(() => this.#rules.onError(error));
      return undefined;
    }
  }
}

import { untilAborted } from "../internal/abort.js";
import { checkAbortableOptions, checkFunction, checkLimit, checkSignal } from "../internal/checks.js";
import { Opaque } from "../internal/opaque.js";
import { deferred } from "../internal/promises.js";

/** A call waiting for a slot. The list is doubly linked so that an aborted one leaves in O(1). */
interface Waiter {
  readonly fn: () => unknown;
  readonly start: (fn: () => unknown) => void;
  previous: Waiter | undefined;
  next: Waiter | undefined;
}

function readSignal(owner: string, options?: { signal?: AbortSignal | undefined }): AbortSignal | undefined {
  if (options === undefined) return undefined;
  return checkSignal(owner, checkAbortableOptions(owner, options, ["signal"]).signal);
}

/**
 * A call's outcome passes through up to three promises on the way to its caller. `idle` lets this many turns of the
 * microtask queue go by, so that the caller, through a few async functions of its own, has seen it and made any next call.
 */
const SETTLING_TURNS = 10;

/** Calls each function once, and forgets it. */
function notify(waiting: Set<() => void> | undefined): void {
  if (waiting === undefined || waiting.size === 0) return;
  for (const resolve of waiting) resolve();
  waiting.clear();
}

/**
 * One budget of concurrency, shared by any number of calls. They start in the order they were made, each in the async
 * context of its caller. A call that waits for another call to the same limiter can deadlock it.
 *
 * @example
 * ```ts
 * const limiter = new Limiter(2);
 * const calls = [1, 2, 3].map((n) => limiter.run(async () => n * 10));
 * [limiter.active, limiter.pending]; // => [2, 1]
 * await Promise.all(calls); // => [10, 20, 30]
 * ```
 */
export class Limiter extends Opaque {
  #concurrency: number;
  #active = 0;
  /** Active calls that have been given a slot, and start in a coming microtask. */
  #starting = 0;
  #pending = 0;
  #head: Waiter | undefined;
  #tail: Waiter | undefined;
  #awaitingIdle: Set<() => void> | undefined;
  #awaitingGrowth: Set<() => void> | undefined;

  /** @throws RangeError if `concurrency` is not a positive integer or `Infinity`. */
  constructor(concurrency: number) {
    super();
    this.#concurrency = checkLimit("Limiter", "concurrency", concurrency);
  }

  /** The most calls that run at once. */
  get concurrency(): number {
    return this.#concurrency;
  }

  /** How many calls are running. */
  get active(): number {
    return this.#active;
  }

  /** How many calls are waiting for a slot. */
  get pending(): number {
    return this.#pending;
  }

  /**
   * Calls `fn` once a slot is free, and settles as it does. O(1). An abort rejects at once: a waiting call is then never
   * made, and a running one keeps its slot until it ends.
   */
  run<R>(fn: () => R, options?: { signal?: AbortSignal | undefined }): Promise<Awaited<R>> {
    try {
      checkFunction("Limiter.run", "fn", fn);
      const signal = readSignal("Limiter.run", options);
      return (signal === undefined ? this.#run(fn) : this.#runUntil(signal, fn)) as Promise<Awaited<R>>;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** A function that makes each call to `fn` through {@link run}. */
  wrap<This, Args extends unknown[], R>(
    fn: (this: This, ...args: Args) => R,
  ): (this: This, ...args: Args) => Promise<Awaited<R>> {
    checkFunction("Limiter.wrap", "fn", fn);
    const run = (call: () => R): Promise<Awaited<R>> => this.run(call);
    return function (...args) {
      return run(() => fn.apply(this, args));
    };
  }

  /**
   * Changes the budget, in O(1) for each call that this starts. Raising it starts waiting calls, those of the concurrent
   * helpers too. Lowering it stops no running call: none starts until fewer than `concurrency` are left.
   *
   * @throws RangeError if `concurrency` is not a positive integer or `Infinity`.
   * @example
   * ```ts
   * const limiter = new Limiter(1);
   * for (const ms of [1, 2, 3]) limiter.run(() => sleep(ms));
   * limiter.resize(2);
   * [limiter.active, limiter.pending]; // => [2, 1]
   * ```
   */
  resize(concurrency: number): void {
    const grows = checkLimit("Limiter.resize", "concurrency", concurrency) > this.#concurrency;
    this.#concurrency = concurrency;
    this.#startWaiters();
    if (grows) notify(this.#awaitingGrowth);
  }

  /**
   * Resolves once no call is running or waiting, whether or not any failed. That includes calls made meanwhile, by a
   * running call or as soon as one settles. The limiter stays open. An abort rejects at once, and stops only the wait.
   * A call that waits for its own limiter to be idle never ends.
   *
   * @example
   * ```ts
   * const limiter = new Limiter(2);
   * const sent: string[] = [];
   * for (const name of ["a", "b", "c"]) limiter.run(async () => sent.push(name));
   * await limiter.idle();
   * sent; // => ["a", "b", "c"]
   * ```
   */
  async idle(options?: { signal?: AbortSignal | undefined }): Promise<void> {
    const signal = readSignal("Limiter.idle", options);
    signal?.throwIfAborted();
    while (this.#active > 0) {
      const { promise, resolve } = deferred();
      this.#awaitingIdle ??= new Set();
      this.#awaitingIdle.add(resolve);
      await untilAborted(promise, signal, () => this.#awaitingIdle?.delete(resolve));
      for (let turn = 0; turn < SETTLING_TURNS; turn++) await undefined;
    }
  }

  /**
   * Calls `resolve` when the budget is next raised. Returns the function that stops waiting.
   * @internal
   */
  corbelOnceGrown(resolve: () => void): () => void {
    this.#awaitingGrowth ??= new Set();
    this.#awaitingGrowth.add(resolve);
    return () => this.#awaitingGrowth?.delete(resolve);
  }

  #run(fn: () => unknown): Promise<unknown> {
    if (this.#active < this.#concurrency) {
      this.#active++;
      if (this.#starting === 0) return this.#call(fn);
      // Earlier calls are about to start, and this one must not overtake them.
      this.#starting++;
      return Promise.resolve().then(() => this.#callInTurn(fn));
    }
    // Starting from a promise, rather than from the call that frees the slot, keeps the caller's async context.
    return new Promise<() => unknown>((start) => this.#enqueue(fn, start)).then(this.#callInTurn);
  }

  readonly #callInTurn = (fn: () => unknown): Promise<unknown> => {
    this.#starting--;
    return this.#call(fn);
  };

  #call(fn: () => unknown): Promise<unknown> {
    let outcome: Promise<unknown>;
    try {
      outcome = Promise.resolve(fn());
    } catch (error) {
      outcome = Promise.reject(error);
    }
    return outcome.then(this.#onValue, this.#onError);
  }

  #runUntil(signal: AbortSignal, fn: () => unknown): Promise<unknown> {
    signal.throwIfAborted();
    const mustWait = this.#active >= this.#concurrency;
    const outcome = this.#run(() => {
      signal.throwIfAborted();
      return fn();
    });
    const waiter = mustWait ? this.#tail : undefined;
    return untilAborted(outcome, signal, () => {
      if (waiter !== undefined && (waiter === this.#head || waiter.previous !== undefined)) this.#unlink(waiter);
    });
  }

  #enqueue(fn: () => unknown, start: Waiter["start"]): void {
    const waiter: Waiter = { fn, start, previous: this.#tail, next: undefined };
    if (this.#tail === undefined) this.#head = waiter;
    else this.#tail.next = waiter;
    this.#tail = waiter;
    this.#pending++;
  }

  #unlink(waiter: Waiter): void {
    const { previous, next } = waiter;
    if (previous === undefined) this.#head = next;
    else previous.next = next;
    if (next === undefined) this.#tail = previous;
    else next.previous = previous;
    waiter.previous = waiter.next = undefined;
    this.#pending--;
  }

  /** Hands free slots straight to the waiters, so that no later call can take one first. */
  #startWaiters(): void {
    while (this.#head !== undefined && this.#active < this.#concurrency) {
      const waiter = this.#head;
      this.#unlink(waiter);
      this.#active++;
      this.#starting++;
      waiter.start(waiter.fn);
    }
  }

  #release(): void {
    this.#active--;
    this.#startWaiters();
    if (this.#active === 0) notify(this.#awaitingIdle);
  }

  readonly #onValue = (value: unknown): unknown => {
    this.#release();
    return value;
  };

  readonly #onError = (error: unknown): never => {
    this.#release();
    throw error;
  };
}

import { untilAborted } from "../internal/abort.js";
import { checkFunction, checkLimit, checkOptions, checkSignal } from "../internal/checks.js";
import { Opaque } from "../internal/opaque.js";

/** A call waiting for a slot. The list is doubly linked so that an aborted one leaves in O(1). */
interface Waiter {
  readonly fn: () => unknown;
  readonly start: (fn: () => unknown) => void;
  previous: Waiter | undefined;
  next: Waiter | undefined;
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
  readonly #concurrency: number;
  #active = 0;
  #pending = 0;
  #head: Waiter | undefined;
  #tail: Waiter | undefined;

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
  run<R>(fn: () => R, options?: { signal?: AbortSignal }): Promise<Awaited<R>> {
    try {
      checkFunction("Limiter.run", "fn", fn);
      const signal =
        options === undefined
          ? undefined
          : checkSignal("Limiter.run", checkOptions("Limiter.run", options, ["signal"]).signal);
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

  #run(fn: () => unknown): Promise<unknown> {
    if (this.#active < this.#concurrency) {
      this.#active++;
      return this.#call(fn);
    }
    // Starting from a promise, rather than from the call that frees the slot, keeps the caller's async context.
    return new Promise<() => unknown>((start) => this.#enqueue(fn, start)).then(this.#call);
  }

  readonly #call = (fn: () => unknown): Promise<unknown> => {
    let outcome: Promise<unknown>;
    try {
      outcome = Promise.resolve(fn());
    } catch (error) {
      outcome = Promise.reject(error);
    }
    return outcome.then(this.#onValue, this.#onError);
  };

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

  /** Hands the slot straight to the next waiter, so that no later call can take it first. */
  #release(): void {
    const waiter = this.#head;
    if (waiter === undefined) {
      this.#active--;
    } else {
      this.#unlink(waiter);
      waiter.start(waiter.fn);
    }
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

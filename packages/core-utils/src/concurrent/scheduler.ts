/**
 * The scheduler behind every concurrent helper.
 *
 * Every event (a call ends, the source answers, the consumer or a limiter makes room, an abort) updates the state and then
 * calls `#advance`, which alone pulls input, closes the source and finishes. It is a loop that is never entered twice, so
 * synchronous calls do not deepen the stack, and a generator is never closed from inside its own `next`.
 *
 * Calls start only from the constructor, from `allowOneMore`, or from a promise that one of those chained to. So they all
 * run in the async context in which those two are called.
 */
import { onAbort } from "../internal/abort.js";
import { deferred, isThenable, noop } from "../internal/promises.js";
import { Call } from "./call.js";
import type { ConcurrentCall, Settings } from "./options.js";
import { close, closeUnread, isAsync, open, type Source } from "./source.js";

export interface Job<T, R> {
  fn: (item: T, call: ConcurrentCall) => R | PromiseLike<R>;
  /** Gets each result as it comes. Returning true is an early answer, which stops the run. */
  onResult: (result: R, index: number, item: T) => boolean;
  /** Told of each failure that does not stop the run. */
  onFailure?: (index: number) => void;
  /** How many elements may be pulled before `allowOneMore` is called. Default: all. */
  allowance?: number;
  /** Whether the elements that a source gave before it failed are still seen through. Default: false. */
  outlivesSource?: boolean;
}

export class Scheduler<T, R> {
  readonly #outcome = deferred();
  readonly #settings: Settings;
  readonly #job: Job<T, R>;
  readonly #iterator: Iterator<T> | AsyncIterator<T>;
  readonly #isAsync: boolean;
  readonly #stopWatching: () => void;
  #stopFollowingLimiter: (() => void) | undefined;

  /** The call of each worker, or undefined for one that is idle. */
  readonly #calls: (Call | undefined)[] = [];
  readonly #idleWorkers: number[] = [];
  /** Takes this run's calls out of a limiter's queue. */
  #queued: AbortController | undefined;

  #allowance: number;
  #pulled = 0;
  #running = 0;
  #source: "ready" | "pulling" | "closing" | "ended" = "ready";
  #advancing = false;
  #stopped = false;
  #fatal: { error: unknown } | undefined;
  readonly #failures: { index: number; error: unknown }[] = [];

  /** Starts the run. It throws if the signal has aborted or the source cannot be opened. */
  constructor(source: Source<T>, settings: Settings, job: Job<T, R>) {
    if (settings.signal?.aborted) {
      closeUnread(source);
      throw settings.signal.reason;
    }
    this.#settings = settings;
    this.#job = job;
    this.#allowance = job.allowance ?? Infinity;
    this.#isAsync = isAsync(source);
    this.#iterator = open(source);
    this.#stopWatching = onAbort(settings.signal, () => {
      this.#outcome.reject(settings.signal?.reason);
      this.stop(settings.signal?.reason);
    });
    if (settings.limiter !== undefined) this.#followLimiter();
    this.#advance();
  }

  /** Settles when no call is running and the source is closed, or at once on the caller's abort. */
  get done(): Promise<void> {
    return this.#outcome.promise;
  }

  allowOneMore(): void {
    this.#allowance++;
    this.#advance();
  }

  /** Starts nothing more, and aborts the running calls. What they give from now on is ignored. */
  stop(reason?: unknown): void {
    if (this.#stopped) return;
    this.#stopped = true;
    this.#stopFollowingLimiter?.();
    this.#queued?.abort();
    for (const call of this.#calls) call?.abort(reason);
    this.#advance();
  }

  /** Elements pulled beyond a limiter's whole budget could only wait, and would be lost if the run stopped. */
  get #workers(): number {
    const { concurrency, limiter } = this.#settings;
    return limiter === undefined ? concurrency : Math.min(concurrency, limiter.concurrency ?? Infinity);
  }

  /** Uses a limiter's new slots without waiting for a call to end. One from an older copy of the package never grows. */
  #followLimiter(): void {
    const grown = deferred();
    this.#stopFollowingLimiter = this.#settings.limiter?.corbelOnceGrown?.(grown.resolve);
    grown.promise.then(() => {
      if (this.#stopped || this.#source === "ended") return;
      this.#followLimiter();
      this.#advance();
    });
  }

  #advance(): void {
    if (this.#advancing) return;
    this.#advancing = true;
    while (
      this.#source === "ready" &&
      !this.#stopped &&
      this.#running < this.#workers &&
      this.#pulled < this.#allowance
    ) {
      this.#pull();
    }
    if (this.#stopped && (this.#source === "ready" || this.#source === "pulling")) this.#close();
    this.#advancing = false;
    if (this.#source === "ended" && this.#running === 0) this.#finish();
  }

  #pull(): void {
    try {
      const step = this.#iterator.next();
      if (this.#isAsync) {
        this.#source = "pulling";
        Promise.resolve(step).then(this.#onAsyncStep, this.#onSourceError);
      } else {
        this.#take(step as IteratorResult<T>);
      }
    } catch (error) {
      this.#onSourceError(error);
    }
  }

  readonly #onAsyncStep = (step: IteratorResult<T>): void => {
    if (this.#source !== "pulling") return;
    this.#source = "ready";
    this.#advancing = true;
    try {
      this.#take(step);
    } catch (error) {
      this.#onSourceError(error);
    }
    this.#advancing = false;
    this.#advance();
  };

  /** A source that throws has ended, and is not closed. */
  readonly #onSourceError = (error: unknown): void => {
    this.#source = "ended";
    // Recorded without stopping the run, so a call that fails later takes its place: that element came first.
    if (this.#job.outlivesSource && this.#settings.stopOnError && !this.#stopped) this.#fatal = { error };
    else this.#fail(error, this.#pulled);
    this.#advance();
  };

  #take(step: IteratorResult<T>): void {
    if (step.done) {
      this.#source = "ended";
      return;
    }
    const item = step.value;
    if (this.#stopped) return;
    const index = this.#pulled++;
    const worker = this.#idleWorkers.pop() ?? this.#calls.length;
    const call = new Call();
    this.#calls[worker] = call;
    this.#running++;
    const { limiter } = this.#settings;
    if (limiter === undefined) {
      this.#invoke(item, index, worker, call);
      return;
    }
    // The slot is held until the outcome is recorded, so that a failure stops the run before the next waiter starts.
    let invoked = false;
    const task = (): Promise<void> | undefined => {
      invoked = true;
      return this.#invoke(item, index, worker, call);
    };
    this.#queued ??= new AbortController();
    limiter.run(task, { signal: this.#queued.signal }).catch((error: unknown) => {
      if (!invoked) this.#onError(error, index, worker);
    });
  }

  /** The promise, if the call is asynchronous, resolves once its outcome is recorded. */
  #invoke(item: T, index: number, worker: number, call: Call): Promise<void> | undefined {
    const { fn } = this.#job;
    let result: R | PromiseLike<R>;
    try {
      result = fn(item, call.argument(index, worker));
      if (isThenable(result)) {
        return Promise.resolve(result as PromiseLike<R>).then(
          (value) => this.#onValue(value, index, worker, item),
          (error: unknown) => this.#onError(error, index, worker),
        );
      }
    } catch (error) {
      this.#onError(error, index, worker);
      return undefined;
    }
    this.#onValue(result, index, worker, item);
    return undefined;
  }

  #onValue(value: R, index: number, worker: number, item: T): void {
    this.#free(worker);
    if (!this.#stopped && this.#job.onResult(value, index, item)) this.stop();
    this.#advance();
  }

  #onError(error: unknown, index: number, worker: number): void {
    this.#free(worker);
    this.#fail(error, index);
    this.#advance();
  }

  #free(worker: number): void {
    this.#calls[worker] = undefined;
    this.#idleWorkers.push(worker);
    this.#running--;
  }

  #fail(error: unknown, index: number): void {
    if (this.#stopped) return;
    if (this.#settings.stopOnError) {
      this.#fatal = { error };
      this.stop(error);
    } else {
      this.#failures.push({ index, error });
      this.#job.onFailure?.(index);
    }
  }

  #close(): void {
    // A generator answers `return` only after its pending `next`, which may be never. That is not waited for.
    const wait = this.#source === "ready";
    this.#source = wait ? "closing" : "ended";
    const closed = new Promise((resolve) => resolve(close(this.#iterator)));
    if (!wait) {
      closed.catch(noop);
      return;
    }
    const onClosed = (): void => {
      this.#source = "ended";
      this.#advance();
    };
    closed.then(onClosed, (error: unknown) => {
      if (this.#failures.length > 0) this.#failures.push({ index: this.#pulled, error });
      else this.#fatal ??= { error };
      onClosed();
    });
  }

  #finish(): void {
    this.#stopWatching();
    this.#stopFollowingLimiter?.();
    if (this.#fatal !== undefined) {
      this.#outcome.reject(this.#fatal.error);
    } else if (this.#failures.length > 0) {
      const errors = this.#failures
        .splice(0)
        .sort((a, b) => a.index - b.index)
        .map(({ error }) => error);
      const count = errors.length === 1 ? "1 failure" : `${errors.length} failures`;
      this.#outcome.reject(new AggregateError(errors, `${this.#settings.owner}: finished with ${count}`));
    } else {
      this.#outcome.resolve();
    }
  }
}

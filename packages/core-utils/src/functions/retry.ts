import { untilAborted } from "../internal/abort.js";
import {
  badArgument,
  checkAbortableOptions,
  checkFunction,
  checkLimit,
  checkNonNegative,
  checkOptionalFunction,
  checkSignal,
} from "../internal/checks.js";
import { show } from "../internal/show.js";
import { sleep } from "./sleep.js";

/** The options of {@link retry}. Times are milliseconds. */
export interface RetryOptions {
  /** The most calls to make, the first included. Default: 3. */
  attempts?: number | undefined;
  /** The wait after the first failure. Default: 100. */
  delay?: number | undefined;
  /** What each wait is multiplied by to give the next. Default: 2. */
  factor?: number | undefined;
  /** The longest wait. Default: 30,000, or `delay` if that is longer. */
  maxDelay?: number | undefined;
  /** The share of each wait, from 0 to 1, that may be cut at random to spread clients out; true is 1. Default: 0. */
  jitter?: number | boolean | undefined;
  /** Asked after each failure that has attempts left. False gives up. Default: always retry. */
  shouldRetry?: ((error: unknown, attempt: number) => boolean | PromiseLike<boolean>) | undefined;
  /** Called, and awaited, before each wait. What it throws ends the retrying. */
  onRetry?: ((error: unknown, attempt: number, wait: number) => unknown) | undefined;
  /** An abort rejects at once with its reason, during a call or a wait. */
  signal?: AbortSignal | undefined;
  /** The source of jitter. Default: `Math.random`. */
  random?: (() => number) | undefined;
}

/** What {@link retry} passes to each call. */
export interface RetryAttempt {
  /** 1 for the first call. */
  readonly attempt: number;
  /** The caller's signal, or one that never aborts. */
  readonly signal: AbortSignal;
}

const DEFAULT_MAX_DELAY = 30_000;

/** So that retrying for ever does not fill the memory. */
const MOST_ERRORS_KEPT = 1000;

/**
 * What {@link retry} gives up with. `errors` holds the failures in order, up to the latest thousand, and `cause` the last.
 *
 * @example
 * ```ts
 * const failure = await retry(() => Promise.reject("down"), { attempts: 2, delay: 1 }).catch((error) => error);
 * failure instanceof RetryError; // => true
 * [failure.attempts, failure.errors, failure.cause]; // => [2, ["down", "down"], "down"]
 * ```
 */
export class RetryError extends AggregateError {
  override readonly name = "RetryError";
  readonly code = "CORBEL_RETRY_FAILED";
  /** How many calls were made. */
  readonly attempts: number;

  constructor(errors: readonly unknown[], attempts = errors.length) {
    const cause = errors.at(-1);
    const reason = cause instanceof Error ? cause.message : show(cause);
    super(errors, `retry: gave up after ${attempts} ${attempts === 1 ? "attempt" : "attempts"}: ${reason}`, { cause });
    this.attempts = attempts;
  }
}

function readOptions(options: RetryOptions): Required<RetryOptions> {
  const names = ["attempts", "delay", "factor", "maxDelay", "jitter", "shouldRetry", "onRetry", "signal", "random"];
  const {
    attempts = 3,
    delay = 100,
    factor = 2,
    jitter = 0,
    maxDelay,
  } = checkAbortableOptions("retry", options, names);
  if (typeof factor !== "number" || !(factor >= 1 && factor < Infinity)) {
    throw badArgument("retry", "factor", "a finite number of at least 1", factor, "number");
  }
  if (typeof jitter !== "boolean" && !(typeof jitter === "number" && jitter >= 0 && jitter <= 1)) {
    throw badArgument("retry", "jitter", "true, false or from 0 to 1", jitter, "number");
  }
  return {
    attempts: checkLimit("retry", "attempts", attempts),
    delay: checkNonNegative("retry", "delay", delay),
    factor,
    maxDelay: checkNonNegative("retry", "maxDelay", maxDelay ?? Math.max(delay, DEFAULT_MAX_DELAY)),
    jitter,
    shouldRetry: checkOptionalFunction("retry", "shouldRetry", options.shouldRetry) ?? (() => true),
    onRetry: checkOptionalFunction("retry", "onRetry", options.onRetry) ?? (() => {}),
    signal: checkSignal("retry", options.signal) ?? new AbortController().signal,
    random: checkOptionalFunction("retry", "random", options.random) ?? Math.random,
  };
}

/**
 * Calls `fn` until it succeeds, waiting longer after each failure.
 *
 * @throws RetryError, as a rejection, when the attempts run out or `shouldRetry` says no.
 * @example
 * ```ts
 * const flaky = ({ attempt }: RetryAttempt) => (attempt < 3 ? Promise.reject(new Error("busy")) : "ok");
 * await retry(flaky, { attempts: 5, delay: 1, jitter: true }); // => "ok"
 * ```
 */
export async function retry<R>(fn: (attempt: RetryAttempt) => R, options: RetryOptions = {}): Promise<Awaited<R>> {
  checkFunction("retry", "fn", fn);
  const settings = readOptions(options);
  return await untilAborted(keepTrying(fn, settings), options.signal);
}

async function keepTrying<R>(fn: (attempt: RetryAttempt) => R, settings: Required<RetryOptions>): Promise<Awaited<R>> {
  const { attempts, factor, maxDelay, jitter, shouldRetry, onRetry, signal, random } = settings;
  const errors: unknown[] = [];
  let backOff = Math.min(settings.delay, maxDelay);
  for (let attempt = 1; ; attempt++) {
    signal.throwIfAborted();
    try {
      return await fn({ attempt, signal });
    } catch (error) {
      signal.throwIfAborted();
      if (errors.push(error) > MOST_ERRORS_KEPT) errors.shift();
      if (attempt >= attempts || !(await shouldRetry(error, attempt))) throw new RetryError(errors, attempt);
      signal.throwIfAborted();
      const wait = jitter ? backOff * (1 - Number(jitter) * random()) : backOff;
      await onRetry(error, attempt, wait);
      await sleep(wait, { signal });
      backOff = Math.min(backOff * factor, maxDelay);
    }
  }
}

/**
 * Debouncing and throttling. Both keep the latest call, and differ in the timers that release it. A deadline is also
 * checked against the clock at each call, because timers do not fire while a synchronous loop keeps calling.
 */
import { onAbort } from "../internal/abort.js";
import {
  badArgument,
  checkAbortableOptions,
  checkBoolean,
  checkFunction,
  checkNonNegative,
  checkSignal,
} from "../internal/checks.js";
import { noop } from "../internal/promises.js";
import { Timer } from "./timer.js";

/** What {@link debounce} and {@link throttle} give. A call returns the result of the latest run of the function. */
export interface Paced<Args extends unknown[], R, This = unknown> {
  (this: This, ...args: Args): R | undefined;
  /** Drops the waiting call, and starts afresh. */
  cancel(): void;
  /** Makes the waiting call now, if there is one, and starts afresh. Returns the latest result. */
  flush(): R | undefined;
  /** Whether a call is waiting. */
  readonly pending: boolean;
}

/** The options of {@link throttle}. */
export interface ThrottleOptions {
  /** Run at the first call of a burst. Default: true for `throttle`, false for `debounce`. */
  leading?: boolean | undefined;
  /** Run the last call of a burst once its wait is over. Default: true. */
  trailing?: boolean | undefined;
  /** An abort drops the waiting call, and every later one. */
  signal?: AbortSignal | undefined;
}

/** The options of {@link debounce}. */
export interface DebounceOptions extends ThrottleOptions {
  /** The longest that steady calls can put off a run. Default: no limit. */
  maxWait?: number | undefined;
}

/** The latest call that has not been made yet, and the result of the latest that has. */
class LatestCall<This, Args extends unknown[], R> {
  result: R | undefined;
  #waiting: (() => R) | undefined;
  #stopWatching = noop;
  readonly #fn: (this: This, ...args: Args) => R;
  readonly #signal: AbortSignal | undefined;
  readonly #timers: Timer[];

  constructor(fn: (this: This, ...args: Args) => R, signal: AbortSignal | undefined, timers: Timer[]) {
    this.#fn = fn;
    this.#signal = signal;
    this.#timers = timers;
  }

  get pending(): boolean {
    return this.#waiting !== undefined;
  }

  run(): void {
    const call = this.#waiting;
    this.drop();
    if (call !== undefined) this.result = call();
  }

  drop(): void {
    this.#waiting = undefined;
    this.#stopWatching();
    this.#stopWatching = noop;
  }

  #stopTimers(): void {
    for (const timer of this.#timers) timer.stop();
  }

  /** The function for the user. It keeps each call and then tells `onCall`. */
  expose(onCall: () => void): Paced<Args, R, This> {
    const cancel = (): void => {
      this.#stopTimers();
      this.drop();
    };
    const flush = (): R | undefined => {
      this.#stopTimers();
      this.run();
      return this.result;
    };
    const accept = (self: This, args: Args): R | undefined => {
      if (this.#signal?.aborted) return this.result;
      if (!this.pending) this.#stopWatching = onAbort(this.#signal, cancel);
      this.#waiting = () => this.#fn.apply(self, args);
      onCall();
      return this.result;
    };
    function paced(this: This, ...args: Args): R | undefined {
      return accept(this, args);
    }
    const withMethods = Object.assign(paced, { cancel, flush });
    return Object.defineProperty(withMethods, "pending", { get: () => this.pending }) as Paced<Args, R, This>;
  }
}

function checkPacing(
  owner: string,
  fn: unknown,
  leading: boolean,
  trailing: boolean,
  signal: AbortSignal | undefined,
): void {
  checkFunction(owner, "fn", fn);
  checkBoolean(owner, "leading", leading);
  checkSignal(owner, signal);
  if (!checkBoolean(owner, "trailing", trailing) && !leading) {
    throw badArgument(owner, "trailing", "true when leading is false", trailing, "boolean");
  }
}

/**
 * A function that calls `fn`, with the latest arguments, once `wait` milliseconds pass without another call.
 *
 * @throws RangeError if `wait` or `maxWait` is negative or NaN.
 * @example
 * ```ts
 * const saved: string[] = [];
 * const save = debounce((text: string) => saved.push(text), 500, { maxWait: 5000 });
 * save("a");
 * save("ab");
 * save.flush();
 * saved; // => ["ab"]
 * ```
 */
export function debounce<This, Args extends unknown[], R>(
  fn: (this: This, ...args: Args) => R,
  wait: number,
  options: DebounceOptions = {},
): Paced<Args, R, This> {
  checkAbortableOptions("debounce", options, ["maxWait", "leading", "trailing", "signal"]);
  const { maxWait = Infinity, leading = false, trailing = true, signal } = options;
  checkPacing("debounce", fn, leading, trailing, signal);
  checkNonNegative("debounce", "wait", wait);
  checkNonNegative("debounce", "maxWait", maxWait);

  const quiet = new Timer(() => {
    patience.stop();
    latest.run();
  });
  const patience = new Timer(() => latest.run());
  const latest = new LatestCall(fn, signal, [quiet, patience]);
  let deadline = Infinity;

  const onCall = (): void => {
    const startsBurst = !quiet.running;
    const overdue = patience.running && Date.now() >= deadline;
    const untimed = !patience.running && maxWait < Infinity;
    quiet.start(wait);
    if (overdue || untimed) {
      patience.start(maxWait);
      deadline = Date.now() + maxWait;
    }
    // With no trailing run to make when `maxWait` ends, the next call makes it.
    if (overdue || (leading && startsBurst) || (!trailing && untimed)) latest.run();
    else if (!trailing) latest.drop();
  };
  return latest.expose(onCall);
}

/**
 * A function that calls `fn` at most once in each `interval` milliseconds: at the first call, and then with the latest
 * arguments as each interval ends, for as long as calls keep coming.
 *
 * @throws RangeError if `interval` is negative or NaN.
 * @example
 * ```ts
 * const shown: number[] = [];
 * const showProgress = throttle((percent: number) => shown.push(percent), 60_000);
 * for (const percent of [10, 20, 100]) showProgress(percent);
 * showProgress.flush();
 * shown; // => [10, 100]
 * ```
 */
export function throttle<This, Args extends unknown[], R>(
  fn: (this: This, ...args: Args) => R,
  interval: number,
  options: ThrottleOptions = {},
): Paced<Args, R, This> {
  const {
    leading = true,
    trailing = true,
    signal,
  } = checkAbortableOptions("throttle", options, ["leading", "trailing", "signal"]);
  checkPacing("throttle", fn, leading, trailing, signal);
  checkNonNegative("throttle", "interval", interval);

  let deadline = Infinity;
  const startInterval = (run: boolean): void => {
    timer.start(interval);
    deadline = Date.now() + interval;
    if (run) latest.run();
  };
  const timer = new Timer(() => {
    if (latest.pending) startInterval(true);
  });
  const latest = new LatestCall(fn, signal, [timer]);

  const onCall = (): void => {
    if (!timer.running) startInterval(leading);
    else if (Date.now() >= deadline) startInterval(true);
    else if (!trailing) latest.drop();
  };
  return latest.expose(onCall);
}

import { badArgument, checkNonNegative, checkOptionalFunction, checkPositive } from "@corbel/core-utils/internal";

/** How a cache rides out a slow or failing backend. Times are in milliseconds, and everything is off by default. */
export interface LoadingOptions {
  /** For this long after expiry, `fetch` serves the old value and refreshes it in the background. */
  staleWhileRevalidate?: number | undefined;
  /** For this long after expiry, `fetch` serves the old value if the loader fails. */
  staleIfError?: number | undefined;
  /** A load that takes longer fails with `LoadTimeoutError`, and its signal aborts. */
  loadTimeout?: number | undefined;
  /** A caller who could be given a `staleIfError` value waits only this long. The load goes on. */
  softTimeout?: number | undefined;
  /** After a failed load, `fetch` does not load that key for this long: it gives the stale value, or the same error. */
  failureBackoff?: number | undefined;
  /** From 0 to 1. Each lifetime is shortened at random by up to this share, so that entries do not expire together. */
  jitter?: number | undefined;
  /** Told of each load that no caller awaits, for runtimes that would end it with the request. It never rejects. */
  waitUntil?: ((promise: Promise<void>) => void) | undefined;
}

type Times = Exclude<keyof LoadingOptions, "waitUntil">;

export type LoadingSettings = Record<Times, number> & Pick<LoadingOptions, "waitUntil">;

/** All that loading needs to know of its cache. */
export interface LoadRules extends LoadingSettings {
  readonly owner: string;
  readonly ttl: number;
  readonly onError: (error: unknown) => void;
  readonly clock: () => number;
  /** For durations: finer than `clock`, where that is the system's. */
  readonly stopwatch: () => number;
}

export const systemStopwatch = (): number => performance.now();

export function resolveLoading(owner: string, options: LoadingOptions): LoadingSettings {
  const { staleWhileRevalidate = 0, staleIfError = 0, failureBackoff = 0, jitter = 0 } = options;
  const { loadTimeout = Infinity, softTimeout = Infinity, waitUntil } = options;
  if (!(typeof jitter === "number" && jitter >= 0 && jitter <= 1)) {
    throw badArgument(owner, "jitter", "a number from 0 to 1", jitter, "number");
  }
  return {
    staleWhileRevalidate: checkNonNegative(owner, "staleWhileRevalidate", staleWhileRevalidate),
    staleIfError: checkNonNegative(owner, "staleIfError", staleIfError),
    loadTimeout: checkPositive(owner, "loadTimeout", loadTimeout),
    softTimeout: checkNonNegative(owner, "softTimeout", softTimeout),
    failureBackoff: checkNonNegative(owner, "failureBackoff", failureBackoff),
    jitter,
    waitUntil: checkOptionalFunction(owner, "waitUntil", waitUntil),
  };
}

/** How long an expired entry is kept for `fetch`. */
export function graceOf({ staleWhileRevalidate, staleIfError }: LoadingSettings): number {
  return Math.max(staleWhileRevalidate, staleIfError);
}

export function jittered(ttl: number, jitter: number): number {
  return jitter === 0 ? ttl : ttl * (1 - jitter * Math.random());
}

import { reportUncaught } from "@corbel/core-utils/internal";
import { detached } from "./context.js";

/** Reports a failure that has no caller to reject. It never throws. */
export type Reporter = (error: unknown) => void;

/** With no `onError`, each kind of failure is warned of at most this often. */
const WARNING_INTERVAL = 60_000;

/**
 * Calls a user's callback, outside the request that happens to be running. If it throws, that is an uncaught error of
 * theirs, and the caller carries on.
 */
export function callSafely<T>(callback: (argument: T) => void, argument: T): void {
  detached(() => {
    try {
      callback(argument);
    } catch (error) {
      reportUncaught(error);
    }
  });
}

/** Failures go to `onError`. Without one they become process warnings: an outage must not end the process. */
export function createReporter(onError: ((error: unknown) => void) | undefined): Reporter {
  if (onError !== undefined) return (error) => callSafely(onError, error);
  const warnedAt = new Map<string, number>();
  return (error) => {
    const warning = error instanceof Error ? error : new Error(String(error));
    const now = performance.now();
    if (now - (warnedAt.get(warning.name) ?? -Infinity) < WARNING_INTERVAL) return;
    warnedAt.set(warning.name, now);
    detached(() => process.emitWarning(warning));
  };
}

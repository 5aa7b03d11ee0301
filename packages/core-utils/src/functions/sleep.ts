import { untilAborted } from "../internal/abort.js";
import { checkAbortableOptions, checkNonNegative, checkSignal } from "../internal/checks.js";
import { deferred } from "../internal/promises.js";
import { Timer } from "./timer.js";

/**
 * Resolves after `ms` milliseconds, however many; with `Infinity`, never. An abort rejects at once with the signal's
 * reason, and clears the timer.
 *
 * @throws RangeError, as a rejection, if `ms` is negative or NaN.
 * @example
 * ```ts
 * await sleep(1); // => undefined
 * await sleep(60_000, { signal: AbortSignal.abort() }); // throws AbortError
 * ```
 */
export async function sleep(ms: number, options: { signal?: AbortSignal | undefined } = {}): Promise<void> {
  checkNonNegative("sleep", "ms", ms);
  checkAbortableOptions("sleep", options, ["signal"]);
  const signal = checkSignal("sleep", options.signal);
  const { promise, resolve } = deferred();
  const timer = new Timer(resolve);
  timer.start(ms);
  await untilAborted(promise, signal, () => timer.stop());
}

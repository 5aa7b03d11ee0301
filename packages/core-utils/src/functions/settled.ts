import { badArgument } from "../internal/checks.js";
import { isThenable } from "../internal/promises.js";

/** How a promise stands. Once it has settled, this is what `Promise.allSettled` gives for it. */
export type PromiseState<T> = { status: "pending" } | PromiseSettledResult<T>;

/** A callback cannot be taken off a promise, so each gets one pair, however often it is asked about. */
let tracked: WeakMap<object, () => PromiseState<unknown>> | undefined;

function track<T>(owner: string, promise: PromiseLike<T>): () => PromiseState<T> {
  if (!isThenable(promise)) throw badArgument(owner, "promise", "a promise", promise);
  tracked ??= new WeakMap();
  let read = tracked.get(promise);
  if (read === undefined) {
    let state: PromiseState<T> = { status: "pending" };
    promise.then(
      (value) => {
        state = { status: "fulfilled", value };
      },
      (reason: unknown) => {
        state = { status: "rejected", reason };
      },
    );
    read = () => ({ ...state });
    tracked.set(promise, read);
  }
  return read as () => PromiseState<T>;
}

/**
 * A function that tells at once how `promise` stands. A promise reports only through callbacks, so even one that has
 * already settled reads as pending until the next microtask. Its rejection counts as handled. O(1).
 *
 * @example
 * ```ts
 * const loading = sleep(1).then(() => "ready");
 * const state = trackPromise(loading);
 * state(); // => { status: "pending" }
 * await loading;
 * state(); // => { status: "fulfilled", value: "ready" }
 * ```
 */
export function trackPromise<T>(promise: PromiseLike<T>): () => PromiseState<T> {
  return track("trackPromise", promise);
}

/**
 * Whether `promise` has been fulfilled or rejected. It answers in the next microtask, without waiting for the promise, and
 * may be asked any number of times. The promise's rejection counts as handled. O(1).
 *
 * @example
 * ```ts
 * await isSettled(Promise.reject(new Error("down"))); // => true
 * await isSettled(new Promise(() => {})); // => false
 * ```
 */
export async function isSettled(promise: PromiseLike<unknown>): Promise<boolean> {
  const state = track("isSettled", promise);
  await undefined;
  return state().status !== "pending";
}

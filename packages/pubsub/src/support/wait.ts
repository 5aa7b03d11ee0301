import { isWorkers, onAbort } from "@corbel/core-utils/internal";

/** Ends a wait: with a failure, such as an aborted signal, by rejecting it. */
export type Settle = (failure?: { readonly reason: unknown }) => void;

/** Runs `task` as a microtask. Fake timers may replace `queueMicrotask`, but leave promises alone. */
export function soon(task: () => void): void {
  Promise.resolve().then(task);
}

/** A wait that `signal` can end. However it ends, `onEnd` is called at once. */
export function startWait(signal: AbortSignal | undefined, onEnd: Settle): [Promise<void>, Settle] {
  let settle!: Settle;
  const promise = new Promise<void>((resolve, reject) => {
    let waiting = true;
    const stopWatching = onAbort(signal, () => settle(signal));
    // workerd cancels a request that has no timer or I/O of its own, even while another request is doing its work.
    const keepAlive = (): unknown => waiting && setTimeout(keepAlive, 1000);
    if (isWorkers()) keepAlive();
    settle = (failure) => {
      waiting = false;
      stopWatching();
      onEnd(failure);
      if (failure) reject(failure.reason);
      else resolve();
    };
  });
  return [promise, settle];
}

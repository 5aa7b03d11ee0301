import { onAbort } from "../internal/abort.js";
import { captureContext, runInContext } from "../internal/context.js";
import { deferred, noop } from "../internal/promises.js";
import { type ConcurrentCall, type ConcurrentOptions, readArguments, type Settings } from "./options.js";
import { type Job, Scheduler } from "./scheduler.js";
import { closeUnread, type Source } from "./source.js";

/** The options of {@link streamConcurrent}. */
export interface StreamConcurrentOptions extends ConcurrentOptions {
  /** With false, results come as they finish. Default: true, which is input order. */
  ordered?: boolean | undefined;
}

/**
 * {@link mapConcurrent} as an async iterable, with back-pressure: no more than `concurrency` elements are ever pulled
 * and not yet handed over. Nothing starts until the first read. Leaving, even before that, stops the work as a failure
 * does and closes the source. A call's failure is thrown after the results that were ready to come before it, and the
 * source's failure after the results of all the elements that it gave.
 *
 * @throws RangeError if `concurrency` is not a positive integer or `Infinity`.
 * @example
 * ```ts
 * const squares: number[] = [];
 * for await (const square of streamConcurrent(range(1000), async (n) => n * n, { concurrency: 4 })) {
 *   if (squares.push(square) === 3) break;
 * }
 * squares; // => [0, 1, 4]
 * ```
 */
export function streamConcurrent<T, R>(
  source: Source<T>,
  fn: (item: T, call: ConcurrentCall) => R,
  options: StreamConcurrentOptions = {},
): AsyncGenerator<Awaited<R>, void, undefined> {
  const settings = readArguments("streamConcurrent", source, fn, options, "ordered");
  const context = captureContext();
  const leaving = deferred();
  // A generator that is left before its first read runs none of its body, so until then the source is closed from here.
  let unread = true;
  let closed: Promise<void> | undefined;
  const closeIfUnread = (): void => {
    if (!unread) return;
    stopWatching();
    closed ??= runInContext(context, () => closeUnread(source));
  };
  const stopWatching = onAbort(settings.signal, closeIfUnread);
  if (settings.signal?.aborted) closeIfUnread();

  const results = stream<T, Awaited<R>>(settings, (handlers) => {
    if (closed !== undefined) throw settings.signal?.reason;
    unread = false;
    stopWatching();
    const job = { ...handlers, fn: fn as Job<T, Awaited<R>>["fn"] };
    const scheduler = runInContext(context, () => new Scheduler(source, settings, job));
    leaving.promise.then(() => scheduler.stop());
    const allowOneMore = (): void => scheduler.allowOneMore();
    return {
      done: scheduler.done,
      stop: () => scheduler.stop(),
      allowOneMore: () => runInContext(context, allowOneMore),
    };
  });

  // A generator holds `return` and `throw` back until a pending read is answered, so the work is stopped from outside it.
  for (const method of ["return", "throw"] as const) {
    const finish = results[method].bind(results);
    results[method] = (value: undefined) => {
      leaving.resolve();
      closeIfUnread();
      return closed === undefined ? finish(value) : finish(value).finally(() => closed);
    };
  }
  return results;
}

/** Starts the work, which reports to `handlers`. */
type Start<T, R> = (handlers: Omit<Job<T, R>, "fn">) => Pick<Scheduler<T, R>, "done" | "stop" | "allowOneMore">;

async function* stream<T, R>(settings: Settings, start: Start<T, R>): AsyncGenerator<R, void, undefined> {
  /** Outcomes by their turn to be handed over. A failure that stops nothing holds its turn with no result. */
  const ready = new Map<number, [result?: R]>();
  let arrived = 0;
  let ended = false;
  let skippedFailure = false;
  let wake = noop;
  const offer = (index: number, outcome: [result?: R]): boolean => {
    ready.set(settings.ordered ? index : arrived++, outcome);
    wake();
    return false;
  };
  const scheduler = start({
    onResult: (result, index) => offer(index, [result]),
    onFailure: (index) => offer(index, []),
    allowance: settings.concurrency,
    outlivesSource: true,
  });
  const onEnd = (): void => {
    ended = true;
    wake();
  };
  scheduler.done.then(onEnd, onEnd);
  try {
    for (let turn = 0; ; turn++) {
      while (!ready.has(turn) && !ended) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      settings.signal?.throwIfAborted();
      const outcome = ready.get(turn);
      if (outcome === undefined) return await scheduler.done;
      ready.delete(turn);
      if (outcome.length === 1) yield outcome[0] as R;
      else skippedFailure = true;
      scheduler.allowOneMore();
    }
  } finally {
    scheduler.stop();
    // Leaving early drops a failure that lay ahead, but not those that were passed over on the way.
    await (skippedFailure ? scheduler.done : scheduler.done.catch(noop));
  }
}

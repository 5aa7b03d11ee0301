import {
  badArgument,
  checkFunction,
  checkLimit,
  checkOptions,
  type Deferred,
  deferred,
  detached,
  onAbort,
} from "@corbel/core-utils/internal";
import { contextFor, type HasSignal } from "./context.js";
import type { LoadContext, Loader } from "./types.js";

export interface BatchedOptions {
  /** The most keys in one call. Default: `Infinity`. */
  maxSize?: number | undefined;
}

type Results<K, V> = ReadonlyMap<K, V | Error | undefined>;

/** As a `BatchLoader`, but a key's result may be an `Error`. */
export type BatchedLoader<K, V> = (
  keys: K[],
  context: LoadContext<ReadonlyMap<K, V>>,
) => Results<K, V> | PromiseLike<Results<K, V>>;

/** A batch that has not been sent after this many milliseconds has lost its timer, as happens when a Worker's request ends. */
const LOST_AFTER = 1000;

function isError(value: unknown): boolean {
  return (
    typeof value === "object" && (value instanceof Error || Object.prototype.toString.call(value) === "[object Error]")
  );
}

function afterThisTurn(task: () => void): void {
  if (typeof setImmediate === "function") setImmediate(task);
  else setTimeout(task, 0);
}

class Batch<K, V> implements HasSignal {
  readonly results = new Map<K, Deferred<V | undefined>>();
  readonly #contexts: LoadContext<V | undefined>[] = [];
  readonly #stale = new Map<K, V>();
  #controller: AbortController | undefined;
  #stops: (() => void)[] = [];

  /** Aborts when the signals of all its keys have. */
  get signal(): AbortSignal {
    if (this.#controller !== undefined) return this.#controller.signal;
    const controller = new AbortController();
    const signals = this.#contexts.map(({ signal }) => signal);
    const live = signals.filter((signal) => !signal.aborted);
    let left = live.length;
    this.#controller = controller;
    this.#stops = live.map((signal) => onAbort(signal, () => --left === 0 && controller.abort(signal.reason)));
    if (left === 0) controller.abort(signals[0].reason);
    return controller.signal;
  }

  add(key: K, context: LoadContext<V | undefined>): Promise<V | undefined> {
    let result = this.results.get(key);
    if (result === undefined) {
      result = deferred();
      this.results.set(key, result);
    }
    if (context.stale !== undefined) this.#stale.set(key, context.stale);
    this.#contexts.push(context);
    return result.promise;
  }

  async send(loader: BatchedLoader<K, V>): Promise<void> {
    try {
      const found = await loader([...this.results.keys()], contextFor(this, this.#stale));
      if (typeof found?.get !== "function")
        throw badArgument("batched", "the result of a batch loader", "a Map", found);
      for (const [key, { resolve, reject }] of this.results) {
        const value = found.get(key);
        if (isError(value)) reject(value);
        else resolve(value as V | undefined);
      }
    } catch (error) {
      for (const { reject } of this.results.values()) reject(error);
    }
    for (const stop of this.#stops) stop();
  }
}

/**
 * A loader for `fetch` that makes the misses of one turn of the event loop into one call of `batchLoader`. An `Error` in
 * the result fails that key alone. A batch serves several requests, so it runs in the async context of none.
 *
 * @example
 * ```ts
 * const batches: number[][] = [];
 * const loadSquare = batched((ids: number[]) => (batches.push(ids), new Map(ids.map((id) => [id, id * id]))));
 * const squares = new Cache<number, number>();
 * await Promise.all([squares.fetch(2, loadSquare), squares.fetch(3, loadSquare)]); // => [4, 9]
 * batches; // => [[2, 3]]
 * ```
 */
export function batched<K, V>(
  batchLoader: BatchedLoader<K, V>,
  options: BatchedOptions = {},
): Loader<K, V | undefined> {
  checkFunction("batched", "batchLoader", batchLoader);
  const { maxSize = Infinity } = checkOptions("batched", options, ["maxSize"]);
  checkLimit("batched", "maxSize", maxSize);
  let filling: Batch<K, V> | undefined;
  let startedAt = 0;
  let startedWith: unknown;

  function start(): Batch<K, V> {
    const batch = new Batch<K, V>();
    const send = (): void => {
      if (filling === batch) filling = undefined;
      batch.send(batchLoader);
    };
    detached(() => afterThisTurn(send));
    startedAt = Date.now();
    startedWith = setTimeout;
    return batch;
  }

  return (key, context) => {
    const isFull = filling !== undefined && filling.results.size >= maxSize && !filling.results.has(key);
    // Tests swap the timers, and one of the old kind may never fire.
    const isLost = Date.now() - startedAt > LOST_AFTER || startedWith !== setTimeout;
    if (filling === undefined || isFull || isLost) filling = start();
    return filling.add(key, context as LoadContext<V>);
  };
}

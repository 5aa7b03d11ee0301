import { checkFunction, checkOptionalFunction, checkOptions, isThenable, noop } from "@corbel/core-utils/internal";
import { argumentKey } from "./argument-key.js";
import { Cache } from "./cache.js";
import { INTERNALS } from "./internals.js";
import type { CacheOptions } from "./options.js";

/** Every function is one of these. */
type Callable = (...args: never[]) => unknown;

type Result<F extends Callable> = Awaited<ReturnType<F>>;

export interface MemoizeOptions<F extends Callable, K = unknown> extends CacheOptions<K, Result<F>> {
  /** The cache key for a call. Default: calls are the same if `this` and every argument are, as `Map` keys are. */
  key?: (this: ThisParameterType<F>, ...args: Parameters<F>) => K;
}

export type Memoized<F extends Callable, K = unknown> = F & {
  /** The results, resolved. A string stands in for a result of `undefined`. */
  readonly cache: Cache<K, undefined extends Result<F> ? Exclude<Result<F>, undefined> | string : Result<F>>;
  /** The key in `cache` of a call with these arguments. For a method, use `keyOf.call(receiver, ...)`. */
  keyOf(...args: Parameters<F>): K;
};

/** Stands for `undefined`. It is a string so that a snapshot can hold it, and is put before any result that begins with it. */
const NOTHING = "\0undefined";

function pack(result: unknown): unknown {
  if (result === undefined) return NOTHING;
  return typeof result === "string" && result.startsWith(NOTHING) ? NOTHING + result : result;
}

function unpack(stored: unknown): unknown {
  if (typeof stored !== "string" || !stored.startsWith(NOTHING)) return stored;
  return stored === NOTHING ? undefined : stored.slice(NOTHING.length);
}

/**
 * Remembers the results of `fn` in a `Cache` made with `options`. A throw or a rejection is not remembered.
 *
 * Once `fn` has returned a promise, calls go through `Cache.fetch`: they return promises, share a call that is under
 * way, and honour the stale windows.
 *
 * @example
 * ```ts
 * let calls = 0;
 * const add = memoize((a: number, b: number) => (calls++, a + b), { max: 100 });
 * [add(1, 2), add(1, 2), add(2, 1)]; // => [3, 3, 3]
 * calls; // => 2
 * ```
 */
export function memoize<F extends Callable, K = unknown>(fn: F, options: MemoizeOptions<F, K> = {}): Memoized<F, K> {
  checkFunction("memoize", "fn", fn);
  const { key: customKey, ...cacheOptions } = checkOptions("memoize", options as MemoizeOptions<Callable>);
  const { weigh, cost, onRemove } = cacheOptions;
  checkOptionalFunction("memoize", "key", customKey);
  if (typeof weigh === "function") cacheOptions.weigh = (stored, key) => weigh(unpack(stored), key);
  if (typeof cost === "function") cacheOptions.cost = (stored, key) => cost(unpack(stored), key);
  if (typeof onRemove === "function") cacheOptions.onRemove = (key, stored, why) => onRemove(key, unpack(stored), why);
  const cache = new Cache<unknown, unknown>(cacheOptions);
  let isAsync = Object.prototype.toString.call(fn) === "[object AsyncFunction]";

  const load = async (key: unknown, call: () => unknown): Promise<unknown> =>
    unpack(await cache.fetch(key, async () => pack(await call())));

  function keyFor(receiver: unknown, args: never[]): unknown {
    return customKey === undefined ? argumentKey(receiver, args) : customKey.apply(receiver, args);
  }

  function keyOf(this: unknown, ...args: never[]): unknown {
    return keyFor(this === memoized ? undefined : this, args);
  }

  function memoized(this: unknown, ...args: never[]): unknown {
    const key = keyFor(this, args);
    if (isAsync) return load(key, () => fn.apply(this, args));
    const stored = cache.get(key);
    if (stored !== undefined) return unpack(stored);
    const result = fn.apply(this, args);
    if (isThenable(result)) {
      isAsync = true;
      // The fetch is about to count this miss again.
      cache[INTERNALS]().counters.misses--;
      // The fetch may be answered without this result, which must not then be an unhandled rejection.
      const promise = Promise.resolve(result);
      promise.catch(noop);
      return load(key, () => promise);
    }
    cache.set(key, pack(result));
    return result;
  }

  return Object.defineProperties(memoized, {
    name: { value: fn.name },
    length: { value: fn.length },
    keyOf: { value: keyOf },
    cache: { value: cache, enumerable: true },
  }) as unknown as Memoized<F, K>;
}

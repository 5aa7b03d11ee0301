import {
  badArgument,
  checkAbortableOptions,
  checkBoolean,
  checkFunction,
  checkLimit,
  checkSignal,
} from "../internal/checks.js";
import type { Limiter } from "./limiter.js";
import { closeUnread, isAsync, type Source } from "./source.js";

/** The second argument of each call that a concurrent helper makes. */
export interface ConcurrentCall {
  /** The element's position in the input. */
  readonly index: number;
  /** From 0 to `concurrency - 1`. No two running calls of one helper have the same, so it can pick a connection. */
  readonly worker: number;
  /** Aborts if the helper stops while this call is running. */
  readonly signal: AbortSignal;
}

/** The options of every concurrent helper. */
export interface ConcurrentOptions {
  /** The most calls that run at once: a positive integer or `Infinity`. Default: 16. */
  concurrency?: number | undefined;
  /** A budget shared with other work. It applies as well as `concurrency`. */
  limiter?: Limiter | undefined;
  /** An abort rejects at once with its reason, without waiting for the running calls. */
  signal?: AbortSignal | undefined;
  /** With false, a failure stops nothing, and all are thrown at the end in an `AggregateError`. Default: true. */
  stopOnError?: boolean | undefined;
}

export interface Settings {
  owner: string;
  concurrency: number;
  limiter: Limiter | undefined;
  signal: AbortSignal | undefined;
  stopOnError: boolean;
  /** Whether a stream hands results over in input order. */
  ordered: boolean;
}

type AnyOptions = ConcurrentOptions & { ordered?: boolean | undefined };

/** Enough to hide network latency, and few enough not to flood a service. */
const DEFAULT_CONCURRENCY = 16;

/**
 * Checks a helper's arguments. `ownOptions` names those that it has beside the common ones. A bad one closes the source,
 * as it does in the language's iterator helpers: a caller that wrote the source inline has no way to.
 */
export function readArguments(
  owner: string,
  source: Source<unknown>,
  fn: unknown,
  options: AnyOptions,
  ...ownOptions: string[]
): Settings {
  if (!isAsync(source) && typeof source?.[Symbol.iterator] !== "function") {
    throw badArgument(owner, "source", "iterable or async iterable", source);
  }
  try {
    checkFunction(owner, "fn", fn);
    return readOptions(owner, options, ownOptions);
  } catch (error) {
    closeUnread(source);
    throw error;
  }
}

function readOptions(owner: string, options: AnyOptions, ownOptions: string[]): Settings {
  checkAbortableOptions(owner, options, ["concurrency", "limiter", "signal", "stopOnError", ...ownOptions]);
  const { concurrency = DEFAULT_CONCURRENCY, limiter, signal, stopOnError = true, ordered = true } = options;
  if (limiter !== undefined && typeof limiter?.run !== "function")
    throw badArgument(owner, "limiter", "a Limiter", limiter);
  return {
    owner,
    concurrency: checkLimit(owner, "concurrency", concurrency),
    limiter,
    signal: checkSignal(owner, signal),
    stopOnError: checkBoolean(owner, "stopOnError", stopOnError),
    ordered: ownOptions.includes("ordered") && checkBoolean(owner, "ordered", ordered),
  };
}

import {
  badArgument,
  checkBoolean,
  checkFunction,
  checkLimit,
  checkNonNegativeInteger,
  checkOneOf,
  checkOptions,
  checkSignal,
  reportUncaught,
} from "@corbel/core-utils/internal";
import type { Overflow, ReceiveOptions, StreamOptions, TopicOptions, WaitOptions } from "./types.js";

/** Above any burst that a healthy subscriber falls behind by, yet only half a megabyte of references when full. */
const DEFAULT_BUFFER = 65_536;

const OVERFLOWS: readonly Overflow[] = ["wait", "drop-oldest", "drop-newest"];

/** The options that every way of receiving has. */
export const RECEIVE_OPTIONS: readonly string[] = ["signal", "filter", "replay"];

export interface TopicSettings {
  /** Never throws. */
  onError: (error: unknown, message: unknown) => void;
  replay: number;
  paused: boolean;
  buffer: number;
}

export interface BufferSettings {
  buffer: number;
  overflow: Overflow;
  filter: ((message: unknown) => unknown) | undefined;
}

export function readTopicOptions<T>(owner: string, options: TopicOptions<T>): TopicSettings {
  checkOptions(owner, options, ["onError", "replay", "paused", "buffer"]);
  const { onError = reportUncaught, replay = 0, paused = false, buffer = DEFAULT_BUFFER } = options;
  checkFunction(owner, "onError", onError);
  return {
    onError: (error, message): void => {
      try {
        onError(error, message as T);
      } catch (failure) {
        reportUncaught(failure);
      }
    },
    replay: replay === Infinity ? replay : checkNonNegativeInteger(owner, "replay", replay),
    paused: checkBoolean(owner, "paused", paused),
    buffer: checkLimit(owner, "buffer", buffer),
  };
}

export function readSignal(owner: string, options: WaitOptions, known = ["signal"]): AbortSignal | undefined {
  checkOptions(owner, options, known);
  // A bare signal has no keys of its own, so it would pass for empty options and never be heeded.
  if ("aborted" in options) throw badArgument(owner, "options", "{ signal } rather than the signal itself", options);
  return checkSignal(owner, options.signal);
}

/** Checks the options that every way of receiving has, and allows the `others`. */
export function checkReceiveOptions<T>(owner: string, options: ReceiveOptions<T>, ...others: string[]): void {
  readSignal(owner, options, [...RECEIVE_OPTIONS, ...others]);
  if (options.filter !== undefined) checkFunction(owner, "filter", options.filter);
  if (options.replay !== undefined) checkBoolean(owner, "replay", options.replay);
}

export function readBufferOptions<T>(owner: string, options: StreamOptions<T>, defaultBuffer: number): BufferSettings {
  const { buffer = defaultBuffer, overflow = "wait", filter } = options;
  return {
    buffer: checkLimit(owner, "buffer", buffer),
    overflow: checkOneOf(owner, "overflow", overflow, OVERFLOWS),
    filter: filter as BufferSettings["filter"],
  };
}

import { noop } from "../internal/promises.js";

/** What a concurrent helper reads. */
export type Source<T> = Iterable<T> | AsyncIterable<T>;

export function isAsync<T>(source: Source<T>): source is AsyncIterable<T> {
  return typeof (source as AsyncIterable<T> | undefined)?.[Symbol.asyncIterator] === "function";
}

export function open<T>(source: Source<T>): Iterator<T> | AsyncIterator<T> {
  return isAsync(source) ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
}

/**
 * Closes a source that will never be read, such as a subscription that would otherwise fill up. It never rejects: the
 * caller has its own reason for leaving, and that is the one to report.
 */
export function closeUnread(source: Source<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const stream = source as { pipe?: unknown; destroy?: () => void };
    // The iterator of a Node stream is a generator, which runs none of its cleanup unless it has started.
    const isNodeStream = typeof stream.pipe === "function" && typeof stream.destroy === "function";
    resolve(isNodeStream ? stream.destroy?.() : open(source).return?.());
  }).then(noop, noop);
}

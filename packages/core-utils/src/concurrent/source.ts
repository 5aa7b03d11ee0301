import { noop } from "../internal/promises.js";

/** What a concurrent helper reads. */
export type Source<T> = Iterable<T> | AsyncIterable<T>;

export function isAsync<T>(source: Source<T>): source is AsyncIterable<T> {
  return typeof (source as AsyncIterable<T> | undefined)?.[Symbol.asyncIterator] === "function";
}

/** The iterators that a helper has closed. One that is passed again, and not read, must not release its resource twice. */
let closed: WeakSet<object> | undefined;

export function open<T>(source: Source<T>): Iterator<T> | AsyncIterator<T> {
  closed?.delete(source);
  return isAsync(source) ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
}

/** Gives what the iterator's `return` does, if it has one. */
export function close(iterator: Iterator<unknown> | AsyncIterator<unknown>): unknown {
  closed ??= new WeakSet();
  closed.add(iterator);
  return iterator.return?.();
}

/**
 * Closes a source that will never be read, such as a subscription that would otherwise fill up. It never rejects: the
 * caller has its own reason for leaving, and that is the one to report.
 */
export function closeUnread(source: Source<unknown>): Promise<void> {
  if (closed?.has(source)) return Promise.resolve();
  return new Promise((resolve) => {
    const stream = source as { pipe?: unknown; destroy?: () => void };
    // The iterator of a Node stream is a generator, which runs none of its cleanup unless it has started.
    const isNodeStream = typeof stream.pipe === "function" && typeof stream.destroy === "function";
    resolve(isNodeStream ? stream.destroy?.() : close(open(source)));
  }).then(noop, noop);
}

/** What happens to a message that finds a subscriber's buffer full. */
export type Overflow = "wait" | "drop-oldest" | "drop-newest";

export interface TopicOptions<T> {
  /** Gets what a handler or filter throws or rejects with. Without it, the failure is raised as an uncaught error. */
  onError?: ((error: unknown, message: T) => void) | undefined;
  /** How many of the latest messages a new subscriber is given first. Default: 0. */
  replay?: number | undefined;
  /** Hold what is published until `start` or `close`. Default: false. */
  paused?: boolean | undefined;
  /** How many messages are held while paused, and the default for listeners and streams. Default: 65,536. */
  buffer?: number | undefined;
}

export interface WaitOptions {
  /** Aborting it ends the wait: the promise rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export interface ReceiveOptions<T> {
  /** Aborting it unsubscribes. A stream or `next` then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Only messages that pass are received, or take up room. It must be synchronous. */
  filter?: ((message: T) => boolean) | undefined;
  /** Whether to begin with the messages kept for replay. Default: true, but false for `next`. */
  replay?: boolean | undefined;
}

export interface SubscribeOptions<T> extends ReceiveOptions<T> {
  /** Unsubscribe at the first message that passes the filter. */
  once?: boolean | undefined;
}

export interface StreamOptions<T> extends ReceiveOptions<T> {
  /** How many messages may wait for this subscriber. Default: the topic's `buffer`. */
  buffer?: number | undefined;
  /** With `"wait"`, the default, a full buffer makes `send` wait and `publish` throw. The others drop a message. */
  overflow?: Overflow | undefined;
}

export interface ListenOptions<T> extends StreamOptions<T> {
  /** How many calls of the handler may run at once. They always begin in order. Default: 1. */
  concurrency?: number | undefined;
}

/** Options whose filter is a type guard, which narrows what is received from `T` to `Narrow`. */
export type Narrowing<Options, T, Narrow extends T> = Omit<Options, "filter"> & {
  filter: (message: T) => message is Narrow;
};

/**
 * A handler of `Narrow` to a caller, who leaves `Wide` at its default of `[never]`, and of any message to a mock, which
 * sees the constraint of `Wide`. TypeScript infers a mock's parameters only if all overloads of the method have the same
 * type parameters, so the plain overloads repeat them unused.
 */
export type NarrowHandler<Narrow, Wide> = Wide extends [infer Other]
  ? (message: Narrow | Other) => unknown
  : (message: Narrow) => unknown;

export interface Subscription extends Disposable {
  /** Stops receiving, and counts what is still pending as dropped. It may be called again, or detached. */
  readonly unsubscribe: () => void;
  /** Messages in this subscriber's buffer. One that is being handled is not among them. */
  readonly pending: number;
  /** Messages lost to overflow, or discarded by unsubscribing. */
  readonly dropped: number;
  /** Whether it has been unsubscribed, or has had the last message of a closed topic. */
  readonly closed: boolean;
}

/** A subscription to read with `for await`. Leaving the loop unsubscribes. */
export interface MessageStream<T> extends Subscription, AsyncDisposable {
  next(): Promise<IteratorResult<T, undefined>>;
  return(): Promise<IteratorResult<T, undefined>>;
  [Symbol.asyncIterator](): MessageStream<T>;
}

/** The receiving side of a topic of any kind. */
export interface Subscribable<T> {
  /** Calls `handler` with each message as it is delivered. */
  subscribe(handler: (message: T) => unknown, options?: SubscribeOptions<T>): Subscription;
  /** Calls `handler` with each message from a buffer of its own, and awaits it. */
  listen(handler: (message: T) => unknown, options?: ListenOptions<T>): Subscription;
  /** Buffers messages from this call on, for `for await`. */
  stream(options?: StreamOptions<T>): MessageStream<T>;
  /** The next message. Rejects with `TopicClosedError` if the topic closes first. */
  next(options?: ReceiveOptions<T>): Promise<T>;
  /** Handlers, listeners, streams and waiting calls of `next`. */
  readonly subscriberCount: number;
  /** Whether new messages are refused. */
  readonly closed: boolean;
}

/** The sending side of a `Topic`, or of one event of a bus. */
export interface Publishable<T> {
  /** Delivers `message`, or throws `TopicFullError` or `TopicClosedError` having delivered it to nobody. */
  publish(message: T): void;
  /** As `publish`, but waits for room. */
  send(message: T, options?: WaitOptions): Promise<void>;
}

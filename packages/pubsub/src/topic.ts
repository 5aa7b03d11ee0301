import { INSPECT, type InspectArguments, Opaque } from "@corbel/core-utils/internal";
import { Dispatcher } from "./dispatch/dispatcher.js";
import { listen, next, stream, subscribe } from "./dispatch/receive.js";
import { readTopicOptions } from "./options.js";
import { TopicRouter } from "./routing/topic-router.js";
import type {
  ListenOptions,
  MessageStream,
  NarrowHandler,
  Narrowing,
  Publishable,
  ReceiveOptions,
  StreamOptions,
  Subscribable,
  SubscribeOptions,
  Subscription,
  TopicOptions,
  WaitOptions,
} from "./types.js";

/**
 * Delivers messages of one type to any number of subscribers, all in one order. A message is either refused with an
 * error, or reaches every subscriber, or is counted in the `dropped` of one that it does not reach.
 *
 * @example
 * ```ts
 * const topic = new Topic<number>();
 * const saved: number[] = [];
 * topic.listen(async (n) => saved.push(n));
 * topic.publish(1);
 * await topic.send(2);
 * await topic.close();
 * saved; // => [1, 2]
 * ```
 */
export class Topic<T = unknown> extends Opaque implements Publishable<T>, Subscribable<T>, AsyncDisposable {
  readonly #router: TopicRouter;
  readonly #dispatcher: Dispatcher;

  constructor(options: TopicOptions<T> = {}) {
    super();
    const settings = readTopicOptions("Topic", options);
    this.#router = new TopicRouter(settings.replay);
    this.#dispatcher = new Dispatcher("Topic", settings, this.#router);
  }

  /** Handlers, listeners, streams and waiting calls of `next`. */
  get subscriberCount(): number {
    return this.#router.size;
  }

  /** Whether new messages are refused. Accepted ones may still be on their way. */
  get closed(): boolean {
    return this.#dispatcher.closed;
  }

  /**
   * Calls the `subscribe` handlers and fills the buffers of listeners and streams, in O(subscribers). While the topic
   * is paused, or from inside a handler, the message is queued behind those before it.
   *
   * @throws TopicFullError if a `"wait"` subscriber is full, or a paused topic is. Nobody gets the message.
   * @throws TopicClosedError
   */
  publish(message: T): void {
    if (!this.#dispatcher.publishDirect(this.#router.direct(), message)) this.#dispatcher.publish(undefined, message);
  }

  /**
   * As `publish`, but waits for room, in order of arrival. It resolves when the message is accepted, not when it is
   * handled. If it rejects, with `TopicClosedError` or the signal's reason, nobody gets the message.
   */
  send(message: T, options?: WaitOptions): Promise<void> {
    if (options === undefined && this.#dispatcher.publishDirect(this.#router.direct(), message))
      return Promise.resolve();
    return this.#dispatcher.send(undefined, message, options);
  }

  /**
   * As `send`, and then waits until every handler and listener has finished with this message, or has dropped it. It
   * does not wait for streams. A handler's failure goes to `onError`, as ever, and does not reject. Once the message is
   * accepted, aborting `signal` ends only the wait.
   *
   * @example
   * ```ts
   * const topic = new Topic<string>();
   * const saved: string[] = [];
   * topic.listen(async (order) => saved.push(await Promise.resolve(order)));
   * await topic.publishAndWait("tea");
   * saved; // => ["tea"]
   * ```
   */
  publishAndWait(message: T, options?: WaitOptions): Promise<void> {
    return this.#dispatcher.publishAndWait(undefined, message, options);
  }

  /** As `subscribe`, with a filter that narrows the type of the messages. */
  subscribe<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<SubscribeOptions<T>, T, Narrow>,
  ): Subscription;
  /**
   * Calls `handler` with each message before `publish` returns. If it returns a promise, `publish` does not wait for
   * that, but `publishAndWait`, `idle` and `close` do. Subscribing and unsubscribing are amortised O(1).
   */
  subscribe<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: SubscribeOptions<T>,
  ): Subscription;
  subscribe(handler: (message: T) => unknown, options?: SubscribeOptions<T>): Subscription {
    return subscribe("Topic.subscribe", this.#dispatcher, undefined, handler, options);
  }

  /** As `listen`, with a filter that narrows the type of the messages. */
  listen<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<ListenOptions<T>, T, Narrow>,
  ): Subscription;
  /** Calls `handler` with each message from a buffer of its own, after `publish` has returned, and awaits each call. */
  listen<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: ListenOptions<T>,
  ): Subscription;
  listen(handler: (message: T) => unknown, options?: ListenOptions<T>): Subscription {
    return listen("Topic.listen", this.#dispatcher, undefined, handler, options);
  }

  /** As `stream`, with a filter that narrows the type of the messages. */
  stream<Narrow extends T>(options: Narrowing<StreamOptions<T>, T, Narrow>): MessageStream<Narrow>;
  /**
   * Buffers messages from this call on, for `for await`. The loop ends after the last message of a closed topic.
   *
   * @example
   * ```ts
   * const topic = new Topic<string>();
   * const stream = topic.stream({ buffer: 1, overflow: "drop-oldest" });
   * topic.publish("old");
   * topic.publish("new");
   * (await stream.next()).value; // => "new"
   * stream.dropped; // => 1
   * ```
   */
  stream<_Narrow extends T>(options?: StreamOptions<T>): MessageStream<T>;
  stream(options?: StreamOptions<T>): MessageStream<T> {
    return stream("Topic.stream", this.#dispatcher, undefined, options);
  }

  /** As `next`, with a filter that narrows the type of the messages. */
  next<Narrow extends T>(options: Narrowing<ReceiveOptions<T>, T, Narrow>): Promise<Narrow>;
  /** The next message that passes the filter. Rejects with `TopicClosedError` if the topic closes first. */
  next<_Narrow extends T>(options?: ReceiveOptions<T>): Promise<T>;
  next(options?: ReceiveOptions<T>): Promise<T> {
    return next("Topic.next", this.#dispatcher, undefined, options);
  }

  /**
   * Unsubscribes every subscriber, in O(subscribers), and leaves the topic open. Streams end, and a waiting `next` rejects
   * with `TopicClosedError`.
   */
  unsubscribeAll(): void {
    for (const subscriber of this.#router.subscribers()) subscriber.leave();
  }

  /**
   * Releases what a paused topic holds. Aborting `signal` closes the topic. Resolves once it is closed and every
   * accepted message is handled. A second call rejects with `TopicStartedError`.
   */
  start(signal?: AbortSignal): Promise<void> {
    return this.#dispatcher.start(signal);
  }

  /**
   * Resolves when nothing is queued or running: no held message, waiting sender or buffered message, and no unfinished
   * handler, listener or `for await` body. That includes whatever those publish meanwhile. The topic stays open.
   * Aborting `signal` ends the wait.
   */
  idle(options?: WaitOptions): Promise<void> {
    return this.#dispatcher.wait("idle", options);
  }

  /**
   * Refuses new messages, rejects waiting senders, and resolves when every accepted message is handled, held ones too.
   * A stream with unread messages keeps it waiting until they are read or the stream is unsubscribed. Aborting `signal`
   * ends only the wait: the topic stays closed and goes on draining. If handlers publish follow-up messages, await
   * `idle` first.
   */
  close(options?: WaitOptions): Promise<void> {
    return this.#dispatcher.wait("close", options);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  [INSPECT](...[, options, inspect]: InspectArguments): string {
    return `Topic ${inspect({ subscriberCount: this.subscriberCount, closed: this.closed }, options)}`;
  }
}

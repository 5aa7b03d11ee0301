import { Opaque } from "@corbel/core-utils/internal";
import type {
  ListenOptions,
  MessageStream,
  NarrowHandler,
  Narrowing,
  ReceiveOptions,
  StreamOptions,
  Subscribable,
  SubscribeOptions,
  Subscription,
  WaitOptions,
} from "./types.js";

/** The part of a `Topic` that a receiver passes calls to. */
export interface LocalTopic<T> extends Subscribable<T> {
  idle(options?: WaitOptions): Promise<void>;
  unsubscribeAll(): void;
}

/** The receiving side of a topic whose messages come from elsewhere. A subclass feeds and closes the local `Topic`. */
export abstract class TopicReceiver<T> extends Opaque implements Subscribable<T> {
  readonly #local: LocalTopic<T>;

  protected constructor(local: LocalTopic<T>) {
    super();
    this.#local = local;
  }

  /** Handlers, listeners, streams and waiting calls of `next`, in this process. */
  get subscriberCount(): number {
    return this.#local.subscriberCount;
  }

  /** Whether new messages are refused. */
  get closed(): boolean {
    return this.#local.closed;
  }

  /** As `subscribe`, with a filter that narrows the type of the messages. */
  subscribe<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<SubscribeOptions<T>, T, Narrow>,
  ): Subscription;
  /** Calls `handler` with each message as it arrives. */
  subscribe<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: SubscribeOptions<T>,
  ): Subscription;
  subscribe(handler: (message: T) => unknown, options?: SubscribeOptions<T>): Subscription {
    return this.#local.subscribe(handler, options);
  }

  /** As `listen`, with a filter that narrows the type of the messages. */
  listen<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<ListenOptions<T>, T, Narrow>,
  ): Subscription;
  /** Calls `handler` with each message from a buffer of its own, and awaits each call. */
  listen<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: ListenOptions<T>,
  ): Subscription;
  listen(handler: (message: T) => unknown, options?: ListenOptions<T>): Subscription {
    return this.#local.listen(handler, options);
  }

  /** As `stream`, with a filter that narrows the type of the messages. */
  stream<Narrow extends T>(options: Narrowing<StreamOptions<T>, T, Narrow>): MessageStream<Narrow>;
  /** Buffers messages from this call on, for `for await`. */
  stream<_Narrow extends T>(options?: StreamOptions<T>): MessageStream<T>;
  stream(options?: StreamOptions<T>): MessageStream<T> {
    return this.#local.stream(options);
  }

  /** As `next`, with a filter that narrows the type of the messages. */
  next<Narrow extends T>(options: Narrowing<ReceiveOptions<T>, T, Narrow>): Promise<Narrow>;
  /** The next message that passes the filter. Rejects with `TopicClosedError` if the topic closes first. */
  next<_Narrow extends T>(options?: ReceiveOptions<T>): Promise<T>;
  next(options?: ReceiveOptions<T>): Promise<T> {
    return this.#local.next(options);
  }

  /** Unsubscribes every subscriber in this process. A waiting `next` rejects with `TopicClosedError`. */
  unsubscribeAll(): void {
    this.#local.unsubscribeAll();
  }

  /** Resolves when every message that has arrived is handled. The topic stays open. */
  idle(options?: WaitOptions): Promise<void> {
    return this.#local.idle(options);
  }
}

import {
  badArgument,
  checkOptionalFunction,
  checkOptions,
  checkPositiveInteger,
  type Deferred,
  deferred,
  INSPECT,
  type InspectArguments,
  jsonCodec,
  untilAborted,
} from "@corbel/core-utils/internal";
import { TopicClosedError } from "../errors.js";
import { readSignal } from "../options.js";
import { detached } from "../redis-link/context.js";
import { type Endpoint, resolveEndpoint } from "../redis-link/links/endpoint.js";
import { Topic } from "../topic.js";
import { TopicReceiver } from "../topic-receiver.js";
import type { ListenOptions, NarrowHandler, Narrowing, SubscribeOptions, Subscription, WaitOptions } from "../types.js";
import { ChannelTransport } from "./channel-transport.js";
import { createInbox } from "./inbox.js";
import { StreamTransport } from "./stream-transport.js";
import type { Transport } from "./transport.js";
import type { RedisTopicOptions } from "./types.js";

const OWNER = "RedisTopic";
const OPTIONS = [
  "redis",
  "name",
  "durable",
  "codec",
  "onGap",
  "onError",
  "timeout",
  "heartbeat",
  "startOffline",
  "buffer",
];

/** Longer than a cache's: giving up on a connection costs a topic messages, and a cache only time. */
const DEFAULT_TIMEOUT = 2000;

/** Over a minute and a half of a thousand messages a second. */
const DEFAULT_MAX_LENGTH = 100_000;

/** The length of the stream, or undefined for Pub/Sub. */
function readDurable(durable: RedisTopicOptions<unknown>["durable"] = false): number | undefined {
  if (typeof durable === "boolean") return durable ? DEFAULT_MAX_LENGTH : undefined;
  if (typeof durable !== "object" || durable === null) {
    throw badArgument(OWNER, "durable", "true, false or { maxLength }", durable);
  }
  const { maxLength = DEFAULT_MAX_LENGTH } = checkOptions(OWNER, durable, ["maxLength"]);
  return Math.min(checkPositiveInteger(OWNER, "maxLength", maxLength), Number.MAX_SAFE_INTEGER);
}

/**
 * A topic shared by all processes that connect to it. Every message goes through Redis, to the publisher's own
 * subscribers too, so all of them see one order. Delivery is at most once, unless the topic is `durable`.
 *
 * @example
 * ```ts
 * import { RedisTopic } from "@corbel/pubsub/redis";
 * import { createClient } from "redis";
 *
 * const url = process.env.REDIS_URL;
 * if (!url) throw new Error("Set REDIS_URL");
 * const topic = await RedisTopic.connect<string>({ redis: createClient({ url }), name: "greetings" });
 * const greeting = topic.next();
 * await topic.publish("hello");
 * await greeting; // => "hello"
 * await topic.close();
 * ```
 */
export class RedisTopic<T = unknown> extends TopicReceiver<T> implements AsyncDisposable {
  readonly #local: Topic<T>;
  readonly #endpoint: Endpoint;
  readonly #transport: Transport;
  /** The promises that `close` and `idle` have given out. */
  readonly #waits = new WeakSet<object>();
  #published = 0;
  #answered = 0;
  #allAnswered: Deferred<void> | undefined;
  #closing: Promise<void> | undefined;

  private constructor(local: Topic<T>, endpoint: Endpoint, transport: Transport) {
    super(local);
    this.#local = local;
    this.#endpoint = endpoint;
    this.#transport = transport;
  }

  /**
   * Resolves once every message that is published from then on will be received. The topic keeps the process alive
   * until it is closed.
   *
   * @throws RedisUnavailableError if Redis refuses the login or, without `startOffline`, cannot be reached.
   * @throws RedisCommandError, which names it, if a permission that is needed to receive is missing.
   */
  static async connect<T = unknown>(options: RedisTopicOptions<T>): Promise<RedisTopic<T>> {
    checkOptions(OWNER, options, OPTIONS);
    const { redis, name, codec = jsonCodec, onError, timeout = DEFAULT_TIMEOUT, heartbeat, buffer } = options;
    const onGap = checkOptionalFunction(OWNER, "onGap", options.onGap);
    const maxLength = readDurable(options.durable);
    const endpoint = await resolveEndpoint(OWNER, "topic", ["name", name], {
      redis,
      codec,
      timeout,
      heartbeat,
      onError,
      startOffline: options.startOffline,
    });
    // It outlives the request that connects it.
    const local = detached(() => new Topic<T>({ onError, buffer }));
    const inbox = createInbox(endpoint, local, onGap);
    const transport =
      maxLength === undefined ? new ChannelTransport(endpoint, inbox) : new StreamTransport(endpoint, inbox, maxLength);
    await transport.open();
    return new RedisTopic(local, endpoint, transport);
  }

  override get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Whether it can publish and receive at this moment. */
  get connected(): boolean {
    return this.#transport.publisher.isUp && this.#transport.receiver.isUp;
  }

  /**
   * Resolves when Redis has the message. It is sent once and never again, so it cannot be delivered twice.
   *
   * @throws RedisUnavailableError if Redis is down or does not answer in time. The message may have been published.
   * @throws TopicClosedError, or what the codec throws. The message was not published.
   */
  async publish(message: T): Promise<void> {
    if (this.closed) throw new TopicClosedError(`${OWNER}.publish: the topic is closed`);
    const sealed = this.#endpoint.envelope.sealChecked(message, this.#transport.largestMessage);
    this.#published++;
    try {
      await this.#transport.publish(sealed);
    } finally {
      if (++this.#answered === this.#published) {
        this.#allAnswered?.resolve();
        this.#allAnswered = undefined;
      }
    }
  }

  /** As `subscribe`, with a filter that narrows the type of the messages. */
  override subscribe<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<SubscribeOptions<T>, T, Narrow>,
  ): Subscription;
  /** Calls `handler` with each message as it arrives. */
  override subscribe<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: SubscribeOptions<T>,
  ): Subscription;
  override subscribe(handler: (message: T) => unknown, options?: SubscribeOptions<T>): Subscription {
    return super.subscribe(this.#mayWait(handler), options);
  }

  /** As `listen`, with a filter that narrows the type of the messages. */
  override listen<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<ListenOptions<T>, T, Narrow>,
  ): Subscription;
  /** Calls `handler` with each message from a buffer of its own, and awaits each call. */
  override listen<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: ListenOptions<T>,
  ): Subscription;
  override listen(handler: (message: T) => unknown, options?: ListenOptions<T>): Subscription {
    return super.listen(this.#mayWait(handler), options);
  }

  /**
   * Resolves when every message that has arrived is handled, and all that this object has published, from handlers too,
   * has come back or is lost. The topic stays open. Aborting `signal` ends the wait.
   */
  override idle(options: WaitOptions = {}): Promise<void> {
    return this.#wait("idle", options, (signal) => this.#idle(signal));
  }

  /**
   * Refuses new messages, lets those that it has published come back, closes its connections, and resolves when every
   * message that it received is handled. Aborting `signal` ends only the wait. Your client stays open.
   */
  close(options: WaitOptions = {}): Promise<void> {
    return this.#wait("close", options, () => {
      this.#closing ??= this.#close();
      return this.#closing;
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  [INSPECT](...[, options, inspect]: InspectArguments): string {
    const { subscriberCount, connected, closed } = this;
    return `RedisTopic ${inspect({ subscriberCount, connected, closed }, options)}`;
  }

  async #close(): Promise<void> {
    await this.#transport.publisher.drain();
    await this.#transport.finish();
    await this.#local.close();
  }

  async #idle(signal: AbortSignal | undefined): Promise<void> {
    for (let seen = -1; seen !== this.#published; ) {
      while (this.#answered !== this.#published) {
        this.#allAnswered ??= deferred();
        await this.#allAnswered.promise;
      }
      seen = this.#published;
      await this.#transport.catchUp();
      await this.#local.idle({ signal });
    }
  }

  #wait(
    method: string,
    options: WaitOptions,
    start: (signal: AbortSignal | undefined) => Promise<void>,
  ): Promise<void> {
    try {
      const signal = readSignal(`${OWNER}.${method}`, options);
      const waiting = untilAborted(start(signal), signal);
      this.#waits.add(waiting);
      return waiting;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** `close` and `idle` wait for what handlers return, so `() => topic.close()` would wait for itself. */
  #mayWait(handler: (message: T) => unknown): (message: T) => unknown {
    if (typeof handler !== "function") return handler;
    return (message) => {
      const result = handler(message);
      if (!this.#waits.has(result as object)) return result;
      // Nobody else may be there to hear that its signal has aborted.
      (result as Promise<void>).catch(this.#endpoint.report);
      return undefined;
    };
  }
}

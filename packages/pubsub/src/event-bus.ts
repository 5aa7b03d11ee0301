import { INSPECT, type InspectArguments, Opaque } from "@corbel/core-utils/internal";
import { BusRouter } from "./bus/bus-router.js";
import { badName, checkName, isName } from "./bus/names.js";
import { isSelection, readSelection } from "./bus/selection.js";
import type {
  BareName,
  BusEvent,
  BusTopicView,
  EventBusOptions,
  EventSelection,
  Filtered,
  Guarded,
  Selected,
  SomeEvents,
  WithVoidEvent,
} from "./bus/types.js";
import { Dispatcher } from "./dispatch/dispatcher.js";
import { listen, next, stream, subscribe } from "./dispatch/receive.js";
import { readTopicOptions } from "./options.js";
import type { Host } from "./subscribers/subscriber.js";
import type {
  ListenOptions,
  MessageStream,
  NarrowHandler,
  Narrowing,
  ReceiveOptions,
  StreamOptions,
  SubscribeOptions,
  Subscription,
  WaitOptions,
} from "./types.js";

/**
 * Named topics with one order of delivery and one lifecycle. A slow subscriber to one event holds up no other event.
 * `Events` maps each name to the type of its payload.
 *
 * @example
 * ```ts
 * const bus = new EventBus<{ joined: string; tick: void }>();
 * const log: string[] = [];
 * bus.subscribe("joined", (user) => log.push(`hello ${user}`));
 * bus.subscribeAll((event) => log.push(event.name));
 * bus.publish("joined", "guest");
 * bus.publish("tick");
 * log; // => ["hello guest", "joined", "tick"]
 * ```
 */
export class EventBus<Events extends object = Record<string, unknown>> extends Opaque implements AsyncDisposable {
  /** Only a type, with no value. It lets code that is generic in `Events` publish an event that has no payload. */
  declare readonly "~events"?: Events;
  readonly #router: BusRouter;
  readonly #dispatcher: Dispatcher;

  constructor(options: EventBusOptions<Events> = {}) {
    super();
    const settings = readTopicOptions("EventBus", options);
    const onError: Host["onError"] = (error, message, target) =>
      settings.onError(error, isSelection(target) ? message : { name: target, payload: message });
    this.#router = new BusRouter(settings.replay);
    this.#dispatcher = new Dispatcher("EventBus", { ...settings, onError }, this.#router);
  }

  /** Whether new events are refused. Accepted ones may still be on their way. */
  get closed(): boolean {
    return this.#dispatcher.closed;
  }

  /**
   * Delivers to the subscribers to `name`, and then to those of several events or all. While the bus is paused, or from
   * inside a handler of any event, it is queued behind those before it.
   *
   * @throws TopicFullError if a `"wait"` subscriber is full, or a paused bus is. Nobody gets the event.
   * @throws TopicClosedError
   */
  publish(name: BareName<Events>): void;
  publish<Name extends keyof Events>(this: WithVoidEvent<Name>, name: Name, payload?: undefined): void;
  publish<Name extends keyof Events>(name: Name, payload: Events[Name]): void;
  publish(name: keyof Events, payload?: unknown): void {
    if (this.#dispatcher.publishDirect(this.#router.direct(name), payload)) return;
    this.#dispatcher.publish(checkName("EventBus.publish", name), payload);
  }

  /** As `publish`, but waits for room, in order of arrival. If it rejects, nobody gets the event. */
  send(name: BareName<Events>): Promise<void>;
  send<Name extends keyof Events>(
    this: WithVoidEvent<Name>,
    name: Name,
    payload?: undefined,
    options?: WaitOptions,
  ): Promise<void>;
  send<Name extends keyof Events>(name: Name, payload: Events[Name], options?: WaitOptions): Promise<void>;
  send(name: keyof Events, payload?: unknown, options?: WaitOptions): Promise<void> {
    if (!isName(name)) return Promise.reject(badName("EventBus.send", name));
    if (options === undefined && this.#dispatcher.publishDirect(this.#router.direct(name), payload))
      return Promise.resolve();
    return this.#dispatcher.send(name, payload, options);
  }

  /** As `send`, and then waits for the handlers and listeners of this event, as `Topic.publishAndWait` does. */
  publishAndWait(name: BareName<Events>): Promise<void>;
  publishAndWait<Name extends keyof Events>(
    this: WithVoidEvent<Name>,
    name: Name,
    payload?: undefined,
    options?: WaitOptions,
  ): Promise<void>;
  publishAndWait<Name extends keyof Events>(name: Name, payload: Events[Name], options?: WaitOptions): Promise<void>;
  publishAndWait(name: keyof Events, payload?: unknown, options?: WaitOptions): Promise<void> {
    if (!isName(name)) return Promise.reject(badName("EventBus.publishAndWait", name));
    return this.#dispatcher.publishAndWait(name, payload, options);
  }

  /** As `subscribe`, with a filter that narrows the type of the payloads. */
  subscribe<
    Name extends keyof Events,
    Narrow extends Events[Name] = Events[Name],
    Wide extends [Events[Name]] = [never],
  >(
    name: Name,
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<SubscribeOptions<Events[Name]>, Events[Name], Narrow>,
  ): Subscription;
  /** Calls `handler` with each payload of `name` before `publish` returns. */
  subscribe<
    Name extends keyof Events,
    _Narrow extends Events[Name] = Events[Name],
    _Wide extends [Events[Name]] = [never],
  >(name: Name, handler: (payload: Events[Name]) => unknown, options?: SubscribeOptions<Events[Name]>): Subscription;
  subscribe<Name extends keyof Events>(
    name: Name,
    handler: (payload: Events[Name]) => unknown,
    options?: SubscribeOptions<Events[Name]>,
  ): Subscription {
    const owner = "EventBus.subscribe";
    return subscribe(owner, this.#dispatcher, checkName(owner, name), handler, options);
  }

  /** As `listen`, with a filter that narrows the type of the payloads. */
  listen<Name extends keyof Events, Narrow extends Events[Name] = Events[Name], Wide extends [Events[Name]] = [never]>(
    name: Name,
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<ListenOptions<Events[Name]>, Events[Name], Narrow>,
  ): Subscription;
  /** Calls `handler` with each payload of `name` from a buffer of its own, and awaits each call. */
  listen<
    Name extends keyof Events,
    _Narrow extends Events[Name] = Events[Name],
    _Wide extends [Events[Name]] = [never],
  >(name: Name, handler: (payload: Events[Name]) => unknown, options?: ListenOptions<Events[Name]>): Subscription;
  listen<Name extends keyof Events>(
    name: Name,
    handler: (payload: Events[Name]) => unknown,
    options?: ListenOptions<Events[Name]>,
  ): Subscription {
    const owner = "EventBus.listen";
    return listen(owner, this.#dispatcher, checkName(owner, name), handler, options);
  }

  /** As `stream`, with a filter that narrows the type of the payloads. */
  stream<Name extends keyof Events, Narrow extends Events[Name] = Events[Name]>(
    name: Name,
    options: Narrowing<StreamOptions<Events[Name]>, Events[Name], Narrow>,
  ): MessageStream<Narrow>;
  /** Buffers the payloads of `name` from this call on, for `for await`. */
  stream<Name extends keyof Events, _Narrow extends Events[Name] = Events[Name]>(
    name: Name,
    options?: StreamOptions<Events[Name]>,
  ): MessageStream<Events[Name]>;
  stream<Name extends keyof Events>(name: Name, options?: StreamOptions<Events[Name]>): MessageStream<Events[Name]> {
    const owner = "EventBus.stream";
    return stream(owner, this.#dispatcher, checkName(owner, name), options);
  }

  /** As `next`, with a filter that narrows the type of the payloads. */
  next<Name extends keyof Events, Narrow extends Events[Name] = Events[Name]>(
    name: Name,
    options: Narrowing<ReceiveOptions<Events[Name]>, Events[Name], Narrow>,
  ): Promise<Narrow>;
  /** The next payload of `name` that passes the filter. Rejects with `TopicClosedError` if the bus closes first. */
  next<Name extends keyof Events, _Narrow extends Events[Name] = Events[Name]>(
    name: Name,
    options?: ReceiveOptions<Events[Name]>,
  ): Promise<Events[Name]>;
  async next<Name extends keyof Events>(name: Name, options?: ReceiveOptions<Events[Name]>): Promise<Events[Name]> {
    const owner = "EventBus.next";
    return next(owner, this.#dispatcher, checkName(owner, name), options);
  }

  /** As `subscribeAll`, with a filter that narrows the type of the events. */
  subscribeAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    Wide extends [BusEvent<Events>] = [never],
  >(
    handler: NarrowHandler<Narrow, Wide>,
    options: Guarded<SubscribeOptions<never>, Selected<Events, Name, Prefix>, Narrow, Wide> &
      EventSelection<Name, Prefix>,
  ): Subscription;
  /** As `subscribe`, for the events with one of `names`, or whose name begins with `prefix`. */
  subscribeAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    _Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    Wide extends [BusEvent<Events>] = [never],
  >(
    handler: NarrowHandler<Selected<Events, Name, Prefix>, Wide>,
    options: Filtered<SubscribeOptions<never>, Selected<Events, Name, Prefix>, Wide> & SomeEvents<Name, Prefix>,
  ): Subscription;
  /** As `subscribe`, for every event. */
  subscribeAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    _Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    _Wide extends [BusEvent<Events>] = [never],
  >(
    handler: (event: BusEvent<Events>) => unknown,
    options?: SubscribeOptions<BusEvent<Events>> & EventSelection<keyof Events>,
  ): Subscription;
  subscribeAll(handler: (event: never) => unknown, options?: object): Subscription {
    const owner = "EventBus.subscribeAll";
    const [selection, rest] = readSelection(owner, options, "once");
    return subscribe(owner, this.#dispatcher, selection, handler, rest);
  }

  /** As `listenAll`, with a filter that narrows the type of the events. */
  listenAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    Wide extends [BusEvent<Events>] = [never],
  >(
    handler: NarrowHandler<Narrow, Wide>,
    options: Guarded<ListenOptions<never>, Selected<Events, Name, Prefix>, Narrow, Wide> & EventSelection<Name, Prefix>,
  ): Subscription;
  /** As `listen`, for the events with one of `names`, or whose name begins with `prefix`. When full, it holds up only those. */
  listenAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    _Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    Wide extends [BusEvent<Events>] = [never],
  >(
    handler: NarrowHandler<Selected<Events, Name, Prefix>, Wide>,
    options: Filtered<ListenOptions<never>, Selected<Events, Name, Prefix>, Wide> & SomeEvents<Name, Prefix>,
  ): Subscription;
  /** As `listen`, for every event. When its buffer is full under `"wait"`, every event waits. */
  listenAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    _Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    _Wide extends [BusEvent<Events>] = [never],
  >(
    handler: (event: BusEvent<Events>) => unknown,
    options?: ListenOptions<BusEvent<Events>> & EventSelection<keyof Events>,
  ): Subscription;
  listenAll(handler: (event: never) => unknown, options?: object): Subscription {
    const owner = "EventBus.listenAll";
    const [selection, rest] = readSelection(owner, options, "buffer", "overflow", "concurrency");
    return listen(owner, this.#dispatcher, selection, handler, rest);
  }

  /** As `streamAll`, with a filter that narrows the type of the events. */
  streamAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    Wide extends [BusEvent<Events>] = [never],
  >(
    options: Guarded<StreamOptions<never>, Selected<Events, Name, Prefix>, Narrow, Wide> & EventSelection<Name, Prefix>,
  ): MessageStream<Narrow>;
  /** As `stream`, for the events with one of `names`, or whose name begins with `prefix`. When full, it holds up only those. */
  streamAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    _Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    Wide extends [BusEvent<Events>] = [never],
  >(
    options: Filtered<StreamOptions<never>, Selected<Events, Name, Prefix>, Wide> & SomeEvents<Name, Prefix>,
  ): MessageStream<Selected<Events, Name, Prefix>>;
  /** As `stream`, for every event. When its buffer is full under `"wait"`, every event waits. */
  streamAll<
    Name extends keyof Events = never,
    Prefix extends string = string,
    _Narrow extends Selected<Events, Name, Prefix> = Selected<Events, Name, Prefix>,
    _Wide extends [BusEvent<Events>] = [never],
  >(options?: StreamOptions<BusEvent<Events>> & EventSelection<keyof Events>): MessageStream<BusEvent<Events>>;
  streamAll(options?: object): MessageStream<unknown> {
    const owner = "EventBus.streamAll";
    const [selection, rest] = readSelection(owner, options, "buffer", "overflow");
    return stream(owner, this.#dispatcher, selection, rest);
  }

  /** One event as a topic, to hand to code that need not know the bus. It is a view: the bus keeps nothing for it. */
  topic<Name extends keyof Events>(name: Name): BusTopicView<Events[Name]> {
    checkName("EventBus.topic", name);
    const bus = this;
    return {
      publish: (payload) => bus.publish(name, payload),
      send: (payload, options) => bus.send(name, payload, options),
      publishAndWait: (payload, options) => bus.publishAndWait(name, payload, options),
      subscribe: (handler: (payload: Events[Name]) => unknown, options?: SubscribeOptions<Events[Name]>) =>
        bus.subscribe(name, handler, options),
      listen: (handler: (payload: Events[Name]) => unknown, options?: ListenOptions<Events[Name]>) =>
        bus.listen(name, handler, options),
      stream: (options?: StreamOptions<Events[Name]>) => bus.stream(name, options),
      next: (options?: ReceiveOptions<Events[Name]>) => bus.next(name, options),
      unsubscribeAll: () => bus.unsubscribeAll(name),
      get subscriberCount(): number {
        return bus.subscriberCount(name);
      },
      get closed(): boolean {
        return bus.closed;
      },
    };
  }

  /** The subscribers to `name` alone. With no name, all of the bus's, those to several events too, in O(names). */
  subscriberCount(name?: keyof Events): number {
    return name === undefined ? this.#router.subscriberCount : this.#router.channel(name).size;
  }

  /** The names that have a subscriber to them alone. */
  eventNames(): (keyof Events)[] {
    return this.#router.names() as (keyof Events)[];
  }

  /**
   * Unsubscribes those whom `subscriberCount(name)` counts, and leaves the bus open. Streams end, and a waiting `next`
   * rejects with `TopicClosedError`.
   */
  unsubscribeAll(name?: keyof Events): void {
    const from = name === undefined ? this.#router : this.#router.channel(checkName("EventBus.unsubscribeAll", name));
    for (const subscriber of from.subscribers()) subscriber.leave();
  }

  /**
   * Releases what a paused bus holds. Aborting `signal` closes the bus. Resolves once it is closed and every accepted
   * event is handled. A second call rejects with `TopicStartedError`.
   */
  start(signal?: AbortSignal): Promise<void> {
    return this.#dispatcher.start(signal);
  }

  /** Resolves when no event of any name is queued or being handled, follow-up events included. The bus stays open. */
  idle(options?: WaitOptions): Promise<void> {
    return this.#dispatcher.wait("idle", options);
  }

  /** Refuses new events of every name, and resolves when every accepted one is handled, as `Topic.close` does. */
  close(options?: WaitOptions): Promise<void> {
    return this.#dispatcher.wait("close", options);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  [INSPECT](...[, options, inspect]: InspectArguments): string {
    const state = { eventNames: this.eventNames(), subscriberCount: this.subscriberCount(), closed: this.closed };
    return `EventBus ${inspect(state, options)}`;
  }
}

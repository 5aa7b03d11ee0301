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
} from "../types.js";

/** Any one event of a bus. Checking `name` narrows `payload`. */
export type BusEvent<Events> = {
  [Name in keyof Events]-?: { readonly name: Name; readonly payload: Events[Name] };
}[keyof Events];

/** As for a topic. `replay` counts for each event name, and the limit while paused for all of them together. */
export type EventBusOptions<Events> = TopicOptions<BusEvent<Events>>;

/** One event of a bus, with the verbs of a topic. It starts and closes with the bus. */
export interface BusTopic<T> extends Publishable<T>, Subscribable<T> {}

/** What `bus.topic(name)` gives. Code that takes one need only ask for a `BusTopic`, which is less to mock. */
export interface BusTopicView<T> extends BusTopic<T> {
  /** As `subscribe`, with a filter that narrows the type of the messages. */
  subscribe<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<SubscribeOptions<T>, T, Narrow>,
  ): Subscription;
  subscribe<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: SubscribeOptions<T>,
  ): Subscription;
  /** As `listen`, with a filter that narrows the type of the messages. */
  listen<Narrow extends T, Wide extends [T] = [never]>(
    handler: NarrowHandler<Narrow, Wide>,
    options: Narrowing<ListenOptions<T>, T, Narrow>,
  ): Subscription;
  listen<_Narrow extends T, _Wide extends [T] = [never]>(
    handler: (message: T) => unknown,
    options?: ListenOptions<T>,
  ): Subscription;
  /** As `stream`, with a filter that narrows the type of the messages. */
  stream<Narrow extends T>(options: Narrowing<StreamOptions<T>, T, Narrow>): MessageStream<Narrow>;
  stream<_Narrow extends T>(options?: StreamOptions<T>): MessageStream<T>;
  /** As `next`, with a filter that narrows the type of the messages. */
  next<Narrow extends T>(options: Narrowing<ReceiveOptions<T>, T, Narrow>): Promise<Narrow>;
  next<_Narrow extends T>(options?: ReceiveOptions<T>): Promise<T>;
  /** As `send`, and then waits for the handlers and listeners of this message. */
  publishAndWait(message: T, options?: WaitOptions): Promise<void>;
  /** Unsubscribes the subscribers to this name. */
  unsubscribeAll(): void;
}

/** The events that `subscribeAll`, `listenAll` or `streamAll` takes. With neither option, it takes all. */
export interface EventSelection<Name = PropertyKey, Prefix extends string = string> {
  /** Only events with one of these names. */
  names?: readonly Name[] | undefined;
  /** Only events whose name begins with this text. */
  prefix?: Prefix | undefined;
}

/** A selection of which one option is sure to be given. */
export type SomeEvents<Name, Prefix extends string> =
  { names: readonly Name[]; prefix?: undefined } | { prefix: Prefix; names?: undefined };

/** Options whose filter takes the `Chosen` events. `Wide` is as for `NarrowHandler`. */
export type Filtered<Options, Chosen, Wide> = Omit<Options, "filter"> & {
  filter?: (Wide extends [infer Other] ? (event: Chosen | Other) => boolean : never) | undefined;
};

/** As `Filtered`, with a filter that is a type guard. */
export type Guarded<Options, Chosen, Narrow extends Chosen, Wide> = Omit<Options, "filter"> & {
  filter: Wide extends [infer Other] ? (event: Chosen | Other) => event is Narrow : never;
};

/** Those of `Name` that begin with `Prefix`. A family of names, such as `room:${number}`, is narrowed to that part. */
type StartingWith<Name, Prefix extends string> = string extends Prefix
  ? Name
  : Name extends string | number
    ? `${Name}` extends `${Prefix}${string}`
      ? Name
      : Record<never, never> extends Record<Name, unknown>
        ? Name extends string
          ? Name & `${Prefix}${string}`
          : Name
        : never
    : never;

/** Any one event that has one of the names `Name` and begins with `Prefix`. */
export type SelectedEvent<
  Events,
  Name extends keyof Events = keyof Events,
  Prefix extends string = string,
> = Name extends unknown
  ? [StartingWith<Name, Prefix>] extends [never]
    ? never
    : { readonly name: StartingWith<Name, Prefix>; readonly payload: Events[Name] }
  : never;

/**
 * As `SelectedEvent`, but `Name` and `Prefix` are inferred from the options alone, and never from a handler's type. `Name` is
 * `never` if no names are given. With no prefix either, this is `BusEvent` even where `Events` is a type parameter.
 */
export type Selected<Events, Name extends keyof Events, Prefix extends string> = [
  [Name] extends [never]
    ? string extends Prefix
      ? BusEvent<Events>
      : SelectedEvent<Events, keyof Events, Prefix>
    : SelectedEvent<Events, Name, Prefix>,
][Prefix extends unknown ? 0 : never];

/** The names of the events that need no payload. */
export type BareName<Events> = {
  [Name in keyof Events]-?: undefined extends Events[Name] ? Name : never;
}[keyof Events];

/**
 * A bus on which `Name` has no payload. Where `Events` is a type parameter, TypeScript cannot work out `BareName`, but
 * it can check the parameter's constraint against this.
 */
export interface WithVoidEvent<Name extends PropertyKey> {
  // biome-ignore lint/suspicious/noConfusingVoidType: this is how an event without a payload is declared
  readonly "~events"?: { [Key in Name]: void };
}

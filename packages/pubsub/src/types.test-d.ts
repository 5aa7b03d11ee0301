import { expectTypeOf, it } from "vitest";
import {
  type BusEvent,
  type BusTopic,
  EventBus,
  type Publishable,
  type Subscribable,
  type Subscription,
  Topic,
} from "./index.js";
import type { RedisTopic } from "./redis/index.js";

interface User {
  id: number;
}

interface Events {
  created: User;
  renamed: string;
  // biome-ignore lint/suspicious/noConfusingVoidType: this is how an event without a payload is declared
  tick: void;
}

const bus = new EventBus<Events>();

it("checks a topic's messages", async () => {
  const topic = new Topic<User>({ onError: (_, user) => expectTypeOf(user).toEqualTypeOf<User>() });
  topic.subscribe((user) => expectTypeOf(user).toEqualTypeOf<User>(), { filter: (user) => user.id > 0 });
  expectTypeOf(topic.next()).toEqualTypeOf<Promise<User>>();
  expectTypeOf(topic.stream()).toExtend<Subscription & AsyncIterableIterator<User>>();
  for await (const user of topic.stream()) expectTypeOf(user).toEqualTypeOf<User>();
  // @ts-expect-error: the wrong message
  topic.publish("user");
  // @ts-expect-error: no message
  topic.send();
  // @ts-expect-error: a handler of something else
  topic.listen((_: string) => {});
  // @ts-expect-error: no such policy
  topic.stream({ overflow: "drop" });
  // @ts-expect-error: an async filter
  topic.next({ filter: async () => true });
});

it("checks a bus's names and payloads", () => {
  bus.publish("created", { id: 1 });
  bus.listen("renamed", (name) => expectTypeOf(name).toEqualTypeOf<string>());
  expectTypeOf(bus.next("created")).toEqualTypeOf<Promise<User>>();
  expectTypeOf(bus.stream("renamed")).toExtend<AsyncIterable<string>>();
  expectTypeOf(bus.eventNames()).toEqualTypeOf<(keyof Events)[]>();
  // @ts-expect-error: no such event
  bus.publish("deleted", { id: 1 });
  // @ts-expect-error: no such event
  bus.subscribe("deleted", () => {});
  // @ts-expect-error: no such event
  bus.topic("deleted");
  // @ts-expect-error: another event's payload
  bus.publish("created", "name");
  // @ts-expect-error: another event's payload
  bus.send("renamed", { id: 1 });
  // @ts-expect-error: no payload
  bus.publish("created");
  // @ts-expect-error: no payload
  bus.send("created");
  // @ts-expect-error: a handler of another event
  bus.subscribe("created", (_: string) => {});
});

it("needs no argument for a void event", () => {
  bus.publish("tick");
  bus.send("tick");
  bus.send("tick", undefined, { signal: AbortSignal.abort() });
  bus.topic("tick").publish();
  new Topic<void>().send();
  // @ts-expect-error: it takes no payload
  bus.publish("tick", 1);
});

it("gives subscribers to every event a discriminated union", () => {
  const narrow = (event: BusEvent<Events>) => {
    expectTypeOf(event.name).toEqualTypeOf<keyof Events>();
    if (event.name === "created") expectTypeOf(event.payload).toEqualTypeOf<User>();
    if (event.name === "renamed") expectTypeOf(event.payload).toEqualTypeOf<string>();
    bus.publish(event.name, event.payload);
  };
  expectTypeOf(bus.subscribeAll).parameter(0).parameters.toEqualTypeOf<Parameters<typeof narrow>>();
  expectTypeOf(bus.listenAll).parameter(0).parameters.toEqualTypeOf<Parameters<typeof narrow>>();
  expectTypeOf(bus.streamAll()).toExtend<AsyncIterable<BusEvent<Events>>>();
  new EventBus<Events>({ onError: (_, event) => narrow(event) });
});

it("takes families of names, no event map at all, and generic wrappers", () => {
  const rooms = new EventBus<{ [room: `room:${number}`]: string }>();
  expectTypeOf(rooms.next("room:7")).toEqualTypeOf<Promise<string>>();
  // @ts-expect-error: not of the family
  rooms.publish("hall", "hello");
  new EventBus().publish("anything");
  const forward = <Name extends keyof Events>(name: Name, payload: Events[Name]) => bus.publish(name, payload);
  forward("renamed", "name");
});

it("lets a topic and one event of a bus stand in for each other", () => {
  expectTypeOf(bus.topic("created")).toExtend<Publishable<User> & Subscribable<User>>();
  expectTypeOf(new Topic<User>()).toExtend<Publishable<User> & Subscribable<User>>();
});

it("narrows by a filter that is a type guard", () => {
  const topic = new Topic<string | User>();
  const isUser = (message: string | User): message is User => typeof message !== "string";
  topic.subscribe((user) => expectTypeOf(user).toEqualTypeOf<User>(), { filter: isUser, once: true });
  topic.listen((user) => expectTypeOf(user).toEqualTypeOf<User>(), { filter: isUser, concurrency: 2 });
  expectTypeOf(topic.stream({ filter: isUser })).toExtend<AsyncIterable<User>>();
  expectTypeOf(topic.next({ filter: (message) => typeof message === "string" })).toEqualTypeOf<Promise<string>>();
  expectTypeOf(topic.next({ filter: (message) => message !== "" })).toEqualTypeOf<Promise<string | User>>();
  topic.subscribe((text) => expectTypeOf(text).toEqualTypeOf<string>(), {
    filter: (message: string | User) => typeof message === "string",
  });
  topic.subscribe((text: string) => text, { filter: (message): message is string => typeof message === "string" });
  // @ts-expect-error: no guard
  topic.subscribe((_: User) => {}, { filter: () => true });
  // @ts-expect-error: no such option
  topic.stream({ filter: isUser, once: true });

  const mixed = new EventBus<{ changed: string | User }>();
  mixed.listen("changed", (user) => expectTypeOf(user).toEqualTypeOf<User>(), { filter: isUser });
  expectTypeOf(mixed.next("changed", { filter: isUser })).toEqualTypeOf<Promise<User>>();
  expectTypeOf(mixed.topic("changed").stream({ filter: isUser })).toExtend<AsyncIterable<User>>();
  const isCreated = (event: BusEvent<Events>) => event.name === "created";
  bus.subscribeAll((event) => expectTypeOf(event.payload).toEqualTypeOf<User>(), { filter: isCreated });
  expectTypeOf(bus.streamAll({ filter: (event) => event.name === "renamed" })).toExtend<
    AsyncIterable<{ payload: string }>
  >();
});

it("narrows to the selected names or prefix", () => {
  const shop = new EventBus<{ "order.new": User; "order.paid": number; "user.new": string; 404: null }>();
  shop.subscribeAll((event) => expectTypeOf(event.name).toEqualTypeOf<"order.new" | "order.paid">(), {
    prefix: "order.",
  });
  shop.listenAll((event) => expectTypeOf(event.payload).toEqualTypeOf<number | null>(), {
    names: ["order.paid", 404],
    filter: (event) => event.payload !== 0,
    buffer: 1,
  });
  expectTypeOf(shop.streamAll({ prefix: "user" })).toExtend<AsyncIterable<{ name: "user.new"; payload: string }>>();
  shop.subscribeAll((event) => expectTypeOf(event.name).toEqualTypeOf<404>(), { prefix: "4" });
  shop.subscribeAll((event) => expectTypeOf(event.payload).toEqualTypeOf<User | number | string | null>(), {
    prefix: String(1),
  });
  // @ts-expect-error: no such event
  shop.streamAll({ names: ["order.lost"] });
  // @ts-expect-error: a handler of fewer events
  shop.subscribeAll((_: { name: "order.new" }) => {}, { prefix: "order." });

  const rooms = new EventBus<{ [room: `room:${number}`]: string }>();
  rooms.subscribeAll((event) => expectTypeOf(event.payload).toEqualTypeOf<string>(), { prefix: "room:1" });
  rooms.subscribeAll((event) => expectTypeOf(event.name).toEqualTypeOf<"room:1">(), { names: ["room:1"] });
  new EventBus().subscribeAll((event) => expectTypeOf(event.name).toExtend<`a.${string}`>(), { prefix: "a." });
});

it("lets generic code publish a void event", () => {
  // biome-ignore lint/suspicious/noConfusingVoidType: this is how an event without a payload is declared
  type Stops = { stopped: void };
  function stop<Own extends Stops & { count: number }, Other extends object>(
    constrained: EventBus<Own>,
    extended: EventBus<Other & Stops>,
  ) {
    constrained.publish("stopped");
    constrained.send("stopped", undefined, { signal: AbortSignal.abort() });
    constrained.publishAndWait("stopped");
    extended.publish("stopped");
    // @ts-expect-error: it needs a payload
    constrained.publish("count");
  }
  expectTypeOf(stop).toBeFunction();
  // @ts-expect-error: one of them needs a payload
  bus.publish("tick" as "tick" | "created");
  // @ts-expect-error: no payload
  bus.publishAndWait("created");
});

it("can be mocked and extended with one signature for each verb", () => {
  const topic = new Topic<number>();
  const mock: BusTopic<number> = {
    publish: () => {},
    send: async () => {},
    subscribe: (handler: (n: number) => unknown) => topic.subscribe(handler),
    listen: (handler, options) => topic.listen(handler, options),
    stream: () => topic.stream(),
    next: async () => 1,
    subscriberCount: 0,
    closed: false,
  };
  class Logged extends Topic<number> {
    override subscribe(handler: (n: number) => unknown): Subscription {
      return mock.subscribe(handler);
    }
  }
  expectTypeOf(new Logged()).toExtend<Topic<number>>();
});

type Verbs = "subscribe" | "listen" | "stream" | "next";

it("infers the parameters of a mock that is typed from a class", () => {
  const wrapTopic = <T>(topic: Topic<T>, first: T): Pick<Topic<T>, Verbs> => ({
    subscribe(handler, options) {
      handler(first);
      // @ts-expect-error: not a message
      handler(Symbol());
      return topic.subscribe(handler, options);
    },
    listen: (handler, options) => topic.listen(handler, options),
    stream: (options) => topic.stream(options),
    next: (options) => topic.next(options),
  });
  const remote: Pick<RedisTopic<number>, Verbs> = {
    ...wrapTopic(new Topic<number>(), 1),
    listen: (handler, options) => new Topic<number>().listen(handler, options),
  };
  expectTypeOf(remote.next()).toEqualTypeOf<Promise<number>>();

  const wrapped: Pick<EventBus<Events>, Verbs | "subscribeAll" | "listenAll" | "streamAll"> = {
    subscribe: (name, handler, options) => bus.subscribe(name, handler, options),
    listen: (name, handler, options) => bus.listen(name, (payload) => handler(payload), options),
    stream: (name, options) => bus.stream(name, options),
    next: (name, options) => bus.next(name, options),
    subscribeAll(handler, options) {
      handler({ name: "renamed", payload: "" });
      // @ts-expect-error: another event's payload
      handler({ name: "created", payload: "" });
      return bus.subscribeAll(handler, options);
    },
    listenAll: (handler, options) => bus.listenAll(handler, options),
    streamAll: (options) => bus.streamAll(options),
  };
  expectTypeOf(wrapped.next<"renamed">("renamed")).toEqualTypeOf<Promise<string>>();
});

it("lets generic code filter every event of a bus", () => {
  function watch<Own extends object>(own: EventBus<Own>, wanted: (event: BusEvent<Own>) => boolean) {
    own.subscribeAll((event) => wanted(event), { filter: (event) => wanted(event) });
    own.listenAll((event) => wanted(event), { filter: (event) => wanted(event), concurrency: 2 });
    return own.streamAll({ filter: (event) => wanted(event) });
  }
  expectTypeOf(watch(bus, () => true)).toExtend<AsyncIterable<BusEvent<Events>>>();
});

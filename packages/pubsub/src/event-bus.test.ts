import { inspect } from "node:util";
import { expect, it, vi } from "vitest";
import { EventBus, TopicClosedError, TopicFullError, TopicStartedError } from "./index.js";
import { collect, publishAll, range, record, settle, throwing, track } from "./testing/helpers.js";

const label = ({ name, payload }) => `${name}${payload}`;

function recordAll(bus, options) {
  const events = [];
  bus.subscribeAll((event) => events.push(label(event)), options);
  return events;
}

it("keeps names apart, whatever they are called", () => {
  const bus = new EventBus();
  const names = [1, "__proto__", "constructor", "error", "*", "", "a", Symbol("a")];
  const seen = names.map((name) => record(bus.topic(name)));
  for (const [i, name] of names.entries()) bus.publish(name, i);
  expect(seen).toEqual(names.map((_, i) => [i]));
  expect(bus.eventNames()).toEqual(names);
});

it("gives every event to subscribeAll, listenAll and streamAll, heard by name or not", async () => {
  const bus = new EventBus();
  const [handled, heard, read] = [recordAll(bus), [], collect(bus.streamAll({ filter: ({ name }) => name === "b" }))];
  bus.listenAll((event) => heard.push(label(event)));
  bus.subscribe("a", () => {});
  bus.publish("a", 1);
  bus.publish("b", 2);
  await bus.send("c", 3);
  await bus.close();
  expect(handled).toEqual(["a1", "b2", "c3"]);
  expect([heard, await read]).toEqual([handled, [{ name: "b", payload: 2 }]]);
});

it("keeps one order across names when a handler publishes", () => {
  const bus = new EventBus();
  const seen = [];
  bus.subscribe("a", () => bus.publish("b", 2));
  for (const name of "ab") bus.subscribe(name, (n) => seen.push(name + n));
  const all = recordAll(bus);
  bus.publish("a", 1);
  expect([...seen, ...all]).toEqual(["a1", "b2", "a1", "b2"]);
});

it.each([0, 1])("makes a subscribeAll added during delivery wait for the next event (%s before it)", (others) => {
  const bus = new EventBus();
  if (others) recordAll(bus);
  let all;
  bus.subscribe("a", () => {
    all ??= recordAll(bus);
  });
  publishAll(bus.topic("a"), [1, 2]);
  expect(all).toEqual(["a2"]);
});

it("does not let a full subscriber to one event hold up another", async () => {
  const bus = new EventBus();
  const [stream, all] = [bus.stream("a", { buffer: 1 }), recordAll(bus)];
  bus.publish("a", 1);
  const sent = bus.send("a", 2);
  expect(() => bus.publish("a", 3)).toThrow(TopicFullError);
  bus.publish("b", 4);
  await bus.send("b", 5);
  await stream.next();
  await sent;
  expect(all).toEqual(["a1", "b4", "b5", "a2"]);
});

it.each(["a", 404, Symbol("a")])("names the event %s that finds no room", (name) => {
  for (const bus of [new EventBus({ buffer: 1 }), new EventBus({ buffer: 1, paused: true })]) {
    bus.streamAll();
    bus.publish("first");
    const message = expect.stringContaining(`(event ${name === "a" ? '"a"' : String(name)})`);
    expect(() => bus.publish(name)).toThrow(
      expect.objectContaining({ name: "TopicFullError", eventName: name, message }),
    );
  }
});

it("lets a full listener send another event", async () => {
  const bus = new EventBus({ buffer: 1 });
  const seen = [];
  bus.listen("a", (n) => bus.send("b", n));
  bus.listen("b", (n) => settle().then(() => seen.push(n)));
  await Promise.all(range(5).map((n) => bus.send("a", n)));
  await bus.next("b", { filter: (n) => n === 4 });
  await bus.close();
  expect(seen).toEqual(range(5));
});

it("makes every event wait, in order of arrival, for a full subscriber to all", async () => {
  const bus = new EventBus();
  const [stream, named] = [bus.streamAll({ buffer: 1 }), record(bus.topic("b"))];
  bus.publish("a", 0);
  for (const name of "bc") expect(() => bus.publish(name, -1)).toThrow(TopicFullError);
  Promise.all([..."abac"].map((name, i) => bus.send(name, i + 1))).then(() => bus.close());
  expect((await collect(stream)).map(label)).toEqual(["a0", "a1", "b2", "a3", "c4"]);
  expect(named).toEqual([2]);
});

it("tells onError which event failed", async () => {
  const onError = vi.fn();
  const bus = new EventBus({ onError });
  bus.subscribe("a", throwing("named"));
  bus.listenAll(throwing("all"));
  bus.publish("a", 1);
  await bus.close();
  expect(onError.mock.calls).toEqual(["named", "all"].map((error) => [error, { name: "a", payload: 1 }]));
});

it("replays the last n of each name, and of all events", async () => {
  const bus = new EventBus({ replay: 2 });
  for (const [i, name] of [..."aaab"].entries()) bus.publish(name, i);
  expect(bus.eventNames()).toEqual([]);
  expect(record(bus.topic("a"))).toEqual([1, 2]);
  expect(recordAll(bus)).toEqual(["a2", "b3"]);
  expect(await bus.next("b", { replay: true })).toBe(3);
});

it("holds events of all names in order while paused, under one limit", async () => {
  const bus = new EventBus({ paused: true, buffer: 3 });
  for (const [i, name] of [..."aba"].entries()) bus.publish(name, i);
  expect(() => bus.publish("c", 3)).toThrow(TopicFullError);
  const [all, named] = [recordAll(bus), record(bus.topic("a"))];
  const running = bus.start(AbortSignal.abort());
  await expect(bus.start()).rejects.toThrow(TopicStartedError);
  await running;
  expect([...all, ...named]).toEqual(["a0", "b1", "a2", 0, 2]);
});

it("closes every name, known or not", async () => {
  const bus = new EventBus();
  const [waiting, stream] = [track(bus.next("a")), bus.stream("b", { buffer: 1 })];
  bus.publish("b", 1);
  const [sent, closing] = [track(bus.send("b", 2)), track(bus[Symbol.asyncDispose]())];
  for (const name of "bz") expect(() => bus.publish(name, 1)).toThrow(TopicClosedError);
  await settle();
  expect([waiting.value, sent.value]).toEqual([expect.any(TopicClosedError), expect.any(TopicClosedError)]);
  expect([closing.state, await collect(stream), await collect(bus.stream("z"))]).toEqual(["pending", [1], []]);
  await settle();
  expect([closing.state, bus.closed, bus.topic("z").closed, bus.subscriberCount()]).toEqual([
    "resolved",
    true,
    true,
    0,
  ]);
});

it("keeps a topic view working after its name has gone out of use", async () => {
  const bus = new EventBus();
  const topic = bus.topic("a");
  topic.subscribe(() => {}).unsubscribe();
  const heard = [];
  topic.listen((n) => heard.push(n));
  const waits = [topic.next(), collect(topic.stream()), bus.next("a")];
  recordAll(bus);
  expect([topic.subscriberCount, bus.subscriberCount("b"), bus.subscriberCount()]).toEqual([4, 0, 5]);
  topic.publish(1);
  await topic.send(2);
  await bus.close();
  expect([heard, ...(await Promise.all(waits))]).toEqual([[1, 2], 1, [1, 2], 1]);
});

it("keeps a subscriber that replaces the last one during delivery", () => {
  const bus = new EventBus({ paused: true });
  const seen = [];
  const again = () => bus.subscribe("a", (n) => seen.push(n) && again(), { once: true });
  again();
  publishAll(bus.topic("a"), [1, 2]);
  bus.start();
  publishAll(bus.topic("a"), [3, 4]);
  expect(seen).toEqual([1, 2, 3, 4]);
});

it("refuses a name that is no property key", async () => {
  const bus = new EventBus();
  for (const verb of ["publish", "subscribe", "listen", "stream", "topic"]) {
    expect(() => bus[verb](undefined)).toThrow(`EventBus.${verb}: name must be a string, a number or a symbol`);
  }
  for (const verb of ["send", "next"]) await expect(bus[verb]({})).rejects.toThrow(TypeError);
});

it("prints readably", () => {
  const bus = new EventBus();
  bus.stream("a");
  expect(inspect(bus)).toBe("EventBus { eventNames: [ 'a' ], subscriberCount: 1, closed: false }");
});

it("does not refuse a follow-up event because of senders that a full name has delayed", async () => {
  const errors = [];
  const bus = new EventBus({ onError: (error) => errors.push(error) });
  const slow = bus.stream("order", { buffer: 1 });
  const audit = [];
  bus.listenAll(({ payload }) => audit.push(payload), { buffer: 3 });
  bus.subscribe("order", (id) => id === 2 && bus.publish("note", "follow-up"));
  const sent = [1, 2, 3, 4, 5].map((id) => bus.send("order", id));
  for (const _ of sent) {
    await new Promise(setImmediate);
    await slow.next();
  }
  await bus.close();
  expect([errors, audit]).toEqual([[], [1, 2, "follow-up", 3, 4, 5]]);
});

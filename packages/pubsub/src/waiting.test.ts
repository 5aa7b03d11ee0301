import { getEventListeners } from "node:events";
import { Readable } from "node:stream";
import { deferred } from "@corbel/core-utils/internal";
import { describe, expect, it, vi } from "vitest";
import { EventBus, Topic, TopicClosedError } from "./index.js";
import { collect, publishAll, record, settle, throwing, track } from "./testing/helpers.js";

/** Checks that `promise` waits until `release` has been called. */
async function expectToWaitFor(promise, release) {
  const outcome = track(promise);
  await settle();
  expect(outcome.state).toBe("pending");
  release();
  await settle();
  expect(outcome.state).toBe("resolved");
}

async function loop(stream, work) {
  for await (const message of stream) await work(message);
}

const consumers = {
  "a listener": (topic, work) => topic.listen(work),
  "an async handler": (topic, work) => topic.subscribe(work),
  "the body of a loop": (topic, work) => loop(topic.stream(), work),
};

describe("idle", () => {
  it("resolves on a topic with nothing to do, open or closed, and closes nothing", async () => {
    const topic = new Topic();
    const waiting = [topic.next(), topic.stream().next()];
    topic.listen(() => {});
    await topic.idle();
    topic.publish(1);
    expect([await Promise.all(waiting), topic.closed]).toEqual([[1, { value: 1, done: false }], false]);
    await topic.close();
    await topic.idle();
  });

  it.each(Object.keys(consumers))("waits for %s, each time", async (kind) => {
    const topic = new Topic();
    consumers[kind](topic, (gate) => gate.promise);
    for (const gate of [deferred(), deferred()]) {
      topic.publish(gate);
      await expectToWaitFor(topic.idle(), gate.resolve);
    }
  });

  it.each(Object.keys(consumers))("waits for the follow-up events of %s, so that close refuses none", async (kind) => {
    const bus = new EventBus({ onError: throwing(new Error("refused")) });
    const steps = ["ordered", "charged", "packed", "mailed"];
    const done = [];
    for (const [i, step] of steps.entries()) {
      consumers[kind](bus.topic(step), async (id) => {
        await settle();
        done.push(`${step} ${id}`);
        if (i + 1 < steps.length) bus.publish(steps[i + 1], id);
      });
    }
    bus.publish("ordered", 1);
    await bus.idle();
    expect(done).toEqual(steps.map((step) => `${step} 1`));
    await bus.close();
  });

  it("waits for held messages, unread ones and waiting senders", async () => {
    const topic = new Topic({ paused: true });
    topic.publish(1);
    await expectToWaitFor(topic.idle(), () => topic.start());
    const stream = topic.stream({ buffer: 1 });
    topic.publish(2);
    topic.send(3);
    const idle = topic.idle();
    stream.next();
    await expectToWaitFor(idle, () => stream.next());
  });

  it("called during a delivery, waits for the handlers that come later", async () => {
    const topic = new Topic();
    const gate = deferred();
    let idle;
    topic.subscribe(() => {
      idle = topic.idle();
    });
    topic.subscribe(() => gate.promise);
    topic.publish(1);
    await expectToWaitFor(idle, gate.resolve);
  });

  it.each(["subscribe", "listen"])("does not wait for itself when returned from %s", async (verb) => {
    const topic = new Topic();
    topic[verb](() => topic.idle({ signal: new AbortController().signal }));
    topic.publish(1);
    const idle = track(topic.idle());
    await settle();
    expect(idle.state).toBe("resolved");
  });

  it("ends only the wait whose signal aborts, and leaves no listener on a signal", async () => {
    const topic = new Topic();
    const stream = topic.stream();
    const [impatient, patient] = [new AbortController(), new AbortController()];
    topic.publish(1);
    const waits = [impatient, patient].map(({ signal }) => topic.idle({ signal }));
    impatient.abort("enough");
    await expect(waits[0]).rejects.toBe("enough");
    await expectToWaitFor(waits[1], () => stream.next());
    expect(getEventListeners(patient.signal, "abort")).toEqual([]);
    await expect(topic.idle({ signal: impatient.signal })).rejects.toBe("enough");
    await expect(topic.idle(patient.signal)).rejects.toThrow("Topic.idle: options must be { signal }");
  });
});

describe("an adapter that has read everything", () => {
  const adapters = {
    "ReadableStream.from": (stream) => {
      const reader = ReadableStream.from(stream).getReader();
      return () => reader.read();
    },
    "Readable.from": (stream) => {
      const iterator = Readable.from(stream, { highWaterMark: 1 })[Symbol.asyncIterator]();
      return () => iterator.next();
    },
  };

  it.each(Object.keys(adapters))("holds up neither idle nor close: %s", async (kind) => {
    const topic = new Topic();
    const read = adapters[kind](topic.stream());
    publishAll(topic, [1, 2]);
    expect([(await read()).value, (await read()).value]).toEqual([1, 2]);
    const waits = track(topic.idle().then(() => topic.close()));
    await settle();
    expect([waits.state, (await read()).done]).toEqual(["resolved", true]);
  });
});

describe("publishAndWait", () => {
  it.each(["subscribe", "listen"])("waits for %s to finish this message, and for no other", async (verb) => {
    const topic = new Topic();
    const [own, later] = [deferred(), deferred()];
    topic[verb]((gate) => gate.promise);
    topic.stream();
    const handled = topic.publishAndWait(own);
    topic.publish(later);
    await expectToWaitFor(handled, own.resolve);
  });

  it("delivers before it returns, and resolves with no subscriber", async () => {
    const topic = new Topic();
    await topic.publishAndWait(0);
    const seen = record(topic);
    const handled = topic.publishAndWait(1);
    expect(seen).toEqual([1]);
    await handled;
  });

  it("waits for the slowest of a bus's subscribers, by name or selection, but not for follow-up events", async () => {
    const bus = new EventBus();
    const gate = deferred();
    bus.listen("order.paid", () => bus.publish("mail", 1));
    bus.listen("mail", () => deferred().promise);
    bus.listenAll(() => gate.promise, { prefix: "order." });
    await expectToWaitFor(bus.topic("order.paid").publishAndWait(1), gate.resolve);
  });

  it("waits for a paused topic to start, and then for the handlers", async () => {
    const topic = new Topic({ paused: true });
    const gate = deferred();
    topic.listen(() => gate.promise);
    const handled = topic.publishAndWait(1);
    await settle();
    topic.start();
    await expectToWaitFor(handled, gate.resolve);
  });

  it("may be awaited by a handler of another event", async () => {
    const bus = new EventBus();
    const log = [];
    bus.subscribe("a", async () => log.push(await bus.publishAndWait("b").then(() => "a")));
    bus.listen("b", () => settle().then(() => log.push("b")));
    await bus.publishAndWait("a");
    expect(log).toEqual(["b", "a"]);
  });

  it("resolves when handlers fail, after onError has been told", async () => {
    const onError = vi.fn();
    const topic = new Topic({ onError });
    for (const verb of ["subscribe", "listen"]) {
      topic[verb](throwing("bad"));
      topic[verb](() => settle().then(throwing("bad")));
    }
    await topic.publishAndWait(1);
    expect(onError).toHaveBeenCalledTimes(4);
  });

  it.each([
    ["drop-oldest", ["resolved", "pending"]],
    ["drop-newest", ["pending", "resolved"]],
  ])("resolves for a message that is dropped, by %s or by unsubscribing", async (overflow, states) => {
    const topic = new Topic();
    const listener = topic.listen(() => deferred().promise, { buffer: 1, overflow });
    topic.publish("never finished");
    await settle();
    const waits = [1, 2].map((n) => track(topic.publishAndWait(n)));
    await settle();
    expect(waits.map((wait) => wait.state)).toEqual(states);
    listener.unsubscribe();
    await settle();
    expect(waits.map((wait) => wait.state)).toEqual(["resolved", "resolved"]);
  });

  it("withdraws a message that is aborted before it is accepted, but not after", async () => {
    const topic = new Topic({ buffer: 1 });
    const controller = new AbortController();
    const handled = [];
    topic.listen((n) => settle().then(() => handled.push(n)));
    const waits = [1, 2].map((n) => topic.publishAndWait(n, { signal: controller.signal }));
    controller.abort("stop");
    expect((await Promise.allSettled(waits)).map((outcome) => outcome.reason)).toEqual(["stop", "stop"]);
    await topic.idle();
    expect(handled).toEqual([1]);
  });

  it("finishes during close, and is refused after it", async () => {
    const topic = new Topic();
    const gate = deferred();
    topic.listen(() => gate.promise);
    const handled = topic.publishAndWait(1);
    topic.close();
    await expectToWaitFor(handled, gate.resolve);
    await expect(topic.publishAndWait(2)).rejects.toThrow("Topic.publishAndWait: the Topic is closed");
    await expect(new EventBus().publishAndWait({})).rejects.toThrow("EventBus.publishAndWait: name must be");
  });
});

describe("unsubscribeAll", () => {
  it("ends every kind of subscription, lets senders in, and leaves the topic open", async () => {
    const topic = new Topic({ buffer: 1 });
    const handler = vi.fn();
    const subscriptions = [topic.listen(handler), topic.stream()];
    topic.publish(1);
    subscriptions.push(topic.subscribe(handler));
    const [waiting, reading, sent] = [topic.next(), collect(topic.stream()), topic.send(2)];
    topic.unsubscribeAll();
    await expect(waiting).rejects.toThrow(new TopicClosedError("Topic.next: the subscription is closed"));
    await Promise.all([sent, topic.idle()]);
    expect(subscriptions.map(({ closed, dropped }) => [closed, dropped])).toEqual([1, 1, 0].map((n) => [true, n]));
    expect([await reading, handler.mock.calls, topic.subscriberCount]).toEqual([[], [], 0]);
    const seen = record(topic);
    topic.publish(3);
    expect(seen).toEqual([3]);
  });

  it("called by a handler, stops that delivery", () => {
    const topic = new Topic();
    topic.subscribe(() => topic.unsubscribeAll());
    const seen = record(topic);
    topic.publish(1);
    expect(seen).toEqual([]);
  });

  it("on a bus takes the subscribers to one name, or everyone", () => {
    const bus = new EventBus();
    const subscriptions = [
      bus.stream("a"),
      bus.stream(0),
      bus.stream("b"),
      bus.streamAll({ names: ["a"] }),
      bus.streamAll(),
    ];
    const open = () => subscriptions.filter(({ closed }) => !closed).length;
    bus.unsubscribeAll("unknown");
    bus.topic("a").unsubscribeAll();
    bus.unsubscribeAll(0);
    expect([open(), bus.eventNames()]).toEqual([3, ["b"]]);
    expect(() => bus.unsubscribeAll(null)).toThrow("EventBus.unsubscribeAll: name must be");
    bus.unsubscribeAll();
    expect([open(), bus.subscriberCount()]).toEqual([0, 0]);
  });
});

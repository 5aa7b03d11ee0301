import { deferred } from "@corbel/core-utils/internal";
import { describe, expect, it, vi } from "vitest";
import { Topic, TopicClosedError, TopicFullError, TopicStartedError } from "./index.js";
import { collect, publishAll, range, record, settle, track } from "./testing/helpers.js";

describe("start", () => {
  it("releases what a paused topic holds, to those subscribed by then", () => {
    const topic = new Topic({ paused: true, replay: 5 });
    const early = record(topic);
    publishAll(topic, [1, 2]);
    const late = record(topic);
    expect([...early, ...late]).toEqual([]);
    topic.start();
    topic.publish(3);
    expect([...early, ...late]).toEqual([1, 2, 3, 1, 2, 3]);
  });

  it("holds no more than `buffer`: publish throws and send waits", async () => {
    const topic = new Topic({ paused: true, buffer: 2 });
    const seen = record(topic);
    topic.publish(1);
    await topic.send(2);
    expect(() => topic.publish(-1)).toThrow(TopicFullError);
    expect(() => topic.publish(-1)).toThrow("paused and holds its limit of 2 messages");
    const sent = track(topic.send(3));
    await settle();
    expect(sent.state).toBe("pending");
    topic.start();
    await settle();
    expect([sent.state, seen]).toEqual(["resolved", [1, 2, 3]]);
  });

  it("feeds held messages to a smaller buffer as it is read", async () => {
    const topic = new Topic({ paused: true });
    const stream = topic.stream({ buffer: 2 });
    publishAll(topic, range(10));
    topic.start();
    expect(stream.pending).toBe(2);
    topic.close();
    expect(await collect(stream)).toEqual(range(10));
  });

  it("fails a second time, without disturbing the first", async () => {
    const topic = new Topic();
    const running = track(topic.start());
    await expect(topic.start(AbortSignal.abort())).rejects.toThrow(TopicStartedError);
    expect([running.state, topic.closed]).toEqual(["pending", false]);
    await topic.close();
    await settle();
    expect(running.state).toBe("resolved");
    await expect(topic.start()).rejects.toThrow(TopicStartedError);
  });

  it.each([true, false])("closes and drains when its signal aborts (beforehand: %s)", async (beforehand) => {
    const topic = new Topic({ paused: true });
    const controller = new AbortController();
    const handled = [];
    topic.listen((n) => settle().then(() => handled.push(n)));
    publishAll(topic, [1, 2, 3]);
    if (beforehand) controller.abort();
    const running = topic.start(controller.signal);
    controller.abort();
    expect(() => topic.publish(4)).toThrow(TopicClosedError);
    await running;
    expect(handled).toEqual([1, 2, 3]);
  });
});

describe("close", () => {
  it("refuses new messages and ends every subscription", async () => {
    const topic = new Topic();
    const subscriptions = [topic.subscribe(() => {}), topic.listen(() => {}), topic.stream()];
    const [waiting, reading] = [topic.next(), collect(topic.stream())];
    const closing = topic[Symbol.asyncDispose]();
    expect(topic.closed).toBe(true);
    expect(() => topic.publish(1)).toThrow(new TopicClosedError("Topic.publish: the Topic is closed"));
    for (const refused of [waiting, topic.send(1), topic.next()])
      await expect(refused).rejects.toThrow(TopicClosedError);
    await Promise.all([closing, topic.close(), topic.start()]);
    expect([await reading, await collect(topic.stream()), topic.subscriberCount]).toEqual([[], [], 0]);
    expect([...subscriptions, topic.listen(() => {})].every((subscription) => subscription.closed)).toBe(true);
  });

  it("delivers what a topic that never started holds", async () => {
    const topic = new Topic({ paused: true });
    const seen = record(topic);
    publishAll(topic, [1, 2]);
    await topic.close();
    expect(seen).toEqual([1, 2]);
  });

  it("rejects the senders that still have no room", async () => {
    const topic = new Topic();
    const stream = topic.stream({ buffer: 1 });
    const sends = range(3).map((n) => track(topic.send(n)));
    stream.next();
    topic.close();
    await settle();
    expect(sends.map((send) => send.value)).toEqual([undefined, undefined, expect.any(TopicClosedError)]);
    expect(await collect(stream)).toEqual([1]);
  });

  it.each([
    ["a listener", (topic, work) => topic.listen(work)],
    ["an async handler", (topic, work) => topic.subscribe(work)],
    [
      "a listener that has unsubscribed",
      (topic, work) => {
        const listener = topic.listen(() => listener.unsubscribe() ?? work());
      },
    ],
    [
      "the body of a loop",
      async (topic, work) => {
        for await (const _ of topic.stream()) await work();
      },
    ],
  ])("waits for %s", async (_, join) => {
    const topic = new Topic();
    const gate = deferred();
    join(topic, () => gate.promise);
    topic.publish(1);
    const closing = track(topic.close());
    await settle();
    expect(closing.state).toBe("pending");
    gate.resolve();
    await settle();
    expect(closing.state).toBe("resolved");
  });

  it.each(["next", "unsubscribe"])("waits for a stream that nobody reads, until %s", async (method) => {
    const topic = new Topic();
    const stream = topic.stream();
    topic.publish(1);
    const closing = track(topic.close());
    await settle();
    expect(closing.state).toBe("pending");
    stream[method]();
    await settle();
    expect([closing.state, stream.dropped]).toEqual(["resolved", method === "next" ? 0 : 1]);
  });

  it("stops waiting when its signal aborts, and discards nothing", async () => {
    const topic = new Topic();
    const stream = topic.stream();
    const controller = new AbortController();
    topic.publish(1);
    const closing = topic.close({ signal: controller.signal });
    controller.abort("enough");
    await expect(closing).rejects.toBe("enough");
    expect([topic.closed, await collect(stream)]).toEqual([true, [1]]);
    await expect(topic.close({ signal: controller.signal })).resolves.toBeUndefined();
  });

  it("called by a handler, finishes that delivery and those queued", async () => {
    const topic = new Topic();
    topic.subscribe((n) => {
      if (n !== 1) return;
      topic.publish(2);
      topic.send(3);
      topic.close();
    });
    const seen = record(topic);
    topic.publish(1);
    await topic.close();
    expect(seen).toEqual([1, 2, 3]);
  });

  it.each(["subscribe", "listen"])("does not wait for itself when returned from %s", async (verb) => {
    const topic = new Topic();
    const running = track(topic.start());
    topic[verb](() => topic.close());
    topic.publish(1);
    await settle();
    expect(running.state).toBe("resolved");
  });

  it("stays finished, whatever a later subscriber does with its replay", async () => {
    const topic = new Topic({ replay: 1 });
    topic.publish(1);
    const closing = topic.close();
    const unread = topic.stream();
    const waits = track(Promise.all([closing, topic.close(), topic.idle(), topic.start()]));
    await settle();
    expect([waits.state, await collect(unread)]).toEqual(["resolved", [1]]);
  });

  it("needs no timer", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "setImmediate", "queueMicrotask"] });
    const topic = new Topic({ buffer: 1 });
    const heard = [];
    topic.listen(async (n) => heard.push(n));
    await Promise.all(range(3).map((n) => topic.send(n)))
      .then(() => topic.close())
      .finally(() => vi.useRealTimers());
    expect(heard).toEqual(range(3));
  });
});

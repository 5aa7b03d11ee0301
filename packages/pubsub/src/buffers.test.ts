import { deferred } from "@corbel/core-utils/internal";
import { describe, expect, it, vi } from "vitest";
import { Topic, TopicFullError } from "./index.js";
import { collect, publishAll, range, record, settle, track } from "./testing/helpers.js";

const DONE = { value: undefined, done: true };

describe("stream", () => {
  it("gets two messages published in one tick, whether or not it is being read", async () => {
    const topic = new Topic();
    const [early, late] = [collect(topic.stream()), topic.stream()];
    const messages = [undefined, null, 0, NaN];
    publishAll(topic, messages);
    topic.close();
    expect([await early, await collect(late)]).toEqual([messages, messages]);
  });

  it("keeps its order as its buffer grows, empties and grows again", async () => {
    const topic = new Topic();
    const stream = topic.stream();
    const [published, read] = [[], []];
    for (const size of [1, 127, 128, 129, 256, 1, 700]) {
      for (const left of [size >> 1, 0]) {
        for (const _ of range(size)) topic.publish(published.push(published.length) - 1);
        while (stream.pending > left) read.push((await stream.next()).value);
      }
    }
    expect(read).toEqual(published);
  });

  it("passes a promise on without awaiting it", async () => {
    const topic = new Topic();
    const stream = topic.stream();
    const { promise } = deferred();
    topic.publish(promise);
    expect((await stream.next()).value).toBe(promise);
  });

  it("unsubscribes when the loop is left, by break or by a throw", async () => {
    const topic = new Topic();
    const [broken, thrown] = [topic.stream(), topic.stream()];
    publishAll(topic, [1, 2, 3]);
    for await (const _ of broken) break;
    await expect(async () => {
      for await (const n of thrown) throw n;
    }).rejects.toBe(1);
    expect([topic.subscriberCount, broken.pending, broken.dropped, await broken.next()]).toEqual([0, 0, 2, DONE]);
  });

  it.each(["unsubscribe", "return", Symbol.dispose, Symbol.asyncDispose])(
    "answers overlapping reads in order, and ends the rest on %s",
    async (method) => {
      const topic = new Topic();
      const stream = topic.stream({ buffer: 1 });
      const reads = range(4).map(() => stream.next());
      publishAll(topic, [1, 2]);
      stream[method]();
      expect(await Promise.all(reads)).toEqual([{ value: 1, done: false }, { value: 2, done: false }, DONE, DONE]);
    },
  );

  it("rejects one read after an abort, and counts what was unread as dropped", async () => {
    const topic = new Topic();
    const controller = new AbortController();
    const stream = topic.stream({ signal: controller.signal });
    publishAll(topic, [1, 2]);
    controller.abort("stop");
    await expect(stream.next()).rejects.toBe("stop");
    expect([await stream.next(), stream.dropped]).toEqual([DONE, 2]);
  });
});

describe("listen", () => {
  it.each([1, 3, Infinity])("starts calls in order, %s at a time, off the publisher's stack", async (concurrency) => {
    const topic = new Topic();
    const gates = range(6).map(() => deferred());
    const started = [];
    const listener = topic.listen((n) => started.push(n) && gates[n].promise, { concurrency });
    publishAll(topic, range(6));
    expect([started, listener.pending]).toEqual([[], 6]);
    for (const finished of range(6)) {
      await settle();
      expect(started).toEqual(range(Math.min(6, finished + concurrency)));
      expect(listener.pending).toBe(6 - started.length);
      gates[started.length === 6 ? finished : started.at(-1)].resolve();
    }
  });

  it("is not called after unsubscribing", async () => {
    const topic = new Topic();
    const handler = vi.fn(() => listener.unsubscribe());
    const listener = topic.listen(handler, { concurrency: 2 });
    publishAll(topic, [1, 2, 3]);
    await topic.close();
    expect([handler.mock.calls, listener.dropped]).toEqual([[[1]], 2]);
  });
});

describe("overflow", () => {
  it.each([
    ["drop-oldest", [1, 2, 3, 4, 5]],
    ["drop-newest", [0, 1, 2, 3, 4]],
  ])("a buffer of 5 given 6 drops exactly 1 under %s", async (overflow, kept) => {
    const topic = new Topic();
    const heard = [];
    const listener = topic.listen((n) => heard.push(n), { buffer: 5, overflow });
    const stream = topic.stream({ buffer: 5, overflow });
    publishAll(topic, range(6));
    expect([listener.pending, listener.dropped, stream.pending, stream.dropped]).toEqual([5, 1, 5, 1]);
    topic.close();
    expect([await collect(stream), heard]).toEqual([kept, kept]);
  });

  it.each([
    [{}, 65_536],
    [{ buffer: 5 }, 5],
  ])("publish throws at a full buffer, having delivered to nobody, with %o", (options, size) => {
    const topic = new Topic(options);
    const [seen, roomy, full] = [record(topic), topic.stream({ buffer: Infinity }), topic.stream()];
    publishAll(topic, range(size));
    expect(() => topic.publish(-1)).toThrow(TopicFullError);
    expect([seen.length, roomy.pending, full.pending, full.dropped]).toEqual([size, size, size, 0]);
  });

  it("counts queued messages when a handler publishes", async () => {
    const onError = vi.fn();
    const topic = new Topic({ onError });
    topic.subscribe(() => publishAll(topic, [2, 3, 4]), { once: true });
    const stream = topic.stream({ buffer: 3 });
    topic.publish(1);
    topic.close();
    expect(onError.mock.calls).toEqual([[expect.any(TopicFullError), 1]]);
    expect(await collect(stream)).toEqual([1, 2, 3]);
  });

  it("holds a handler's message for a full filtered subscriber, rather than overfill it", async () => {
    const topic = new Topic();
    topic.subscribe(() => publishAll(topic, [2, 3]), { once: true });
    const stream = topic.stream({ buffer: 1, filter: (n) => n !== 2 });
    const seen = record(topic);
    topic.publish(1);
    expect([seen, stream.pending]).toEqual([[1, 2], 1]);
    topic.close();
    expect([await collect(stream), seen.at(-1)]).toEqual([[1, 3], 3]);
  });

  it("is not held up by a full subscriber that does not want the message, and asks its filter once", async () => {
    const topic = new Topic();
    const filter = vi.fn((n) => n % 2 === 1);
    const stream = topic.stream({ buffer: 1, filter });
    publishAll(topic, [1, 2]);
    const sent = topic.send(3);
    await stream.next();
    await sent;
    expect(filter.mock.calls.flat()).toEqual([1, 2, 3]);
  });
});

describe("send", () => {
  function fullTopic(options) {
    const topic = new Topic();
    const stream = topic.stream({ buffer: 1, ...options });
    topic.publish(0);
    return { topic, stream, seen: record(topic) };
  }

  it("delivers at once when there is room", async () => {
    const topic = new Topic();
    const seen = record(topic);
    const sent = topic.send(1);
    expect(seen).toEqual([1]);
    await sent;
  });

  it("lets in one sender for each free place, in order of arrival", async () => {
    const { topic, stream, seen } = fullTopic();
    const sends = [1, 2, 3].map((n) => track(topic.send(n)));
    for (const n of range(3)) {
      await settle();
      expect(sends.map((send) => send.state === "resolved")).toEqual(range(3).map((i) => i < n));
      expect([seen.length, stream.pending, (await stream.next()).value]).toEqual([n, 1, n]);
    }
  });

  it("is not overtaken by a publish in the moment that room is made", () => {
    const { topic, stream, seen } = fullTopic();
    topic.send(1);
    stream.next();
    expect(() => topic.publish(2)).toThrow(TopicFullError);
    stream.unsubscribe();
    topic.publish(3);
    expect(seen).toEqual([1, 3]);
  });

  it("goes on when the full subscriber leaves", async () => {
    const { topic, stream, seen } = fullTopic();
    const sends = [topic.send(1), topic.send(2)];
    stream.unsubscribe();
    await Promise.all(sends);
    expect(seen).toEqual([1, 2]);
  });

  it("withdraws only the aborted sender's message, wherever it is in the line", async () => {
    for (const aborted of [1, 2, 3]) {
      const { topic, stream, seen } = fullTopic();
      const controller = new AbortController();
      const sends = [1, 2, 3].map((n) => topic.send(n, n === aborted ? { signal: controller.signal } : {}));
      controller.abort("stop");
      collect(stream);
      expect((await Promise.allSettled(sends))[aborted - 1].reason).toBe("stop");
      expect(seen).toEqual([1, 2, 3].filter((n) => n !== aborted));
    }
  });

  it("frees the senders that waited only behind an aborted one", async () => {
    const { topic, seen } = fullTopic({ filter: (n) => n < 2 });
    const controller = new AbortController();
    const sends = [topic.send(1, { signal: controller.signal }), topic.send(2)];
    controller.abort();
    await Promise.allSettled(sends);
    expect(seen).toEqual([2]);
  });

  it("rejects when one signal ends both it and the full subscriber, or has already aborted", async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const { topic, seen } = fullTopic({ signal });
    const sent = topic.send(1, { signal });
    controller.abort("stop");
    await expect(sent).rejects.toBe("stop");
    await expect(topic.send(2, { signal })).rejects.toBe("stop");
    expect(seen).toEqual([]);
  });

  it("is not delivered if a filter aborts it on its turn", async () => {
    const controller = new AbortController();
    const filter = (n) => {
      if (n === 2) controller.abort("stop");
      return n < 2;
    };
    const { topic, stream, seen } = fullTopic({ filter });
    const sends = [topic.send(1), topic.send(2, { signal: controller.signal }), topic.send(3)];
    stream.next();
    expect((await Promise.allSettled(sends)).map((outcome) => outcome.reason)).toEqual([undefined, "stop", undefined]);
    expect(seen).toEqual([1, 3]);
  });

  it("keeps 100,000 waiting senders in order", async () => {
    const { topic, stream } = fullTopic();
    Promise.all(range(100_000).map((n) => topic.send(n + 1))).then(() => topic.close());
    const read = await collect(stream);
    expect([read.length, read.every((n, i) => n === i)]).toEqual([100_001, true]);
  });
});

import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { TopicClosedError } from "@corbel/pubsub";
import { RedisCommandError, RedisDecodeError, RedisTopic, RedisUnavailableError } from "@corbel/pubsub/redis";
import { describe, expect, onTestFinished, vi } from "vitest";
import { reactive } from "vue";
import { clientFor, clients, connectionCount, eventually, test } from "../../../../test/support/redis.js";
import { connect, upTo } from "./testing/connect.js";

const bytesCodec = { name: "bytes", encode: (bytes) => bytes, decode: (bytes) => [...bytes] };
const modes = [{ durable: false }, { durable: true }];

describe.each(clients)("with $name", (kind) => {
  describe.each(modes)("durable: $durable", (mode) => {
    test("every process gets every message, in one order", async (server) => {
      const a = await connect(kind, server, mode);
      const b = await connect(clients.at(clients.indexOf(kind) - 1), server, mode);
      await Promise.all(upTo(600).map((n) => (n % 2 ? a : b).topic.publish(n)));
      await eventually(() => expect([a.received.length, b.received.length]).toEqual([600, 600]));
      expect(a.received).toEqual(b.received);
      expect(a.received.filter((n) => n % 2)).toEqual(upTo(300).map((n) => 2 * n + 1));
      expect([a.gaps, a.errors]).toEqual([[], []]);
    });

    test("close delivers what it published, and leaves only the user's client", async (server) => {
      const { topic, redis, received, errors } = await connect(kind, server, { ...mode, codec: bytesCodec });
      const published = [topic.publish(Uint8Array.of(0, 255, 10, 128)), topic.publish(new Uint8Array())];
      await topic.close();
      await Promise.all(published);
      expect(received).toEqual([[0, 255, 10, 128], []]);
      await expect(topic.publish(Uint8Array.of(1))).rejects.toThrow(TopicClosedError);
      await eventually(async () => expect(await connectionCount(server)).toBe(1));
      expect([await redis.ping(), errors]).toEqual(["PONG", []]);
    });
  });

  test("names, databases and key prefixes keep topics apart", async (server) => {
    const selected = await clientFor(kind, server, { db: 1 });
    await selected.select(2);
    const variants = [{}, { name: "news}" }, { name: "news%7D" }, { client: { db: 1 } }, { redis: selected }];
    if (kind.name !== "redis 5") variants.push({ client: { keyPrefix: "app:" } });
    const all = await Promise.all(
      modes.flatMap((mode) => variants.map((variant) => connect(kind, server, { ...mode, ...variant }))),
    );
    await Promise.all(all.map(({ topic }, i) => topic.publish(i)));
    await Promise.all(all.map(({ topic }) => topic.close()));
    expect(all.map(({ received }) => received)).toEqual(all.map((_, i) => [i]));
    expect(await server.call("INFO", "keyspace")).toContain("db2:keys=1");
  });

  test("the client's own settings for replies and protocol make no difference", async (server) => {
    const unusual = {
      "redis 6": { RESP: 2, commandOptions: { typeMapping: { 58: String } }, commandsQueueMaxLength: 8 },
      "redis 5": { RESP: 3, clientSideCache: { maxEntries: 10 }, pingInterval: 5 },
      "ioredis 6": { replyMapping: "resp3", stringNumbers: true },
      "ioredis 5": { enableAutoPipelining: true, enableOfflineQueue: false, stringNumbers: true },
    };
    for (const mode of modes) {
      const { topic, received, errors } = await connect(kind, server, { ...mode, client: unusual[kind.name] });
      await Promise.all(upTo(20).map((n) => topic.publish(n)));
      await topic.close();
      expect([received, errors]).toEqual([upTo(20), []]);
    }
  });

  test("connect rejects when Redis is frozen or down, and leaves nothing open", async (server) => {
    const redis = await clientFor(kind, server);
    kind.close(redis);
    server.freeze();
    await expect(RedisTopic.connect({ redis, name: "news", timeout: 50 })).rejects.toThrow(/within 1000 ms/);
    server.thaw();
    await eventually(async () => expect(await connectionCount(server)).toBe(0));
    await server.kill();
    const refusal = await RedisTopic.connect({ redis, name: "news" }).catch((error) => error);
    expect(refusal).toBeInstanceOf(RedisUnavailableError);
    expect(refusal.message).toMatch(/^RedisTopic: Redis is unavailable: .*ECONNREFUSED/);
  });

  test("it logs in as the client does, and says when a permission is missing", async (server) => {
    await server.call("ACL", "SETUSER", "app", "on", ">secret", "+@all", "~*", "&corbel:topic:1:{news}:*");
    const login = { username: "app", password: "secret" };
    const { topic, redis } = await connect(kind, server, { client: login });
    await topic.publish(1);
    await expect(RedisTopic.connect({ redis, name: "other" })).rejects.toThrow(RedisCommandError);
    await eventually(async () => expect(await connectionCount(server)).toBe(3));
  });
});

const [kind] = clients;

describe.each(modes)("durable: $durable", (mode) => {
  test("listen, stream and next work as on a Topic", async (server) => {
    const { topic } = await connect(kind, server, mode);
    const handled = [];
    topic.listen(async (n) => handled.push(n), { filter: (n) => n > 0 });
    const stream = topic.stream({ buffer: 1, overflow: "drop-oldest" });
    const next = topic.next({ filter: (n) => n === 2 });
    for (const n of upTo(3)) await topic.publish(n);
    expect(await next).toBe(2);
    expect([(await stream.next()).value, stream.dropped]).toEqual([2, 2]);
    expect(inspect(topic)).toBe("RedisTopic { subscriberCount: 3, connected: true, closed: false }");
    await topic[Symbol.asyncDispose]();
    expect([handled, (await stream.next()).done, topic.closed, topic.connected]).toEqual([[1, 2], true, true, false]);
  });

  test("a message that cannot be decoded, or a failing handler, stops nothing", async (server) => {
    const reports = [];
    const { topic, received, gaps } = await connect(kind, server, {
      ...mode,
      onError: (...args) => reports.push(args),
    });
    const failure = new Error("handler");
    topic.subscribe(() => Promise.reject(failure));
    await (await connect(kind, server, { ...mode, codec: bytesCodec })).topic.publish(Buffer.from("1"));
    if (mode.durable) await server.call("XADD", "corbel:topic:1:{news}:stream", "*", "stray", "entry");
    else await server.call("PUBLISH", "corbel:topic:1:{news}:db0", '1 "json"\n{broken');
    await topic.publish("after");
    await topic.close();
    expect([received, gaps]).toEqual([["after"], []]);
    expect(reports).toEqual([[expect.any(RedisDecodeError)], [expect.any(RedisDecodeError)], [failure, "after"]]);
  });

  test("idle waits for messages that are on their way, and for those that they lead to", async (server) => {
    const { topic, received } = await connect(kind, server, mode);
    topic.listen(async (n) => {
      await setImmediate();
      if (n < 5) void topic.publish(n + 1);
    });
    topic.subscribe(() => topic.idle());
    void topic.publish(0);
    await topic.idle();
    expect([received, topic.closed]).toEqual([upTo(6), false]);

    const stream = topic.stream();
    await topic.publish(5);
    await expect(topic.idle({ signal: AbortSignal.timeout(20) })).rejects.toThrow(/timeout/);
    topic.unsubscribeAll();
    await topic.idle();
    expect([topic.subscriberCount, (await stream.next()).done]).toEqual([0, true]);
  });

  test("it works from inside Vue's reactive state", async (server) => {
    const { topic, received } = await connect(kind, server, mode);
    const state = reactive({ topic });
    await state.topic.publish(1);
    await state.topic.close();
    expect([state.topic === topic, received]).toEqual([true, [1]]);
  });

  test("a handler may close the topic", async (server) => {
    const { topic } = await connect(kind, server, mode);
    topic.subscribe(() => topic.close());
    topic.listen(() => topic.close({ signal: new AbortController().signal }));
    await topic.publish("last");
    await eventually(() => expect(topic.closed).toBe(true));
    await expect(topic.close()).resolves.toBeUndefined();
  });
});

test("with no onError or onGap, faults are warnings, each kind once", async (server) => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const { topic } = await connect(kind, server, { onError: undefined, onGap: undefined });
  for (const junk of ["a", "b"]) await server.call("PUBLISH", "corbel:topic:1:{news}:db0", junk);
  const stream = topic.stream({ buffer: 1 });
  await Promise.all(upTo(2).map((n) => topic.publish(n)));
  const codes = () => warn.mock.calls.map(([error]) => error.code);
  await eventually(() => expect(codes()).toEqual(["CORBEL_REDIS_DECODE", "CORBEL_REDIS_GAP"]));
  stream.unsubscribe();
  await topic.close();
});

test("what cannot be carried is refused, and nothing is published", async (server) => {
  const { topic, received } = await connect(kind, server);
  await expect(topic.publish(new Map())).rejects.toThrow(/JSON cannot hold/);
  await expect(topic.publish("x".repeat(2 ** 24))).rejects.toThrow(/at most 16 MiB/);
  await topic.close();
  expect(received).toEqual([]);
});

test("bad options are refused before anything connects", async (server) => {
  const redis = await clientFor(kind, server);
  const cases = [
    [{ redis: server.url }, TypeError, /redis must be an ioredis client/],
    [{ redis: Promise.resolve(redis) }, TypeError, /redis must be/],
    [{ redis: redis.createPool() }, TypeError, /redis must be/],
    [{ name: "" }, RangeError, /name must be a non-empty string/],
    [{ name: undefined }, TypeError, /name must be a string/],
    [{ name: "\ud800" }, RangeError, /well-formed/],
    [{ durable: "yes" }, TypeError, /durable must be/],
    [{ durable: { maxLength: 0 } }, RangeError, /maxLength must be a positive integer/],
    [{ durable: { maxLen: 5 } }, TypeError, /unknown option "maxLen"/],
    [{ timeout: Infinity }, RangeError, /timeout must be/],
    [{ heartbeat: 0 }, RangeError, /heartbeat must be/],
    [{ codec: JSON }, TypeError, /codec must be/],
    [{ startOffline: "yes" }, TypeError, /startOffline must be true or false/],
    [{ onGap: 1 }, TypeError, /onGap must be a function/],
    [{ buffer: -1 }, RangeError, /buffer must be/],
    [{ channel: "news" }, TypeError, /unknown option "channel"/],
  ];
  for (const [options, type, message] of cases) {
    const error = await RedisTopic.connect({ redis, name: "news", ...options }).catch((error) => error);
    expect([error.constructor, error.message]).toEqual([type, expect.stringMatching(message)]);
  }
  expect(await connectionCount(server)).toBe(1);
});

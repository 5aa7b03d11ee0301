import { setImmediate } from "node:timers/promises";
import { deferred } from "@corbel/core-utils/internal";
import { RedisCommandError, RedisUnavailableError } from "@corbel/pubsub/redis";
import { describe, expect } from "vitest";
import {
  clients,
  connectionCount,
  eventually,
  killConnections,
  latestClients,
  proxyFor,
  test,
  timesCalled,
} from "../../../../test/support/redis.js";
import { connect, upTo } from "./testing/connect.js";

const QUICK = { timeout: 200, heartbeat: 50 };
const STREAM = "corbel:topic:1:{news}:stream";
const durable = true;

const isConnected = (...peers) => eventually(() => expect(peers.every(({ topic }) => topic.connected)).toBe(true));

describe.each(clients)("with $name", (kind) => {
  test("onGap comes once the lost subscription is back", async (server) => {
    const proxy = await proxyFor(server);
    const writer = await connect(kind, server);
    const reader = await connect(kind, proxy, { onGap: ({ reason }) => writer.topic.publish(reason) });
    proxy.sever();
    await eventually(() => expect(reader.errors).toHaveLength(1));
    await expect(reader.topic.publish("refused")).rejects.toThrow(RedisUnavailableError);
    await writer.topic.publish("missed");
    proxy.mend();
    await eventually(() => expect(reader.received).toEqual(["disconnected"]));
    await eventually(() => expect(writer.received).toEqual(["missed", "disconnected"]));
  });

  test("a publish whose reply is lost rejects, and is not sent again", async (server) => {
    const proxy = await proxyFor(server);
    const { topic, received } = await connect(kind, proxy, { durable });
    await topic.publish("before");
    await eventually(() => expect(received).toEqual(["before"]));
    proxy.commands().replies.hold();
    const publishing = topic.publish("once").catch((error) => error);
    await eventually(() => expect(received).toEqual(["before", "once"]));
    proxy.sever();
    proxy.mend();
    expect(await publishing).toBeInstanceOf(RedisUnavailableError);
    await isConnected({ topic });
    await topic.publish("next");
    await topic.close();
    expect(received).toEqual(["before", "once", "next"]);
  });

  test("a durable topic resumes in order through killed connections and a flushed script cache", async (server) => {
    const reader = await connect(kind, server, { durable });
    const writer = await connect(kind, server, { durable });
    const acknowledged = [];
    for (const round of upTo(4)) {
      const fault = round % 2 ? server.call("SCRIPT", "FLUSH") : killConnections(server);
      for (const n of upTo(50).map((i) => 50 * round + i)) {
        await writer.topic.publish(n).then(
          () => acknowledged.push(n),
          () => isConnected(writer),
        );
      }
      await fault;
    }
    await eventually(() => expect(reader.received.at(-1)).toBe(199));
    expect(reader.received).toEqual([...new Set(reader.received)].sort((a, b) => a - b));
    expect(reader.received).toEqual(expect.arrayContaining(acknowledged));
    expect(acknowledged.length).toBeGreaterThan(190);
    expect(reader.gaps).toEqual([]);
  });
});

describe.each(latestClients)("with $name", (kind) => {
  test("the heartbeat finds a connection that stalls without closing", async (server) => {
    const proxy = await proxyFor(server);
    const { gaps, errors } = await connect(kind, proxy, QUICK);
    await eventually(() => proxy.receiver().replies.hold());
    await eventually(() => expect(gaps).toContain("disconnected"));
    expect(errors[0].message).toBe("RedisTopic: Redis is unavailable: no reply within 200 ms");
  });

  test("a durable topic loses nothing to a stall or a frozen server", async (server) => {
    const proxy = await proxyFor(server);
    const writer = await connect(kind, server, { durable });
    const reader = await connect(kind, proxy, { durable, ...QUICK });
    await eventually(() => proxy.receiver().replies.hold());
    await writer.topic.publish(1);
    await eventually(() => expect(reader.received).toEqual([1]));
    await isConnected(reader);
    server.freeze();
    await expect(reader.topic.publish("unsure")).rejects.toThrow(RedisUnavailableError);
    server.thaw();
    await writer.topic.publish(2);
    await eventually(() => expect(reader.received.filter((n) => n !== "unsure")).toEqual([1, 2]));
    expect(reader.gaps).toEqual([]);
  });

  test("a subscriber that Redis drops for its backlog hears of a gap", async (server) => {
    const { topic, gaps } = await connect(kind, server);
    await server.call("CONFIG", "SET", "client-output-buffer-limit", "pubsub 64kb 0 0");
    await topic.publish("x".repeat(200_000));
    await eventually(() => expect(gaps).toEqual(["disconnected"]));
  });

  test(
    "a durable topic carries on over a restart that keeps the data",
    async (server) => {
      const peer = await connect(kind, server, { durable });
      await peer.topic.publish(1);
      await server.restart();
      await eventually(() => expect(peer.errors).toHaveLength(1));
      await eventually(() => peer.topic.publish(2));
      await eventually(() => expect(peer.received).toEqual([1, 2]));
      expect(peer.gaps).toEqual([]);
    },
    ["--appendonly", "yes", "--appendfsync", "always"],
  );

  test("a restart that loses the stream is a gap, without waiting for the next message", async (server) => {
    const peer = await connect(kind, server, { durable });
    await peer.topic.publish(1);
    await eventually(() => expect(peer.received).toEqual([1]));
    await server.restart();
    await eventually(() => expect(peer.gaps).toEqual(["trimmed"]));
    await eventually(() => peer.topic.publish(2));
    await eventually(() => expect([peer.received, peer.gaps]).toEqual([[1, 2], ["trimmed"]]));
  });

  test("closing during an outage ends the attempts to reconnect", async (server) => {
    const { topic, redis, errors } = await connect(kind, server);
    kind.close(redis);
    await server.kill();
    await eventually(() => expect(errors).toHaveLength(1));
    await topic.close();
    await server.restart();
    await new Promise((resolve) => setTimeout(resolve, 200));
    expect(await connectionCount(server)).toBe(0);
  });
});

const [kind] = clients;

test("a durable topic stops reading while a subscriber is full, and then gets everything", async (server) => {
  const { topic, received, gaps } = await connect(kind, server, { durable });
  const stream = topic.stream({ buffer: 5 });
  await Promise.all(upTo(1000).map((n) => topic.publish(n)));
  await eventually(() => expect(stream.pending).toBe(5));
  const reads = await timesCalled(server, "xread");
  await killConnections(server);
  await isConnected({ topic });
  expect([received.length, await timesCalled(server, "xread")]).toEqual([5, reads]);
  const read = [];
  for await (const n of stream) if (read.push(n) === 1000) break;
  expect([read, gaps]).toEqual([upTo(1000), []]);
});

test("a durable topic reports being trimmed past, just before the first message after the gap", async (server) => {
  const events = [];
  const options = { durable: { maxLength: 10 }, onGap: ({ reason }) => events.push(reason) };
  const writer = await connect(kind, server, { durable: options.durable });
  await writer.topic.publish("before it connected");
  const proxy = await proxyFor(server);
  (await connect(kind, proxy, options)).topic.subscribe((n) => events.push(n));
  const publishWhileAway = async (messages) => {
    proxy.sever();
    for (const n of messages) await writer.topic.publish(n);
    proxy.mend();
    await eventually(() => expect(events.at(-1)).toBe(messages.at(-1)));
  };
  await publishWhileAway(upTo(10));
  await publishWhileAway(upTo(21).slice(10));
  expect(events).toEqual([...upTo(10), "trimmed", ...upTo(21).slice(11)]);
  expect(await server.call("XLEN", STREAM)).toBe(10);
});

test("a durable topic gets over its key being of another type for a time", async (server) => {
  const { topic, received, errors } = await connect(kind, server, { durable, heartbeat: 20 });
  await server.call("SET", STREAM, "not a stream");
  await expect(topic.publish(1)).rejects.toThrow(RedisCommandError);
  await eventually(() => expect(errors[0]).toBeInstanceOf(RedisCommandError));
  await server.call("DEL", STREAM);
  await topic.publish(2);
  await eventually(() => expect(received).toEqual([2]));
});

test("a durable message of its own that the stream has lost is a gap, though it had not read it", async (server) => {
  const proxy = await proxyFor(server);
  const { topic, received, gaps } = await connect(kind, proxy, { durable });
  const other = await connect(kind, server, { durable });
  await topic.publish("kept");
  await topic.idle();
  proxy.receiver().replies.hold();
  await topic.publish("lost");
  // As after a failover to a replica that never had it.
  const [[id]] = await server.call("XREVRANGE", STREAM, "+", "-", "COUNT", 1);
  await server.call("XDEL", STREAM, id);
  await other.topic.publish("later");
  proxy.receiver().sockets[0].destroy();
  await topic.idle();
  expect([received, gaps]).toEqual([["kept", "later"], ["trimmed"]]);
});

test("on Pub/Sub, a message that finds a subscriber full is a gap", async (server) => {
  const { topic, received, gaps } = await connect(kind, server);
  const stream = topic.stream({ buffer: 2 });
  for (const n of upTo(3)) await topic.publish(n);
  await eventually(() => expect(gaps).toEqual(["overflow"]));
  await stream.next();
  await topic.publish(3);
  await eventually(() => expect(received).toEqual([0, 1, 3]));
});

test("an idle durable topic keeps its connection under a heartbeat much longer than the timeout", async (server) => {
  const proxy = await proxyFor(server);
  await connect(kind, proxy, { durable, heartbeat: 3_600_000 });
  await eventually(() => proxy.receiver().requests.hold());
  await server.call("XADD", STREAM, "*", "ends", "the first read");
  const block = /BLOCK\r\n\$\d+\r\n(\d+)/;
  await eventually(() => expect(proxy.receiver().requests.heldText).toMatch(block));
  // A reply may be called overdue a tenth early, so the read must be over well before that.
  expect(Number(block.exec(proxy.receiver().requests.heldText)[1])).toBeLessThan(0.8 * 3_600_000);
});

test("durable messages that are published together keep their order over a flushed script cache", async (server) => {
  const proxy = await proxyFor(server);
  const writer = await connect(kind, proxy, { durable, heartbeat: 3_600_000 });
  const other = await connect(kind, server, { durable });
  await writer.topic.publish("before");
  await eventually(() => expect(writer.received).toEqual(["before"]));
  await server.call("SCRIPT", "FLUSH");
  const { replies } = proxy.commands();
  replies.hold();
  const first = writer.topic.publish(1);
  await eventually(() => expect(replies.heldText).not.toBe(""));
  await other.topic.publish("other");
  const second = writer.topic.publish(2);
  replies.release();
  await Promise.all([first, second]);
  await eventually(() => expect(other.received).toEqual(["before", 1, "other", 2]));
});

for (const kind of latestClients) {
  test(`with ${kind.name}, close lets a durable message come back that waited for a reconnect`, async (server) => {
    const proxy = await proxyFor(server);
    const lost = deferred();
    const { topic, received } = await connect(kind, proxy, { durable, onError: lost.resolve });
    await topic.publish("before");
    await eventually(() => expect(received).toEqual(["before"]));
    const { replies } = proxy.receiver();
    replies.hold();
    proxy.commands().sockets[0].destroy();
    await lost.promise;
    const publishing = topic.publish("last");
    const closing = topic.close();
    await publishing;
    await setImmediate();
    replies.release();
    await closing;
    expect(received).toEqual(["before", "last"]);
  });
}

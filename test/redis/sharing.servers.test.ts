// Caches and topics on one client share connections, and must not notice each other.
import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { RedisUnavailableError, TieredCache } from "@corbel/cache/redis";
import { RedisTopic } from "@corbel/pubsub/redis";
import { describe, expect, onTestFinished } from "vitest";
import {
  clients,
  connectionCount,
  eventually,
  idleClientFor,
  killConnections,
  PATIENT,
  proxyFor,
  test,
  timesCalled,
  watchSockets,
} from "../support/redis.js";

const clientOf = (kind, server) => idleClientFor(kind, { layout: "single", seeds: [server] });
const upTo = (count) => Array.from({ length: count }, (_, i) => i);

async function cacheOn(redis, namespace, options) {
  const errors = [];
  const cache = await TieredCache.connect({
    redis,
    namespace,
    timeout: PATIENT,
    onError: (e) => errors.push(e),
    ...options,
  });
  onTestFinished(() => void cache.close());
  return { cache, errors };
}

async function topicOn(redis, name, options) {
  const [heard, told] = [[], []];
  const tell = (what) => told.push(what);
  const topic = await RedisTopic.connect({ redis, name, timeout: PATIENT, onError: tell, onGap: tell, ...options });
  onTestFinished(() => void topic.close());
  topic.subscribe((message) => heard.push(message));
  return { topic, heard, told };
}

describe.each(clients)("with $name", (kind) => {
  test("50 caches and 50 topics take three connections, three heartbeats, and one report each of an outage", async (server) => {
    const openSockets = watchSockets();
    const redis = await clientOf(kind, server);
    const caches = await Promise.all(upTo(50).map((i) => cacheOn(redis, `cache ${i}`, { heartbeat: 100 + i })));
    const topics = [];
    for (const i of upTo(50)) topics.push(await topicOn(redis, `topic ${i}`, { heartbeat: 100, timeout: PATIENT + i }));
    expect(await connectionCount(server)).toBe(3);

    const commands = async () => Number(/total_commands_processed:(\d+)/.exec(await server.call("INFO", "stats"))[1]);
    const [start, before] = [performance.now(), await commands()];
    await sleep(500);
    const idle = (await commands()) - before;
    expect(idle).toBeLessThanOrEqual(4 * ((performance.now() - start) / 100 + 2));

    await server.kill();
    const calls = caches.flatMap(({ cache }) => [cache.get("key"), cache.fetch("key", () => 1), cache.delete("key")]);
    await Promise.allSettled([...calls, ...topics.map(({ topic }) => topic.publish(1))]);
    await server.restart();
    const parts = [...caches.map(({ cache }) => cache), ...topics.map(({ topic }) => topic)];
    await eventually(() => expect(parts.every(({ connected }) => connected)).toBe(true));
    for (const { errors } of caches) expect(errors).toEqual([expect.any(RedisUnavailableError)]);
    for (const { told } of topics)
      expect(told).toEqual([expect.any(RedisUnavailableError), { reason: "disconnected" }]);
    expect(await connectionCount(server)).toBe(3);

    await Promise.all(parts.map((part) => part.close()));
    expect(openSockets().length).toBe(0);
  });

  test("topics of one name come and go, and those that stay miss nothing", async (server) => {
    const redis = await clientOf(kind, server);
    const other = await topicOn(redis, "other");
    const stayer = await topicOn(redis, "news");
    for (const round of upTo(20)) {
      await stayer.topic.publish(`before ${round}`);
      const [visitor, loner] = await Promise.all([topicOn(redis, "news"), topicOn(redis, "brief")]);
      await Promise.all([visitor.topic.publish(round), loner.topic.publish(round)]);
      await Promise.all([visitor.topic.close(), loner.topic.close()]);
      expect([visitor.heard, loner.heard]).toEqual([[round], [round]]);
    }
    await stayer.topic.close();
    expect(stayer.heard).toEqual(upTo(20).flatMap((round) => [`before ${round}`, round]));
    expect([stayer.told, other.told, other.heard]).toEqual([[], [], []]);
    await eventually(async () =>
      expect(await server.call("PUBSUB", "CHANNELS")).toEqual(["corbel:topic:1:{other}:db0"]),
    );
  });

  test("no request's context is held by a socket or timer, or shown to a callback", async (server) => {
    const requests = new AsyncLocalStorage();
    onTestFinished(() => requests.disable());
    const [contexts, seen] = [[], []];
    const inRequest = (work) =>
      requests.run({}, () => {
        contexts.push(new WeakRef(requests.getStore()));
        return work().then(() => {});
      });
    const note = (what) => () => seen.push([what, requests.getStore()]);
    const redis = await clientOf(kind, server);
    const options = { redis, timeout: PATIENT, heartbeat: 20, onError: note("error") };
    const topics = [];
    for (const durable of [false, true]) {
      const connect = () => RedisTopic.connect({ ...options, name: "news", durable, onGap: note("gap") });
      await inRequest(async () => topics.push(await connect()));
    }
    for (const topic of topics) {
      onTestFinished(() => void topic.close());
      topic.subscribe(note("message"));
      topic.listen(note("message"));
      await inRequest(() => topic.publish(1));
    }
    await eventually(() => expect(seen).toHaveLength(4));
    // This time it is a request's own command that finds the fault.
    await server.call("REPLICAOF", server.host, server.port);
    await inRequest(() => topics[1].publish(2).catch(() => {}));
    await server.call("REPLICAOF", "NO", "ONE");
    await eventually(() => expect(topics.every(({ connected }) => connected)).toBe(true));
    for (const topic of topics) await inRequest(() => topic.publish(3));
    await eventually(() => expect(seen.filter(([what]) => what === "message")).toHaveLength(8));

    expect(new Set(seen.map(([what]) => what))).toEqual(new Set(["message", "error", "gap"]));
    expect(seen.filter(([, context]) => context !== undefined)).toEqual([]);
    await eventually(async () => {
      await setImmediate();
      gc();
      expect(contexts.map((context) => context.deref())).toEqual(contexts.map(() => undefined));
    });
  });
});

const [kind] = clients;

test("a stall fails the cache whose timeout it passes, and not a more patient one on the same connection", async (server) => {
  const proxy = await proxyFor(server);
  const redis = await clientOf(kind, proxy);
  const [patient, hasty] = [await cacheOn(redis, "a", { timeout: 4900 }), await cacheOn(redis, "b", { timeout: 300 })];
  await patient.cache.set("kept", 1);
  const { replies } = proxy.commands();
  replies.hold();
  const waiting = patient.cache.set("key", 1);
  await expect(hasty.cache.set("key", 1)).rejects.toThrow(/no reply within 300 ms/);
  await eventually(() => hasty.cache.set("key", 2));
  replies.release();
  await waiting;
  expect([patient.errors, (await patient.cache.stats()).localSize]).toEqual([[], 2]);
});

test("one topic's burst does not keep another waiting for its end, and stays in order", async (server) => {
  const redis = await clientOf(kind, server);
  const [loud, quiet] = [await topicOn(redis, "loud"), await topicOn(redis, "quiet")];
  let acknowledged = 0;
  const burst = upTo(20_000).map((n) => loud.topic.publish(n).then(() => acknowledged++));
  await quiet.topic.publish("soon");
  expect(acknowledged).toBeLessThan(2000);
  await Promise.all([...burst, loud.topic.close()]);
  expect([loud.heard, loud.told]).toEqual([upTo(20_000), []]);
});

test("a topic whose subscriber is full, or that Redis drops, costs a cache nothing", async (server) => {
  const redis = await clientOf(kind, server);
  const { cache, errors } = await cacheOn(redis, "shop");
  const [full, other] = [await topicOn(redis, "full"), await topicOn(redis, "other")];
  await cache.set("key", 1);
  const stream = full.topic.stream({ buffer: 1 });
  onTestFinished(() => stream.unsubscribe());
  for (const n of upTo(3)) await Promise.all([full.topic.publish(n), other.topic.publish(n)]);
  await eventually(() => expect([other.heard, other.told, full.heard]).toEqual([upTo(3), [], [0]]));

  await server.call("CONFIG", "SET", "client-output-buffer-limit", "pubsub 64kb 0 0");
  await full.topic.publish("x".repeat(200_000));
  await eventually(() => expect(other.told).toContainEqual({ reason: "disconnected" }));
  expect([errors, (await cache.stats()).localSize]).toEqual([[], 1]);
});

test("attempts to reconnect are shared", async (server) => {
  const redis = await clientOf(kind, server);
  await Promise.all(upTo(50).map((i) => topicOn(redis, `topic ${i}`)));
  await server.call("REPLICAOF", server.host, server.port);
  await killConnections(server);
  const [start, before] = [performance.now(), await timesCalled(server, "select")];
  await sleep(1500);
  // Six at shorter pauses, then one a second. Timers that straddle a multiple of the pause can double that.
  expect((await timesCalled(server, "select")) - before).toBeLessThan(3 * (7 + (performance.now() - start) / 1000));
});

// Logins, permissions, and starting when Redis is not as it should be.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { RedisCommandError, RedisTopic, RedisUnavailableError } from "@corbel/pubsub/redis";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  clientFor,
  clients,
  eventually,
  groupFor,
  idleClientFor,
  killConnections,
  PATIENT,
  serverFor,
  watchSockets,
} from "../support/redis.js";
import { GROUP, startAddressedPair, startCluster, startSentinels } from "../support/redis-groups.js";
import { GAP, KINDS, startProcess } from "./processes.js";

const manual = readFileSync(new URL("../../docs/redis-operation.md", import.meta.url), "utf8");
const [APP, WATCHER] = manual.match(/^ACL SETUSER .*/gm).map((line) => line.split(" "));
const login = { username: "app", password: "PASSWORD" };

const single = (server) => ({ layout: "single", seeds: [server] });
const refusal = (redis, options) =>
  RedisTopic.connect({ redis, name: "news", timeout: PATIENT, ...options }).catch((e) => e);

async function useEverything({ cache, plain, durable, errors, publish, name }) {
  await cache.set(name, 1, { ttl: 60_000, tags: [name] });
  expect(await cache.fetchMany([`${name} 2`], ([key]) => new Map([[key, 2]]), { ttl: 60_000 })).toHaveLength(1);
  expect([await cache.delete(`${name} 2`), await cache.deleteByTag(name)]).toEqual([true, 1]);
  await cache.clear();
  const message = await publish();
  await eventually(() => expect([plain.log.at(-1), durable.log.at(-1)]).toEqual([message, message]));
  expect(errors).toEqual({ cache: [], plain: [], durable: [] });
}

const layouts = {
  single: async (context) => {
    const server = await serverFor(context);
    return { target: single(server), servers: [server] };
  },
  sentinel: async (context) => {
    const { sentinels, primary } = await groupFor(context, startSentinels);
    return { target: { layout: "sentinel", seeds: sentinels }, servers: [primary] };
  },
  cluster: async (context) => {
    const { nodes } = await groupFor(context, () => startCluster({ withReplicas: false }));
    return { target: { layout: "cluster", seeds: nodes }, servers: nodes };
  },
};

test.for(Object.keys(layouts))(
  "%s: the manual's user can do everything, and a wrong password is named",
  async (layout, context) => {
    const { target, servers } = await layouts[layout](context);
    for (const server of servers) await server.call(...APP);
    for (const kind of clients) {
      const user = await startProcess(kind.name, await idleClientFor(kind, target, login), { timeout: PATIENT });
      await useEverything(user);
      await user.close();

      // That client has to log in by itself first.
      if (layout === "sentinel" && kind.name === "redis 5") continue;
      const openSockets = watchSockets();
      const redis = await idleClientFor(kind, target, { ...login, password: "wrong" });
      for (const startOffline of [false, true]) {
        const error = await refusal(redis, { startOffline });
        expect(error, kind.name).toBeInstanceOf(RedisUnavailableError);
        expect(error.message).toMatch(/^RedisTopic: .*refused the client's username or password: WRONGPASS/);
      }
      expect(openSockets().length, kind.name).toBe(0);
    }
    for (const server of servers)
      expect((await server.call("ACL", "LOG")).filter((entry) => !entry.includes("auth"))).toEqual([]);
    if (layout !== "cluster") return;
    for (const server of servers) await server.call("ACL", "SETUSER", "app", "-cluster|slots");
    for (const kind of clients) {
      const error = await refusal(await idleClientFor(kind, target, login));
      expect([error.constructor, error.message]).toEqual([RedisCommandError, expect.stringMatching(/cluster\|slots/)]);
    }
  },
);

test("Sentinels with a user of their own, addresses that are mapped, and another database", async (context) => {
  const { sentinels, primary, replica, promoted } = await groupFor(context, startSentinels);
  for (const sentinel of sentinels) await sentinel.call(...WATCHER);
  const nodes = sentinels.map(({ host, port }) => ({ host, port }));
  const watcher = { username: "watcher", password: "PASSWORD" };
  const mapped = [];
  const map = (name) => {
    mapped.push(name);
    return { host: primary.host, port: Number(name.split(":")[1]) };
  };
  const { Redis } = await import("ioredis");
  const { createSentinel } = await import("redis");
  const create = (password) => [
    new Redis({
      name: GROUP,
      sentinels: nodes,
      sentinelUsername: "watcher",
      sentinelPassword: password,
      natMap: map,
      db: 3,
      lazyConnect: true,
    }),
    createSentinel({
      name: GROUP,
      sentinelRootNodes: nodes,
      sentinelClientOptions: { ...watcher, password },
      nodeAddressMap: map,
      nodeClientOptions: { database: 3 },
    }),
  ];
  for (const redis of create("wrong"))
    expect((await refusal(redis)).message).toMatch(/username or password: WRONGPASS/);
  const processes = [];
  for (const [i, redis] of create(watcher.password).entries()) {
    processes.push(await startProcess(String(i), redis, { timeout: PATIENT }));
    await useEverything(processes[i]);
    expect(mapped.splice(0)).toContain(`${primary.host}:${primary.port}`);
  }
  expect(await primary.call("INFO", "keyspace")).toMatch(/^# Keyspace\s+db3:/);

  // With no Sentinel left after a failover, the primary that they named stays in use.
  await eventually(() => sentinels[0].call("SENTINEL", "FAILOVER", GROUP));
  await promoted();
  for (const { cache, name } of processes) {
    await eventually(async () => {
      await cache.set(name, 1);
      expect(
        await replica.call("EVAL", "redis.call('SELECT', 3) return #redis.call('KEYS', ARGV[1])", 0, `*entry:${name}`),
      ).toBe(1);
    });
  }
  await Promise.all(sentinels.map((sentinel) => sentinel.kill()));
  await primary.kill();
  await killConnections(replica);
  for (const each of processes) await eventually(() => each.publish());
});

test("a Sentinel that has missed a failover is not believed while the primary lives", async (context) => {
  const { sentinels, replica, promoted } = await groupFor(context, startSentinels);
  await eventually(() => sentinels[0].call("SENTINEL", "FAILOVER", GROUP));
  await promoted();
  // With a primary of its own, it never hears from the others.
  const [outdated, deposed] = [await serverFor(context, ["--sentinel"]), await serverFor(context)];
  await eventually(() => outdated.call("SENTINEL", "MONITOR", GROUP, deposed.host, deposed.port, 2));
  const redis = await idleClientFor(clients[1], { layout: "sentinel", seeds: [sentinels[0], outdated] });
  const { cache } = await startProcess("one", redis, { timeout: PATIENT, heartbeat: 20 });
  const expectOn = async (server, key) => {
    await cache.set(key, 1);
    expect(await server.call("KEYS", `*entry:${key}`)).toHaveLength(1);
  };
  await eventually(() => expectOn(replica, "first"));

  // Not even when it is the only one left, and a connection is lost.
  await Promise.all(sentinels.map((sentinel) => sentinel.kill()));
  await killConnections(replica);
  await sleep(500);
  await eventually(() => expectOn(replica, "second"));
  expect(await deposed.call("KEYS", "*entry:second")).toEqual([]);

  // But Sentinels that are set up afresh start again at the first epoch.
  await replica.kill();
  await eventually(() => expectOn(deposed, "third"));
});

test("createSentinel of redis 5 must be connected, and is followed if its Sentinels need a login", async (context) => {
  const { sentinels, primary, replica, promoted } = await groupFor(context, startSentinels);
  const { createSentinel } = await import("redis-5");
  const sentinelRootNodes = sentinels.map(({ host, port }) => ({ host, port }));
  const sentinelClientOptions = { username: "watcher", password: "PASSWORD" };
  const redis = createSentinel({ name: GROUP, sentinelRootNodes, sentinelClientOptions }).on("error", () => {});
  for (const sentinel of sentinels) {
    await sentinel.call(...WATCHER);
    // The Sentinels go on using the default user among themselves, so it loses only what Corbel would ask.
    await sentinel.call("ACL", "SETUSER", "default", "-sentinel|masters");
  }
  expect((await refusal(redis)).message).toMatch(/must be connected first/);
  const early = await RedisTopic.connect({
    redis,
    name: "news",
    durable: true,
    startOffline: true,
    onError() {},
    onGap() {},
  });
  onTestFinished(() => early.close());
  await redis.connect();
  onTestFinished(() => void redis.destroy());
  await eventually(() => early.publish(1));

  await primary.kill();
  await promoted();
  await eventually(() => early.publish(2));
  const [[, fields]] = await replica.call("XREVRANGE", "corbel:topic:1:{news}:stream", "+", "-", "COUNT", 1);
  expect(fields.at(-1)).toBe('1 "json"\n2');
});

describe.each(clients)("with $name", (kind) => {
  test("a missing permission is named, and one that only publishing needs is not asked for", async (context) => {
    const server = await serverFor(context);
    const redis = await idleClientFor(kind, single(server), login);
    const without = async (command) => {
      await server.call(...APP);
      await server.call("ACL", "SETUSER", "app", `-${command}`);
    };
    for (const [command, durable] of [
      ["subscribe", false],
      ["xread", true],
      ["xrevrange", true],
      ["evalsha", true],
    ]) {
      await without(command);
      const error = await refusal(redis, { durable, startOffline: true });
      expect([error.constructor, error.message]).toEqual([
        RedisCommandError,
        expect.stringMatching(new RegExp(command, "i")),
      ]);
    }
    for (const [command, durable] of [
      ["publish", false],
      ["xadd", true],
    ]) {
      await without(command);
      const topic = await RedisTopic.connect({ redis, name: "news", durable, timeout: PATIENT });
      await expect(topic.publish(1)).rejects.toThrow(new RegExp(`NOPERM.*${command}`, "i"));
      await topic.close();
    }
  });

  test("with startOffline a topic starts without Redis, and joins with a gap", async (context) => {
    const server = await serverFor(context);
    await server.kill();
    const redis = await idleClientFor(kind, single(server));
    for (const durable of [false, true]) {
      const [log, errors] = [[], []];
      const callbacks = { onGap: ({ reason }) => log.push(reason), onError: (error) => errors.push(error) };
      const topic = await RedisTopic.connect({
        redis,
        name: "news",
        durable,
        startOffline: true,
        timeout: PATIENT,
        ...callbacks,
      });
      topic.subscribe((message) => log.push(message));
      await expect(topic.publish("refused")).rejects.toThrow(RedisUnavailableError);
      await server.restart();
      await eventually(() => expect(topic.connected).toBe(true));
      await topic.publish("hello");
      await topic.close();
      expect([log, errors]).toEqual([["disconnected", "hello"], [expect.any(RedisUnavailableError)]]);
      await server.kill();
    }
  });
});

test.for(["sentinel", "cluster"])(
  "%s: a topic starts offline while every server is frozen",
  async (layout, context) => {
    const { target, servers } = await layouts[layout](context);
    const redises = await Promise.all(clients.map((kind) => idleClientFor(kind, target)));
    const frozen = new Set([...servers, ...target.seeds]);
    for (const server of frozen) server.freeze();
    const start = (redis) =>
      RedisTopic.connect({ redis, name: "news", startOffline: true, timeout: 500, onError() {} });
    const topics = await Promise.all(redises.map(start));
    onTestFinished(() => Promise.all(topics.map((topic) => topic.close())));
    expect(topics.some(({ connected }) => connected)).toBe(false);
    for (const server of frozen) server.thaw();
    await eventually(() => expect(topics.every(({ connected }) => connected)).toBe(true));
  },
);

test("a password that changes during an outage is reported once, and then taken from the provider", async (context) => {
  const server = await serverFor(context);
  await server.call(...APP);
  let password = login.password;
  const credentialsProvider = { type: "async-credentials-provider", credentials: async () => ({ ...login, password }) };
  const redis = await idleClientFor(clients[0], single(server), { credentialsProvider });
  const { cache, errors, isConnected } = await startProcess("one", redis, { timeout: PATIENT });
  await server.call("ACL", "SETUSER", "app", "resetpass", ">newer");
  await killConnections(server);
  await eventually(() => expect(errors.cache).toHaveLength(2));
  for (let i = 0; i < 20; i++) await Promise.all([cache.get("key"), cache.fetch("key", () => 1), sleep(10)]);
  password = "newer";
  await eventually(() => expect(isConnected()).toBe(true));
  for (const reports of Object.values(errors))
    expect(reports.map(({ message }) => /WRONGPASS/.test(message))).toEqual([false, true]);
});

test("a credentials provider may take longer than the timeout", async (context) => {
  const server = await serverFor(context);
  await server.call(...APP);
  const slowly = () => sleep(1500, login);
  const providers = [
    { type: "async-credentials-provider", credentials: slowly },
    {
      type: "streaming-credentials-provider",
      subscribe: async () => [await slowly(), { dispose() {} }],
      onReAuthenticationError() {},
    },
  ];
  const connect = async (kind, credentialsProvider) => {
    const redis = await idleClientFor(kind, single(server), { credentialsProvider });
    const topic = await RedisTopic.connect({ redis, name: "news", timeout: 1000 });
    await topic.close();
  };
  await Promise.all(
    clients.filter(({ family }) => family === "redis").flatMap((kind) => providers.map((one) => connect(kind, one))),
  );
  expect(await server.call("ACL", "LOG")).toEqual([]);
});

test("a client that is blocked is not waited for", async (context) => {
  const server = await serverFor(context);
  const redis = await clientFor(clients[0], server, { db: 2 });
  redis.blPop("nothing", 0).catch(() => {});
  const topic = await RedisTopic.connect({ redis, name: "news", timeout: 1000 });
  expect(await server.call("PUBSUB", "CHANNELS")).toEqual(["corbel:topic:1:{news}:db2"]);
  await topic.close();
});

test("an address that leads to a replica is used, until it leads to a primary", async (context) => {
  const pair = await groupFor(context, startAddressedPair);
  const options = { timeout: PATIENT, heartbeat: 50 };
  const writer = await startProcess("writer", await idleClientFor(clients[0], single(pair.primary)), options);
  pair.pointTo(pair.replica);
  const reader = await startProcess("reader", await idleClientFor(clients[1], single(pair.address)), options);
  const message = await writer.publish();
  for (const kind of KINDS) await eventually(() => expect(reader[kind].log).toEqual([message]));

  pair.pointTo(pair.primary);
  await eventually(() => expect(reader.plain.log).toEqual([message, GAP]));
  const reply = await eventually(() => reader.publish());
  for (const kind of KINDS) await eventually(() => expect(writer[kind].log.at(-1)).toBe(reply));
});

import { setTimeout } from "node:timers/promises";
import { jsonCodec } from "@corbel/cache/node";
import { expect, onTestFinished, test, vi } from "vitest";
import { clients, eventually, groupFor, idleClientFor, serverFor } from "../../../../test/support/redis.js";
import { replicated, startCluster } from "../../../../test/support/redis-groups.js";
import { connect, keysIn, lengthsOf, numbered, slowLoader, unwantedLoader } from "./testing/connect.js";
import fixture from "./testing/version-2.json";

const SHARDS = 6;

async function connectTo({ nodes }, kind, options) {
  const redis = await idleClientFor(kind, { layout: "cluster", seeds: nodes });
  return connect(kind, undefined, { redis, shards: SHARDS, ...options });
}

const entriesOn = async (node) => (await node.call("KEYS", "*:entry:*")).map((name) => name.split(":entry:")[1]);

test("a cache spreads over all primaries, and tags, batches, leases and clear work across them", async (context) => {
  const cluster = await groupFor(context, () => startCluster({ withReplicas: false }));
  const caches = await Promise.all(clients.map((kind) => connectTo(cluster, kind)));
  const keys = numbered(600);
  const load = slowLoader();
  const tags = (_, key) => [key.endsWith("0") ? "round" : "other"];
  const first = caches[0].fetchMany(keys, load, { tags });
  await load.started;
  const others = caches.slice(1).map((cache) => cache.fetchMany(keys, unwantedLoader));
  load.finish(lengthsOf(keys));
  for (const values of await Promise.all([first, ...others])) expect([...values]).toEqual([...lengthsOf(keys)]);
  expect(load.mock.calls.map(([missing]) => missing)).toEqual([keys]);
  for (const node of cluster.primaries) expect((await entriesOn(node)).length).toBeGreaterThan(150);

  const everyoneHas = (count) =>
    eventually(async () => {
      for (const cache of caches)
        expect((await Promise.all(keys.map((key) => cache.has(key)))).filter(Boolean).length).toBe(count);
    });
  expect(await caches[1].deleteByTag("round")).toBe(60);
  await everyoneHas(540);
  await caches[2].clear();
  await everyoneHas(0);
  expect((await Promise.all(cluster.primaries.map(keysIn))).flat()).toEqual(["shards"]);
  expect(caches.flatMap(({ errors }) => errors)).toEqual([]);
});

/** Writes rising numbers through one cache and reads them through another, until it is stopped. */
function underLoad(writer, reader, keys) {
  const acknowledged = new Map();
  const failed = new Set();
  let running = true;
  const loops = keys.map(async (key) => {
    for (let n = 0; running; n++, await setTimeout(10)) {
      await writer.set(key, n).then(
        () => acknowledged.set(key, n),
        () => failed.add(key),
      );
      if ((await reader.get(key)) === undefined) failed.add(key);
    }
  });
  onTestFinished(async () => {
    running = false;
    await Promise.all(loops);
  });
  /** Resolves once each of these keys has been written twice more. */
  const progress = (some) => {
    const before = new Map(acknowledged);
    return eventually(() =>
      expect(some.filter((key) => !(acknowledged.get(key) > (before.get(key) ?? 0) + 1))).toEqual([]),
    );
  };
  async function stop() {
    await progress(keys);
    running = false;
    await Promise.all(loops);
    await eventually(async () =>
      expect(await Promise.all(keys.map((key) => reader.get(key)))).toEqual(keys.map((key) => acknowledged.get(key))),
    );
    return [...failed];
  }
  return { progress, stop };
}

const disturbances = {
  async "a failover"(cluster, meanwhile) {
    await replicated(cluster.primaries[0], cluster.replicas[0]);
    cluster.primaries[0].freeze();
    await meanwhile(await entriesOn(cluster.replicas[0]));
    await cluster.promoted(0);
  },
  async "a slot migration"(cluster, meanwhile) {
    const [from, to] = cluster.primaries;
    const [name] = await from.call("KEYS", "*:entry:*");
    const prefix = name.split("entry:")[0];
    const moving = (await from.call("KEYS", `${prefix}entry:*`)).map((each) => each.slice(`${prefix}entry:`.length));
    const migration = await cluster.beginMigration(await cluster.slotOf(name), from, to);
    await migration.moveKeys(1);
    await meanwhile(moving);
    await migration.finish();
  },
};

test.for(Object.keys(disturbances))("through %s under load, the other shards keep serving", async (name, context) => {
  const cluster = await groupFor(context, startCluster);
  const options = { timeout: 3000, heartbeat: 200 };
  const [writer, reader] = [
    await connectTo(cluster, clients[0], options),
    await connectTo(cluster, clients[2], options),
  ];
  const keys = numbered(36);
  const quiet = numbered(60).map((key) => `quiet ${key}`);
  await reader.fetchMany([...keys, ...quiet], lengthsOf);
  const traffic = underLoad(writer, reader, keys);
  let affected;
  await disturbances[name](cluster, (some) => {
    affected = some;
    return traffic.progress(keys.filter((key) => !affected.includes(key)));
  });
  expect(affected.length).toBeGreaterThan(0);
  expect((await traffic.stop()).filter((key) => !affected.includes(key))).toEqual([]);
  // Only the copies of the shards that moved were flushed.
  expect(quiet.filter((key) => reader.deleted.has(key))).toEqual(quiet.filter((key) => affected.includes(key)));
  expect(Math.max(writer.errors.length, reader.errors.length)).toBeLessThanOrEqual(1);
});

test("processes that disagree on the number of shards are refused", async (context) => {
  const server = await serverFor(context);
  const [kind] = clients;
  const plain = await connect(kind, server);
  await expect(connect(kind, server, { shards: 4 })).rejects.toThrow("is in use with shards: 1, not 4");
  await plain.close();
  await (await connect(kind, server, { shards: 4 })).close();
  for (const shards of [1, 5]) await expect(connect(kind, server, { shards })).rejects.toThrow(`has shards: 4`);
  for (const shards of [0, 1.5, 1025]) await expect(connect(kind, server, { shards })).rejects.toThrow(RangeError);
});

test("version 2 is read and written as the fixture shows", async (context) => {
  const server = await serverFor(context);
  const cache = await connect(clients[0], server, { ...fixture.options, codec: jsonCodec });
  for (const { key, value, ttl, tags } of fixture.entries) await cache.set(key, value, { ttl, tags });
  const stored = await Promise.all(
    (await server.call("KEYS", "*"))
      .sort()
      .map(async (name) => [name, await server.call("GET", name).catch(() => "index")]),
  );
  expect(Object.fromEntries(stored)).toEqual(fixture.keys);

  const [expiring] = Object.keys(fixture.keys).filter((name) => name.endsWith("entry:user:7"));
  await server.call("PEXPIRE", expiring, fixture.options.staleIfError);
  const other = await connect(clients[2], server, { ...fixture.options, codec: jsonCodec });
  const loader = vi.fn(() => Promise.reject("down"));
  for (const { key, value } of fixture.entries) expect(await other.fetch(key, loader)).toEqual(value);
  expect(loader.mock.calls.map(([key]) => key)).toEqual(["user:7"]);
});

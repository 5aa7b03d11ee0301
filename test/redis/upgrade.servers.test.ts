// A rolling upgrade: processes on version 0.1.0 share a namespace and topics with processes on this code.
import { TieredCache } from "@corbel/cache/redis";
import { deferred } from "@corbel/core-utils/internal";
import { describe, expect, onTestFinished, test } from "vitest";
import { clientFor, clients, eventually, groupFor, PATIENT, serverFor } from "../support/redis.js";
import { NAME } from "../support/redis-failovers.js";
import { startCluster } from "../support/redis-groups.js";
import { importReleased } from "../support/released.js";
import { KINDS, startProcess } from "./processes.js";

const ENTRIES = ["cache/redis", "pubsub/redis"];

const setUps = {
  "one server": async (context) => {
    const server = await serverFor(context);
    return (kind) => clientFor(kind, server, { db: 1 });
  },
  "a Cluster": async (context) => {
    const { nodes } = await groupFor(context, () => startCluster({ withReplicas: false }));
    return async (kind) => {
      const redis = await kind.connectCluster(nodes[0]);
      onTestFinished(() => kind.close(redis));
      return redis;
    };
  },
};

const everyoneHas = (all, key, value) =>
  eventually(async () =>
    expect(await Promise.all(all.map(({ cache }) => cache.get(key)))).toEqual(all.map(() => value)),
  );

/** Starts a load, and gives a function that lets it finish and then gives its caller's result. */
async function startLoad({ cache }, key, options) {
  const [started, result] = [deferred(), deferred()];
  const load = () => {
    started.resolve();
    return result.promise;
  };
  const fetching = cache.fetch(key, load, options);
  await started.promise;
  return (value) => {
    result.resolve(value);
    return fetching;
  };
}

describe.each(Object.keys(setUps))("on %s", (setUp) => {
  test("an old process never serves a stale entry of a new one, and its invalidations end it", async (context) => {
    const connect = await setUps[setUp](context);
    const released = await importReleased(context, ENTRIES, ["cache", "pubsub", "queue", "core-utils"]);
    const old = await startProcess("old", await connect(clients[2]), { timeout: PATIENT }, released);
    const options = { namespace: NAME, timeout: PATIENT, staleIfError: 3_600_000, onError() {} };
    await using cache = await TieredCache.connect({ redis: await connect(clients[0]), ...options });
    const fetchInOutage = () => cache.fetch("key", () => Promise.reject("down")).catch((error) => error);
    for (const [invalidate, outcome] of [
      [() => old.cache.delete("key"), "down"],
      [() => old.cache.deleteByTag("tag"), "down"],
      [() => old.cache.clear(), "down"],
      [() => old.cache.fetch("key", () => "loaded by the old"), "loaded by the old"],
    ]) {
      await cache.set("key", "stale", { ttl: 1, tags: ["tag"] });
      await eventually(async () => expect(await cache.has("key")).toBe(false));
      expect([await old.cache.get("key"), await fetchInOutage()]).toEqual([undefined, "stale"]);
      await invalidate();
      expect(await fetchInOutage()).toBe(outcome);
    }
    expect(old.errors.cache).toEqual([]);
    await expect(TieredCache.connect({ redis: await connect(clients[0]), ...options, shards: 3 })).rejects.toThrow(
      "in use",
    );
  });

  test("old and new processes share entries, invalidations, leases and messages", async (context) => {
    const connect = await setUps[setUp](context);
    const old = await importReleased(context, ENTRIES, ["cache", "pubsub", "queue", "core-utils"]);
    const oldCacheOnly = await importReleased(context, ENTRIES, ["cache"]);
    const options = { timeout: PATIENT };
    const all = [
      await startProcess("old", await connect(clients[2]), options, old),
      await startProcess("new", await connect(clients[0]), options),
      await startProcess("old cache on new pubsub", await connect(clients[1]), options, oldCacheOnly),
    ];

    for (const [i, one] of all.entries()) {
      const other = all[(i + 1) % all.length];
      for (const [first, second] of [
        [one, other],
        [other, one],
      ]) {
        const value = { by: first.name, at: new Date(0) };
        const removals = [
          () => second.cache.delete("key"),
          () => second.cache.deleteByTag("tag"),
          () => second.cache.clear(),
        ];
        for (const remove of removals) {
          await second.cache.set("key", "earlier");
          await everyoneHas(all, "key", "earlier");
          await first.cache.set("key", value, { ttl: 60_000, tags: ["tag"] });
          await everyoneHas(all, "key", value);
          await remove();
          await everyoneHas(all, "key", undefined);

          // The other version's invalidation keeps a load from being stored.
          const finish = await startLoad(first, "key", { tags: ["tag"] });
          await remove();
          expect(await finish("outdated")).toBe("outdated");
          await everyoneHas(all, "key", undefined);
        }

        const finish = await startLoad(first, "shared");
        const waiting = second.cache.fetch("shared", () => "loaded twice");
        await second.cache.has("shared");
        expect([await finish("loaded once"), await waiting]).toEqual(["loaded once", "loaded once"]);
        await first.cache.delete("shared");
        await everyoneHas(all, "shared", undefined);
      }
    }

    await Promise.all(Array.from({ length: 150 }, (_, i) => all[i % all.length].publish()));
    for (const kind of KINDS) {
      await eventually(() => expect(all.map((each) => each[kind].log.length)).toEqual([150, 150, 150]));
      for (const each of all) expect(each[kind].log).toEqual(all[0][kind].log);
    }
    for (const { errors } of all) expect(errors).toEqual({ cache: [], plain: [], durable: [] });
  });
});

import { setTimeout } from "node:timers/promises";
import { batched } from "@corbel/cache";
import { LoadTimeoutError, RedisUnavailableError } from "@corbel/cache/redis";
import { describe, expect, vi } from "vitest";
import { clientFor, clients, eventually, proxyFor, test, timesCalled } from "../../../../test/support/redis.js";
import {
  catchUp,
  connect,
  connectSeveral,
  keysIn,
  lengthsOf,
  numbered,
  PREFIX,
  slowLoader,
  unwantedLoader,
} from "./testing/connect.js";

const [kind] = clients;
const HOUR = 3_600_000;
const down = () => Promise.reject(new Error("down"));
const untilConnected = (cache, connected = true) => eventually(() => expect(cache.connected).toBe(connected));

/** Caches in which "key" has just expired. */
async function expired(count, server, options) {
  const caches = await connectSeveral(count, kind, server, options);
  await caches[0].set("key", "old", { ttl: 1, tags: ["tag"] });
  await setTimeout(5);
  for (const cache of caches.slice(1)) await catchUp(cache, caches[0]);
  return caches;
}

describe("a failing backend", () => {
  test("every process serves the stale value at once, and one refreshes it", async (server) => {
    const caches = await expired(3, server, { staleWhileRevalidate: HOUR });
    const load = slowLoader();
    for (const cache of caches) {
      expect([await cache.get("key"), await cache.fetch("key", load)]).toEqual([undefined, "old"]);
      expect(await cache.fetchMany(["key"], unwantedLoader)).toEqual(new Map([["key", "old"]]));
    }
    expect((await load.started).stale).toBe("old");
    load.finish("new");
    for (const cache of caches) await eventually(async () => expect(await cache.get("key")).toBe("new"));
    expect([load.mock.calls.length, (await caches[1].stats()).staleHits]).toEqual([1, 2]);
  });

  test("every process falls back and backs off, though its local tier cannot hold the key", async (server) => {
    const options = {
      staleIfError: HOUR,
      failureBackoff: HOUR,
      local: { maxWeight: 9, weigh: (_, key) => (key === "key" ? 10 : 1) },
    };
    const caches = await expired(3, server, options);
    const loader = vi.fn(down);
    for (let i = 0; i < 10; i++) {
      expect(await Promise.all(caches.map((cache) => cache.fetch("key", loader)))).toEqual(["old", "old", "old"]);
    }
    expect([loader.mock.calls.length, caches.map(({ errors }) => errors.length)]).toEqual([3, [1, 1, 1]]);
    await caches[1].delete("key");
    await catchUp(caches[0], caches[1]);
    expect(await caches[0].fetch("key", () => "new")).toBe("new");
  });

  for (const [method, name] of [["delete", "key"], ["deleteByTag", "tag"], ["clear"]]) {
    test(`what another process's ${method} removed is not served, even to a caller who was waiting`, async (server) => {
      const [reader, writer] = await expired(2, server, { staleIfError: HOUR });
      const load = slowLoader();
      const waiting = reader.fetch("key", load);
      await load.started;
      expect(await writer[method](name)).toBeFalsy();
      await catchUp(reader, writer);
      load.fail("down");
      await expect(waiting).rejects.toBe("down");
      await expect(reader.fetch("key", down)).rejects.toThrow("down");
      expect(await keysIn(server)).not.toContain("entry:key");
    });
  }

  test("a loader that finds nothing ends the stale value", async (server) => {
    const [a, b] = await expired(2, server, { staleIfError: HOUR });
    expect(await a.fetch("key", () => undefined)).toBeUndefined();
    await expect(b.fetch("key", down)).rejects.toThrow("down");
  });

  test("a process with a shorter window, or none, keeps to its own", async (server) => {
    await expired(1, server, { staleIfError: HOUR });
    for (const options of [{}, { staleIfError: 1 }]) {
      const cache = await connect(kind, server, options);
      await expect(cache.fetch("key", down)).rejects.toThrow("down");
      expect(cache.errors).toEqual([]);
    }
  });

  test("softTimeout and loadTimeout bound the wait for another process's load too", async (server) => {
    const [holder] = await expired(1, server, { staleIfError: HOUR });
    const load = slowLoader();
    holder.fetchMany(["key", "unseen"], load);
    await load.started;
    const waiter = await connect(kind, server, { staleIfError: HOUR, softTimeout: 5, loadTimeout: 100 });
    expect(await waiter.fetch("key", unwantedLoader)).toBe("old");
    await expect(waiter.fetch("unseen", unwantedLoader)).rejects.toThrow(LoadTimeoutError);
  });

  for (const [name, change, value] of [
    ["nothing has happened", () => {}, "late"],
    [
      "another load is under way",
      async (other) => {
        const load = slowLoader();
        other.fetch("key", load);
        await load.started;
      },
      "late",
    ],
    ["the key was loaded anew", (other) => other.fetch("key", () => "new"), "new"],
    ["the key was deleted", (other) => other.delete("key")],
    ["its tag was deleted", (other) => other.deleteByTag("tag")],
  ]) {
    test(`a result that comes after loadTimeout leaves ${value} in Redis if ${name}`, async (server) => {
      const cache = await connect(kind, server, { loadTimeout: 20 });
      const other = await connect(kind, server);
      const load = slowLoader();
      await expect(cache.fetch("key", load, { tags: () => ["tag"] })).rejects.toThrow(LoadTimeoutError);
      await eventually(async () => expect(await keysIn(server)).toEqual([]));
      await change(other);
      load.finish("late");
      // Each of these takes longer than one step of keeping a late result.
      for (let step = 0; step < 5; step++) await catchUp(cache, other);
      await eventually(async () => expect(await other.get("key")).toBe(value));
    });
  }

  test("refresh replaces a live value everywhere, and beats a load that began earlier", async (server) => {
    const [a, b] = await connectSeveral(2, kind, server);
    const [earlier, load] = [slowLoader(), slowLoader()];
    await a.set("key", "old");
    await catchUp(b, a);
    const beaten = b.refresh("key", earlier);
    await earlier.started;
    const refreshing = a.refresh("key", load);
    expect([(await load.started).stale, await b.get("key")]).toEqual(["old", "old"]);
    earlier.finish("outdated");
    expect([await beaten, await b.get("key")]).toEqual(["outdated", undefined]);
    load.finish("new");
    expect([await refreshing, await a.get("key")]).toEqual(["new", "new"]);
    await eventually(async () => expect(await b.get("key")).toBe("new"));
    await expect(a.refresh("key", down)).rejects.toThrow("down");
    expect([await b.get("key"), await keysIn(server)]).toEqual(["new", ["entry:key"]]);
  });

  test("readers do not wait for a refresh, and a write beats it", async (server) => {
    const cache = await connect(kind, server, { local: { maxWeight: 1, weigh: () => 2 } });
    const load = slowLoader();
    await cache.set("key", "old");
    const refreshing = cache.refresh("key", load);
    await load.started;
    expect([
      await cache.fetch("key", unwantedLoader),
      ...(await cache.fetchMany(["key"], unwantedLoader)).values(),
    ]).toEqual(["old", "old"]);
    await (await connect(kind, server)).set("key", "written");
    load.finish("loaded");
    expect([await refreshing, await cache.get("key")]).toEqual(["loaded", "written"]);
  });

  test("a late result is replaced by a load that was under way, and never replaces one that has ended", async (server) => {
    const [cache, other] = [
      await connect(kind, server, { loadTimeout: 20 }),
      await connect(kind, server, { staleIfError: HOUR }),
    ];
    const [first, second, newer] = [slowLoader(), slowLoader(), slowLoader()];
    for (const load of [first, second]) await expect(cache.fetch("key", load)).rejects.toThrow(LoadTimeoutError);
    const loading = other.fetch("key", newer, { ttl: 1 });
    await newer.started;
    first.finish("first");
    await eventually(async () => expect(await other.get("key")).toBe("first"));
    newer.finish("newer");
    await loading;
    await setTimeout(5);
    second.finish("second");
    for (let step = 0; step < 5; step++) await catchUp(cache, other);
    expect(await other.fetch("key", down)).toBe("newer");
  });

  test("a back-off does not hide a value that another process has loaded", async (server) => {
    const [a, b] = await connectSeveral(2, kind, server, { failureBackoff: HOUR });
    await expect(a.fetch("key", down)).rejects.toThrow("down");
    await b.fetch("key", () => 1);
    expect(await a.fetchMany(["key"], unwantedLoader)).toEqual(new Map([["key", 1]]));
  });

  test("a refresh in the background does not start loading after close", async (server) => {
    const [holder, cache] = await expired(2, server, { staleWhileRevalidate: HOUR });
    const [load, unwanted] = [slowLoader(), vi.fn()];
    await holder.fetch("key", load);
    await load.started;
    await cache.fetch("key", unwanted);
    await cache.close();
    await setTimeout(300);
    expect(unwanted).not.toHaveBeenCalled();
  });

  test("jitter spreads the lifetimes in Redis, and batched loaders work", async (server) => {
    const cache = await connect(kind, server, { ttl: HOUR, jitter: 0.5 });
    const backend = vi.fn(lengthsOf);
    const loader = batched(backend);
    await Promise.all(numbered(30).map((key) => cache.fetch(key, loader)));
    const ttls = await Promise.all(numbered(30).map((key) => server.call("PTTL", `${PREFIX}entry:${key}`)));
    expect(ttls.every((ttl) => ttl > 0.49 * HOUR && ttl <= HOUR)).toBe(true);
    expect(Math.max(...ttls) - Math.min(...ttls)).toBeGreaterThan(0.1 * HOUR);
    expect(backend.mock.calls.length).toBeLessThan(30);
  });
});

describe("a failing Redis", () => {
  const writes = {
    set: (cache) => cache.set("key", "new"),
    delete: (cache) => cache.delete("key"),
    deleteByTag: (cache) => cache.deleteByTag("tag"),
    clear: (cache) => cache.clear(),
    refresh: (cache) => cache.refresh("key", () => "new"),
  };

  for (const [name, write] of Object.entries(writes)) {
    test(`the value that a ${name} in an outage was to end does not come back`, async (server) => {
      const proxy = await proxyFor(server);
      const [cache, other] = [await connect(kind, proxy), await connect(kind, server)];
      await other.set("key", "old", { tags: ["tag"] });
      await other.set("bystander", 1);
      proxy.sever();
      await untilConnected(cache, false);
      const outcome = await write(cache).catch((error) => error);
      expect(outcome).toEqual(name === "refresh" ? "new" : expect.any(RedisUnavailableError));
      proxy.mend();
      await eventually(async () => {
        expect([await cache.get("key"), cache.connected]).toEqual([undefined, true]);
      });
      expect([await cache.get("key"), await cache.has("bystander"), cache.errors.length]).toEqual([
        undefined,
        name !== "clear",
        1,
      ]);
      await eventually(async () => expect(await other.get("key")).toBeUndefined());
    });
  }

  test("a refresh that Redis has no memory for ends the old value", async (server) => {
    const cache = await connect(kind, server);
    await cache.set("key", "old");
    await server.call("CONFIG", "SET", "maxmemory", "1");
    expect([await cache.refresh("key", () => "new"), await cache.get("key")]).toEqual(["new", undefined]);
  });

  test("a late joiner with another number of shards uses none of them", async (server) => {
    await connect(kind, server, { shards: 4 });
    const proxy = await proxyFor(server);
    const redis = await clientFor(kind, proxy);
    proxy.sever();
    const cache = await connect(kind, proxy, { startOffline: true, redis, shards: 8 });
    proxy.mend();
    await eventually(() => expect(String(cache.errors.at(-1))).toMatch("has shards: 4"));
    await cache.fetchMany(numbered(40), lengthsOf);
    expect(await keysIn(server)).toEqual(["shards"]);
  });

  test("a permission that only some calls need is named when it is missed", async (server) => {
    await server.call("ACL", "SETUSER", "default", "-hsetnx");
    const cache = await connect(kind, server);
    expect([await cache.fetch("key", () => 1), String(cache.errors)]).toEqual([
      1,
      expect.stringContaining("for HSETNX"),
    ]);
  });

  test("past the bound on failed writes, the namespace is cleared", async (server) => {
    const proxy = await proxyFor(server);
    const cache = await connect(kind, proxy);
    await cache.set("bystander", 1);
    proxy.sever();
    await untilConnected(cache, false);
    await Promise.allSettled(numbered(1100).map((key) => cache.delete(key.padEnd(16_000))));
    proxy.mend();
    await untilConnected(cache);
    expect(await keysIn(server)).toEqual([]);
  });

  test("closing with failed writes left is reported", async (server) => {
    const cache = await connect(kind, server);
    await server.kill();
    await cache.delete("key").catch(() => {});
    await cache.close();
    expect(String(cache.errors.at(-1))).toMatch("closed during an outage");
  });

  test("a cache that starts offline loads, remembers its deletes, and joins", async (server) => {
    await (await connect(kind, server)).set("key", "old");
    const proxy = await proxyFor(server);
    const redis = await clientFor(kind, proxy);
    proxy.sever();
    const cache = await connect(kind, proxy, { startOffline: true, redis });
    expect([cache.connected, await cache.fetch("key", () => "loaded")]).toEqual([false, "loaded"]);
    await expect(cache.delete("key")).rejects.toThrow(RedisUnavailableError);
    proxy.mend();
    await untilConnected(cache);
    expect([await cache.fetch("key", () => "new"), cache.errors.length]).toEqual(["new", 1]);
  });

  test("connect names a missing permission", async (server) => {
    await server.call("ACL", "SETUSER", "default", "-publish", "-time");
    await expect(connect(kind, server, { ttl: 1000 })).rejects.toThrow(/NOPERM.*PUBLISH, TIME/);
  });

  test("a write that may no longer be announced changes nothing", async (server) => {
    const cache = await connect(kind, server);
    await server.call("ACL", "SETUSER", "default", "-publish");
    await expect(cache.set("key", 1)).rejects.toThrow();
    expect(await keysIn(server)).toEqual([]);
  });
});

describe("large and interrupted work", () => {
  test("the entries of a tag deletion whose process died are freed by the next to connect", async (server) => {
    const proxy = await proxyFor(server);
    const cache = await connect(kind, proxy);
    await cache.fetchMany(numbered(2000), lengthsOf, { tags: ["tag"] });
    const before = await timesCalled(server, "evalsha");
    proxy.commands().replies.hold();
    const deleting = cache.deleteByTag("tag").catch((error) => error);
    await eventually(async () => expect(await timesCalled(server, "evalsha")).toBe(before + 1));
    proxy.sever();
    expect(await deleting).toBeInstanceOf(RedisUnavailableError);
    expect(await server.call("DBSIZE")).toBeGreaterThan(1000);
    await connect(kind, server);
    await eventually(async () => expect((await keysIn(server)).filter((key) => !key.startsWith("swept:"))).toEqual([]));
  });

  test("tag deletions that overlap, and help each other, each tell their own count", async (server) => {
    const [a, b] = await connectSeveral(2, kind, server);
    await a.fetchMany(numbered(5000), lengthsOf, { tags: (_, key) => [key.endsWith("0") ? "few" : "many"] });
    expect(await Promise.all([a.deleteByTag("many"), b.deleteByTag("few")])).toEqual([4500, 500]);
    await eventually(async () => expect(await keysIn(server)).toEqual([]));
  });

  test("a write takes the expired members out of its tag's index", async (server) => {
    const cache = await connect(kind, server);
    await cache.set("lasting", 1, { tags: ["tag"] });
    await cache.fetchMany(numbered(3000), lengthsOf, { tags: ["tag"], ttl: 400 });
    await eventually(async () => expect(await server.call("EXISTS", `${PREFIX}entry:key 2999`)).toBe(0));
    await cache.set("next", 1, { tags: ["tag"] });
    expect(await server.call("ZCARD", `${PREFIX}tag:tag`)).toBe(2);
  });

  test("calls made after an unawaited clear find it done, and are not undone by it", async (server) => {
    await server.call("EVAL", "for i = 1, 50000 do redis.call('SET', 'foreign:' .. i, '') end", 0);
    const cache = await connect(kind, server);
    const keys = numbered(50);
    await cache.fetchMany(keys, lengthsOf, { tags: ["tag"] });
    const clearing = cache.clear();
    const calls = [Promise.all(keys.map((key) => cache.get(key))), cache.fetch("key 1", () => "loaded")];
    await Promise.all(keys.slice(40).map((key) => cache.set(key, "after", { tags: ["tag"] })));
    expect(await Promise.all(calls)).toEqual([keys.map(() => undefined), "loaded"]);
    await clearing;
    expect([await cache.get("key 1"), await cache.deleteByTag("tag")]).toEqual(["loaded", 10]);
    expect(await server.call("DBSIZE")).toBe(50_001);
  });

  test("a clear whose process died is finished by the next to connect", async (server) => {
    const proxy = await proxyFor(server);
    const cache = await connect(kind, proxy);
    await cache.fetchMany(numbered(5000), lengthsOf);
    proxy.commands().replies.hold();
    cache.clear().catch(() => {});
    await eventually(async () => expect(await server.call("EXISTS", `${PREFIX}clearing`)).toBe(1));
    proxy.sever();
    await (await connect(kind, server)).set("later", 1);
    await eventually(async () => expect(await keysIn(server)).toEqual(["clearing", "entry:later"]));
  });

  test("large values are read a few to a script, and none is loaded again", async (server) => {
    const [writer, reader] = await connectSeveral(2, kind, server, { local: { max: 1 } });
    const keys = numbered(12);
    await writer.fetchMany(keys, (missing) => new Map(missing.map((key) => [key, Buffer.alloc(600_000, key)])), {
      tags: ["tag"],
    });
    const reads = [
      async () => [...(await reader.fetchMany(keys, unwantedLoader)).values()],
      () => Promise.all(keys.map((key) => reader.get(key))),
    ];
    for (const read of reads) {
      const before = await timesCalled(server, "evalsha");
      expect((await read()).map((value, i) => value.equals(Buffer.alloc(600_000, keys[i])))).toEqual(
        keys.map(() => true),
      );
      expect((await timesCalled(server, "evalsha")) - before).toBe(6);
    }
    const gets = await timesCalled(server, "get");
    expect(await writer.deleteByTag("tag")).toBe(12);
    expect((await timesCalled(server, "get")) - gets).toBe(1);
  });

  test("a value that cannot be read back is refused, and the old one stays", async (server) => {
    const cache = await connect(kind, server);
    const error = new Error("failed", { cause: {} });
    error.cause.error = error;
    await cache.set("key", "old");
    for (const value of [error, JSON.parse(`${'{"a":'.repeat(2500)}1${"}".repeat(2500)}`)]) {
      await expect(cache.set("key", value)).rejects.toThrow();
    }
    expect(await (await connect(kind, server)).get("key")).toBe("old");
  });
});

import { inspect } from "node:util";
import { jsonCodec } from "@corbel/cache/node";
import { CacheClosedError, RedisDecodeError, TieredCache } from "@corbel/cache/redis";
import fc from "fast-check";
import { describe, expect, vi } from "vitest";
import { clientFor, clients, connectionCount, eventually, test, timesCalled } from "../../../../test/support/redis.js";
import {
  catchUp,
  connect,
  connectSeveral,
  keysIn,
  lengthsOf,
  numbered,
  PREFIX,
  unwantedLoader,
} from "./testing/connect.js";

const AWKWARD = ["", "__proto__", "a b", "a\nb", "\0", '"]', "é😀", "*", "{x}", "%7B", "\\", "fence", "lease:a"];

describe.each(clients)("with $name", (kind) => {
  test("set, delete, deleteByTag and clear reach another process's copies", async (server) => {
    const [a, b] = await connectSeveral(2, kind, server);
    const keys = ["set", "deleted", "tagged", "cleared"];
    const read = () => Promise.all(keys.map((key) => b.get(key)));
    for (const key of keys) await a.set(key, 1, { tags: [key] });
    await catchUp(b, a);
    expect([await read(), (await b.stats()).localSize]).toEqual([[1, 1, 1, 1], 4]);
    await a.set("set", 2);
    expect([await a.delete("deleted"), await a.delete("deleted"), await a.deleteByTag("tagged")]).toEqual([
      true,
      false,
      1,
    ]);
    await eventually(async () => expect(await read()).toEqual([2, undefined, undefined, 1]));
    await a.clear();
    await eventually(async () => expect(await read()).toEqual(keys.map(() => undefined)));
    expect([await timesCalled(server, "keys"), await keysIn(server), a.errors, b.errors]).toEqual([0, [], [], []]);
  });

  test("any text is a key or a tag", async (server) => {
    const [a, b] = await connectSeveral(2, kind, server);
    for (const text of AWKWARD) await a.set(text, text, { tags: [text] });
    await catchUp(b, a);
    expect([...(await b.fetchMany(AWKWARD, unwantedLoader)).values()]).toEqual(AWKWARD);
    for (const [i, text] of AWKWARD.entries())
      expect(await (i % 2 ? a.deleteByTag(text) : a.delete(text))).toBeTruthy();
    await eventually(async () => expect((await b.stats()).localSize).toBe(0));
    expect([await keysIn(server), b.errors]).toEqual([[], []]);
  });

  test("namespaces, databases and key prefixes keep caches apart", async (server) => {
    const variants = ["*", "sho?", "[s]hop", "shop", "shop}:entry:", "shop\\"].map((namespace) => ({ namespace }));
    variants.push({ client: { db: 3 } });
    if (kind.name !== "redis 5") variants.push({ client: { keyPrefix: "[app]*:" } });
    const caches = await Promise.all(variants.map((variant) => connect(kind, server, variant)));
    await server.call("SET", "foreign", "kept");
    for (const [i, cache] of caches.entries()) {
      await cache.set("plain", i);
      await cache.set("tagged", i, { tags: ["tag"] });
    }
    for (const [i, cache] of caches.entries()) {
      expect([await cache.get("plain"), await cache.get("tagged")]).toEqual([i, i]);
      expect(await cache.stats()).toMatchObject({ localHits: 2 });
      expect(await cache.deleteByTag("tag")).toBe(1);
      await cache.clear();
      expect(await cache.get("plain")).toBeUndefined();
    }
    expect(await server.call("INFO", "keyspace")).toMatch(/^# Keyspace\s+db0:keys=1,\S+\s*$/);
  });

  test("close finishes the writes under way, and leaves only the user's client", async (server) => {
    const redis = await clientFor(kind, server);
    const cache = await connect(kind, server, { redis });
    const writes = [cache.set("a", 1, { tags: ["t"] }), cache.deleteByTag("t"), cache.set("b", 2)];
    await cache[Symbol.asyncDispose]();
    await Promise.all(writes);
    for (const method of ["get", "has", "delete", "deleteByTag", "clear", "set", "fetch"]) {
      await expect(cache[method]("b", () => 1)).rejects.toThrow(CacheClosedError);
    }
    await expect(cache.fetchMany([], unwantedLoader)).rejects.toThrow(CacheClosedError);
    await eventually(async () => expect(await connectionCount(server)).toBe(1));
    expect([await redis.ping(), await keysIn(server), cache.errors]).toEqual(["PONG", ["entry:b"], []]);
  });
});

const [kind] = clients;

test("any sequence of calls from two processes agrees with a Map", async (server) => {
  const caches = await connectSeveral(2, kind, server, { local: { max: 3 } });
  const key = fc.constantFrom("a", "b", "c", "d");
  const tag = fc.constantFrom("x", "y");
  const verb = fc.constantFrom("set", "set", "get", "get", "fetch", "fetch", "delete", "deleteByTag", "clear");
  const step = fc.record({ who: fc.nat(1), verb, key, tag, tags: fc.array(tag, { maxLength: 2 }), value: fc.nat() });
  const agrees = async (steps) => {
    const model = new Map();
    let last = 0;
    await caches[last].clear();
    for (const { who, verb, key, tag, tags, value } of steps) {
      const cache = caches[who];
      if (who !== last) await catchUp(cache, caches[last]);
      last = who;
      if (verb === "set" || (verb === "fetch" && !model.has(key))) model.set(key, { value, tags });
      if (verb === "set") await cache.set(key, value, { tags });
      if (verb === "get") expect(await cache.get(key)).toBe(model.get(key)?.value);
      if (verb === "fetch") expect(await cache.fetch(key, () => value, { tags })).toBe(model.get(key).value);
      if (verb === "delete") expect(await cache.delete(key)).toBe(model.delete(key));
      if (verb === "clear") model.clear(await cache.clear());
      if (verb === "deleteByTag") {
        const deleted = [...model].filter(([key, entry]) => entry.tags.includes(tag) && model.delete(key));
        expect(await cache.deleteByTag(tag)).toBe(deleted.length);
      }
    }
    const expected = [...model].flatMap(([key, { tags }]) => [`entry:${key}`, ...tags.map((tag) => `tag:${tag}`)]);
    expect(await keysIn(server)).toEqual([...new Set(expected)].sort());
    await catchUp(caches[1 - last], caches[last]);
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 30 }), agrees), { numRuns: 15 });
});

test("a local hit asks nothing of Redis, and stats tell the tiers apart", async (server) => {
  const [a, b] = await connectSeveral(2, kind, server);
  await a.set("key", 1);
  await a.set("other", 2);
  await catchUp(b, a);
  const before = await b.stats();
  await b.get("key");
  const calls = await timesCalled(server, "evalsha");
  expect([await b.get("key"), await b.has("key"), await b.fetch("key", unwantedLoader)]).toEqual([1, true, 1]);
  expect(await timesCalled(server, "evalsha")).toBe(calls);
  expect(await b.has("absent")).toBe(false);
  await b.fetchMany(["key", "other", "new"], lengthsOf);
  await expect(b.fetch("failing", unwantedLoader)).rejects.toThrow();
  const [hits, misses] = [before.hits + 5, before.misses + 2];
  const [localHits, hitRatio] = [before.localHits + 3, hits / (hits + misses)];
  expect(await b.stats()).toEqual({
    staleHits: 0,
    loadTimeouts: 0,
    loadTime: expect.toSatisfy((time) => time > 0),
    loading: 0,
    hits,
    misses,
    hitRatio,
    localHits,
    redisHits: 2,
    loads: 2,
    loadErrors: 1,
    localSize: 3,
  });
  expect(inspect(b, { breakLength: Infinity })).toBe(
    `TieredCache { prefix: '${PREFIX}', localSize: 3, connected: true }`,
  );
});

test("a value is the same from either tier, whatever its owner does to it later", async (server) => {
  const [a, b] = await connectSeveral(2, kind, server);
  class Point {
    x = 1;
  }
  const values = [
    null,
    0,
    false,
    "",
    Number.NaN,
    5n,
    new Date(0),
    new Map([[1, 2]]),
    Buffer.of(10, 255),
    { a: undefined },
  ];
  const written = [...values, new Point()];
  await a.set("set", written);
  const loaded = await a.fetch("loaded", () => written);
  written.pop();
  for (const copy of [
    loaded,
    ...(await Promise.all([a, b].flatMap((cache) => [cache.get("set"), cache.get("loaded")]))),
  ]) {
    expect(copy).toStrictEqual([...values, { x: 1 }]);
  }
  for (const value of [null, 0, false, ""]) {
    await a.set(`plain ${value}`, value);
    expect(await b.fetch(`plain ${value}`, unwantedLoader)).toBe(value);
  }
  await a.set("set", undefined);
  expect(await a.has("set")).toBe(false);
});

test("calls take effect in the order in which they were made", async (server) => {
  const cache = await connect(kind, server);
  await cache.set("key", 0);
  const calls = [cache.set("key", 1), cache.get("key"), cache.delete("key"), cache.get("key"), cache.set("key", 2)];
  expect(await Promise.all(calls)).toEqual([undefined, 1, true, undefined, undefined]);
  expect(await cache.get("key")).toBe(2);
});

test("reads in one turn share commands, and each gets its own answer", async (server) => {
  const cache = await connect(kind, server, { local: { maxWeight: 1, weigh: () => 2 } });
  const keys = numbered(50);
  const values = keys.map((key, i) => (i % 3 ? key : undefined));
  await Promise.all(keys.map((key, i) => cache.set(key, values[i])));
  const before = await timesCalled(server, "evalsha");
  const read = await Promise.all(keys.flatMap((key) => [cache.get(key), cache.get(key)]));
  expect([read, await timesCalled(server, "evalsha")]).toEqual([values.flatMap((value) => [value, value]), before + 2]);
});

describe("expiry", () => {
  test("a copy expires no later than the original, and sooner under local.ttl", async (server) => {
    let skew = 0;
    const clock = () => Date.now() + skew;
    const writer = await connect(kind, server, { ttl: 60_000, local: { clock } });
    const reader = await connect(kind, server, { ttl: 3_600_000, local: { clock, ttl: 50_000 } });
    await writer.set("aged", 1);
    await writer.set("fresh", 1);
    await catchUp(reader, writer);
    await server.call("PEXPIRE", `${PREFIX}entry:aged`, 30_000);
    await reader.get("aged");
    await reader.get("fresh");
    await server.call("FLUSHALL");
    const read = async (at) => {
      skew = at;
      return [await reader.get("aged"), await reader.get("fresh"), await writer.get("fresh")];
    };
    expect(await read(0)).toEqual([1, 1, 1]);
    expect(await read(30_000)).toEqual([undefined, 1, 1]);
    expect(await read(50_000)).toEqual([undefined, undefined, 1]);
    expect(await read(60_000)).toEqual([undefined, undefined, undefined]);
  });

  test("lifetimes may be fractional, long or endless", async (server) => {
    const cache = await connect(kind, server, { ttl: 60_000 });
    const left = async (ttl) => {
      await cache.set("key", 1, { ttl, tags: ["tag"] });
      return server.call("PTTL", `${PREFIX}entry:key`);
    };
    for (const ttl of [90_000.5, 40 * 86_400_000, 1e15]) expect(ttl + 1 - (await left(ttl))).toBeLessThan(30_000);
    expect([await left(Infinity), await left(Number.MAX_VALUE)]).toEqual([-1, -1]);
  });

  test("a tag's index expires with its last entry", async (server) => {
    const cache = await connect(kind, server);
    const deadline = (name) => server.call("PEXPIRETIME", PREFIX + name);
    const tags = ["tag"];
    await cache.set("endless", 1, { tags });
    await cache.set("long", 1, { tags, ttl: 200_000 });
    await cache.set("short", 1, { tags, ttl: 100_000 });
    expect(await deadline("tag:tag")).toBe(-1);
    await cache.delete("endless");
    expect(await deadline("tag:tag")).toBe(await deadline("entry:long"));
    await cache.set("long", 2, { ttl: 20 });
    expect(await deadline("tag:tag")).toBe(await deadline("entry:short"));
    await cache.set("short", 2, { tags, ttl: 20 });
    await eventually(async () => expect(await keysIn(server)).toEqual([]));
  });
});

describe("when Redis evicts", () => {
  test("the entries of a lost index are misses", async (server) => {
    const [a, b] = await connectSeveral(2, kind, server);
    await a.set("key", "old", { tags: ["kept", "lost"] });
    await server.call("DEL", `${PREFIX}tag:lost`);
    await a.deleteByTag("lost");
    await a.set("other", 1, { tags: ["lost"] });
    expect([await a.get("key"), await b.get("key"), await b.fetch("key", () => "new")]).toEqual([
      undefined,
      undefined,
      "new",
    ]);
  });

  test("an index does not fill up with lost entries", async (server) => {
    const cache = await connect(kind, server);
    const redis = await clientFor(kind, server);
    for (const key of numbered(50)) {
      await cache.set(key, 1, { tags: ["tag"] });
      await redis.del(`${PREFIX}entry:${key}`);
    }
    expect(await redis.zCard(`${PREFIX}tag:tag`)).toBe(1);
  });
});

test("fetchMany, deleteByTag and clear take more keys than one script does", async (server) => {
  const [a, b] = await connectSeveral(2, kind, server);
  const keys = numbered(4000);
  const loader = vi.fn(lengthsOf);
  expect([...(await a.fetchMany(keys, loader, { tags: (length) => [`length ${length}`] })).keys()]).toEqual(keys);
  expect([(await b.fetchMany(keys, loader)).size, loader.mock.calls.length]).toEqual([4000, 1]);
  const deleting = a.deleteByTag("length 7");
  expect(await a.get("key 999")).toBeUndefined();
  await a.set("key 998", "newer", { tags: ["length 7"] });
  expect(await deleting).toBe(899);
  expect(await server.call("EXISTS", `${PREFIX}entry:key 998`, `${PREFIX}entry:key 997`)).toBe(1);
  await a.clear();
  expect(await keysIn(server)).toEqual([]);
  await eventually(async () => expect((await b.stats()).localSize).toBe(0));
});

test("a value that cannot be decoded is a miss, is reported, and is loaded afresh", async (server) => {
  const cache = await connect(kind, server);
  await (await connect(kind, server, { codec: jsonCodec })).set("other codec", 1);
  const damaged = { junk: "junk", empty: "", cut: '[]\n1 "v8"\n', tags: '["a",1]\n1 "v8"\n', later: '[]\n2 "v8"\n' };
  for (const [key, bytes] of Object.entries(damaged)) await server.call("SET", `${PREFIX}entry:${key}`, bytes);
  await server.call("LPUSH", `${PREFIX}entry:list`, "item");
  for (const key of ["other codec", "list", ...Object.keys(damaged)]) {
    expect([await cache.get(key), await cache.fetch(key, () => "new")]).toEqual([undefined, "new"]);
    expect(cache.errors.splice(0)).toEqual([expect.any(RedisDecodeError), expect.any(RedisDecodeError)]);
    expect(await server.call("GET", `${PREFIX}entry:${key}`)).toContain("new");
  }
});

test("an invalidation that cannot be decoded drops every copy", async (server) => {
  const cache = await connect(kind, server);
  for (const message of ["junk", '[2,"sender","keys"]', '[1,"sender","novel"]', '[1,"sender","keys",5]']) {
    await cache.set("key", 1);
    await server.call("PUBLISH", `${PREFIX}db0`, message);
    await eventually(() => expect(cache.errors.splice(0)).toEqual([expect.any(RedisDecodeError)]));
    expect((await cache.stats()).localSize).toBe(0);
  }
});

test("local options bound the first tier, and a failure in them loses nothing", async (server) => {
  const onRemove = vi.fn();
  const cache = await connect(kind, server, { local: { maxWeight: 5, weigh: (value) => value, onRemove } });
  await cache.set("key", 4);
  await cache.set("heavy", 6);
  await cache.set("key", -1);
  expect([(await cache.stats()).localSize, onRemove.mock.calls]).toEqual([0, [["key", 4, "deleted"]]]);
  expect([await cache.get("heavy"), await cache.get("key")]).toEqual([6, -1]);
  expect(cache.errors[0].message).toMatch(/weight must be/);
});

test("bad arguments are refused, and nothing changes", async (server) => {
  const redis = await clientFor(kind, server);
  const cache = await connect(kind, server, { redis });
  await cache.set("key", 1);
  const connecting = (options) => () => TieredCache.connect({ redis, namespace: "shop", ...options });
  const cases = [
    [connecting({ redis: undefined }), /redis must be/],
    [connecting({ namespace: "" }), /namespace must be a non-empty string/],
    [connecting({ ttl: 0 }), /ttl must be a positive number/],
    [connecting({ lease: -1 }), /lease must be/],
    [connecting({ maxWait: "1" }), /maxWait must be/],
    [connecting({ local: { max: 0 } }), /max must be a positive integer/],
    [connecting({ local: { sliding: true } }), /local.sliding is not supported/],
    [connecting({ local: { staleIfError: 5 } }), /local.staleIfError is not supported/],
    [connecting({ max: 5 }), /unknown option "max"/],
    [() => cache.get(1), /key must be a string/],
    [() => cache.set("\ud83d", 1), /well-formed/],
    [() => cache.delete("k".repeat(20_000)), /at most 16384 characters/],
    [() => cache.deleteByTag(["tag"]), /tag must be a string/],
    [() => cache.set("key", 2, { ttl: Number.NaN }), /ttl must be/],
    [() => cache.set("key", 2, 5000), /options must be an object/],
    [() => cache.set("key", 2, { tags: "tag" }), /tags must be an array/],
    [() => cache.set("key", () => 2), /could not be cloned/],
    [() => cache.fetch("key"), /loader must be a function/],
    [() => cache.fetch("new", () => () => 2), /could not be cloned/],
    [() => cache.fetch("new", () => 2, { ttl: () => "soon" }), /ttl must be a number/],
    [() => cache.fetch("new", () => 2, { tag: "t" }), /unknown option "tag"/],
    [() => cache.fetchMany("key", lengthsOf), /keys must be a collection/],
    [() => cache.fetchMany(["new"], () => [2]), /must be a Map/],
  ];
  for (const [call, message] of cases) await expect(call()).rejects.toThrow(message);
  expect([await cache.get("key"), await keysIn(server)]).toEqual([1, ["entry:key"]]);
  await eventually(async () => expect(await connectionCount(server)).toBe(3));
});

import { setImmediate } from "node:timers/promises";
import { RedisCommandError, RedisUnavailableError } from "@corbel/cache/redis";
import { describe, expect, vi } from "vitest";
import {
  clients,
  eventually,
  latestClients,
  proxyFor,
  serverFor,
  test,
  timesCalled,
} from "../../../../test/support/redis.js";
import { catchUp, connect, connectSeveral, keysIn, lengthsOf, slowLoader, unwantedLoader } from "./testing/connect.js";

const QUICK = { timeout: 200, heartbeat: 50 };

const untilConnected = (cache, connected = true) => eventually(() => expect(cache.connected).toBe(connected));
const localSize = async (cache) => (await cache.stats()).localSize;

/** Under a short timeout a busy machine can cause a gap of its own, so this tries until the copy is there. */
const holdCopy = (cache, value) =>
  eventually(async () => {
    await cache.set("key", value);
    expect(await localSize(cache)).toBe(1);
  });

describe.each(clients)("with $name", (kind) => {
  test("a gap on the bus flushes the local tier, and copies are kept again after it", async (server) => {
    const proxy = await proxyFor(server);
    const [reader, writer] = [await connect(kind, proxy), await connect(kind, server)];
    await reader.set("key", "old");
    proxy.sever();
    await writer.set("key", "new");
    await untilConnected(reader, false);
    expect(await reader.get("key")).toBeUndefined();
    proxy.mend();
    await untilConnected(reader);
    expect([await reader.get("key"), await localSize(reader)]).toEqual(["new", 1]);
  });

  test("with Redis down, fetch loads, reads miss and writes reject, until it is back", async (server) => {
    const cache = await connect(kind, server);
    await cache.set("key", "old");
    await server.kill();
    await untilConnected(cache, false);
    await eventually(async () => expect(await cache.has("key")).toBe(false));
    const load = vi.fn(async () => "loaded");
    expect(await Promise.all([cache.fetch("key", load), cache.fetch("key", load)])).toEqual(["loaded", "loaded"]);
    expect([load.mock.calls.length, await cache.get("key")]).toEqual([1, undefined]);
    expect(await cache.fetchMany(["a"], lengthsOf)).toEqual(lengthsOf(["a"]));
    for (const method of ["set", "delete", "deleteByTag", "clear"]) {
      await expect(cache[method]("key", 1)).rejects.toThrow(RedisUnavailableError);
    }
    expect(cache.errors[0]).toBeInstanceOf(RedisUnavailableError);
    await server.restart();
    await untilConnected(cache);
    expect([await cache.fetch("key", () => "new"), await keysIn(server)]).toEqual(["new", ["entry:key"]]);
  });

  test("a flushed script cache goes unnoticed", async (server) => {
    const cache = await connect(kind, server);
    const afterFlush = async (call) => server.call("SCRIPT", "FLUSH").then(call);
    await afterFlush(() => cache.set("a", 1, { tags: ["tag"] }));
    expect(await afterFlush(() => cache.fetch("b", () => 2))).toBe(2);
    expect(await afterFlush(() => cache.deleteByTag("tag"))).toBe(1);
    expect([await keysIn(server), cache.errors]).toEqual([["entry:b"], []]);
  });

  test("calls keep their order after the script cache is flushed", async (server) => {
    const cache = await connect(kind, server);
    await server.call("SCRIPT", "FLUSH");
    await cache.delete("key");
    await cache.get("key");
    const calls = [cache.set("key", 1), cache.get("key"), cache.delete("key")];
    expect([await Promise.all(calls), await keysIn(server)]).toEqual([[undefined, 1, true], []]);
  });

  test("close waits for a write that has to send its script again", async (server) => {
    const cache = await connect(kind, server);
    await server.call("SCRIPT", "FLUSH");
    await Promise.all([cache.set("key", 1), cache.close()]);
    expect(await keysIn(server)).toEqual(["entry:key"]);
  });
});

describe.each(latestClients)("with $name", (kind) => {
  test("with Redis frozen, one timeout is paid and loads are still shared", async (server) => {
    const cache = await connect(kind, server, QUICK);
    server.freeze();
    const load = slowLoader();
    const first = cache.fetch("key", load);
    await expect(cache.set("other", 1)).rejects.toThrow(RedisUnavailableError);
    await load.started;
    await eventually(() => expect(cache.errors.length).toBeGreaterThan(0));
    const second = cache.fetch("key", unwantedLoader);
    load.finish("loaded");
    expect([await first, await second]).toEqual(["loaded", "loaded"]);

    // A timeout takes ten ticks of a timer, and so more turns of the event loop than this.
    const threeTurns = setImmediate().then(setImmediate).then(setImmediate);
    const calls = [cache.fetch("again", () => 1), cache.get("key"), cache.delete("key").catch(({ code }) => code)];
    expect(await Promise.race([Promise.all(calls), threeTurns])).toEqual([1, undefined, "CORBEL_REDIS_UNAVAILABLE"]);
    server.thaw();
    await holdCopy(cache, "recovered");
  });

  test("a copy is not served past the bound when the bus stalls, even by a process that was blocked", async (server) => {
    const proxy = await proxyFor(server);
    const [reader, writer] = [await connect(kind, proxy, QUICK), await connect(kind, server)];
    await holdCopy(reader, "old");
    await eventually(() => proxy.receiver().replies.hold());
    await writer.set("key", "new");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, QUICK.timeout + QUICK.heartbeat);
    expect(await reader.get("key")).not.toBe("old");
    await eventually(() => expect(reader.errors[0].message).toMatch(/no reply within 200 ms/));
    await holdCopy(reader, "newer");
  });

  test("a write on a lost connection cannot arrive late and undo a later one", async (server) => {
    const proxy = await proxyFor(server);
    const cache = await connect(kind, proxy);
    const lost = proxy.commands();
    lost.requests.hold();
    const first = cache.set("key", "first").catch((error) => error);
    await eventually(() => expect(lost.requests.heldText).toContain("first"));
    lost.sockets[0].destroy();
    expect(await first).toBeInstanceOf(RedisUnavailableError);
    await cache.set("key", "second");
    lost.requests.release();
    // The two writes, and the deletion that makes up for the first.
    await eventually(async () => expect(await timesCalled(server, "evalsha")).toBe(3));
    expect(await (await connect(kind, server)).get("key")).toBe("second");
  });
});

const [kind] = clients;

const requests = {
  get: (cache) => cache.get("key"),
  fetch: (cache) => cache.fetch("key", unwantedLoader),
  set: (cache) => cache.set("key", "old", { tags: ["tag"] }),
};
const overtakers = {
  set: (cache) => cache.set("key", "new"),
  deleteByTag: (cache) => cache.deleteByTag("tag"),
  clear: (cache) => cache.clear(),
};

test("an invalidation that overtakes a reply wins", async (server) => {
  const proxy = await proxyFor(server);
  const [reader, writer] = [await connect(kind, proxy), await connect(kind, server)];
  for (const request of Object.values(requests)) {
    for (const [name, overtake] of Object.entries(overtakers)) {
      await writer.set("key", "old", { tags: ["tag"] });
      await catchUp(reader, writer);
      await reader.set("witness", 1);
      const { replies } = proxy.commands();
      const before = await timesCalled(server, "evalsha");
      replies.hold();
      const reply = request(reader);
      await eventually(async () => expect(await timesCalled(server, "evalsha")).toBe(before + 1));
      await overtake(writer);
      await writer.delete("witness");
      await eventually(async () => expect(await localSize(reader)).toBe(0));
      replies.release();
      await reply;
      expect(await reader.get("key")).toBe(name === "set" ? "new" : undefined);
    }
  }
});

test("nothing is kept locally until the new subscription is acknowledged", async (server) => {
  const [reader, writer] = await connectSeveral(2, kind, server);
  await reader.set("key", 1);
  await server.call("ACL", "SETUSER", "default", "-subscribe");
  await server.call("CLIENT", "KILL", "TYPE", "pubsub");
  await untilConnected(reader, false);
  for (const value of [2, 3]) {
    await writer.set("key", value);
    expect([await reader.get("key"), await localSize(reader)]).toEqual([value, 0]);
  }
  const load = slowLoader();
  writer.fetch("slow", load);
  await load.started;
  const waiting = reader.fetch("slow", unwantedLoader);
  await reader.has("key");
  load.finish("found by polling");
  expect(await waiting).toBe("found by polling");
  await server.call("ACL", "SETUSER", "default", "+subscribe");
  await untilConnected(reader);
  expect([await reader.get("key"), await localSize(reader)]).toEqual([3, 1]);
});

test("a server that has become a replica is left, and its copies with it", async (server, context) => {
  const cache = await connect(kind, server);
  await cache.set("held", 1);
  const primary = await serverFor(context);
  await server.call("REPLICAOF", primary.host, primary.port);
  await expect(cache.set("key", 1)).rejects.toThrow(/unavailable: READONLY/);
  expect(await localSize(cache)).toBe(0);
  await server.call("REPLICAOF", "NO", "ONE");
  await eventually(() => cache.set("key", 2));
});

test("a blocked process does not mistake itself for a stalled server", async (server) => {
  const cache = await connect(kind, server, { timeout: 1000 });
  const writing = cache.set("key", 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  await writing;
  expect(cache.errors).toEqual([]);
});

test("with Redis out of memory, set rejects, fetch loads, and deleting still works", async (server) => {
  const cache = await connect(kind, server);
  for (const key of ["a", "b", "c"]) await cache.set(key, 1, { tags: [key] });
  const [load, other] = [slowLoader(), slowLoader()];
  const loading = cache.fetch("loading", load);
  cache.fetch("other", other);
  await Promise.all([load.started, other.started]);
  await server.call("CONFIG", "SET", "maxmemory", "1");
  await expect(cache.set("a", 2)).rejects.toThrow(RedisCommandError);
  load.finish("loaded");
  expect([await loading, await cache.fetch("new", () => 2), await cache.get("a")]).toEqual(["loaded", 2, 1]);
  expect(cache.errors.map(({ message }) => /OOM/.test(message))).toEqual([true]);
  expect(await keysIn(server)).not.toContain("lease:loading");
  expect([await cache.delete("a"), await cache.deleteByTag("b")]).toEqual([true, 1]);
  await cache.clear();
  expect(await keysIn(server)).toEqual(["lease:other"]);
});

// What must hold over either kind of cache.
import { keyvStore } from "@corbel/cache/keyv";
import { createCache } from "cache-manager";
import { Cacheable } from "cacheable";
import Keyv5 from "keyv";
import { Keyv as Keyv6 } from "keyv-6";
import { expect, vi } from "vitest";

const VERSIONS = {
  "Keyv 5": (options) => new Keyv5(options),
  "Keyv 5 without prefixes": (options) => new Keyv5({ ...options, useKeyPrefix: false }),
  "Keyv 6": (options) => new Keyv6(options),
};

const soon = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

/** `test` gives its body a cache. */
export function keyvCases(test) {
  for (const [version, make] of Object.entries(VERSIONS)) {
    test(`${version}: namespaces stay apart, in clear too, and so do the cache's own entries`, async (cache) => {
      const [a, ab] = ["a", "a:b"].map((namespace) => make({ store: keyvStore(cache), namespace }));
      await Promise.all([a.set("b:key", 1), ab.set("key", 2), a.set("key", 3), cache.set("own", 4)]);
      expect([await a.get("b:key"), await ab.get("key"), await a.get("key")]).toEqual([1, 2, 3]);
      await a.clear();
      expect([await a.has("b:key"), await ab.get("key"), await cache.get("own")]).toEqual([false, 2, 4]);
    });

    test(`${version}: an entry leaves the cache when its lifetime ends`, async (cache) => {
      const store = keyvStore(cache);
      const keyv = make({ store });
      const written = vi.spyOn(cache, "set");
      await keyv.setMany([
        { key: "brief", value: 1, ttl: 200 },
        { key: "long", value: 2 },
      ]);
      const keys = written.mock.calls.map(([key]) => key);
      await soon(async () => expect(await Promise.all(keys.map((key) => cache.has(key)))).toEqual([false, true]));
      expect(await keyv.getMany(["brief", "long"])).toEqual([undefined, 2]);
    });
  }

  test("under cache-manager", async (cache) => {
    const manager = createCache({ stores: [new Keyv5({ store: keyvStore(cache) })] });
    const load = vi.fn(() => ({ id: 7 }));
    expect([await manager.wrap("user", load, 5000), await manager.wrap("user", load)]).toEqual([{ id: 7 }, { id: 7 }]);
    expect([load.mock.calls.length, (await manager.ttl("user")) > Date.now()]).toEqual([1, true]);
    await manager.mset([
      { key: "a", value: 1 },
      { key: "b", value: 2, ttl: 5000 },
    ]);
    await manager.del("a");
    expect(await manager.mget(["a", "b"])).toEqual([undefined, 2]);
    await manager.clear();
    expect(await manager.get("b")).toBeUndefined();
  });

  test("under cacheable", async (cache) => {
    const [writer, reader] = [0, 1].map(() => new Cacheable({ secondary: new Keyv5({ store: keyvStore(cache) }) }));
    await writer.set("key", { id: 7 }, "1m");
    expect(await reader.get("key")).toEqual({ id: 7 });
  });
}

import { Cache } from "@corbel/cache";
import { keyvStore } from "@corbel/cache/keyv";
import suite, { keyvIteratorTests } from "@keyv/test-suite";
import Keyv from "keyv";
import * as vitest from "vitest";
import { keyvCases } from "./keyv-cases.js";

const shared = new Cache({ max: 10_000 });
suite(vitest, Keyv, () => keyvStore(shared));
keyvIteratorTests(vitest, Keyv, () => keyvStore(shared));

keyvCases((name, body) => vitest.test(name, () => body(new Cache({ ttl: 60_000 }))));

vitest.test("a lifetime reaches the cache, and a bare Cache says what to do", async () => {
  const cache = new Cache({ clock: () => 0 });
  await new Keyv({ store: keyvStore(cache) }).set("key", 1, 5000);
  vitest.expect(cache.getEntry("keyv:key").expiresAt).toBe(5000);
  await vitest.expect(new Keyv({ store: cache, throwOnErrors: true }).set("key", 1, 5000)).rejects.toThrow("keyvStore");
  vitest.expect(() => keyvStore(new Map())).toThrow("cache must be a Cache or a TieredCache");
});

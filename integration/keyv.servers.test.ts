import { keyvStore } from "@corbel/cache/keyv";
import { TieredCache } from "@corbel/cache/redis";
import suite from "@keyv/test-suite";
import Keyv from "keyv";
import * as vitest from "vitest";
import { clients, PATIENT, test } from "../test/support/redis.js";
import { hasRedisServer, startRedis } from "../test/support/redis-server.js";
import { keyvCases } from "./keyv-cases.js";

const connect = async (server) =>
  TieredCache.connect({
    redis: await clients[2].create({ layout: "single", seeds: [server] }),
    namespace: "keyv",
    ttl: 60_000,
    timeout: PATIENT,
  });

// Without a server, the cases below say so.
vitest.describe.runIf(hasRedisServer())("Keyv's own suite", () => {
  let cache;
  vitest.beforeAll(async () => {
    const server = await startRedis();
    cache = await connect(server);
    return () => cache.close().then(() => server.stop());
  });
  suite(vitest, Keyv, () => keyvStore(cache));
});

keyvCases((name, body) =>
  test(name, async (server) => {
    await using cache = await connect(server);
    await body(cache);
  }),
);

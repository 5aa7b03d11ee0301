import { setTimeout } from "node:timers/promises";
import { TieredCache } from "@corbel/cache/redis";
import { expect } from "vitest";
import { clientFor, clients, PATIENT, test } from "../test/support/redis.js";
import { LIBRARIES } from "./metrics-libraries.js";

for (const [library, setUp] of Object.entries(LIBRARIES)) {
  test(`${library} reports a TieredCache, with its local tier`, async (server) => {
    const options = {
      namespace: "n",
      timeout: PATIENT,
      staleIfError: 1e9,
      local: { max: 2, weigh: () => 3 },
      onError() {},
    };
    await using cache = await TieredCache.connect({ redis: await clientFor(clients[0], server), ...options });
    const { report, scrape } = setUp();
    report({ users: cache });
    for (const key of ["a", "b", "c", "c"]) await cache.fetch(key, () => 1);
    await cache.set("stale", 1, { ttl: 1 });
    await setTimeout(5);
    await cache.fetch("stale", () => Promise.reject("down"));
    expect((await scrape()).users).toMatchObject({
      hit: 1,
      stale: 1,
      miss: 3,
      loads: 4,
      evictions: 1,
      entries: 2,
      weight: 6,
    });
  });
}

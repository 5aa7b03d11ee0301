import { TieredCache } from "@corbel/cache/redis";
import { startCluster } from "../../../test/support/redis-groups.js";
import type { RedisServer } from "../../../test/support/redis-server.js";
import type { Measurement } from "../../harness/suite.js";

const KEYS = 30_000;
const AT_ONCE = 100;

const COUNTS = {
  keys: (node: RedisServer): Promise<number> => node.call<number>("DBSIZE"),
  commands: async (node: RedisServer): Promise<number> =>
    Number(/cmdstat_evalsha:calls=(\d+)/.exec(await node.call("INFO", "commandstats"))?.[1] ?? 0),
};

/** What the busiest primary of a Cluster got. */
export async function spread(what: keyof typeof COUNTS, shards: number): Promise<Measurement> {
  const [cluster, { Cluster }] = await Promise.all([startCluster({ withReplicas: false }), import("ioredis")]);
  try {
    const redis = new Cluster(
      cluster.nodes.map(({ host, port }) => ({ host, port })),
      { lazyConnect: true },
    );
    const cache = await TieredCache.connect({ redis, namespace: "bench", shards, timeout: 20_000, local: { max: 1 } });
    for (let start = 0; start < KEYS; start += AT_ONCE) {
      const keys = Array.from({ length: AT_ONCE }, (_, i) => `product:${start + i}`);
      await Promise.all(keys.map((key) => cache.set(key, 1)));
      await Promise.all(keys.map((key) => cache.get(key)));
    }
    await cache.close();
    const counts = await Promise.all(cluster.primaries.map(COUNTS[what]));
    return { value: Math.max(...counts) };
  } finally {
    await cluster.stop();
  }
}

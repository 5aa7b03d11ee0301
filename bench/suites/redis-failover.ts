import { setTimeout as sleep } from "node:timers/promises";
import { TieredCache } from "@corbel/cache/redis";
import { type RedisClient, RedisTopic } from "@corbel/pubsub/redis";
import { FAILOVERS, type Failover, NAME, type Target } from "../../test/support/redis-failovers.js";
import { GROUP } from "../../test/support/redis-groups.js";
import { hasRedisServer, REDIS_MISSING, type RedisServer } from "../../test/support/redis-server.js";
import { type Measurement, MILLISECONDS, type Suite } from "../harness/suite.js";

const POLL = 10;

/** Past this, the row fails. */
const PATIENCE = 20_000;

const ignore = (): void => {};

/** A cache or topic, and a use of it that resolves only if it worked. */
interface User {
  use(): Promise<unknown>;
  close(): Promise<void>;
}

async function clientsFor({ layout, seeds }: Target): Promise<RedisClient[]> {
  const [{ Redis, Cluster }, redis] = await Promise.all([import("ioredis"), import("redis")]);
  const nodes = seeds.map(({ host, port }) => ({ host, port }));
  const rootNodes = nodes.map((socket) => ({ socket }));
  const lazyConnect = true;
  if (layout === "single") return [new Redis({ ...nodes[0], lazyConnect }), redis.createClient(rootNodes[0])];
  if (layout === "cluster") return [new Cluster(nodes, { lazyConnect }), redis.createCluster({ rootNodes })];
  return [
    new Redis({ name: GROUP, sentinels: nodes, lazyConnect }),
    redis.createSentinel({ name: GROUP, sentinelRootNodes: nodes }),
  ];
}

async function cacheOn(redis: RedisClient, successor: RedisServer): Promise<User> {
  const cache = await TieredCache.connect({ redis, namespace: NAME, onError: ignore });
  const use = async (): Promise<void> => {
    const key = crypto.randomUUID();
    await cache.set(key, 1);
    // The old primary may still be taking writes.
    const found = await successor.call<string[]>("KEYS", `*${key}`);
    if (found.length === 0 || !cache.connected) throw new Error("the cache is not on the new primary");
  };
  return { use, close: () => cache.close() };
}

async function topicOn(redis: RedisClient, durable: boolean): Promise<User> {
  let hasMoved = durable;
  const onGap = (): void => {
    hasMoved = true;
  };
  const topic = await RedisTopic.connect<string>({ redis, name: NAME, durable, onGap, onError: ignore });
  const use = async (): Promise<void> => {
    if (!hasMoved || !topic.connected) throw new Error("the topic is not on the new primary");
    const message = crypto.randomUUID();
    const hearing = topic.next({ filter: (heard) => heard === message, signal: AbortSignal.timeout(PATIENCE) });
    await Promise.all([hearing, topic.publish(message)]);
  };
  return { use, close: () => topic.close() };
}

async function untilItWorks({ use }: User): Promise<void> {
  for (const start = performance.now(); ; await sleep(POLL)) {
    try {
      await use();
      return;
    } catch (error) {
      if (performance.now() - start > PATIENCE) throw error;
    }
  }
}

async function timeToRecover(failover: Failover): Promise<Measurement> {
  const stage = await failover.start();
  try {
    const connectAll = (redis: RedisClient): Promise<User>[] => [
      cacheOn(redis, stage.successor),
      topicOn(redis, false),
      topicOn(redis, true),
    ];
    const users = await Promise.all((await clientsFor(stage)).flatMap(connectAll));
    await stage.failOver();
    const start = performance.now();
    await Promise.all(users.map(untilItWorks));
    const value = performance.now() - start;
    await Promise.all(users.map(({ close }) => close()));
    return { value };
  } finally {
    await stage.stop();
  }
}

export const suite: Suite = {
  title: "Redis failover",
  method: `Each row starts servers of its own on the loopback interface, connects a \`TieredCache\` and both kinds of \`RedisTopic\`
through each of the two clients, with the default \`heartbeat\` and \`timeout\`, and brings a failover about. The time runs from the
promotion being known until all six work on the new primary: a write is found there, and a message comes back. Known means that
the address leads to the new primary, that every live Sentinel names it, or that it is a primary and the Cluster is well. The time
that Redis takes to notice and promote is not counted; it follows from your \`down-after-milliseconds\` or \`cluster-node-timeout\`.
Each figure is one failover, and can differ by a heartbeat from one to the next.`,
  peers: ["ioredis", "redis"],
  // A getter, so that each contender's process does not look for the server as it imports this.
  get unavailable(): string | undefined {
    return hasRedisServer() ? undefined : REDIS_MISSING;
  },
  rows: FAILOVERS.map((failover) => ({
    name: failover.name,
    unit: MILLISECONDS,
    contenders: { corbel: () => timeToRecover(failover) },
    target: { value: 5000 },
    rounds: 1,
  })),
};

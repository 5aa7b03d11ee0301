import { badArgument } from "@corbel/core-utils/internal";
import type { Driver } from "./driver.js";
import { type Ioredis, ioredisDriver } from "./ioredis.js";
import { type NodeRedis, nodeRedisDriver } from "./node-redis.js";

/**
 * A client from `ioredis` (`new Redis()`, `new Cluster()`) or from `redis` (`createClient()`, `createCluster()`,
 * `createSentinel()`), of version 5 or 6. It is described by its shape, so that neither package has to be installed for
 * the other to be used.
 */
export type RedisClient =
  | ({ duplicate(...args: never): unknown } & (
      | { callBuffer(...args: never): unknown }
      | { readonly isPubSubActive: boolean }
      | { nodeClient(...args: never): unknown }
    ))
  | { getSentinelNode(...args: never): unknown };

/** Picks the driver for the user's client, or throws a TypeError. */
export function driverFor(owner: string, redis: RedisClient): Driver {
  const has = (...names: string[]): boolean =>
    typeof redis === "object" && redis !== null && names.every((name) => name in redis);
  if (has("duplicate", "callBuffer")) return ioredisDriver(redis as unknown as Ioredis);
  const isNodeRedis = has("duplicate", "isPubSubActive") || has("duplicate", "nodeClient") || has("getSentinelNode");
  if (isNodeRedis && has("withTypeMapping")) return nodeRedisDriver(redis as unknown as NodeRedis);
  const rule = "an ioredis client, or one from createClient(), createCluster() or createSentinel() of redis 5 or later";
  throw badArgument(owner, "redis", rule, redis);
}

/** The same object for a client and for its views, such as `withTypeMapping` of `redis` gives. */
export function identityOf(redis: RedisClient): object {
  return (redis as { _self?: object } | undefined)?._self ?? redis;
}

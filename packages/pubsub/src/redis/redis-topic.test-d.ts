import type { Subscribable } from "@corbel/pubsub";
import { type RedisClient, RedisTopic } from "@corbel/pubsub/redis";
import type * as ioredis6 from "ioredis";
import type * as ioredis5 from "ioredis-5";
import * as redis6 from "redis";
import * as redis5 from "redis-5";
import { expectTypeOf, test } from "vitest";

declare const url: string;
declare const redis: RedisClient;

test("the clients of both packages and both versions are accepted", () => {
  expectTypeOf<ioredis6.Redis | ioredis6.Cluster | ioredis5.Redis | ioredis5.Cluster>().toExtend<RedisClient>();
  expectTypeOf<redis6.RedisClientType | redis6.RedisClusterType>().toExtend<RedisClient>();
  expectTypeOf<redis5.RedisClientType | redis5.RedisClusterType>().toExtend<RedisClient>();
  expectTypeOf<redis6.RedisSentinelType | redis5.RedisSentinelType>().toExtend<RedisClient>();
  redis6.createClient({ url, RESP: 2 }) satisfies RedisClient;
  redis5.createClient({ url, RESP: 3 }) satisfies RedisClient;
});

test("what is not a client is refused", () => {
  expectTypeOf<string>().not.toExtend<RedisClient>();
  expectTypeOf<Promise<redis6.RedisClientType>>().not.toExtend<RedisClient>();
  expectTypeOf<redis6.RedisClientPoolType>().not.toExtend<RedisClient>();
});

test("messages are typed", async () => {
  const topic = await RedisTopic.connect<number>({ redis, name: "numbers", durable: { maxLength: 10 } });
  expectTypeOf(topic).toExtend<Subscribable<number>>();
  expectTypeOf(topic.next()).resolves.toBeNumber();
  topic.listen((one) => expectTypeOf(one).toEqualTypeOf<1>(), { filter: (n: number): n is 1 => n === 1 });
  // @ts-expect-error
  await topic.publish("one");
});

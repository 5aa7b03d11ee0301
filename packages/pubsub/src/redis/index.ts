export type { Codec } from "@corbel/core-utils/internal";
export type { RedisClient } from "../redis-link/drivers/client.js";
export { RedisCommandError, RedisDecodeError, RedisGapError, RedisUnavailableError } from "../redis-link/errors.js";
export { RedisTopic } from "./redis-topic.js";
export type { DurableOptions, Gap, RedisTopicOptions } from "./types.js";

export type { Codec } from "@corbel/core-utils/internal";
export { type RedisClient, RedisCommandError, RedisDecodeError, RedisUnavailableError } from "@corbel/pubsub/internal";
export { LoadTimeoutError } from "../loading/errors.js";
export { CacheClosedError } from "./errors.js";
export type { LocalOptions, TieredCacheOptions, TieredCacheStats, TieredSetOptions } from "./options.js";
export { TieredCache } from "./tiered-cache.js";

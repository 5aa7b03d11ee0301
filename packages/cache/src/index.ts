export { Cache, type CacheEntry } from "./cache.js";
export { estimateBytes } from "./estimate-bytes.js";
export type { BatchLoader, FetchOptions, LoadContext, Loader } from "./loading/types.js";
export { type Memoized, type MemoizeOptions, memoize } from "./memoize.js";
export type { CacheBounds, CacheOptions, EvictionPolicy, RemovalReason, SetOptions } from "./options.js";
export type { CacheRecord } from "./records.js";
export type { CacheStats } from "./stats.js";

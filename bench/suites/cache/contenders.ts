import { Cache } from "@corbel/cache";

export type Key = string | number | object;

export interface AnyCache {
  get(key: Key): unknown;
  set(key: Key, value: number): unknown;
}

export type MakeCache = (max: number) => AnyCache;

/** Each loads its library and gives a constructor. The caches are used directly, with no wrapper in between. */
export type Contenders = Record<string, () => Promise<MakeCache>>;

const HOUR = 3_600_000;

export const PLAIN: Contenders = {
  corbel: async () => (max) => new Cache({ max }),
  "lru-cache": async () => {
    const { LRUCache } = await import("lru-cache");
    return (max) => new LRUCache({ max });
  },
  "mnemonist LRUCache": async () => {
    const { LRUCache } = await import("mnemonist");
    return (max) => new LRUCache(max);
  },
  "mnemonist LRUMap": async () => {
    const { LRUMap } = await import("mnemonist");
    return (max) => new LRUMap(max);
  },
  "toad-cache LruMap": async () => {
    const { LruMap } = await import("toad-cache");
    return (max) => new LruMap(max);
  },
  "toad-cache LruObject": async () => {
    const { LruObject } = await import("toad-cache");
    return (max) => new LruObject(max);
  },
  "tiny-lru": async () => {
    const { lru } = await import("tiny-lru");
    return (max) => lru(max);
  },
};

/** Caches that read an exact clock on every hit. */
export const EXPIRING: Contenders = {
  corbel: async () => (max) => new Cache({ max, ttl: HOUR }),
  "lru-cache": async () => {
    const { LRUCache } = await import("lru-cache");
    return (max) => new LRUCache({ max, ttl: HOUR, ttlResolution: 0 });
  },
  "toad-cache LruMap": async () => {
    const { LruMap } = await import("toad-cache");
    return (max) => new LruMap(max, HOUR);
  },
  "toad-cache LruObject": async () => {
    const { LruObject } = await import("toad-cache");
    return (max) => new LruObject(max, HOUR);
  },
};

/** From 1 to 100, whatever the key's popularity. A value is its key's number. */
const sizeOf = (value: number): number => 1 + ((Math.imul(value, 0x9e3779b1) >>> 8) % 100);
const MEAN_SIZE = 50;

/** Caches that are bounded by size, at about `max` entries. The other peers cannot be. */
export const WEIGHTED: Contenders = {
  corbel: async () => (max) => new Cache({ maxWeight: MEAN_SIZE * max, weigh: sizeOf }),
  "lru-cache": async () => {
    const { LRUCache } = await import("lru-cache");
    return (max) => new LRUCache({ maxSize: MEAN_SIZE * max, sizeCalculation: sizeOf });
  },
};

export function only(contenders: Contenders, ...peers: string[]): Contenders {
  return Object.fromEntries(["corbel", ...peers].map((name) => [name, contenders[name]]));
}

/** The peers that keep their keys in a `Map`; the others turn every key into a string. */
export const ANY_KEY = only(PLAIN, "lru-cache", "mnemonist LRUMap", "toad-cache LruMap");

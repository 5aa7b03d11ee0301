import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { batched, Cache } from "@corbel/cache";
import { type Codec, jsonCodec, loadFile, saveFile, structuredCodec } from "@corbel/cache/node";
import DataLoader from "dataloader";
import { LRUCache } from "lru-cache";
import { longestStall, millionPerSecond, milliseconds } from "../harness/measure.js";
import { BYTES, type Measurement, MILLION_PER_SECOND, MILLISECONDS, type Row, type Suite } from "../harness/suite.js";

interface User {
  id: number;
  name: string;
  active: boolean;
}

const user = (id: number): User => ({ id, name: `name ${id}`, active: id % 2 === 0 });

function fill<C extends { set(key: string, value: User): unknown }>(cache: C, count: number): C {
  for (let id = 0; id < count; id++) cache.set(`user:${id}`, user(id));
  return cache;
}

const BATCH = 100;
const CACHED = 10_000;
const FETCHES = 100_000;

function fetchHits(fetch: (key: string) => Promise<User | undefined>): Promise<Measurement> {
  const keys = Array.from({ length: CACHED }, (_, id) => `user:${id}`);
  return millionPerSecond(FETCHES, {
    passes: 14,
    async run() {
      let sum = 0;
      for (let i = 0; i < FETCHES; i++) sum += (await fetch(keys[(i * 7919) % CACHED]))?.id ?? 0;
      return sum;
    },
  });
}

/** One library's way to keep a cache in a file. Both directions tell how many entries. */
interface Keeper {
  /** Fills a cache, and gives the function that saves it. */
  prepare(count: number): (file: string) => Promise<number>;
  load(count: number, file: string): Promise<number>;
}

const corbel = (codec: Codec): Keeper => ({
  prepare(max) {
    const cache = fill(new Cache<string, User>({ max }), max);
    return (file) => saveFile(cache, file, { codec });
  },
  load: (max, file) => loadFile(new Cache({ max }), file, { codec }),
});

const KEEPERS: Record<string, Keeper> = {
  corbel: corbel(structuredCodec),
  "corbel, jsonCodec": corbel(jsonCodec),
  "lru-cache": {
    prepare(max) {
      const cache = fill(new LRUCache<string, User>({ max }), max);
      return async (file) => {
        // What `dump` gives. That prepends each record to an array, and would take minutes for a million.
        const records = Array.from(cache.rentries(), ([key, value]) => [key, { value }]);
        await writeFile(file, JSON.stringify(records));
        return cache.size;
      };
    },
    async load(max, file) {
      const cache = new LRUCache<string, User>({ max });
      cache.load(JSON.parse(await readFile(file, "utf8")));
      return cache.size;
    },
  },
};

type Job = (keeper: Keeper, count: number, file: string) => Promise<Measurement>;

const JOBS = {
  save(keeper, count, file) {
    const save = keeper.prepare(count);
    return milliseconds({ run: () => save(file), passes: 1 });
  },
  async load(keeper, count, file) {
    await keeper.prepare(count)(file);
    return milliseconds({ setup: () => globalThis.gc?.(), run: () => keeper.load(count, file), passes: 1 });
  },
  "longest stall in a save"(keeper, count, file) {
    const save = keeper.prepare(count);
    globalThis.gc?.();
    return longestStall(() => save(file));
  },
  async "peak bytes an entry over fill, save and load"(keeper, count, file) {
    const before = process.memoryUsage.rss();
    await keeper.prepare(count)(file);
    globalThis.gc?.();
    const answer = await keeper.load(count, file);
    return { value: (process.resourceUsage().maxRSS * 1024 - before) / count, answer };
  },
} satisfies Record<string, Job>;

function snapshotRow(job: keyof typeof JOBS, count: number): Row {
  const measure = async (keeper: Keeper): Promise<Measurement> => {
    const folder = await mkdtemp(join(tmpdir(), "corbel-bench-"));
    return JOBS[job](keeper, count, join(folder, "snapshot")).finally(() => rm(folder, { recursive: true }));
  };
  return {
    name: `${job}, ${count.toLocaleString("en-US")}`,
    unit: job.startsWith("peak") ? BYTES : MILLISECONDS,
    contenders: Object.fromEntries(Object.entries(KEEPERS).map(([name, keeper]) => [name, () => measure(keeper)])),
    rounds: 1,
  };
}

export const suite: Suite = {
  title: "Cache: loading and snapshots",
  method: `Entries are string keys with objects of three fields. lru-cache goes through \`JSON.stringify\` and
\`writeFile\`, and back through \`load\`. Its own \`dump\` takes quadratic time, so it is given a linear loop that makes the same
records. Corbel's save also checks that values can be read back, checksums, syncs and renames. Peak bytes are the growth of the process's resident memory.`,
  peers: ["lru-cache", "dataloader"],
  rows: [
    {
      name: "fetch on a hit",
      unit: MILLION_PER_SECOND,
      target: { ratio: 1 },
      contenders: {
        corbel() {
          const cache = fill(new Cache<string, User>({ max: CACHED }), CACHED);
          const loader = (): User => user(0);
          return fetchHits((key) => cache.fetch(key, loader));
        },
        "lru-cache"() {
          const cache = fill(new LRUCache<string, User>({ max: CACHED, fetchMethod: () => user(0) }), CACHED);
          return fetchHits((key) => cache.fetch(key));
        },
      },
    },
    {
      name: "fetch on a miss, with a loader that answers at once",
      unit: MILLION_PER_SECOND,
      target: { ratio: 1.5 },
      contenders: {
        corbel() {
          const cache = new Cache<number, number>({ max: CACHED });
          const loader = async (key: number): Promise<number> => key;
          return fetchMisses((key) => cache.fetch(key, loader));
        },
        "lru-cache"() {
          const cache = new LRUCache<number, number>({ max: CACHED, fetchMethod: async (key) => key });
          return fetchMisses((key) => cache.fetch(key));
        },
      },
    },
    {
      name: `misses in batches of ${BATCH}`,
      unit: MILLION_PER_SECOND,
      contenders: {
        corbel() {
          const cache = new Cache<number, number>({ max: CACHED });
          const loader = batched(async (keys: number[]) => new Map(keys.map((key) => [key, key])));
          return batchedMisses((key) => cache.fetch(key, loader));
        },
        "DataLoader on lru-cache"() {
          const cacheMap = new LRUCache<number, Promise<number>>({ max: CACHED });
          const loader = new DataLoader<number, number>(async (keys) => keys, { cacheMap });
          return batchedMisses((key) => loader.load(key));
        },
      },
      note: "`batched` through `fetch`. DataLoader keeps promises in a bounded `cacheMap`, and has no invalidation of loads, signals or timeouts.",
    },
    { ...snapshotRow("save", 1_000_000), target: { ratio: 1 } },
    { ...snapshotRow("load", 1_000_000), target: { ratio: 1 } },
    { ...snapshotRow("longest stall in a save", 1_000_000), target: { value: 20 } },
    snapshotRow("peak bytes an entry over fill, save and load", 1_000_000),
    snapshotRow("save", 100_000),
    snapshotRow("load", 100_000),
    snapshotRow("peak bytes an entry over fill, save and load", 100_000),
  ],
};

function fetchMisses(fetch: (key: number) => Promise<number | undefined>): Promise<Measurement> {
  const count = 10_000;
  let key = 0;
  return millionPerSecond(count, {
    passes: 14,
    async run() {
      let sum = 0;
      for (let i = 0; i < count; i++) sum += (await fetch(key++)) ?? 0;
      return sum;
    },
  });
}

function batchedMisses(fetch: (key: number) => Promise<number | undefined>): Promise<Measurement> {
  const count = 100 * BATCH;
  let key = 0;
  return millionPerSecond(count, {
    passes: 14,
    async run() {
      let sum = 0;
      for (let i = 0; i < count; i += BATCH) {
        for (const value of await Promise.all(Array.from({ length: BATCH }, () => fetch(key++)))) sum += value ?? 0;
      }
      return sum;
    },
  });
}

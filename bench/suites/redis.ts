import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { hasRedisServer, REDIS_MISSING, startRedis } from "../../test/support/redis-server.js";
import { millionPerSecond } from "../harness/measure.js";
import { type Measurement, MILLISECONDS, type Row, type Suite, THOUSAND_PER_SECOND } from "../harness/suite.js";
import { spread } from "./redis/spread.js";
import { stampede } from "./redis/stampede.js";
import { type Address, product, type Subject, type SubjectName, subjects } from "./redis/subjects.js";

export { missTogether } from "./redis/stampede.js";

const KEYS = 1000;
/** Variants that make a product about 150 bytes of JSON, and about 5 kB. */
const SMALL = 2;
const LARGE = 100;
const BENTOCACHE: SubjectName[] = ["bentocache", "bentocache, serialize off"];

type Measure = (name: SubjectName, address: Address) => Promise<Measurement>;

/** Each contender gets a server of its own. */
function contenders(names: SubjectName[], measure: Measure): Row["contenders"] {
  const run = async (name: SubjectName): Promise<Measurement> => {
    const { host, port, stop } = await startRedis();
    return measure(name, { host, port }).finally(stop);
  };
  return Object.fromEntries(names.map((name) => [name, () => run(name)]));
}

interface Load {
  /** With room for one entry, every read of the next key goes to Redis. */
  localMax: number;
  operations: number;
  callers: number;
  variants: number;
}

type Operation = (cache: Subject, key: string, id: number) => Promise<{ id: number } | undefined>;

function rate({ localMax, operations, callers, variants }: Load, operate: Operation): Measure {
  return async (name, address) => {
    const cache = await subjects[name](address, localMax);
    const keys = Array.from({ length: KEYS }, (_, id) => `product:${id}`);
    await Promise.all(keys.map((key, id) => cache.set(key, product(id, variants))));
    const run = async (): Promise<number> => {
      let [next, sum] = [0, 0];
      const caller = async (): Promise<void> => {
        while (next < operations) {
          const id = next++ % KEYS;
          const value = await operate(cache, keys[id], id);
          sum += value?.id ?? Number.NaN;
        }
      };
      await Promise.all(Array.from({ length: callers }, caller));
      return sum;
    };
    const measurement = await millionPerSecond(operations, { run, setup: () => setImmediate(), passes: 11 });
    await cache.close();
    return { ...measurement, value: measurement.value * 1000 };
  };
}

const unwanted = (): Promise<never> => Promise.reject(new Error("the key should have been cached"));
const get: Operation = (cache, key) => cache.get(key);
const fetch: Operation = (cache, key) => cache.fetch(key, unwanted);
const set: Operation = (cache, key, id) => cache.set(key, product(id, SMALL)).then(() => ({ id }));

function invalidationDelay(quantile: number): Measure {
  const [warmUp, samples] = [300, 1000];
  return async (name, address) => {
    const [writer, reader] = [await subjects[name](address, 100), await subjects[name](address, 100)];
    // bentocache does not tell when its bus has subscribed.
    await sleep(100);
    const delays: number[] = [];
    for (let id = 0; id < warmUp + samples; id++) {
      const start = performance.now();
      const writing = writer.set("key", product(id, SMALL));
      do await setImmediate();
      while ((await reader.get("key"))?.id !== id);
      delays.push(performance.now() - start);
      await writing;
    }
    await Promise.all([writer.close(), reader.close()]);
    return { value: delays.slice(warmUp).sort((a, b) => a - b)[Math.floor(quantile * samples)] };
  };
}

function localHits(name: string, operate: Operation): Row {
  const load = { localMax: 2 * KEYS, operations: 10_000, callers: 1, variants: SMALL };
  return {
    name: `local hits, ${name}`,
    unit: THOUSAND_PER_SECOND,
    contenders: contenders(["corbel", ...BENTOCACHE], rate(load, operate)),
    target: { ratio: 2 },
  };
}

function redisHits(name: string, operate: Operation, load: Omit<Load, "localMax">, ...others: SubjectName[]): Row {
  return {
    name: `Redis hits, ${name}`,
    unit: THOUSAND_PER_SECOND,
    contenders: contenders(
      ["corbel", ...others, "bentocache", "bare GET and SET"],
      rate({ ...load, localMax: 1 }, operate),
    ),
    against: ["bentocache"],
    target: { ratio: 1 },
    rounds: 2,
  };
}

export const suite: Suite = {
  title: "Redis",
  method: `Each contender has a \`redis-server\` of its own on the loopback interface, and uses ioredis unless its name says
otherwise. Corbel and bentocache both run with a local tier, Redis and a bus. There are ${KEYS} keys, read in turn, and a value
is an object of about 150 bytes as JSON. For Redis hits the local tier has room for one entry, so each read is a local miss,
a round trip and a local store. Invalidation delay runs from the call of \`set\` on one cache until \`get\` on another, which
held the old value, gives the new one; the two have their own connections but share a process, and so a clock.`,
  peers: ["bentocache", "ioredis", "redis"],
  // A getter, so that each contender's process does not look for the server as it imports this.
  get unavailable(): string | undefined {
    return hasRedisServer() ? undefined : REDIS_MISSING;
  },
  rows: [
    localHits("get", get),
    localHits("fetch", fetch),
    redisHits("get, one caller", get, { operations: 500, callers: 1, variants: SMALL }, "corbel, on redis"),
    redisHits("get, 50 callers", get, { operations: 2000, callers: 50, variants: SMALL }, "corbel, on redis"),
    redisHits("fetch, 50 callers", fetch, { operations: 2000, callers: 50, variants: SMALL }),
    redisHits("get of 5 kB, 50 callers", get, { operations: 1000, callers: 50, variants: LARGE }, "corbel, jsonCodec"),
    ...[1, 50].map((callers) => ({
      name: `set, ${callers === 1 ? "one caller" : `${callers} callers`}`,
      unit: THOUSAND_PER_SECOND,
      contenders: contenders(
        ["corbel", "bentocache", "bare GET and SET"],
        rate({ localMax: 2 * KEYS, operations: callers === 1 ? 400 : 1000, callers, variants: SMALL }, set),
      ),
      against: ["bentocache"],
      target: { ratio: 1 },
      rounds: 2,
    })),
    ...[50, 99].map((percentile) => ({
      name: `invalidation delay, p${percentile}`,
      unit: MILLISECONDS,
      contenders: contenders(["corbel", "bentocache"], invalidationDelay(percentile / 100)),
      rounds: 2,
    })),
    {
      name: "three processes miss one key together",
      unit: { label: "backend calls", better: "lower" },
      contenders: contenders(["corbel", "bentocache", "bare GET and SET"], (name, address) =>
        stampede(import.meta.url, name, address),
      ),
      target: { value: 1 },
      rounds: 1,
      note: "Each process has 20 callers, and the backend takes 200 ms.",
    },
    ...(["keys", "commands"] as const).map((what) => ({
      name: `${what} on the busiest of three primaries`,
      unit: { label: what, better: "lower" as const },
      contenders: { corbel: () => spread(what, 12), "one shard": () => spread(what, 1) },
      rounds: 1,
      note:
        what === "keys"
          ? undefined
          : "In a Cluster, with `shards: 12`, after 30,000 keys were each written and read once.",
    })),
  ],
};

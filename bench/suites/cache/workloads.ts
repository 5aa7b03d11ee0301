import { bytesEach, millionPerSecond } from "../../harness/measure.js";
import { seededRandom } from "../../harness/random.js";
import type { Measurement } from "../../harness/suite.js";
import type { AnyCache, Key, MakeCache } from "./contenders.js";

const SKEW = 0.9;
const KEYS_PER_ENTRY = 20;
/** With this many, LRU hits about nine requests in ten. */
const KEYS_PER_ENTRY_WHEN_WARM = 1.75;
const REQUESTS_PER_PASS = 75_000;
const PASSES = 14;

/** Key numbers below `universe` with Zipf popularity, by inverting its continuous form. Popular ones are scattered. */
function zipf(count: number, universe: number): Int32Array {
  const random = seededRandom();
  const start = 0.5 ** (1 - SKEW);
  const span = (universe + 0.5) ** (1 - SKEW) - start;
  const ids = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const rank = Math.round(Math.exp(Math.log(start + random() * span) / (1 - SKEW)));
    ids[i] = (rank * 15_485_863) % universe;
  }
  return ids;
}

/** Given how many keys there are, makes the function from a key's number to the key. */
export type KeyKind = (universe: number) => (id: number) => Key;

function reused(make: (id: number) => Key): KeyKind {
  return (universe) => {
    const keys = Array.from({ length: universe }, (_, id) => make(id));
    return (id) => keys[id];
  };
}

/** Flat, as a string read from a socket or a file is, rather than a rope of its parts. */
const flat = (text: string): string => Buffer.from(text, "latin1").toString("latin1");
const long = (id: number): string => `${"a".repeat(240)}${id}`.padEnd(500, "z");

export const KEYS = {
  integers: () => (id) => id,
  "fresh strings": () => (id) => `user:${id}`,
  "reused strings": reused((id) => `user:${id}`),
  "fresh 40-character strings": () => (id) => `tenant:northwind:session:${id}:settings`,
  "reused 40-character strings": reused((id) => flat(`tenant:northwind:session:${id}:settings`)),
  "reused 160-character strings": reused((id) => flat(`/api/v2/search?filter=${id}&fields=`.padEnd(160, "name,"))),
  "reused 500-character strings": reused((id) => flat(long(id))),
  "fresh 500-character strings": () => long,
  objects: reused((id) => ({ id })),
} satisfies Record<string, KeyKind>;

/** Get, then set on a miss. The sum of the values is the same whichever requests hit. */
function replay(cache: AnyCache, keyOf: (id: number) => Key, ids: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i];
    const key = keyOf(id);
    const value = cache.get(key) as number | undefined;
    if (value === undefined) cache.set(key, id);
    sum = (sum + (value ?? id)) | 0;
  }
  return sum;
}

/** Each pass takes new requests, after enough of them to fill the cache. */
function measureReplay(caches: [AnyCache, (id: number) => Key][], max: number, universe: number): Promise<Measurement> {
  const warmUp = Math.max(2 * max, Math.min(3 * max, 300_000));
  const perPass = REQUESTS_PER_PASS / caches.length;
  const ids = zipf(warmUp + (PASSES + 1) * perPass, universe);
  for (const [cache, keyOf] of caches) replay(cache, keyOf, ids.subarray(0, warmUp));
  let start = warmUp;
  return millionPerSecond(REQUESTS_PER_PASS, {
    passes: PASSES,
    setup: () => {
      start += perPass;
      return ids.subarray(start - perPass, start);
    },
    run: (pass) => caches.reduce((sum, [cache, keyOf]) => sum + replay(cache, keyOf, pass), 0),
  });
}

/** Churn on one cache for each kind of key, all in one process. */
export function churn(make: MakeCache, max: number, ...kinds: KeyKind[]): Promise<Measurement> {
  const universe = KEYS_PER_ENTRY * max;
  return measureReplay(
    kinds.map((kind) => [make(max), kind(universe)]),
    max,
    universe,
  );
}

function startingFull(make: MakeCache, max: number, kind: KeyKind, universe: number): Promise<Measurement> {
  const cache = make(max);
  const keyOf = kind(universe);
  for (let id = 0; id < max; id++) cache.set(keyOf(id), id);
  return measureReplay([[cache, keyOf]], max, universe);
}

export function allHits(make: MakeCache, max: number, kind: KeyKind): Promise<Measurement> {
  return startingFull(make, max, kind, max);
}

export function mostlyHits(make: MakeCache, max: number, kind: KeyKind): Promise<Measurement> {
  return startingFull(make, max, kind, KEYS_PER_ENTRY_WHEN_WARM * max);
}

/** The cache's own memory, without keys and values, after `turnovers` times its capacity in new keys. */
export function bytesPerEntry(make: MakeCache, max: number, turnovers: number): Promise<Measurement> {
  const keyOf = KEYS["reused strings"](turnovers * max);
  const copies = Math.ceil(200_000 / max);
  const fill = (): AnyCache => {
    const cache = make(max);
    for (let id = 0; id < turnovers * max; id++) cache.set(keyOf(id), id);
    return cache;
  };
  return bytesEach(copies * max, () => Array.from({ length: copies }, fill));
}

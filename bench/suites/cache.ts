import { setTimeout } from "node:timers/promises";
import { Cache } from "@corbel/cache";
import { longestStall, millionPerSecond } from "../harness/measure.js";
import { BYTES, type Measurement, MILLION_PER_SECOND, MILLISECONDS, type Row, type Suite } from "../harness/suite.js";
import { ANY_KEY, type Contenders, EXPIRING, type MakeCache, only, PLAIN, WEIGHTED } from "./cache/contenders.js";
import { allHits, bytesPerEntry, churn, KEYS, mostlyHits } from "./cache/workloads.js";

const MAIN = 50_000;

function row(name: string, max: number, peers: Contenders, measure: (make: MakeCache) => Promise<Measurement>): Row {
  const contenders = Object.entries(peers).map(([peer, load]) => [peer, async () => measure(await load())]);
  return {
    name: `${name}, ${max.toLocaleString("en-US")}`,
    unit: MILLION_PER_SECOND,
    contenders: Object.fromEntries(contenders),
    rounds: max > MAIN ? 1 : max < MAIN ? 2 : undefined,
  };
}

function churnRow(kind: keyof typeof KEYS, max: number, peers = PLAIN): Row {
  return row(`churn, ${kind}`, max, peers, (make) => churn(make, max, KEYS[kind]));
}

function rowsAt(max: number): Row[] {
  const goal = (ratio: number): Pick<Row, "target"> => (max === MAIN ? { target: { ratio } } : {});
  const memory = (name: string, turnovers: number): Row => ({
    ...row(name, max, only(PLAIN, "lru-cache"), (make) => bytesPerEntry(make, max, turnovers)),
    ...goal(1 / 1.1),
    unit: BYTES,
    rounds: 1,
  });
  return [
    { ...churnRow("fresh strings", max), ...goal(1.5) },
    { ...churnRow("integers", max), ...goal(1.5) },
    { ...churnRow("reused strings", max), ...goal(1) },
    {
      ...row("churn with TTL, fresh strings", max, EXPIRING, (make) => churn(make, max, KEYS["fresh strings"])),
      ...goal(1.5),
    },
    {
      ...row("all hits, reused strings", max, PLAIN, (make) => allHits(make, max, KEYS["reused strings"])),
      ...goal(1),
      against: ["lru-cache"],
    },
    memory("bytes an entry, just filled", 1),
    memory("bytes an entry, after evictions", 3),
  ];
}

function hitRow(kind: keyof typeof KEYS): Row {
  return row(`all hits, ${kind}`, MAIN, ANY_KEY, (make) => allHits(make, MAIN, KEYS[kind]));
}

const otherKeys: Row[] = [
  churnRow("fresh 40-character strings", MAIN, ANY_KEY),
  churnRow("reused 40-character strings", MAIN, ANY_KEY),
  hitRow("fresh strings"),
  hitRow("reused 40-character strings"),
  churnRow("fresh 500-character strings", MAIN, ANY_KEY),
  churnRow("reused 500-character strings", MAIN, ANY_KEY),
].map((other) => ({ ...other, rounds: 1 }));

const serverRows: Row[] = [
  ...(["fresh strings", "integers", "reused strings"] as const).map((kind) =>
    row(`90% hits, ${kind}`, MAIN, ANY_KEY, (make) => mostlyHits(make, MAIN, KEYS[kind])),
  ),
  ...(["fresh strings", "integers"] as const).map((kind) => ({
    ...row(`churn by weight, ${kind}`, MAIN, WEIGHTED, (make) => churn(make, MAIN, KEYS[kind])),
    target: { ratio: 1.2 },
  })),
  { ...churnRow("reused 160-character strings", MAIN, ANY_KEY), target: { ratio: 0.9 } },
  { ...churnRow("objects", MAIN, ANY_KEY), target: { ratio: 0.9 } },
  {
    ...row("churn, three caches with strings, integers and objects", MAIN, ANY_KEY, (make) =>
      churn(make, MAIN, KEYS["fresh strings"], KEYS.integers, KEYS.objects),
    ),
    target: { ratio: 1.2 },
  },
];

/** One entry among `size` is rewritten with its tag, then deleted and set. Its key is long enough to be kept in a `Map`. */
function rewrites(size: number): Promise<Measurement> {
  const keyOf = KEYS["reused 500-character strings"](size);
  const cache = new Cache<unknown, number>();
  for (let id = 0; id < size; id++) cache.set(keyOf(id), id, { tags: [`user:${id}`] });
  const [key, options] = [keyOf(7), { tags: ["user:7"] }];
  return millionPerSecond(10_000, {
    passes: 8,
    run() {
      for (let i = 0; i < 10_000; i++) if (cache.set(key, i, options).delete(key)) cache.set(key, i, options);
      return cache.get(key);
    },
  });
}

async function massExpiry(): Promise<Measurement> {
  let now = 0;
  const cache = new Cache<string, number>({ ttl: 1000, sweepInterval: 20, clock: () => now });
  for (let id = 0; id < 1_000_000; id++) {
    now = id / 10_000;
    cache.set(`user:${id}`, id);
  }
  globalThis.gc?.();
  await setTimeout(200);
  now = 2000;
  return longestStall(async () => {
    while (cache.size > 0) await setTimeout(10);
    return cache.stats().expirations;
  });
}

export const suite: Suite = {
  title: "Cache: speed and memory",
  method: `Churn is \`get\`, then \`set\` on a miss, with Zipf 0.9 keys over 20 times the capacity; the number in a row's name
is the capacity. The 90% rows draw from 1.75 times the capacity. By weight, sizes run from 1 to 100. A fresh string is built for each request, as in a server, and the time to build it is included. A reused
string is the same object each time, whose hash the engine keeps. With a TTL, every peer reads an exact clock (lru-cache
with \`ttlResolution: 0\`). Bytes are the cache's own, without keys and values.`,
  peers: ["lru-cache", "mnemonist", "toad-cache", "tiny-lru"],
  rows: [
    ...rowsAt(MAIN),
    {
      name: "longest stall while 1,000,000 entries expire together",
      unit: MILLISECONDS,
      target: { value: 10 },
      contenders: { corbel: massExpiry },
    },
    ...serverRows,
    {
      name: "rewriting one tagged entry with a long key, among 70,000",
      unit: MILLION_PER_SECOND,
      contenders: { corbel: () => rewrites(70_000), "the same among 100": () => rewrites(100) },
    },
    ...otherKeys,
    ...rowsAt(1000),
    ...rowsAt(1_000_000),
  ],
};

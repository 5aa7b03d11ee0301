import { join } from "node:path";
import { PassThrough } from "node:stream";
import { Cache } from "@corbel/cache";
import { load, save } from "@corbel/cache/node";
import { HIT_RATIO, type Measurement, type Row, type Suite } from "../harness/suite.js";
import { type Contenders, type Key, type MakeCache, only, PLAIN } from "./cache/contenders.js";
import { costSaved, hasCosts, hitRatio, madeUpCost, readCells, readTrace, sizedRatio } from "./cache/traces.js";

const data = process.env.CORBEL_DATA;
const folder = join(data ?? "", "traces");
const cells = data === undefined ? [] : readCells(folder);

const CONTENDERS: Contenders = {
  ...only(PLAIN, "lru-cache"),
  async transitory() {
    const { newCache } = await import("transitory");
    return (max) => {
      const cache = newCache<string | number, number>().maxSize(max).build();
      return {
        get: (key) => cache.getIfPresent(key as number) ?? undefined,
        set(key, value) {
          cache.set(key as number, value);
          // It evicts on a timer, so without this it would hold more than its bound.
          cache.cleanUp();
        },
      };
    };
  },
};

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

function ratios(make: MakeCache, keyOf?: (id: number) => Key): number[] {
  return cells.map(({ trace, size }) => hitRatio(make(size), readTrace(folder, trace), keyOf));
}

/** One replay of every cell gives the mean, and the figures that it is made of. */
async function overAllCells(name: string, keyOf?: (id: number) => Key): Promise<Measurement> {
  const each = ratios(await CONTENDERS[name](), keyOf);
  const traces = [...new Set(cells.map(({ trace }) => trace))];
  const parts = traces.map((trace) => [trace, mean(each.filter((_, i) => cells[i].trace === trace))]);
  return { value: mean(each), parts: Object.fromEntries(parts) };
}

async function worstCell(): Promise<Measurement> {
  const each = ratios(await CONTENDERS.corbel());
  return { value: Math.max(...cells.map(({ lru }, i) => lru - each[i])) };
}

const atLeastOne = (bytes: number): number => Math.max(1, bytes);

async function overSizedCells(
  name: string,
  worth: (bytes: number) => number,
  cost?: typeof worth,
): Promise<Measurement> {
  const { LRUCache } = await import("lru-cache");
  const sized = join(data ?? "", "sized");
  const each = readCells(sized).map(({ trace, size }) => {
    const cache =
      name === "corbel"
        ? new Cache<Key, number>({ maxWeight: size, weigh: atLeastOne, cost })
        : new LRUCache<Key, number>({ maxSize: size, sizeCalculation: atLeastOne });
    return sizedRatio(cache, readTrace(sized, trace), worth);
  });
  return { value: mean(each) };
}

async function overCostlyCells(make: MakeCache): Promise<Measurement> {
  return {
    value: mean(cells.filter(hasCosts).map(({ trace, size }) => costSaved(make(size), readTrace(folder, trace)))),
  };
}

const RESTART = { trace: "web12", max: 2750, requests: 2750 };

async function afterRestart(warm: boolean): Promise<Measurement> {
  const trace = readTrace(folder, RESTART.trace);
  const half = trace.length >> 1;
  const [before, after] = [1, 2].map(() => new Cache<Key, number>({ max: RESTART.max }));
  hitRatio(before, trace.subarray(0, half));
  const stream = new PassThrough();
  if (warm) await Promise.all([save(before, stream), load(after, stream)]);
  return { value: hitRatio(after, trace.subarray(half, half + RESTART.requests)) };
}

const rows: Row[] = [
  {
    name: "mean hit ratio, integer keys",
    unit: HIT_RATIO,
    target: { value: 56.2 },
    contenders: Object.fromEntries(Object.keys(CONTENDERS).map((name) => [name, () => overAllCells(name)])),
  },
  {
    name: "mean hit ratio, string keys",
    unit: HIT_RATIO,
    target: { value: 56.2 },
    contenders: { corbel: async () => ({ value: (await overAllCells("corbel", (id) => `user:${id}`)).value }) },
  },
  {
    name: "worst cell, behind LRU by",
    unit: { label: "points", better: "lower" },
    target: { value: 2 },
    contenders: { corbel: worstCell },
  },
  {
    name: "bounded in bytes, requests that hit",
    unit: HIT_RATIO,
    target: { value: 49 },
    contenders: {
      corbel: () => overSizedCells("corbel", () => 1),
      "lru-cache": () => overSizedCells("lru-cache", () => 1),
    },
    note: "The mean over five traces with sizes, at 1%, 5% and 20% of each one's distinct bytes.",
  },
  {
    name: "bounded in bytes, bytes that hit",
    unit: HIT_RATIO,
    target: { value: 28.5 },
    contenders: {
      corbel: () => overSizedCells("corbel", atLeastOne, atLeastOne),
      "corbel, without cost": () => overSizedCells("corbel", atLeastOne),
      "lru-cache": () => overSizedCells("lru-cache", atLeastOne),
    },
    note: "The same, with `cost` equal to the weight.",
  },
  {
    name: "cost saved",
    unit: HIT_RATIO,
    target: { value: 66.5 },
    contenders: {
      corbel: () => overCostlyCells((max) => new Cache({ max, cost: (_, key) => madeUpCost(key as number) })),
      "lru-cache": async () => overCostlyCells(await CONTENDERS["lru-cache"]()),
    },
    note: "On web07, web12, orm-busy, scarab-recs and oltp, with made-up costs: 1, 10 or 100 as the key modulo 3 is 0, 1 or 2.",
  },
  {
    name: "just after a restart from a snapshot",
    unit: HIT_RATIO,
    contenders: { corbel: () => afterRestart(true), "cold start": () => afterRestart(false) },
    note: "The first 2,750 requests after a restart half-way through web12, with 2,750 entries.",
  },
];

export const suite: Suite = {
  title: "Cache: hit ratios",
  method: `Each of 13 public traces is replayed at three sizes, as \`get\`, then \`set\` on a miss; a cell is one trace at one
size. lru-cache stands for every exact LRU, which mnemonist, toad-cache, tiny-lru and Corbel's \`policy: "lru"\` also are.
The traces are [credited with the method](../benchmarks.md#data).`,
  peers: ["lru-cache", "transitory"],
  unavailable:
    data === undefined ? "set CORBEL_DATA to the folder that holds traces/ (see docs/benchmarks.md)" : undefined,
  rows: rows.map((row) => ({ ...row, rounds: 1 })),
};

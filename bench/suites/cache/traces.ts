import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { AnyCache, Key } from "./contenders.js";

/** One trace at one size, with the published or simulated hit ratio of LRU in per cent. */
export interface Cell {
  trace: string;
  size: number;
  lru: number;
}

export function readCells(folder: string): Cell[] {
  const [, ...lines] = readFileSync(join(folder, "reference.tsv"), "utf8").trim().split("\n");
  return lines.map((line) => {
    const [trace, size, lru] = line.split("\t");
    return { trace, size: Number(size), lru: Number(lru) };
  });
}

const traces = new Map<string, Int32Array>();

/** The numbers in a trace: keys, or in a sized one each key and then its size. */
export function readTrace(folder: string, name: string): Int32Array {
  let trace = traces.get(join(folder, name));
  if (trace === undefined) {
    const text = gunzipSync(readFileSync(join(folder, `${name}.txt.gz`))).toString();
    trace = new Int32Array(text.trim().split(/\s+/).map(Number));
    traces.set(join(folder, name), trace);
  }
  return trace;
}

/** In per cent, for get, then set on a miss. */
export function hitRatio(cache: AnyCache, trace: Int32Array, keyOf: (id: number) => Key = (id) => id): number {
  let hits = 0;
  for (let i = 0; i < trace.length; i++) {
    const key = keyOf(trace[i]);
    if (cache.get(key) === undefined) cache.set(key, 1);
    else hits++;
  }
  return (100 * hits) / trace.length;
}

/** The per cent of `worth` that hits saved, where a value is its own size. */
export function sizedRatio(cache: AnyCache, trace: Int32Array, worth: (size: number) => number): number {
  let [asked, saved] = [0, 0];
  for (let i = 0; i < trace.length; i += 2) {
    asked += worth(trace[i + 1]);
    if (cache.get(trace[i]) === undefined) cache.set(trace[i], trace[i + 1]);
    else saved += worth(trace[i + 1]);
  }
  return (100 * saved) / asked;
}

/** The traces of applications and databases, whose misses can be thought of as having a cost. */
export function hasCosts({ trace }: Cell): boolean {
  return ["web07", "web12", "orm-busy", "scarab-recs", "oltp"].includes(trace);
}

export function madeUpCost(key: number): number {
  return 10 ** (key % 3);
}

/** The per cent of `madeUpCost` that hits saved. */
export function costSaved(cache: AnyCache, trace: Int32Array): number {
  let [asked, saved] = [0, 0];
  for (const key of trace) {
    asked += madeUpCost(key);
    if (cache.get(key) === undefined) cache.set(key, 1);
    else saved += madeUpCost(key);
  }
  return (100 * saved) / asked;
}

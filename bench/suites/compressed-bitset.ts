import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { CompressedBitSet } from "@corbel/bitset";
import type { RoaringBitmap32 } from "roaring-wasm";
import { bytesEach, millionPerSecond } from "../harness/measure.js";
import { seededRandom } from "../harness/random.js";
import {
  BYTES,
  type Measurement,
  MILLION_PER_SECOND,
  type Row,
  type Suite,
  THOUSAND_PER_SECOND,
} from "../harness/suite.js";

const DATA = process.env.CORBEL_DATA;
/** With how many times the algebra goes over its pairs of sets, for a pass of some milliseconds. */
const DATA_SETS = { "census-income": 20, census1881: 40, uscensus2000: 60, "wikileaks-noquotes": 15 };
/** In the others, a few bytes of data go with each container, whose objects then take most of the memory. */
const WITH_MEMORY_TARGET = ["census-income", "census1881"];
/** About how many values one pass handles, in repeats where the data set is smaller. */
const VALUES_A_PASS = 500_000;
/** Copies of the sets that are held to measure memory, so that the code's own counts for little. */
const COPIES = 5;

interface Bits extends Iterable<number> {
  readonly size: number;
  add(value: number): unknown;
  has(value: number): boolean;
}

/** What the two libraries name differently. */
interface Library<B extends Bits> {
  create(): B;
  /** In its smallest form. */
  from(values: Uint32Array): B;
  toBytes(set: B): Uint8Array;
  union(a: B, b: B): B;
  intersection(a: B, b: B): B;
  intersectionSize(a: B, b: B): number;
  /** Gives the size of a set that is no longer needed. */
  finish(set: B): number;
}

async function corbel(): Promise<Library<CompressedBitSet>> {
  const { CompressedBitSet } = await import("@corbel/bitset");
  return {
    create: () => new CompressedBitSet(),
    from: (values) => CompressedBitSet.from(values),
    toBytes: (set) => set.toBytes(),
    union: (a, b) => a.union(b),
    intersection: (a, b) => a.intersection(b),
    intersectionSize: (a, b) => a.intersectionSize(b),
    finish: (set) => set.size,
  };
}

async function roaringWasm(): Promise<Library<RoaringBitmap32>> {
  const { RoaringBitmap32 } = await import("roaring-wasm");
  return {
    create: () => new RoaringBitmap32(),
    from(values) {
      const set = new RoaringBitmap32(values);
      set.runOptimize();
      return set;
    },
    toBytes: (set) => set.serialize("portable"),
    union: (a, b) => RoaringBitmap32.or(a, b),
    intersection: (a, b) => RoaringBitmap32.and(a, b),
    intersectionSize: (a, b) => a.andCardinality(b),
    finish(set) {
      const { size } = set;
      set.dispose();
      return size;
    },
  };
}

/** A line of the file is a set: its least value, then the gaps between values. */
function readSets(name: string): Uint32Array[] {
  const text = gunzipSync(readFileSync(join(DATA as string, "roaring", `${name}.txt.gz`))).toString();
  return text
    .trim()
    .split("\n")
    .map((line) => {
      const values = new Uint32Array(line.split(/\D/).map(Number));
      for (let index = 1; index < values.length; index++) values[index] += values[index - 1];
      return values;
    });
}

function total<T>(items: T[], count: (item: T) => number): number {
  return items.reduce((sum, item) => sum + count(item), 0);
}

function addEach<B extends Bits>(library: Library<B>, values: Uint32Array): B {
  const set = library.create();
  for (let index = 0; index < values.length; index++) set.add(values[index]);
  return set;
}

type Measure = <B extends Bits>(library: Library<B>, lists: Uint32Array[]) => Promise<Measurement>;

/** Times `round`, which makes `operations` of them, in passes of `repeats` rounds. */
function timeRounds(operations: number, repeats: number, round: () => number): Promise<Measurement> {
  const run = (): number => {
    let sum = 0;
    for (let repeat = 0; repeat < repeats; repeat++) sum += round();
    return sum;
  };
  return millionPerSecond(operations * repeats, { run, passes: 8 });
}

function timeValues(lists: Uint32Array[], round: () => number): Promise<Measurement> {
  const count = total(lists, (values) => values.length);
  return timeRounds(count, Math.ceil(VALUES_A_PASS / count), round);
}

const add: Measure = (library, lists) =>
  timeValues(lists, () => total(lists, (values) => library.finish(addEach(library, values))));

const iterate: Measure = (library, lists) => {
  const sets = lists.map(library.from);
  const mix = (set: Bits): number => {
    let mixed = 0;
    for (const value of set) mixed ^= value;
    return mixed;
  };
  return timeValues(lists, () => total(sets, mix));
};

const has: Measure = (library, lists) => {
  const random = seededRandom(1);
  const greatest = Math.max(...lists.map((values) => values[values.length - 1]));
  const cases = lists.map((values) => ({
    set: library.from(values),
    probes: new Uint32Array(VALUES_A_PASS / lists.length).map((_, index) =>
      index % 2 === 0 ? values[Math.floor(random() * values.length)] : random() * greatest,
    ),
  }));
  const countHits = ({ set, probes }: (typeof cases)[number]): number => {
    let hits = 0;
    for (let index = 0; index < probes.length; index++) if (set.has(probes[index])) hits++;
    return hits;
  };
  return timeRounds(VALUES_A_PASS, 1, () => total(cases, countHits));
};

function onPairs(operation: "union" | "intersection" | "intersectionSize", repeats: number): Measure {
  return async (library, lists) => {
    const sets = lists.map(library.from);
    const measurement = await timeRounds(sets.length - 1, repeats, () => {
      let sum = 0;
      for (let index = 1; index < sets.length; index++) {
        const result = library[operation](sets[index - 1], sets[index]);
        sum += typeof result === "number" ? result : library.finish(result);
      }
      return sum;
    });
    return { ...measurement, value: measurement.value * 1000 };
  };
}

const serialisedSize: Measure = async (library, lists) => ({
  value: total(lists, (values) => library.toBytes(library.from(values)).length),
});

function memoryRow(name: string): Row {
  const measure = async (singly: boolean): Promise<Measurement> => {
    const [library, lists] = [await corbel(), readSets(name)];
    const build = (): unknown => lists.map((values) => (singly ? addEach(library, values) : library.from(values)));
    return bytesEach(COPIES, () => Array.from({ length: COPIES }, build));
  };
  return {
    name: `${name}: memory`,
    unit: BYTES,
    rounds: 1,
    target: WITH_MEMORY_TARGET.includes(name) ? { ratio: 0.5 } : undefined,
    contenders: {
      corbel: () => measure(false),
      "corbel, by add": () => measure(true),
      "roaring-wasm, serialised": async () => serialisedSize(await roaringWasm(), readSets(name)),
    },
  };
}

function rowsOf([name, repeats]: [string, number]): Row[] {
  const row = (work: string, unit: Row["unit"], ratio: number, measure: Measure): Row => ({
    name: `${name}: ${work}`,
    unit,
    target: { ratio },
    contenders: {
      corbel: async () => measure(await corbel(), readSets(name)),
      "roaring-wasm": async () => measure(await roaringWasm(), readSets(name)),
    },
  });
  return [
    { ...row("serialised size", BYTES, 1 / 1.02, serialisedSize), rounds: 1 },
    memoryRow(name),
    row("has", MILLION_PER_SECOND, 1, has),
    row("add", MILLION_PER_SECOND, 1, add),
    row("for...of", MILLION_PER_SECOND, 1, iterate),
    row("union", THOUSAND_PER_SECOND, 0.5, onPairs("union", repeats)),
    row("intersection", THOUSAND_PER_SECOND, 0.5, onPairs("intersection", repeats)),
    row("intersection size", THOUSAND_PER_SECOND, 0.5, onPairs("intersectionSize", 4 * repeats)),
  ];
}

export const suite: Suite = {
  title: "CompressedBitSet",
  method: [
    "The data are four collections of real sets from CRoaring (Chambi, Lemire, Kaser and Godin), of which census-income is",
    "cut to its first 40 sets. roaring-wasm is CRoaring compiled to WebAssembly; its sets are measured after `runOptimize`.",
    "Sizes are totals over a collection, and memory is set against the serialised size. Half of the values given to `has`",
    "are members, and half are random. `add` builds each set in ascending order. The algebra takes each set with the next,",
    "reads the size of the result, and counts pairs.",
  ].join(" "),
  peers: ["roaring-wasm"],
  unavailable: DATA === undefined ? "set CORBEL_DATA to the folder that holds roaring/" : undefined,
  rows: Object.entries(DATA_SETS).flatMap(rowsOf),
};

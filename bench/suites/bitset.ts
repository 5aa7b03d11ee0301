import type { BitSet } from "@corbel/bitset";
import type { TypedFastBitSet } from "typedfastbitset";
import { bytesEach, millionPerSecond } from "../harness/measure.js";
import { seededRandom } from "../harness/random.js";
import { BYTES, type Measurement, MILLION_PER_SECOND, type Row, type Suite } from "../harness/suite.js";

const COUNTS = [200_000, 2_000_000];
/** Values are drawn from this many times as many integers as there are values. */
const SPARSENESS = 8;
/** About how many values one pass handles, in repeats where the set is smaller. */
const VALUES_A_PASS = 4_000_000;

interface Bits extends Iterable<number> {
  add(value: number): unknown;
  has(value: number): boolean;
  forEach(callback: (value: number) => void): void;
}

/** What the two libraries name differently. */
interface Library<B extends Bits> {
  create(): B;
  size(set: B): number;
  union(a: B, b: B): B;
  intersection(a: B, b: B): B;
  difference(a: B, b: B): B;
  symmetricDifference(a: B, b: B): B;
  unionInPlace(a: B, b: B): B;
  intersectionSize(a: B, b: B): number;
}

async function corbel(): Promise<Library<BitSet>> {
  const { BitSet } = await import("@corbel/bitset");
  return {
    create: () => new BitSet(),
    size: (set) => set.size,
    union: (a, b) => a.union(b),
    intersection: (a, b) => a.intersection(b),
    difference: (a, b) => a.difference(b),
    symmetricDifference: (a, b) => a.symmetricDifference(b),
    unionInPlace: (a, b) => a.unionInPlace(b),
    intersectionSize: (a, b) => a.intersectionSize(b),
  };
}

async function typedfastbitset(): Promise<Library<TypedFastBitSet>> {
  const { TypedFastBitSet } = await import("typedfastbitset");
  return {
    create: () => new TypedFastBitSet(),
    size: (set) => set.size(),
    union: (a, b) => a.new_union(b),
    intersection: (a, b) => a.new_intersection(b),
    difference: (a, b) => a.new_difference(b),
    symmetricDifference: (a, b) => a.new_change(b),
    unionInPlace: (a, b) => a.union(b) as TypedFastBitSet,
    intersectionSize: (a, b) => a.intersection_size(b),
  };
}

function randomValues(count: number, seed: number): Int32Array {
  const random = seededRandom(seed);
  const values = new Int32Array(count);
  for (let index = 0; index < count; index++) values[index] = random() * count * SPARSENESS;
  return values;
}

function fill<B extends Bits>(library: Library<B>, values: Int32Array): B {
  const set = library.create();
  for (let index = 0; index < values.length; index++) set.add(values[index]);
  return set;
}

/** Prepares one round of work over `count` values, off the clock. */
type Work = <B extends Bits>(library: Library<B>, count: number) => () => number;

const add: Work = (library, count) => {
  const values = randomValues(count, 1);
  return () => Number(fill(library, values).has(values[0]));
};

const has: Work = (library, count) => {
  const set = fill(library, randomValues(count, 1));
  const probes = randomValues(count, 2);
  return () => {
    let found = 0;
    for (let index = 0; index < probes.length; index++) if (set.has(probes[index])) found++;
    return found;
  };
};

const forOf: Work = (library, count) => {
  const set = fill(library, randomValues(count, 1));
  return () => {
    let mix = 0;
    for (const value of set) mix ^= value;
    return mix;
  };
};

const forEach: Work = (library, count) => {
  const set = fill(library, randomValues(count, 1));
  return () => {
    let mix = 0;
    set.forEach((value) => {
      mix ^= value;
    });
    return mix;
  };
};

function onTwo(operation: Exclude<keyof Library<Bits>, "create" | "size">): Work {
  return (library, count) => {
    const [a, b] = [1, 2].map((seed) => fill(library, randomValues(count, seed)));
    if (operation === "intersectionSize") return () => library.intersectionSize(a, b);
    const [probe] = b;
    return () => Number(library[operation](a, b).has(probe));
  };
}

function bothWays(measure: <B extends Bits>(library: Library<B>) => Promise<Measurement>): Row["contenders"] {
  return { corbel: async () => measure(await corbel()), typedfastbitset: async () => measure(await typedfastbitset()) };
}

function speedRows(name: string, work: Work, valuesAPass: number = VALUES_A_PASS, counts: number[] = COUNTS): Row[] {
  return counts.map((count) => ({
    name: `BitSet: ${name}, ${count.toLocaleString("en-US")}`,
    unit: MILLION_PER_SECOND,
    target: { ratio: 1 },
    contenders: bothWays((library) => {
      const round = work(library, count);
      const repeats = valuesAPass / count;
      const run = (): number => {
        let sum = 0;
        for (let repeat = 0; repeat < repeats; repeat++) sum += round();
        return sum;
      };
      return millionPerSecond(valuesAPass, { run, passes: 8 });
    }),
  }));
}

/** Every operation that makes a set, where the operands span a million bits. */
const millionBitRows = (
  [
    ["union", "union"],
    ["intersection", "intersection"],
    ["difference", "difference"],
    ["symmetric difference", "symmetricDifference"],
  ] as const
)
  .flatMap(([name, operation]) => speedRows(name, onTwo(operation), 10 * VALUES_A_PASS, [1_000_000 / SPARSENESS]))
  .map((row): Row => ({ ...row, target: { ratio: 1.1 } }));

const bytesRows = COUNTS.map(
  (count): Row => ({
    name: `BitSet: bytes a value, ${count.toLocaleString("en-US")}`,
    unit: BYTES,
    rounds: 1,
    contenders: bothWays(async (library) => {
      const inputs = Array.from({ length: VALUES_A_PASS / count }, (_, seed) => randomValues(count, seed));
      const { value } = await bytesEach(VALUES_A_PASS, () => inputs.map((values) => fill(library, values)));
      return { value, answer: library.size(fill(library, inputs[0])) };
    }),
  }),
);

const rangeRows = COUNTS.map(
  (count): Row => ({
    name: `RangeSet: add and delete ranges at random, ${count.toLocaleString("en-US")}`,
    unit: MILLION_PER_SECOND,
    rounds: 1,
    contenders: {
      async corbel() {
        const { RangeSet } = await import("@corbel/bitset");
        const set = new RangeSet();
        for (let range = 0; range < count; range++) set.addRange(range * SPARSENESS, range * SPARSENESS + 2);
        const gaps = randomValues(count, 1)
          .subarray(0, 100_000)
          .map((value) => value - (value % SPARSENESS) + 4);
        const run = (): number => {
          for (const start of gaps) set.addRange(start, start + 2);
          for (const start of gaps) set.deleteRange(start, start + 2);
          return set.rangeCount;
        };
        return millionPerSecond(2 * gaps.length, { run, passes: 2 });
      },
    },
  }),
);

export const suite: Suite = {
  title: "Bit sets",
  method: [
    `Each set gets that many random values from a range ${SPARSENESS} times as large, and starts empty, with no size given.`,
    "Figures count values: for the algebra, those added to one operand. The rows of 125,000 span a million bits.",
  ].join(" "),
  peers: ["typedfastbitset"],
  rows: [
    ...speedRows("add", add),
    ...speedRows("has", has),
    ...millionBitRows,
    ...speedRows("union", onTwo("union"), 10 * VALUES_A_PASS),
    ...speedRows("union in place", onTwo("unionInPlace"), 10 * VALUES_A_PASS),
    ...speedRows("intersection size", onTwo("intersectionSize"), 10 * VALUES_A_PASS),
    ...speedRows("for...of", forOf),
    ...speedRows("forEach", forEach),
    ...bytesRows,
    ...rangeRows,
  ],
};

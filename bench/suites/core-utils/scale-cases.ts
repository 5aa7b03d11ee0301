import type * as Corbel from "@corbel/core-utils";
import { seededRandom } from "../../harness/random.js";

/** What takes single values or functions, and so has no input to grow. */
type Unsized =
  | "naturalOrder"
  | "reverseOrder"
  | "byKey"
  | "fromLess"
  | "clamp"
  | "inRange"
  | "once"
  | "before"
  | "after"
  | "flip"
  | "debounce"
  | "throttle"
  | "sleep"
  | "retry"
  | "RetryError"
  | "isSettled"
  | "trackPromise"
  | "bracketPartner"
  | "isOpeningBracket"
  | "isClosingBracket";

/** Inputs of one size. Each reading makes a new one. */
export class Inputs {
  readonly size: number;

  constructor(size: number) {
    this.size = size;
  }

  #list<T>(make: (index: number) => T, length = this.size): T[] {
    const items: T[] = [];
    for (let index = 0; index < length; index++) items.push(make(index));
    return items;
  }

  get ascending(): number[] {
    return this.#list((index) => index);
  }

  get random(): number[] {
    const random = seededRandom();
    return this.#list(() => Math.floor(random() * this.size));
  }

  /** None of these is in another input. */
  get negative(): number[] {
    return this.#list((index) => -1 - index);
  }

  get zeros(): number[] {
    return this.#list(() => 0);
  }

  /** Half as long as `zeros`, and matching it everywhere but in the middle: the worst case of a naive search. */
  get nearMiss(): number[] {
    return this.#list((index) => Number(index === this.size / 4), this.size / 2);
  }

  get pairs(): [number, number][] {
    return this.#list((index) => [index, -index]);
  }

  get map(): Map<number, number> {
    const map = new Map<number, number>();
    for (let index = 0; index < this.size; index++) map.set(index, index);
    return map;
  }

  get nested(): unknown[] {
    return this.ascending.reduce<unknown[]>((inner, n) => [n, inner], []);
  }

  get text(): string {
    return "déjàVu XML".repeat(this.size / 10);
  }
}

const same = <T>(item: T): T => item;
const always = (): boolean => true;
const never = (): boolean => false;
const isOdd = (n: number): boolean => n % 2 === 1;
const later = async <T>(item: T): Promise<T> => item;

type Arguments = (inputs: Inputs) => unknown[];

function each<Name extends string>(names: Name[], makeArguments: Arguments): Record<Name, Arguments> {
  return Object.fromEntries(names.map((name) => [name, makeArguments])) as Record<Name, Arguments>;
}

/** The arguments for each helper. The type makes a new helper without a case an error. */
export const CASES: Record<Exclude<keyof typeof Corbel, Unsized>, Arguments> = {
  ...each(["compareArrays", "arraysEqual", "startsWith", "endsWith", "stripPrefix", "stripSuffix"], (has) => [
    has.random,
    has.random,
  ]),
  equals: (has) => [has.nested, has.nested],
  ...each(["hash", "flattenDeep"], (has) => [has.nested]),
  hashBytes: (has) => [new Uint8Array(has.size)],
  ...each(
    [
      "first",
      "last",
      "compact",
      "unique",
      "duplicates",
      "duplicatesWithIndex",
      "frequencies",
      "consecutiveRanges",
      "permutations",
      "shuffle",
      "sampleOne",
      "compactInPlace",
      "uniqueInPlace",
      "shuffleInPlace",
      "sum",
      "product",
      "mean",
      "median",
      "min",
      "max",
      "minMax",
      "describe",
      "chain",
    ],
    (has) => [has.random],
  ),
  ...each(
    [
      "take",
      "takeRight",
      "drop",
      "dropRight",
      "sliceAt",
      "splitAt",
      "sample",
      "without",
      "count",
      "indicesOf",
      "lowerBound",
      "upperBound",
      "binarySearch",
      "insertSorted",
      "removeFirst",
      "resize",
    ],
    (has) => [has.ascending, has.size / 2],
  ),
  ...each(["takeWhile", "takeRightWhile", "dropWhile", "dropRightWhile", "trim", "trimStart", "trimEnd"], (has) => [
    has.random,
    always,
  ]),
  ...each(
    ["takeAt", "includesAll", "union", "intersection", "difference", "diff", "zipToMap", "zip", "interleave"],
    (has) => [has.ascending, has.random],
  ),
  ...each(["chunk", "windows"], (has) => [has.random, 4]),
  ...each(
    [
      "chunkBy",
      "splitBetween",
      "partition",
      "reject",
      "countWhere",
      "findIndices",
      "fields",
      "filterInPlace",
      "partitionInPlace",
    ],
    (has) => [has.random, isOdd],
  ),
  ...each(
    ["filterMap", "sortBy", "uniqueBy", "groupBy", "keyBy", "countBy", "sumBy", "minBy", "maxBy", "minMaxBy"],
    (has) => [has.random, same],
  ),
  pluck: (has) => [has.pairs, 0],
  ...each(["indexOfAny", "lastIndexOfAny", "includesAny"], (has) => [has.random, has.negative]),
  ...each(["none", "exactlyOne", "removeFirstWhere"], (has) => [has.random, never]),
  ...each(["isUnique", "isSorted", "Limiter"], (has) => [has.ascending]),
  ...each(["indexOfRun", "lastIndexOfRun", "countRuns", "cut", "splitOn"], (has) => [has.zeros, has.nearMiss]),
  replaceRun: (has) => [has.zeros, [0, 0], [1, 2, 3]],
  joinWith: (has) => [has.pairs, [0]],
  ...each(["intersectionBy", "differenceBy"], (has) => [has.ascending, has.random, same]),
  // It compares every pair, so only one input grows.
  differenceWith: (has) => [has.random, [-1, -2, -3], Object.is],
  toMap: (has) => [has.pairs, same],
  unzip: (has) => [has.pairs],
  ...each(["range", "rangeRight"], (has) => [has.size]),
  times: (has) => [has.size, same],
  repeat: (has) => [0, has.size],
  ...each(["replace", "insertAt"], (has) => [has.zeros, 0, 1]),
  ...each(["mapInto", "filterInto", "filterMapInto", "findIndicesInto"], (has) => [
    has.random,
    same,
    new Int32Array(has.size),
  ]),
  takeAtInto: (has) => [has.ascending, has.random, new Int32Array(has.size)],
  ...each(["groupByInto", "countByInto"], (has) => [has.random, same, new Map()]),
  ...each(["pick", "omit"], (has) => [has.map, has.random]),
  ...each(["pickBy", "omitBy", "mapKeys", "mapValues"], (has) => [has.map, same]),
  ...each(["invert", "uniqueValues", "uniqueByValue"], (has) => [has.map]),
  mergeMaps: (has) => [has.map, has.map],
  findKey: (has) => [has.map, never],
  quantile: (has) => [has.random, 0.99],
  parseNumber: (has) => [`${"1".repeat(has.size)}px`, { fallback: 0 }],
  ...each(["hashString", "words", "camelCase", "kebabCase", "snakeCase", "capitalize", "reverseString"], (has) => [
    has.text,
  ]),
  padCenter: (has) => [has.text, has.size * 2],
  ...each(["wrap", "unwrap"], (has) => [has.text, "déjà", "XML"]),
  wrapEach: (has) => [[...has.text], "'"],
  equalFold: (has) => [has.text, has.text.toUpperCase()],
  checkBrackets: (has) => ["(".repeat(has.size / 2) + ")".repeat(has.size / 2)],
  ...each(
    [
      "mapConcurrent",
      "filterConcurrent",
      "forEachConcurrent",
      "everyConcurrent",
      "reduceConcurrent",
      "streamConcurrent",
    ],
    (has) => [has.negative, later],
  ),
  ...each(["someConcurrent", "groupByConcurrent"], (has) => [has.zeros, later]),
};

/** Calls a helper, and reads the result of one that is lazy. */
export async function call(corbel: typeof Corbel, name: keyof typeof CASES, args: unknown[]): Promise<unknown> {
  const items = args[0] as number[];
  switch (name) {
    case "chain":
      return corbel.chain(items).filter(isOdd).unique().windows(2).flat().sortBy(same).toArray();
    case "permutations":
      return corbel.take(corbel.permutations(items), 3);
    case "streamConcurrent":
      return corbel.forEachConcurrent(corbel.streamConcurrent(items, later), same);
    case "Limiter":
      return Promise.all(items.map(new corbel.Limiter(16).wrap(() => 0)));
    default:
      return (corbel[name] as (...args: unknown[]) => unknown)(...args);
  }
}

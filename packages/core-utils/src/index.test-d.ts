import { expectTypeOf, test } from "vitest";
import {
  type Comparator,
  chain,
  chunk,
  compact,
  compactInPlace,
  count,
  cut,
  debounce,
  filterConcurrent,
  filterInPlace,
  filterInto,
  filterMap,
  findKey,
  first,
  flattenDeep,
  flip,
  groupBy,
  intersectionBy,
  invert,
  joinWith,
  Limiter,
  last,
  mapConcurrent,
  mapInto,
  mapValues,
  mean,
  mergeMaps,
  minMax,
  omit,
  partition,
  pick,
  pickBy,
  pluck,
  reduceConcurrent,
  reject,
  resize,
  retry,
  reverseOrder,
  shuffleInPlace,
  sliceAt,
  sortBy,
  splitOn,
  streamConcurrent,
  takeWhile,
  toMap,
  trackPromise,
  trim,
  union,
  unzip,
  zip,
} from "./index.js";

const mixed: (string | number | null)[] = [];
const numbers: readonly number[] = [];
const isString = (value: unknown): value is string => typeof value === "string";
const user = { id: 1, name: "a", 404: true };

test("tuples", () => {
  expectTypeOf(zip(numbers, "ab", new Set([true]))).toEqualTypeOf<[number, string, boolean][]>();
  expectTypeOf(unzip(zip(numbers, ["a"]))).toEqualTypeOf<[number[], string[]]>();
  expectTypeOf(unzip([[1, "a"]])).toEqualTypeOf<[number[], string[]]>();
  expectTypeOf(unzip([numbers])).toEqualTypeOf<number[][]>();
  expectTypeOf(minMax(numbers)).toEqualTypeOf<[number, number] | undefined>();
  expectTypeOf(cut(numbers, [0])).toEqualTypeOf<[number[], number[], boolean]>();
  expectTypeOf(toMap(numbers, (n) => [`${n}`, n])).toEqualTypeOf<Map<string, number>>();
});

test("narrowing", () => {
  expectTypeOf(compact(mixed)).toEqualTypeOf<(string | number)[]>();
  expectTypeOf(compactInPlace(mixed)).toEqualTypeOf<(string | number)[]>();
  expectTypeOf(partition(mixed, isString)).toEqualTypeOf<[string[], (number | null)[]]>();
  expectTypeOf(partition(numbers, (n) => n > 0)).toEqualTypeOf<[number[], number[]]>();
  expectTypeOf(reject(mixed, isString)).toEqualTypeOf<(number | null)[]>();
  expectTypeOf(takeWhile(mixed, isString)).toEqualTypeOf<string[]>();
  expectTypeOf(filterInPlace(mixed, isString)).toEqualTypeOf<string[]>();
  expectTypeOf(filterMap(numbers, (n) => (n ? `${n}` : undefined))).toEqualTypeOf<string[]>();
  expectTypeOf(filterConcurrent(mixed, isString)).toEqualTypeOf<Promise<string[]>>();
});

test("elements", () => {
  expectTypeOf(first(numbers)).toEqualTypeOf<number | undefined>();
  expectTypeOf(first(numbers, null)).toEqualTypeOf<number | null>();
  expectTypeOf(last([1, "a"] as const)).toEqualTypeOf<"a">();
  expectTypeOf(chunk(new Uint8Array(), 2)).toEqualTypeOf<number[][]>();
  expectTypeOf(sliceAt("abc", 1)).toEqualTypeOf<string>();
  expectTypeOf(union(numbers, ["a"])).toEqualTypeOf<(number | string)[]>();
  expectTypeOf(flattenDeep([1, [["a"]]])).toEqualTypeOf<(number | string)[]>();
  type Nested = (number | Nested)[];
  expectTypeOf(flattenDeep([] as Nested)).toEqualTypeOf<number[]>();
  expectTypeOf(resize(numbers, 3)).toEqualTypeOf<(number | undefined)[]>();
  expectTypeOf(groupBy(numbers, (n) => (n ? "some" : "zero"))).toEqualTypeOf<Map<"some" | "zero", number[]>>();
  expectTypeOf(pluck([user], "name")).toEqualTypeOf<string[]>();
  expectTypeOf(mean(numbers)).toEqualTypeOf<number | undefined>();
  // @ts-expect-error: the value cannot occur
  count(numbers, "1");
  // @ts-expect-error: an object has no natural order
  sortBy([user], (each) => each);
});

test("targets", () => {
  expectTypeOf(mapInto(numbers, (n) => n, new Float64Array(1))).toEqualTypeOf<Float64Array<ArrayBuffer>>();
  expectTypeOf(mapInto(numbers, String, [])).toEqualTypeOf<string[]>();
  expectTypeOf(filterInto(numbers, Boolean, [])).toEqualTypeOf<number[]>();
  expectTypeOf(filterInPlace(new Uint8Array(), (n) => n > 0)).toEqualTypeOf<Uint8Array<ArrayBuffer>>();
  // @ts-expect-error: a typed array holds no strings
  mapInto(numbers, String, new Float64Array(1));
  // @ts-expect-error: a readonly array must not be changed
  shuffleInPlace(numbers);
  // @ts-expect-error: nor written to
  mapInto([1], (n) => n, numbers);
});

test("keys", () => {
  expectTypeOf(pick(user, ["id"])).toEqualTypeOf<{ id: number }>();
  expectTypeOf(omit(user, ["id", 404])).toEqualTypeOf<{ name: string }>();
  expectTypeOf(pick(new Map<string, number>(), ["a"])).toEqualTypeOf<Map<string, number>>();
  expectTypeOf(findKey(user, Boolean)).toEqualTypeOf<"id" | "name" | "404" | undefined>();
  expectTypeOf(mapValues(user, String)).toEqualTypeOf<{ id: string; name: string; 404: string }>();
  expectTypeOf(pickBy({ a: 1 }, Boolean)).toEqualTypeOf<{ a?: number }>();
  expectTypeOf(pickBy(new Map([[1, mixed[0]]]), isString)).toEqualTypeOf<Map<number, string>>();
  expectTypeOf(invert({ a: "x", b: "y" } as const)).toEqualTypeOf<Record<"x" | "y", "a" | "b">>();
  const patch: { a: string; b?: null } = { a: "" };
  expectTypeOf(mergeMaps({ a: 1, b: 2 }, patch)).toEqualTypeOf<{ a: string; b: number | null }>();
  // @ts-expect-error: no such key
  pick(user, ["age"]);
  // @ts-expect-error: a Map does not merge with an object
  mergeMaps(new Map(), user);
});

test("functions", () => {
  const pad = (text: string, width: number) => text.padEnd(width);
  expectTypeOf(flip(pad)).parameters.toEqualTypeOf<[number, string]>();
  expectTypeOf(debounce(pad, 1)("a", 1)).toEqualTypeOf<string | undefined>();
  expectTypeOf(new Limiter(1).wrap(pad)("a", 1)).toEqualTypeOf<Promise<string>>();
  expectTypeOf(retry(async () => 1)).toEqualTypeOf<Promise<number>>();
  expectTypeOf(
    mapConcurrent(
      streamConcurrent(numbers, async (n) => `${n}`),
      async (text) => [text],
    ),
  ).toEqualTypeOf<Promise<string[][]>>();
  expectTypeOf(reduceConcurrent([1, 2], async (a, b) => a + b, { initial: 0 })).toEqualTypeOf<Promise<number>>();
  expectTypeOf(reverseOrder).toExtend<Comparator<Date>>();
});

test("chain", () => {
  expectTypeOf(chain(mixed).filter(isString).zip(numbers).toArray()).toEqualTypeOf<[string, number][]>();
  expectTypeOf(chain(numbers).zip("ab").toMap()).toEqualTypeOf<Map<number, string>>();
  expectTypeOf(chain(numbers).windows(2).flat().first()).toEqualTypeOf<number | undefined>();
  expectTypeOf(chain(numbers).flatMap(String).toArray()).toEqualTypeOf<string[]>();
  expectTypeOf(chain(mixed).compact().partition(isString)).toEqualTypeOf<[string[], number[]]>();
  // @ts-expect-error: only numbers have a sum
  chain(["a"]).sum();
});

test("the operations on runs give strings for a string", () => {
  expectTypeOf(trim(" a", " ")).toEqualTypeOf<string>();
  expectTypeOf(trim([0, 1], [0])).toEqualTypeOf<number[]>();
  expectTypeOf(cut("a=b", "=")[0]).toEqualTypeOf<string>();
  expectTypeOf(joinWith(splitOn("a,b", ","), ";")).toEqualTypeOf<string>();
  expectTypeOf(joinWith(splitOn([1, 0], [0]), [2])).toEqualTypeOf<number[]>();
});

test("chain.flat follows its depth", () => {
  const nested = chain([[[1]]]);
  expectTypeOf(nested.flat(1).toArray()).toEqualTypeOf<number[][]>();
  expectTypeOf(nested.flat(2).toArray()).toEqualTypeOf<number[]>();
  expectTypeOf(nested.flat(Infinity).toArray()).toEqualTypeOf<number[]>();
});

test("intersectionBy's key sees the elements of every input", () => {
  const key = (item: string | number | boolean) => `${item}`;
  const common = intersectionBy(numbers, ["1"], new Set([true]), (item) => {
    expectTypeOf(item).toEqualTypeOf<string | number | boolean>();
  });
  expectTypeOf(common).toEqualTypeOf<number[]>();
  expectTypeOf(intersectionBy(numbers, ...[["1"], ["2"]], key)).toEqualTypeOf<number[]>();
  expectTypeOf(chain(numbers).intersectionBy(["1"], [true], key).toArray()).toEqualTypeOf<number[]>();
  // @ts-expect-error: the key cannot take the strings
  intersectionBy(numbers, numbers, ["1"], (n: number) => n);
});

test("a promise's state narrows by its status", () => {
  const state = trackPromise(Promise.resolve(1))();
  if (state.status === "fulfilled") expectTypeOf(state.value).toEqualTypeOf<number>();
});

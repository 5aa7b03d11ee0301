import { expect, test } from "vitest";
import * as helpers from "./index.js";
import {
  before,
  chain,
  chunk,
  clamp,
  consecutiveRanges,
  debounce,
  drop,
  dropRight,
  Limiter,
  padCenter,
  quantile,
  range,
  repeat,
  replace,
  replaceRun,
  resize,
  retry,
  sample,
  sleep,
  splitAt,
  splitOn,
  take,
  takeRight,
  throttle,
  times,
  windows,
} from "./index.js";

const fn = () => true;

/** Runs `call` and gives its error, whether thrown or as a rejection. */
const failureOf = (call) =>
  new Promise((resolve) => resolve(call())).then(
    () => "no error",
    (error) => error,
  );

const COUNTS = [-1, 1.5, NaN];
const SIZES = [0, ...COUNTS];

test.each([
  ["chunk: size", (n) => chunk([], n), [...SIZES, Infinity]],
  ["windows: size", (n) => windows([], n), SIZES],
  ["windows: step", (n) => windows([], 1, n), SIZES],
  ["chain.chunk: size", (n) => chain([]).chunk(n), SIZES],
  ["chain.take: count", (n) => chain([]).take(n), COUNTS],
  ["splitOn: limit", (limit) => splitOn([], [], { limit }), SIZES],
  ["replace: limit", (n) => replace([], 0, 0, n), COUNTS],
  ["replaceRun: limit", (n) => replaceRun([], [], [], n), COUNTS],
  ...[take, takeRight, drop, dropRight, sample].map((helper) => [
    `${helper.name}: count`,
    (n) => helper([], n),
    COUNTS,
  ]),
  ["times: count", (n) => times(n, fn), [...COUNTS, 1e9, Infinity]],
  ["repeat: count", (n) => repeat(0, n), [...COUNTS, 1e9]],
  ["resize: length", (n) => resize([], n), [...COUNTS, 1e9]],
  ["splitAt: index", (n) => splitAt([], n), [0.5, NaN]],
  ["range: step", (n) => range(0, 1, n), [0, NaN, Infinity]],
  ["range: end", (n) => range(n), [NaN, Infinity]],
  ["range: (end - start) / step", (n) => range(0, 1, n), [1e-12]],
  ["consecutiveRanges: each element", (n) => consecutiveRanges([n]), [0.5, 2 ** 53]],
  ["quantile: fraction", (n) => quantile([1], n), [-0.1, 50, NaN]],
  ["clamp: max", (n) => clamp(0, 1, n), [0, NaN]],
  ["padCenter: width", (n) => padCenter("", n), COUNTS],
  ["before: n", (n) => before(n, fn), COUNTS],
  ["debounce: wait", (n) => debounce(fn, n), [-1, NaN]],
  ["throttle: interval", (n) => throttle(fn, n), [-1, NaN]],
  ["sleep: ms", (n) => sleep(n), [-1, NaN]],
  ["retry: attempts", (attempts) => retry(fn, { attempts }), SIZES],
  ["retry: factor", (factor) => retry(fn, { factor }), [0.5, NaN]],
  ["retry: jitter", (jitter) => retry(fn, { jitter }), [2, NaN]],
  ["Limiter: concurrency", (n) => new Limiter(n), SIZES],
  ["Limiter.resize: concurrency", (n) => new Limiter(1).resize(n), SIZES],
  ...Object.values(helpers)
    .filter(({ name }) => name.endsWith("Concurrent"))
    .map((helper) => [`${helper.name}: concurrency`, (concurrency) => helper([], fn, { concurrency }), SIZES]),
])("%s is checked", async (subject, call, badValues) => {
  for (const value of badValues) {
    const error = await failureOf(() => call(value));
    expect(error).toBeInstanceOf(RangeError);
    expect(error.message).toContain(`${subject} must be`);
  }
  if (!subject.includes("/")) expect(await failureOf(() => call("2"))).toBeInstanceOf(TypeError);
});

const ABORTABLE = [
  ...Object.values(helpers)
    .filter(({ name }) => name.endsWith("Concurrent"))
    .map((helper) => [helper.name, (options) => helper([1], fn, options)]),
  ["Limiter.run", (options) => new Limiter(1).run(fn, options)],
  ["Limiter.idle", (options) => new Limiter(1).idle(options)],
  ["retry", (options) => retry(fn, options)],
  ["debounce", (options) => debounce(fn, 1, options)],
  ["throttle", (options) => throttle(fn, 1, options)],
  ["sleep", (options) => sleep(1, options)],
];

test.each([...ABORTABLE, ["splitOn", (options) => splitOn([], [], options)]])(
  "%s refuses a misspelt option",
  async (_, call) => {
    expect((await failureOf(() => call({ typo: 1 }))).message).toContain('unknown option "typo"');
  },
);

test.each(ABORTABLE)("%s refuses a signal in place of its options, and takes an undefined one", async (name, call) => {
  const error = await failureOf(() => call(new AbortController().signal));
  expect(error).toEqual(new TypeError(`${name}: pass the signal as { signal }`));
  expect(await failureOf(() => call({ signal: undefined }))).toBe("no error");
});

const ACCEPT_NULL = ["equals", "hash", "parseNumber", "reverseOrder", "RetryError"];

test.each(Object.entries(helpers).filter(([name]) => !ACCEPT_NULL.includes(name)))(
  "%s names itself when given null",
  async (name, helper) => {
    const error = await failureOf(() => (name === "Limiter" ? new Limiter(null) : helper(null, null, null)));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toMatch(new RegExp(`^${name}: `));
  },
);

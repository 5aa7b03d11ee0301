import {
  camelCase,
  chain,
  chunk,
  debounce,
  describe,
  equals,
  groupBy,
  hash,
  intersectionBy,
  isSettled,
  Limiter,
  mapConcurrent,
  RetryError,
  retry,
  reverseString,
  shuffle,
  sleep,
  sortBy,
  streamConcurrent,
} from "@corbel/core-utils";
import { fails, same, until } from "./harness.js";

export async function check(): Promise<void> {
  same(chunk([1, 2, 3], 2), [[1, 2], [3]]);
  const groups: Map<number, string[]> = groupBy(["a", "bb", "c"], (word) => word.length);
  same(groups.get(1), ["a", "c"]);
  same(
    sortBy(shuffle([3, 1, 2]), (item) => item),
    [1, 2, 3],
  );
  same(describe([1, 2, 6]).mean, 3);
  const odd = chain([1, 2, 3, 4, 5]).filter((item) => item % 2 === 1);
  same(odd.take(2).toArray(), [1, 3]);

  const record = () => ({ day: new Date(0), bytes: Uint8Array.of(1), names: new Set(["a"]) });
  same([equals(record(), record()), equals(record(), {})], [true, false]);
  same(hash(record()), hash(record()));

  same([camelCase("été chaud"), reverseString("a🇳🇴b")], ["étéChaud", "b🇳🇴a"]);

  const delayed = (delay: number): Promise<number> => sleep(delay).then(() => delay);
  same(await mapConcurrent([5, 1, 3], delayed, { concurrency: 2 }), [5, 1, 3]);
  await fails(() => retry(() => Promise.reject(new Error("down")), { attempts: 2, delay: 1 }), RetryError);

  same(intersectionBy([1.1, 2.1], [2.2], new Set([2.3]), Math.floor), [2.1]);

  // Every option takes `undefined`, also under exactOptionalPropertyTypes.
  const signal = undefined as AbortSignal | undefined;
  const limiter = new Limiter(1);
  const start = (delay: number): Promise<void> => limiter.run(() => sleep(delay, { signal }), { signal });
  const calls = [start(2), start(1)] as const;
  limiter.resize(2);
  same([limiter.active, await isSettled(calls[0])], [2, false]);
  await limiter.idle({ signal });
  same(await Promise.all(calls.map(isSettled)), [true, true]);
  same(await retry(() => 1, { signal, attempts: undefined, onRetry: undefined }), 1);
  const stream = streamConcurrent([2, 1], delayed, { signal, limiter: undefined, ordered: undefined });
  same(await mapConcurrent(stream, String, { signal, concurrency: undefined }), ["2", "1"]);

  const heard: number[] = [];
  const hear = debounce((value: number) => void heard.push(value), 1, { signal, maxWait: undefined });
  hear(1);
  hear(2);
  await until(() => heard.length > 0);
  same(heard, [2]);

  // @ts-expect-error: not a number
  await fails(() => chunk([1], "2"), TypeError);
}

import { AsyncLocalStorage } from "node:async_hooks";
import { expect, test, vi } from "vitest";
import { batched, Cache } from "../index.js";
import { manualLoader, settled, watchedCache } from "../testing/index.js";

const negated = (keys) => new Map(keys.map((key) => [key, -key]));

test("the misses of one turn become one call, however many promises lie between them", async () => {
  const backend = vi.fn(negated);
  const [cache, other, loader] = [new Cache().set(0, "cached"), new Cache(), batched(backend)];
  const later = async (key) => {
    for (let i = 0; i < 20; i++) await null;
    return cache.fetch(key, loader);
  };
  const results = [cache.fetch(0, loader), cache.fetch(1, loader), other.fetch(1, loader), later(2)];
  expect(await Promise.all(results)).toEqual(["cached", -1, -1, -2]);
  await cache.fetch(3, loader);
  expect(backend.mock.calls.map(([keys]) => keys)).toEqual([[1, 2], [3]]);
});

test("maxSize cuts the batches", async () => {
  const backend = vi.fn(negated);
  const [cache, loader] = [new Cache(), batched(backend, { maxSize: 2 })];
  await Promise.all([1, 2, 3, 4, 5].map((key) => cache.fetch(key, loader)));
  expect(backend.mock.calls.map(([keys]) => keys)).toEqual([[1, 2], [3, 4], [5]]);
});

test("an Error fails its key alone, a throw fails all, and a key that is left out has no value", async () => {
  const cache = new Cache();
  const error = new RangeError("bad row");
  const outcomes = async (backend) => {
    const loader = batched(backend);
    const all = await Promise.allSettled(["a", "b", "c"].map((key) => cache.fetch(key, loader)));
    return all.map(({ value, reason }) => value ?? reason);
  };
  expect(await outcomes(() => new Map(Object.entries({ a: 1, b: error })))).toEqual([1, error, undefined]);
  expect(await outcomes(() => Promise.reject("down"))).toEqual([1, "down", "down"]);
  expect(String((await outcomes(() => [1, 2]))[1])).toMatch("must be a Map");
});

test("the signal aborts when all the keys' loads have, and the stale values come along", async () => {
  const { cache, time } = watchedCache({ ttl: 1, staleIfError: 10 });
  const { loader: backend, calls } = manualLoader();
  const loader = batched(backend);
  const controllers = [new AbortController(), new AbortController()];
  cache.set(0, "old");
  time.now = 1;
  for (const [key, { signal }] of controllers.entries()) cache.fetch(key, loader, { signal }).catch(() => {});
  await settled();
  const states = controllers.map((controller) => controller.abort() ?? calls[0].signal.aborted);
  expect([states, calls[0].stale]).toEqual([[false, true], new Map([[0, "old"]])]);
});

test("a batch that fails behind stale values is reported once", async () => {
  const { cache, time, errors } = watchedCache({ ttl: 1, staleIfError: 10 });
  const loader = batched(() => Promise.reject(new Error("down")));
  const keys = Array.from({ length: 100 }, (_, key) => key);
  for (const key of keys) cache.set(key, key);
  time.now = 1;
  expect([await Promise.all(keys.map((key) => cache.fetch(key, loader))), errors.length]).toEqual([keys, 1]);
});

test("a batch runs in no caller's context", async () => {
  const requests = new AsyncLocalStorage();
  const [cache, loader] = [
    new Cache(),
    batched((keys) => new Map(keys.map((key) => [key, requests.getStore() ?? "none"]))),
  ];
  const results = ["a", "b"].map((tenant) => requests.run(tenant, () => cache.fetch(tenant, loader)));
  expect(await Promise.all(results)).toEqual(["none", "none"]);
});

test("a batch whose timer was lost takes no more keys", async () => {
  vi.useFakeTimers();
  const [cache, loader] = [new Cache(), batched(negated)];
  cache.fetch(1, loader);
  vi.clearAllTimers();
  vi.advanceTimersByTime(1001);
  const result = cache.fetch(2, loader);
  vi.runAllTimers();
  vi.useRealTimers();
  expect(await result).toBe(-2);
});

test("bad arguments are refused", () => {
  expect(() => batched()).toThrow("batchLoader must be a function");
  expect(() => batched(negated, { maxSize: 0 })).toThrow("maxSize must be a positive integer");
});

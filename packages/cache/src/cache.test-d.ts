import { expectTypeOf, test } from "vitest";
import { batched, Cache, type LoadContext, type Loader, memoize } from "./index.js";

const cache = new Cache<string, number>();

test("fetch gives undefined only if the loader can", () => {
  expectTypeOf(cache.fetch("key", async () => 1)).toEqualTypeOf<Promise<number>>();
  expectTypeOf(cache.fetch("key", (key) => cache.get(key))).toEqualTypeOf<Promise<number | undefined>>();
  expectTypeOf(cache.fetchMany(["key"], () => new Map([["key", 1]]))).toEqualTypeOf<Promise<Map<string, number>>>();
  // @ts-expect-error: the loader gives the wrong type
  cache.fetch("key", () => "text");
});

test("memoize keeps parameters, result, generics and this", () => {
  const load = memoize(async (id: number, _full?: boolean) => String(id), {
    key: (id) => id,
    weigh: (text) => text.length,
  });
  expectTypeOf(load).parameters.toEqualTypeOf<[number, boolean?]>();
  expectTypeOf(load(1)).toEqualTypeOf<Promise<string>>();
  expectTypeOf(load.cache).toEqualTypeOf<Cache<number, string>>();
  expectTypeOf(memoize(<T>(value: T) => [value])(true as boolean)).toEqualTypeOf<boolean[]>();
  const method = memoize(function (this: Date) {
    return this.getTime();
  });
  expectTypeOf(method.call(new Date())).toBeNumber();
  // @ts-expect-error: it needs a receiver
  method();
});

test("a loader sees the stale value, and one of a narrower type still fits", () => {
  const wide = new Cache<string, number | null>();
  const narrow: Loader<string, number> = (key) => key.length;
  expectTypeOf(cache.fetch("key", (_, { stale }) => stale ?? 1)).toEqualTypeOf<Promise<number>>();
  cache.fetchMany(["key"], async ([key], context) => new Map([[key, await narrow(key, context)]]));
  expectTypeOf(wide.fetch("key", narrow)).toEqualTypeOf<Promise<number | null>>();
  expectTypeOf(wide.refresh("key", (_key, _context: LoadContext) => null)).toEqualTypeOf<Promise<number | null>>();
  cache.fetchMany(["key"], (_, { stale }) => {
    expectTypeOf(stale).toEqualTypeOf<ReadonlyMap<string, number> | undefined>();
    return new Map();
  });
  const loader = batched(async (keys: string[]) => new Map(keys.map((key) => [key, key ? 1 : new Error()])));
  expectTypeOf(cache.fetch("key", loader)).toEqualTypeOf<Promise<number | undefined>>();
});

import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { settled, watchedCache } from "../testing/index.js";

const KEYS = ["a", "b", "c"];
const key = fc.constantFrom(...KEYS);
const action = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constantFrom("fetch", "fetch", "fetchMany", "fetchMany", "refresh"),
      keys: fc.uniqueArray(key, { minLength: 1 }),
      fails: fc.constantFrom(false, false, false, true),
      aborts: fc.constantFrom(false, false, true),
      computedTags: fc.boolean(),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constantFrom("set", "delete", "deleteByTag", "clear", "wait", "wait"), key }),
  },
);
const settings = fc.record({
  max: fc.constantFrom(1, 3),
  staleWhileRevalidate: fc.constantFrom(0, 15),
  staleIfError: fc.constantFrom(0, 25),
  loadTimeout: fc.constantFrom(Infinity, 10, 20),
  softTimeout: fc.constantFrom(Infinity, 0, 10),
  failureBackoff: fc.constantFrom(0, 15),
});

afterEach(() => vi.useRealTimers());

// The model is a backend with a version for each key. Every write raises the version and then tells the cache, by one
// route or another. A loader reads the versions when it starts, and answers whenever the scheduler lets it.
test("under any interleaving, nothing older than the last invalidation is stored or served", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  await fc.assert(
    fc.asyncProperty(
      fc.scheduler(),
      settings,
      fc.array(action, { maxLength: 14 }),
      async (scheduler, options, actions) => {
        const { cache, time } = watchedCache({ ttl: 10, ...options });
        const versions = { a: 0, b: 0, c: 0 };
        const read = (k) => ({ key: k, version: versions[k] });
        const running = new Set();
        const faults = [];
        const refreshed = new Set();
        const callers = [];

        let loads = 0;
        /** By key, the last load whose result was seen in the cache. */
        const stored = { a: 0, b: 0, c: 0 };

        async function load(keys, { signal }, fails, isRefresh) {
          const number = ++loads;
          const rows = keys.map((k) => ({ ...read(k), number }));
          // A refresh runs beside other loads, and so may the load that follows one which failed.
          const isTwin = (other) =>
            !other.signal.aborted &&
            other.rows.some((row) => keys.includes(row.key) && row.version === versions[row.key]);
          if (!isRefresh && !keys.some((k) => refreshed.has(k)) && [...running].some(isTwin))
            faults.push(`a second load of ${keys}`);
          const call = { rows, signal };
          running.add(call);
          await scheduler.schedule(Promise.resolve(), `load ${keys}`);
          running.delete(call);
          if (fails) throw new Error("backend");
          return new Map(rows.map((row) => [row.key, row]));
        }

        async function call({ kind, keys, fails, aborts, computedTags }) {
          const controller = new AbortController();
          if (aborts) scheduler.schedule(Promise.resolve(), "abort").then(() => controller.abort(controller));
          const asked = kind === "fetchMany" ? keys : keys.slice(0, 1);
          const floor = { ...versions };
          const tags = computedTags || asked.length > 1 ? (row) => [row.key] : asked;
          const fetchOptions = { signal: controller.signal, tags };
          const loadOne = async (k, context) => (await load([k], context, fails, kind === "refresh")).get(k);
          const loadMany = (missing, context) => load(missing, context, fails);
          if (kind === "refresh") refreshed.add(asked[0]);
          try {
            const rows =
              kind !== "fetchMany"
                ? [await cache[kind](asked[0], loadOne, fetchOptions)]
                : [...(await cache.fetchMany(asked, loadMany, fetchOptions)).values()];
            if (String(rows.map((row) => row.key)) !== String(asked)) faults.push(`wrong rows for ${asked}`);
            if (rows.some((row) => row.version < floor[row.key])) faults.push(`served outdated ${asked}`);
          } catch (error) {
            if (error !== controller && error.message !== "backend" && error.name !== "LoadTimeoutError")
              faults.push(error);
          }
        }

        function perform(step) {
          if (step.keys) return callers.push(call(step));
          if (step.kind === "wait") {
            time.now += 10;
            return vi.advanceTimersByTime(10);
          }
          for (const k of step.kind === "clear" ? KEYS : [step.key]) versions[k]++;
          if (step.kind === "set") return cache.set(step.key, read(step.key), { tags: [step.key] });
          return cache[step.kind](step.key);
        }

        for (const step of actions) scheduler.schedule(Promise.resolve(), step.kind).then(() => perform(step));
        while (scheduler.count() > 0) {
          await scheduler.waitNext(1);
          await settled();
          for (const { key: k, version, number = stored[k] } of cache.values()) {
            if (version !== versions[k]) faults.push(`stored outdated ${k}`);
            if (number < stored[k]) faults.push(`an earlier load of ${k} replaced a later one`);
            stored[k] = number;
          }
        }
        await Promise.all(callers);
        expect([faults, cache.stats().loading, vi.getTimerCount()]).toEqual([[], 0, 0]);
        // No key is left claimed by a load that is over.
        time.now += 100;
        for (const k of KEYS) expect(await cache.fetch(k, () => "fresh")).toBe("fresh");
      },
    ),
    { numRuns: 1500 },
  );
});

import { Cache } from "@corbel/cache";
import { reportToOpenTelemetry, reportToPrometheus } from "@corbel/cache/metrics";
import * as promClient from "prom-client";
import { describe, expect, test, vi } from "vitest";
import { LIBRARIES } from "./metrics-libraries.js";

describe.for(Object.keys(LIBRARIES))("%s", (library) => {
  test("counts each request once, and reads the cache only when it is scraped", async () => {
    let now = 0;
    const options = { max: 2, weigh: () => 5, ttl: 10, staleWhileRevalidate: 5, staleIfError: 100, clock: () => now };
    const cache = new Cache({ ...options, onError() {} });
    const stats = vi.spyOn(cache, "stats");
    const { report, scrape } = LIBRARIES[library]();
    report({ 'the "users"\n': cache });
    await cache.fetch("evicted", async () => (now += 1500));
    cache.delete("evicted");
    cache.set("a", 1).get("a");
    now += 10;
    await cache.fetch("a", () => Promise.reject("down"));
    await new Promise(setImmediate);
    now += 10;
    await cache.fetch("a", () => Promise.reject("down"));
    cache.set("b", 1).set("c", 1).set("d", 1);
    expect(stats).not.toHaveBeenCalled();
    const { evictions, expirations } = cache.stats();
    const figures = { hit: 1, stale: 2, miss: 1, evictions, expirations, loads: 3, load_errors: 2, load_timeouts: 0 };
    expect(evictions + expirations).toBe(2);
    for (let i = 0; i < 2; i++) {
      expect(await scrape()).toEqual({
        'the "users"\n': { ...figures, load_time: 1.5, loading: 0, entries: 2, weight: 10 },
      });
    }
  });

  test("no counter falls when a waiting miss turns out stale", async () => {
    const cache = new Cache({
      staleIfError: 1e9,
      clock: vi.fn().mockReturnValueOnce(0).mockReturnValue(5),
      onError() {},
    });
    const { report, scrape } = LIBRARIES[library]();
    let fail;
    report({ cache });
    const waiting = cache.set("key", 1, { ttl: 1 }).fetch("key", () => new Promise((_, reject) => (fail = reject)));
    expect((await scrape()).cache).toMatchObject({ miss: 1, stale: 0, loading: 1 });
    fail();
    await waiting;
    cache.get("absent");
    expect((await scrape()).cache).toMatchObject({ miss: 1, stale: 1, loading: 0 });
  });

  test("several calls share the metrics, and each stops its own", async () => {
    const { report, scrape } = LIBRARIES[library]();
    const [a, b] = [new Cache(), new Cache()];
    const stop = report({ a });
    report({ b });
    expect(Object.keys(await scrape())).toEqual(["a", "b"]);
    const stats = vi.spyOn(a, "stats");
    stop();
    b.get("absent");
    expect([(await scrape()).b.miss, stats.mock.calls]).toEqual([1, []]);
    expect(() => report(a)).toThrow("an object of caches by name");
    expect(() => report({ a: new Map() })).toThrow('the cache "a" must be');
  });
});

test("Prometheus: the global registry by default, left as it was found", async () => {
  const stop = reportToPrometheus(promClient, { users: new Cache() });
  expect(await promClient.register.metrics()).toContain('corbel_cache_requests_total{cache="users",result="hit"} 0');
  expect(() => reportToPrometheus(promClient, { users: new Cache() })).toThrow('has a cache named "users" already');
  stop();
  expect(promClient.register.getMetricsAsArray()).toEqual([]);
  expect(() => reportToOpenTelemetry({}, {})).toThrow("meter must be");
});

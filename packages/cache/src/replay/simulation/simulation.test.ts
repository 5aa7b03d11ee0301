import fc from "fast-check";
import { expect, test } from "vitest";
import { Simulation } from "./simulation.js";

function simulate(requests, plan) {
  const simulation = new Simulation({ unit: "entries", hasCosts: false, ...plan });
  for (const { key, size = 1, cost = 1 } of requests) simulation.add(key, size, cost);
  return simulation.finish();
}

/** The most that any choice of evictions gains, by trying them all. `held` maps keys to sizes. */
function exhaustive(requests, capacity, mustStore, held = []) {
  if (requests.length === 0) return 0;
  const [{ key, size = 1, cost = 1 }, ...rest] = requests;
  if (held.some(([other]) => other === key)) return cost + exhaustive(rest, capacity, mustStore, held);
  const subsets = held.reduce((all, entry) => all.flatMap((subset) => [subset, [...subset, entry]]), [[]]);
  const choices = subsets
    .map((subset) => [...subset, [key, size]])
    .filter((entries) => entries.reduce((sum, [, weight]) => sum + weight, 0) <= capacity);
  return Math.max(
    ...[...choices, ...(mustStore ? [] : [held])].map((next) => exhaustive(rest, capacity, mustStore, next)),
  );
}

const requestsOf = (fields, maxLength) => fc.array(fc.record(fields), { minLength: 1, maxLength, size: "max" });

test("the optimum in entries is that of an exhaustive search", () => {
  fc.assert(
    fc.property(requestsOf({ key: fc.nat(4) }, 10), fc.integer({ min: 1, max: 3 }), (requests, max) => {
      expect(simulate(requests, { sizes: [max] }).points[0].optimum.hits).toBe(exhaustive(requests, max, true));
    }),
  );
});

test("on a long log, it is that of evicting the entry wanted last", () => {
  const keys = fc.sample(fc.nat(60), 3000);
  const wantedAt = new Map();
  let hits = 0;
  keys.forEach((key, position) => {
    if (wantedAt.has(key)) hits++;
    else if (wantedAt.size === 20) wantedAt.delete([...wantedAt].sort((a, b) => b[1] - a[1])[0][0]);
    wantedAt.set(key, keys.indexOf(key, position + 1) >>> 0);
  });
  const requests = keys.map((key) => ({ key }));
  expect(simulate(requests, { sizes: [20] }).points[0].optimum.hits).toBe(hits);
});

test("with sizes and costs, no choice of evictions passes the ceiling", () => {
  const fields = { key: fc.nat(3), size: fc.integer({ min: 1, max: 6 }), cost: fc.nat(9) };
  fc.assert(
    fc.property(requestsOf(fields, 8), fc.integer({ min: 1, max: 10 }), (requests, size) => {
      const [{ optimum, adaptive, lru }] = simulate(requests, { unit: "bytes", sizes: [size], hasCosts: true }).points;
      const best = exhaustive(requests, size, false);
      expect(optimum.cost).toBeGreaterThanOrEqual(best - 1e-9);
      expect(best).toBeGreaterThanOrEqual(Math.max(adaptive.cost, lru.cost));
    }),
  );
});

test("the ceiling of a loop is close to the share of it that fits", () => {
  const loop = Array.from({ length: 10_000 }, (_, position) => ({ key: position % 100, size: 10 }));
  const [{ optimum, lru }] = simulate(loop, { unit: "bytes", sizes: [250] }).points;
  expect(lru.hits).toBe(0);
  expect(optimum.hits).toBeGreaterThanOrEqual(2500);
  expect(optimum.hits).toBeLessThan(2550);
});

test("the adaptive policy is given the costs", () => {
  const requests = fc.sample(fc.nat(400), 10_000).map((key) => ({ key, cost: key % 4 === 0 ? 100 : 1 }));
  const [{ adaptive, lru }] = simulate(requests, { sizes: [100], hasCosts: true }).points;
  expect(adaptive.cost).toBeGreaterThan(1.5 * lru.cost);
});

test.each(["entries", "bytes"])("a log that outgrows memory loses only the optimum, in %s", (unit) => {
  const requests = fc.sample(fc.nat(300), 5000).map((key) => ({ key, size: 1 + (key % 3) }));
  const plan = { unit, sizes: [50, 1000] };
  const whole = simulate(requests, { ...plan, mostInMemory: 5000 });
  const streamed = simulate(requests, { ...plan, mostInMemory: 700 });
  expect([whole.seen.requests, streamed.seen.requests, streamed.total.hits]).toEqual([5000, 700, 5000]);
  streamed.points.forEach(({ adaptive, lru, optimum, holdsAll }, index) => {
    expect([lru.hits, optimum, holdsAll]).toEqual([whole.points[index].lru.hits, undefined, index === 1]);
    expect(Math.abs(adaptive.hits - whole.points[index].adaptive.hits)).toBeLessThan(100);
  });
});

test("the default sizes end with the first that holds every key", () => {
  const requests = Array.from({ length: 50 }, (_, key) => ({ key, size: 2000 }));
  const sizesIn = (unit) => simulate(requests, { unit }).points.map(({ size }) => size);
  expect(sizesIn("entries")).toEqual([10, 30, 100]);
  expect(sizesIn("bytes")).toEqual([1024, 4096, 16_384, 65_536, 262_144]);
});

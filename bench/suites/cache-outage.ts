import { setTimeout as sleep } from "node:timers/promises";
import { Cache } from "@corbel/cache";
import { type Measurement, MILLISECONDS, type Row, type Suite } from "../harness/suite.js";

const KEYS = 20;
const TTL = 100;
const STALE = 3_600_000;
const SOFT_TIMEOUT = 20;
const LOAD_TIMEOUT = 200;
const BACK_OFF = 200;
const BETWEEN_ROUNDS = 5;

/** For how long each phase lasts, and how the backend answers in it. */
const PHASES = [
  { name: "slow", rounds: 80, latency: 600, fails: false },
  { name: "down", rounds: 160, latency: 2, fails: true },
  { name: "recovered", rounds: 60, latency: 2, fails: false },
];

type Backend = (key: string) => Promise<string>;
type Fetch = (key: string) => Promise<unknown>;

const ignore = (): void => {};

const CONTENDERS: Record<string, (backend: Backend) => Promise<Fetch>> = {
  async corbel(backend) {
    const times = { softTimeout: SOFT_TIMEOUT, loadTimeout: LOAD_TIMEOUT, failureBackoff: BACK_OFF };
    const cache = new Cache<string, string>({ max: KEYS, ttl: TTL, staleIfError: STALE, ...times, onError: ignore });
    return (key) => cache.fetch(key, backend);
  },
  async "lru-cache"(fetchMethod) {
    const { LRUCache } = await import("lru-cache");
    const stale = { allowStaleOnFetchRejection: true, staleFetchTimeout: SOFT_TIMEOUT };
    const cache = new LRUCache<string, string>({ max: KEYS, ttl: TTL, ...stale, fetchMethod });
    return (key) => cache.fetch(key);
  },
  async bentocache(backend) {
    const { BentoCache, bentostore } = await import("bentocache");
    const { memoryDriver } = await import("bentocache/drivers/memory");
    const stores = { memory: bentostore().useL1Layer(memoryDriver({ maxItems: KEYS })) };
    const times = { ttl: TTL, grace: STALE, graceBackoff: BACK_OFF, timeout: SOFT_TIMEOUT, hardTimeout: LOAD_TIMEOUT };
    const cache = new BentoCache({ default: "memory", stores, ...times });
    return (key) => cache.getOrSet({ key, factory: () => backend(key) });
  },
};

interface Outcome {
  calls: number;
  failed: number;
  latencies: number[];
}

/** Every key is asked for every few milliseconds, whether or not the last answer has come. */
async function runOutage(name: string): Promise<Outcome> {
  const outcome: Outcome = { calls: 0, failed: 0, latencies: [] };
  let phase = PHASES[PHASES.length - 1];
  const fetch = await CONTENDERS[name](async (key) => {
    const { latency, fails } = phase;
    outcome.calls++;
    await sleep(latency);
    if (fails) throw new Error("the backend is down");
    return key;
  });
  const keys = Array.from({ length: KEYS }, (_, i) => `key ${i}`);
  await Promise.all(keys.map(fetch));
  await sleep(2 * TTL);
  outcome.calls = 0;

  const ask = async (key: string): Promise<void> => {
    const start = performance.now();
    if ((await fetch(key).catch(ignore)) !== key) outcome.failed++;
    outcome.latencies.push(performance.now() - start);
  };
  const requests: Promise<void>[] = [];
  for (phase of PHASES) {
    for (let round = 0; round < phase.rounds; round++) {
      requests.push(...keys.map(ask));
      await sleep(BETWEEN_ROUNDS);
    }
  }
  await Promise.all(requests);
  outcome.latencies.sort((a, b) => a - b);
  return outcome;
}

function row(name: string, unit: Row["unit"], figure: (outcome: Outcome) => number): Row {
  const measure = async (contender: string): Promise<Measurement> => ({ value: figure(await runOutage(contender)) });
  return {
    name,
    unit,
    rounds: 1,
    contenders: Object.fromEntries(Object.keys(CONTENDERS).map((each) => [each, () => measure(each)])),
  };
}

export const suite: Suite = {
  title: "Cache: an outage",
  method: `${KEYS} keys with a lifetime of ${TTL} ms are each asked for every ${BETWEEN_ROUNDS} ms, 6,000 requests in all. The backend
takes 600 ms for 80 rounds, fails for 160, and is well for 60. Each cache may serve stale values, and a caller who could have one
waits ${SOFT_TIMEOUT} ms. Corbel and bentocache also end a load after ${LOAD_TIMEOUT} ms and back off for ${BACK_OFF} ms, for which lru-cache has no option.
Only its first caller waits for a load, where in the others each caller waits.`,
  peers: ["lru-cache", "bentocache"],
  rows: [
    row("backend calls", { label: "calls", better: "lower" }, ({ calls }) => calls),
    row(
      "requests served",
      { label: "%", better: "higher" },
      ({ failed, latencies }) => 100 - (100 * failed) / latencies.length,
    ),
    row(
      "mean latency",
      MILLISECONDS,
      ({ latencies }) => latencies.reduce((sum, each) => sum + each) / latencies.length,
    ),
    row("p99 latency", MILLISECONDS, ({ latencies }) => latencies[Math.floor(0.99 * latencies.length)]),
  ],
};

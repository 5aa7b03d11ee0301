/** The backend slows, fails and recovers, while every cached product is past its lifetime. */
import { setTimeout } from "node:timers/promises";
import { quantile, times } from "@corbel/core-utils";
import { call, printRow } from "./client.js";
import { Database, SLOW_LATENCY } from "./database.js";
import { startShop } from "./server.js";

const PRODUCTS = 5;
const ROUNDS = 20;
const BETWEEN_ROUNDS = 25;
const TTL = 200;

export async function showOutage(folder: string): Promise<void> {
  const database = new Database();
  let reports = 0;
  const shop = await startShop(database, folder, { ttl: TTL, onError: () => reports++ });
  const urls = times(PRODUCTS, (id) => `${shop.url}/products/${id}`);

  /** The latency, or `undefined` if the request failed. */
  function timeOne(url: string): Promise<number | undefined> {
    const sent = performance.now();
    return call(url).then(
      () => performance.now() - sent,
      () => undefined,
    );
  }

  async function phase(label: string, health: Database["health"]): Promise<void> {
    const [readsBefore, staleBefore, reportsBefore] = [database.reads, shop.cache.stats().staleHits, reports];
    const requests: Promise<number | undefined>[] = [];
    database.health = health;
    for (let round = 0; round < ROUNDS; round++) {
      requests.push(...urls.map(timeOne), ...urls.map(timeOne));
      await setTimeout(BETWEEN_ROUNDS);
    }
    const latencies = (await Promise.all(requests)).filter((latency) => latency !== undefined);
    const p99 = `${(quantile(latencies, 0.99) ?? 0).toFixed(1)} ms`;
    const stale = shop.cache.stats().staleHits - staleBefore;
    printRow(
      label,
      `${latencies.length} of ${requests.length}`,
      stale,
      p99,
      database.reads - readsBefore,
      reports - reportsBefore,
    );
  }

  await Promise.all(urls.map((url) => call(url)));
  await setTimeout(TTL);
  console.log(`\nAn outage: the backend takes ${SLOW_LATENCY} ms a query, then fails, then recovers`);
  printRow("", "served", "of them stale", "p99 latency", "backend calls", "error reports");
  await phase("backend slow", "slow");
  await phase("backend down", "down");
  await phase("still down", "down");
  await phase("backend recovered", "well");
  await shop.stop();
}

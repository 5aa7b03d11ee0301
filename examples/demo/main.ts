/** Starts the shop on loopback, puts it through its paces, and stops. */
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { times } from "@corbel/core-utils";
import { call, drive, printRow } from "./client.js";
import { Database, LATENCY } from "./database.js";
import { showOutage } from "./outage.js";
import { type Shop, startShop } from "./server.js";

const PRODUCTS = 1000;
const WRITES = 10;

const database = new Database();
const folder = await mkdtemp(join(tmpdir(), "corbel-demo-"));

async function linesIn(file: string): Promise<number> {
  return (await readFile(join(folder, file), "utf8").catch(() => "")).split("\n").length - 1;
}

/** A few products get most of the requests. */
async function browse(label: string, shop: Shop, requests: number, query = ""): Promise<void> {
  const urls = times(requests, () => `${shop.url}/products/${Math.floor(PRODUCTS ** (Math.random() ** 2))}${query}`);
  const [hitsBefore, readsBefore] = [shop.cache.stats().hits, database.reads];
  const { p50, p99, perSecond } = await drive(urls);
  const hitRatio = `${((100 * (shop.cache.stats().hits - hitsBefore)) / requests).toFixed(1)}%`;
  const reads = `${database.reads - readsBefore} of ${requests}`;
  printRow(label, hitRatio, `${p50.toFixed(1)} ms`, `${p99.toFixed(1)} ms`, Math.round(perSecond), reads);
}

function printHeading(title: string): void {
  console.log(`\n${title}`);
  printRow("", "hit ratio", "p50 latency", "p99 latency", "requests/s", "backend calls");
}

try {
  const shop = await startShop(database, folder);
  console.log(`Serving ${PRODUCTS} products at ${shop.url}, from a backend that takes ${LATENCY} ms a query.`);

  printHeading("Browsing");
  await browse("without the cache", shop, 160, "?uncached");
  await browse("cold cache", shop, 250);
  await browse("warming up", shop, 1000);

  const unseen = `${shop.url}/products/${PRODUCTS}`;
  const readsBefore = database.reads;
  await Promise.all(times(100, () => call(unseen)));
  console.log(`\n100 simultaneous requests for an uncached product: ${database.reads - readsBefore} backend call`);

  const oldPrice = (await call(unseen)).price;
  await Promise.all(times(WRITES, (i) => call(`${shop.url}/products/${PRODUCTS - i}?price=80`, "PUT")));
  console.log(`A write invalidates by tag: the cached price went from ${oldPrice} to ${(await call(unseen)).price}`);

  const loggedBefore = await linesIn("audit.log");
  await shop.stop();
  console.log(
    `Shutdown drains the bus: the audit log went from ${loggedBefore} to ${await linesIn("audit.log")} of ${WRITES} writes`,
  );
  console.log(`Their follow-up events were handled too: ${await linesIn("notices.log")} of ${WRITES} price notices`);

  const restarted = await startShop(database, folder);
  printHeading(`Restarted with ${restarted.restored} entries from the snapshot`);
  await browse("warm cache", restarted, 250);
  await restarted.stop();

  await showOutage(await mkdtemp(join(folder, "outage-")));
} finally {
  await rm(folder, { recursive: true });
}

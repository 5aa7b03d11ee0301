/** A product API with a cache in front of its database. This is the file to copy from. */
import { once } from "node:events";
import { appendFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Cache, type CacheOptions } from "@corbel/cache";
import { persist } from "@corbel/cache/node";
import { parseNumber } from "@corbel/core-utils";
import { EventBus } from "@corbel/pubsub";
import type { Database, Product } from "./database.js";

export interface Shop {
  url: string;
  cache: Cache<string, Product>;
  /** How many entries the snapshot gave at the start. */
  restored: number;
  /** Finishes the requests under way, lets their events and follow-up events finish, and saves the cache. */
  stop(): Promise<void>;
}

const AUDIT_DELAY = 40;

/** The guide's options for a server, with times to suit a backend that answers in 25 ms. */
const OPTIONS: CacheOptions<string, Product> = {
  max: 300,
  ttl: 60_000,
  jitter: 0.1,
  staleIfError: 3_600_000,
  softTimeout: 50,
  loadTimeout: 500,
  failureBackoff: 500,
};

export async function startShop(database: Database, folder: string, options?: typeof OPTIONS): Promise<Shop> {
  const cache = new Cache({ ...OPTIONS, ...options });
  const snapshots = await persist(cache, join(folder, "cache.snapshot"));

  const bus = new EventBus<{ productChanged: Product; audited: Product }>();
  // Runs before `send` resolves, so whoever made the write never reads the old price.
  bus.subscribe("productChanged", ({ id }) => void cache.deleteByTag(`product:${id}`));
  // Has a queue of its own, so writes do not wait for it until that is full.
  bus.listen("productChanged", async (product) => {
    await setTimeout(AUDIT_DELAY);
    await appendFile(join(folder, "audit.log"), `${JSON.stringify(product)}\n`);
    bus.publish("audited", product);
  });
  // A follow-up event: shoppers are told of a new price only once it is on record.
  bus.listen("audited", ({ id, price }) => appendFile(join(folder, "notices.log"), `${id} now costs ${price}\n`));

  async function answer(request: IncomingMessage): Promise<[status: number, body: unknown]> {
    const { pathname, searchParams } = new URL(request.url ?? "/", "http://localhost");
    const match = /^\/products\/(\d{1,9})$/.exec(pathname);
    if (match === null) return [404, "no such page"];
    const id = Number(match[1]);
    if (request.method === "PUT") {
      const price = parseNumber(searchParams.get("price"), { fallback: undefined });
      if (price === undefined) return [400, "price must be a number"];
      const product = await database.setPrice(id, price);
      await bus.send("productChanged", product);
      return [200, product];
    }
    if (searchParams.has("uncached")) return [200, await database.read(id)];
    return [
      200,
      await cache.fetch(pathname, (_, { signal }) => database.read(id, signal), { tags: [`product:${id}`] }),
    ];
  }

  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request).catch((error): [number, string] => {
      console.error(error);
      return [500, "internal error"];
    });
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    cache,
    restored: snapshots.loaded,
    async stop(): Promise<void> {
      await once(server.close(), "close");
      // A closed bus refuses follow-up events too, so let them happen first.
      await bus.idle();
      await bus.close();
      await snapshots.close();
      cache.close();
    },
  };
}

import { setTimeout } from "node:timers/promises";
import { Limiter } from "@corbel/core-utils";

export interface Product {
  id: number;
  price: number;
  updatedAt: Date;
}

export const LATENCY = 25;
export const SLOW_LATENCY = 2000;
const CONNECTIONS = 8;

/** Stands in for a slow backend: each query takes `LATENCY` milliseconds on one of a few connections. */
export class Database {
  reads = 0;
  /** How it treats the reads that come from now on. */
  health: "well" | "slow" | "down" = "well";
  readonly #pool = new Limiter(CONNECTIONS);
  readonly #changed = new Map<number, Product>();

  async read(id: number, signal?: AbortSignal): Promise<Product> {
    const { health } = this;
    this.reads++;
    await this.#pool.run(() => setTimeout(LATENCY), { signal });
    if (health === "slow") await setTimeout(SLOW_LATENCY, undefined, { signal });
    if (health === "down") throw new Error("the database is down");
    return this.#changed.get(id) ?? { id, price: 100, updatedAt: new Date(0) };
  }

  async setPrice(id: number, price: number): Promise<Product> {
    await this.#pool.run(() => setTimeout(LATENCY));
    const product = { id, price, updatedAt: new Date() };
    this.#changed.set(id, product);
    return product;
  }
}

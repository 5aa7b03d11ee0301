import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { mapConcurrent, quantile } from "@corbel/core-utils";
import type { Product } from "./database.js";

const CLIENTS = 8;

export async function call(url: string, method = "GET"): Promise<Product> {
  const [response] = await once(request(url, { method }).end(), "response");
  const body = await json(response);
  if (response.statusCode !== 200) throw new Error(`${method} ${url} gave ${response.statusCode}: ${body}`);
  return body as Product;
}

/** Requests each URL once, 8 at a time. Latencies are in milliseconds. */
export async function drive(urls: readonly string[]): Promise<{ p50: number; p99: number; perSecond: number }> {
  const start = performance.now();
  const timeOne = async (url: string): Promise<number> => {
    const sent = performance.now();
    await call(url);
    return performance.now() - sent;
  };
  const latencies = await mapConcurrent(urls, timeOne, { concurrency: CLIENTS });
  const perSecond = (1000 * urls.length) / (performance.now() - start);
  return { p50: quantile(latencies, 0.5) ?? 0, p99: quantile(latencies, 0.99) ?? 0, perSecond };
}

export function printRow(label: string, ...cells: (string | number)[]): void {
  console.log(`  ${label.padEnd(20)}${cells.map((cell) => String(cell).padStart(15)).join("")}`);
}

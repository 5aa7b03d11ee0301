import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import { Cache } from "../../index.js";
import { MAX_ENTRIES } from "../../storage/slots.js";
import { InputError } from "../log/input-error.js";
import type { Requests } from "./requests.js";

export type Unit = "entries" | "bytes";

/** What a cache saved. */
export interface Score {
  hits: number;
  cost: number;
}

/** Limits are checked after this many requests. */
const STEP = 65_536;

/** Past this share of the heap, the next array that doubles could end the process with no word of why. */
const FULL_HEAP = 0.5;

/** The heap's limit includes at least this much for new objects, where caches do not stay. */
const YOUNG_GENERATION = 48 * 2 ** 20;

/** A cache takes only positive costs, and a log may say 0 ms. */
const LEAST_COST = 1e-6;

function isHeapFull(): boolean {
  const old = getHeapSpaceStatistics().filter(({ space_name }) => space_name !== "new_space");
  const used = old.reduce((sum, { space_used_size }) => sum + space_used_size, 0);
  return used > FULL_HEAP * (getHeapStatistics().heap_size_limit - YOUNG_GENERATION);
}

/** One cache under test: `get`, then `set` on a miss. */
export class Trial implements Score {
  hits = 0;
  cost = 0;
  readonly #cache: Cache<number, true>;
  readonly #unit: Unit;

  constructor(policy: "adaptive" | "lru", size: number, unit: Unit) {
    this.#cache = new Cache(unit === "bytes" ? { policy, maxWeight: size } : { policy, max: size });
    this.#unit = unit;
  }

  /** Whether every key so far has fitted, so that no larger size can do better. */
  holdsAll(requests: number): boolean {
    return this.#cache.size === requests - this.hits;
  }

  run(requests: Requests): void {
    for (let start = 0; start < requests.length; start += STEP) {
      this.#checkRoom();
      this.#step(requests, start, Math.min(requests.length, start + STEP));
    }
  }

  #step({ keys, sizes, costs }: Requests, start: number, end: number): void {
    const cache = this.#cache;
    const weights = this.#unit === "bytes" ? sizes : undefined;
    for (let position = start; position < end; position++) {
      const key = keys[position];
      if (cache.get(key)) {
        this.hits++;
        this.cost += costs?.[position] ?? 1;
      } else if (costs) {
        cache.set(key, true, { weight: weights?.[position], cost: Math.max(LEAST_COST, costs[position]) });
      } else {
        cache.set(key, true, weights && { weight: weights[position] });
      }
    }
  }

  #checkRoom(): void {
    if (this.#unit === "bytes" && this.#cache.size > MAX_ENTRIES - STEP) {
      throw new InputError("a cache holds up to 16,000,000 entries, and one of --sizes needs more: give smaller sizes");
    }
    if (isHeapFull()) {
      const advice = "give fewer or smaller --sizes, or set NODE_OPTIONS=--max-old-space-size=8192";
      throw new InputError(`the caches do not fit in Node's heap: ${advice}`);
    }
  }
}

/**
 * Replays a log through both policies at each size.
 *
 * Requests are gathered in memory. If the log ends first, the caches run one after another, and the optimum is worked
 * out. A longer log is replayed a stretch at a time through all the caches, so memory does not grow with its length.
 */
import { ceiling, leastSizes, mostHits } from "./optimum.js";
import { Requests } from "./requests.js";
import { findReuse, numberKeys, type Reuse } from "./reuse.js";
import { type Score, Trial, type Unit } from "./trial.js";

/** It is fixed, and not fitted to the machine, so that every machine gives the same output. */
export const MOST_IN_MEMORY = 20_000_000;

const DEFAULT_ENTRIES = [10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000];

export interface Plan {
  readonly unit: Unit;
  /** Ascending. By default they suit the log. */
  readonly sizes: readonly number[] | undefined;
  readonly hasCosts: boolean;
  /** Told before each size's turn. */
  readonly onProgress?: (done: number, sizes: number) => void;
  readonly mostInMemory?: number;
}

export interface Point {
  readonly size: number;
  readonly adaptive: Score;
  readonly lru: Score;
  /** Absent for a log that did not fit in memory. */
  readonly optimum?: Score;
  /** Whether every distinct key fitted, so that no larger size can do better. */
  readonly holdsAll: boolean;
}

export interface Outcome {
  readonly unit: Unit;
  /** What a cache that never missed would save. */
  readonly total: Score;
  /** The keys among the first `requests`, which are all of them if the log fitted in memory. */
  readonly seen: { readonly requests: number; readonly distinct: number; readonly distinctBytes: number };
  readonly points: readonly Point[];
}

interface Stream {
  readonly seen: Outcome["seen"];
  readonly pairs: readonly { size: number; adaptive: Trial; lru: Trial }[];
}

/** Powers of four, from room for an entry of the mean size to room for all of them, or for about a million. */
function defaultBytes({ distinct, distinctBytes }: Reuse): number[] {
  const mean = distinctBytes / distinct;
  const most = Math.min(distinctBytes, (DEFAULT_ENTRIES.at(-1) as number) * mean);
  const sizes = [4 ** Math.floor(Math.log2(mean) / 2)];
  while (sizes[sizes.length - 1] < most) sizes.push(4 * sizes[sizes.length - 1]);
  return sizes;
}

export class Simulation {
  readonly total: Score = { hits: 0, cost: 0 };
  readonly #plan: Plan;
  readonly #requests: Requests;
  /** Set once the log has outgrown memory. */
  #stream: Stream | undefined;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#requests = new Requests(plan.unit === "bytes", plan.hasCosts);
  }

  add(key: number, size: number, cost: number): void {
    if (this.#requests.length === (this.#plan.mostInMemory ?? MOST_IN_MEMORY)) {
      this.#stream ??= this.#startStream();
      this.#replayStretch(this.#stream);
    }
    this.#requests.add(key, size, cost);
    this.total.hits++;
    this.total.cost += cost;
  }

  /** After at least one request. */
  finish(): Outcome {
    const { seen, points } = this.#stream ? this.#finishStream(this.#stream) : this.#replayWhole();
    const wanted = points.filter((_, index) => this.#plan.sizes !== undefined || !points[index - 1]?.holdsAll);
    return { unit: this.#plan.unit, total: this.total, seen, points: wanted };
  }

  #sizesFor(reuse: Reuse): readonly number[] {
    return this.#plan.sizes ?? (this.#plan.unit === "bytes" ? defaultBytes(reuse) : DEFAULT_ENTRIES);
  }

  #replayWhole(): Pick<Outcome, "seen" | "points"> {
    const { unit, onProgress } = this.#plan;
    const requests = this.#requests;
    const reuse = findReuse(requests);
    const { next, distinct, distinctBytes, repeatedCost } = reuse;
    numberKeys(requests, next);
    const weights = requests.sizes && leastSizes(next, requests.sizes);
    const score = (policy: "adaptive" | "lru", size: number): Score => {
      const trial = new Trial(policy, size, unit);
      trial.run(requests);
      return { hits: trial.hits, cost: trial.cost };
    };
    const points = this.#sizesFor(reuse).map((size, index, sizes): Point => {
      if (size >= distinctBytes) {
        const best = { hits: requests.length - distinct, cost: repeatedCost };
        return { size, adaptive: best, lru: best, optimum: best, holdsAll: true };
      }
      onProgress?.(index, sizes.length);
      const hits = weights ? ceiling(next, size, weights) : mostHits(next, size);
      const optimum = { hits, cost: requests.costs ? ceiling(next, size, weights, requests.costs) : hits };
      return { size, adaptive: score("adaptive", size), lru: score("lru", size), optimum, holdsAll: false };
    });
    return { seen: { requests: requests.length, distinct, distinctBytes }, points };
  }

  #startStream(): Stream {
    const { unit } = this.#plan;
    const reuse = findReuse(this.#requests);
    const pairs = this.#sizesFor(reuse).map((size) => ({
      size,
      adaptive: new Trial("adaptive", size, unit),
      lru: new Trial("lru", size, unit),
    }));
    const { distinct, distinctBytes } = reuse;
    return { seen: { requests: this.#requests.length, distinct, distinctBytes }, pairs };
  }

  #replayStretch({ pairs }: Stream): void {
    pairs.forEach(({ adaptive, lru }, index) => {
      this.#plan.onProgress?.(index, pairs.length);
      adaptive.run(this.#requests);
      lru.run(this.#requests);
    });
    this.#requests.length = 0;
  }

  #finishStream(stream: Stream): Pick<Outcome, "seen" | "points"> {
    this.#replayStretch(stream);
    const points = stream.pairs.map((pair) => ({ ...pair, holdsAll: pair.lru.holdsAll(this.total.hits) }));
    return { seen: stream.seen, points };
  }
}

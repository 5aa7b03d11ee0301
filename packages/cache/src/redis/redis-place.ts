/**
 * Loading, shared at two levels. Within a process, callers of one key share one flight, which a `Cache` that never
 * stores anything provides, aborts and all. Between processes, flights share a lease: one loads, and the others sleep
 * until the bus says that the key has changed, then ask Redis again.
 */
import { badArgument, untilAborted } from "@corbel/core-utils/internal";
import type { Endpoint } from "@corbel/pubsub/internal";
import { Cache } from "../cache.js";
import type { Source } from "../loading/flights.js";
import type { FetchOptions, LoadContext } from "../loading/types.js";
import { type Draft, draftEntry } from "./formats.js";
import type { Fill, Lease, Leases } from "./leases.js";
import type { LocalTier, Ticket } from "./local-tier.js";
import { checkTagNames, OWNER } from "./options.js";

/** A sleeping flight asks again this often, in case the bus is down or a tag deletion has doomed the lease. */
const POLL_INTERVAL = 250;

export interface Answer<V> {
  readonly value: V | undefined;
  readonly inRedis: boolean;
  /** Set if the key's flight failed after it had answered other keys. */
  readonly failure?: { readonly error: unknown };
}

/** One flight's work. */
interface Job<V> {
  readonly source: Source<string, V>;
  readonly ttl: NonNullable<FetchOptions<string, V>["ttl"]>;
  readonly tags: NonNullable<FetchOptions<string, V>["tags"]>;
  readonly context: LoadContext;
  readonly answers: Map<string, Answer<V>>;
}

/** What is left to do after asking Redis once. */
interface Round {
  readonly toLoad: string[];
  readonly leases: Lease[];
  readonly busy: string[];
}

const neverStore = (): number => 0;

/** Callers who share a flight only for keys that it has answered must not fail with the rest of it. */
function failUnanswered<V>(keys: string[], answers: Map<string, Answer<V>>, error: unknown): Map<string, Answer<V>> {
  if (answers.size === 0) throw error;
  for (const key of keys)
    if (!answers.has(key)) answers.set(key, { value: undefined, inRedis: false, failure: { error } });
  return answers;
}

export class SharedLoader<V> {
  loads = 0;
  loadErrors = 0;
  /** Deleting a key here makes later callers start a flight of their own. */
  readonly flights = new Cache<string, Answer<V>>();
  /** For each key, how many flights are at work on it, retired ones included. */
  readonly #flying = new Map<string, number>();
  readonly #endpoint: Endpoint;
  readonly #local: LocalTier<V>;
  readonly #leases: Leases<V>;
  readonly #defaults: { ttl: number; maxWait: number };

  constructor(endpoint: Endpoint, local: LocalTier<V>, leases: Leases<V>, defaults: { ttl: number; maxWait: number }) {
    this.#endpoint = endpoint;
    this.#local = local;
    this.#leases = leases;
    this.#defaults = defaults;
  }

  isFlying(key: string): boolean {
    return this.#flying.has(key);
  }

  /** An answer for each of the keys, which the local tier does not have. */
  fetch(keys: string[], source: Source<string, V>, options: FetchOptions<string, V>): Promise<Map<string, Answer<V>>> {
    const { signal, ttl = this.#defaults.ttl } = options;
    const tags = typeof options.tags === "function" ? options.tags : checkTagNames(options.tags);
    const fly = (missing: string[], context: LoadContext): Promise<Map<string, Answer<V>>> => {
      this.#count(missing, 1);
      const job: Job<V> = { source, ttl, tags, context, answers: new Map() };
      return this.#fly(missing, job)
        .catch((error) => failUnanswered(missing, job.answers, error))
        .finally(() => this.#count(missing, -1));
    };
    return this.flights.fetchMany(keys, fly, { signal, ttl: neverStore });
  }

  #count(keys: string[], change: number): void {
    for (const key of keys) {
      const count = (this.#flying.get(key) ?? 0) + change;
      if (count === 0) this.#flying.delete(key);
      else this.#flying.set(key, count);
    }
  }

  async #fly(keys: string[], job: Job<V>): Promise<Map<string, Answer<V>>> {
    const patientUntil = performance.now() + this.#defaults.maxWait;
    for (let wanted = keys; ; ) {
      const { toLoad, leases, busy } = await this.#ask(wanted, job, performance.now() > patientUntil);
      // Loading before waiting means that two processes never wait for each other.
      if (toLoad.length > 0) await this.#load(toLoad, leases, job);
      if (busy.length === 0) return job.answers;
      job.context.signal.throwIfAborted();
      wanted = busy;
    }
  }

  /** Asks Redis for the keys. If that leaves nothing to do but wait, it waits. */
  async #ask(keys: string[], job: Job<V>, share: boolean): Promise<Round> {
    const local = this.#local;
    const tickets = keys.map((key) => local.take(key));
    try {
      const claims = await this.#leases.claim(keys, typeof job.tags === "function" ? [] : job.tags, share);
      const round: Round = { toLoad: [], leases: [], busy: [] };
      const awaited: Ticket[] = [];
      let patience = POLL_INTERVAL;
      for (const [i, claim] of claims.entries()) {
        if (claim.kind === "found") {
          local.keep(tickets[i], claim.found);
          this.#answer(job, keys[i], claim.found.value, true);
        } else if (claim.kind === "busy") {
          round.busy.push(keys[i]);
          awaited.push(tickets[i]);
          patience = Math.min(patience, Math.max(claim.timeLeft, 0) + 1);
        } else {
          round.toLoad.push(keys[i]);
          if (claim.kind === "leased") round.leases.push(claim.lease);
        }
      }
      if (round.toLoad.length === 0 && awaited.length > 0) {
        await local.untilTouched(awaited, patience, job.context.signal);
      }
      return round;
    } finally {
      for (const ticket of tickets) local.handBack(ticket);
    }
  }

  async #load(keys: string[], leases: Lease[], job: Job<V>): Promise<void> {
    let drafts: Map<string, Draft<V> | undefined>;
    try {
      const { signal } = job.context;
      signal.throwIfAborted();
      // A loader may ignore its signal, and must not keep the lease by that.
      drafts = await untilAborted(this.#callLoader(keys, job), signal);
    } catch (error) {
      await this.#fill(leases.map((lease) => [lease, undefined]));
      throw error;
    }
    const storable = (draft: Draft<V> | undefined): Draft<V> | undefined =>
      draft && draft.ttl > 0 ? draft : undefined;
    await this.#fill(leases.map((lease) => [lease, storable(drafts.get(lease.key))]));
    for (const [key, draft] of drafts) this.#answer(job, key, draft?.value, false);
  }

  async #callLoader(keys: string[], job: Job<V>): Promise<Map<string, Draft<V> | undefined>> {
    this.loads++;
    try {
      const values = await job.source(keys, job.context);
      return new Map(keys.map((key, i) => [key, this.#draft(key, values[i], job)]));
    } catch (error) {
      if (!job.context.signal.aborted) this.loadErrors++;
      throw error;
    }
  }

  #draft(key: string, value: V | undefined, job: Job<V>): Draft<V> | undefined {
    if (value === undefined) return undefined;
    const tags = typeof job.tags === "function" ? checkTagNames(job.tags(value, key)) : job.tags;
    const ttl = typeof job.ttl === "function" ? job.ttl(value, key) : job.ttl;
    if (typeof ttl !== "number" || Number.isNaN(ttl)) throw badArgument(OWNER, "ttl", "a number", ttl, "number");
    return draftEntry(this.#endpoint, key, { value, tags }, ttl);
  }

  async #fill(fills: Fill<V>[]): Promise<void> {
    const local = this.#local;
    const tickets = fills.map(([{ key }]) => local.take(key));
    const stored = await this.#leases.end(fills);
    for (const [i, ticket] of tickets.entries()) {
      if (stored[i]) local.wrote(ticket, fills[i][1]);
      else local.outdate(ticket.key);
      local.handBack(ticket);
    }
  }

  #answer(job: Job<V>, key: string, value: V | undefined, inRedis: boolean): void {
    job.answers.set(key, { value, inRedis });
    // The rest of the batch may take long, and this value may expire meanwhile. Nobody new should wait for it here.
    this.flights.delete(key);
  }
}

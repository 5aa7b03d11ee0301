/**
 * Redis as the place where loading keeps values. The callers in one process share a flight, by the rules that `Cache`
 * has. The flights of several processes share a lease: one loads, and the others sleep until the bus says that the key
 * has changed, then ask Redis again.
 */
import { noop, untilAborted } from "@corbel/core-utils/internal";
import type { Endpoint } from "@corbel/pubsub/internal";
import type { Flight, Load } from "../loading/load.js";
import type { Loading, Place } from "../loading/place.js";
import { graceOf, jittered, type LoadRules } from "../loading/settings.js";
import { CacheClosedError } from "./errors.js";
import { type Sealed, sealEntry } from "./formats.js";
import type { Claim, Ending, Fill, Lease } from "./leases.js";
import type { LocalTier, Ticket } from "./local-tier.js";
import { checkTagNames, OWNER } from "./options.js";
import type { ClaimMode } from "./scripts.js";
import type { Shard } from "./shard.js";

/** A sleeping flight asks again this often, in case the bus is down or a tag deletion has doomed the lease. */
const POLL_INTERVAL = 250;

type SharedFlight<V> = Flight<string, V, Sealed<V>>;
type SharedLoad<V> = Load<string, V, Sealed<V>>;
type SharedLoading<V> = Loading<string, V, Sealed<V>>;

/** What is left to do after asking Redis once. */
interface Round<V> {
  readonly toLoad: SharedFlight<V>[];
  readonly busy: SharedFlight<V>[];
}

export class RedisPlace<V> implements Place<string, V, Sealed<V>> {
  readonly #endpoint: Endpoint;
  readonly #local: LocalTier<V>;
  readonly #shardOf: (key: string) => Shard<V>;
  readonly #rules: LoadRules;
  readonly #maxWait: number;
  readonly #leases = new WeakMap<SharedFlight<V>, Lease>();
  #isClosed = false;

  constructor(
    endpoint: Endpoint,
    local: LocalTier<V>,
    shardOf: (key: string) => Shard<V>,
    rules: LoadRules,
    maxWait: number,
  ) {
    this.#endpoint = endpoint;
    this.#local = local;
    this.#shardOf = shardOf;
    this.#rules = rules;
    this.#maxWait = maxWait;
  }

  /** The cache looks at its copies before it comes here. */
  read(): undefined {
    return undefined;
  }

  recall(key: string, window: number): V | undefined {
    return this.#local.lastRead(key, window)?.value;
  }

  tagsOf(key: string): readonly string[] {
    return this.#local.lastRead(key, Infinity)?.tags ?? [];
  }

  /** Throws what the codec throws. */
  draft(key: string, value: V, ttl: number, tags: readonly string[] | undefined): Sealed<V> {
    const entry = {
      value,
      tags: checkTagNames(tags),
      ttl: jittered(ttl, this.#rules.jitter),
      grace: graceOf(this.#rules),
    };
    return sealEntry(this.#endpoint, key, entry);
  }

  async arrange(load: SharedLoad<V>, loading: SharedLoading<V>): Promise<void> {
    // They keep what was last read of the keys for as long as the load may need it.
    const tickets = load.flights.map(({ key }) => this.#local.take(key));
    const patientUntil = performance.now() + this.#maxWait;
    for (let wanted = load.flights; wanted.length > 0 && load.givenUp === undefined; ) {
      const mode = load.source.isRefresh ? "refresh" : performance.now() > patientUntil ? "share" : "wait";
      const { toLoad, busy } = await this.#ask(wanted, mode, loading);
      if (this.#isClosed && load.waiters === 0)
        loading.drop(load, new CacheClosedError(`${OWNER}: the cache is closed`));
      // Loading before waiting means that two processes never wait for each other. A loader may ignore its signal, and
      // must not keep the lease by that.
      if (toLoad.length > 0 && load.givenUp === undefined)
        await untilAborted(loading.call(load, toLoad), load.signal).catch(noop);
      if (load.givenUp !== undefined) await this.#fill(toLoad, false);
      wanted = busy;
    }
    for (const ticket of tickets) this.#local.handBack(ticket);
  }

  async keep(flights: SharedFlight<V>[]): Promise<void> {
    const [first] = flights;
    if (first.isLanded) return this.#keepLate(flights.filter(({ loaded, mayKeep }) => loaded && mayKeep));
    const outcomes = await this.#fill(flights, true);
    if (first.load.source.isRefresh && first.loaded) await this.#finishRefresh(first, outcomes.get(first));
  }

  close(): void {
    this.#isClosed = true;
  }

  /** A refresh that could not be stored has still shown the old value to be out of date, unless a write has beaten it. */
  async #finishRefresh(flight: SharedFlight<V>, outcome: Ending | undefined): Promise<void> {
    const shard = this.#shardOf(flight.key);
    if (outcome === "changed" || this.#isClosed) return;
    if (outcome === "unchanged" && (await shard.catchUp()) && !flight.mayKeep) return;
    await shard.remote.outdate(flight.key);
    this.#local.dropKey(flight.key, true);
  }

  /** Asks Redis for the keys. If that leaves nothing to do but wait, it waits. */
  async #ask(flights: SharedFlight<V>[], mode: ClaimMode, loading: SharedLoading<V>): Promise<Round<V>> {
    const local = this.#local;
    const [{ load }] = flights;
    const tickets = new Map(flights.map((flight) => [flight, local.take(flight.key)]));
    const round: Round<V> = { toLoad: [], busy: [] };
    let patience = POLL_INTERVAL;
    await this.#claim(flights, mode, (flight, claim) => {
      if (claim.kind === "found") {
        local.keep(tickets.get(flight) as Ticket<V>, claim.found);
        loading.found(flight, claim.found.value, claim.found.tags);
      } else if (claim.kind === "busy") {
        round.busy.push(flight);
        patience = Math.min(patience, Math.max(claim.timeLeft, 0) + 1);
      } else {
        round.toLoad.push(flight);
      }
    });
    if (round.toLoad.length === 0 && round.busy.length > 0 && load.givenUp === undefined) {
      loading.startClock(load);
      await local.untilTouched(
        round.busy.map((flight) => tickets.get(flight) as Ticket<V>),
        patience,
        load.signal,
      );
    }
    for (const ticket of tickets.values()) local.handBack(ticket);
    const toLoad = new Set(round.toLoad);
    return { toLoad: flights.filter((flight) => toLoad.has(flight)), busy: round.busy };
  }

  /** Each shard's claims are passed on as they come, so that one that is slow holds up no key of another. */
  #claim(
    flights: SharedFlight<V>[],
    mode: ClaimMode,
    onClaim: (flight: SharedFlight<V>, claim: Claim<V>) => void,
  ): Promise<unknown> {
    return this.#byShard(flights, async (shard, own) => {
      const { tags } = own[0].load.source;
      const keys = own.map(({ key }) => key);
      shard.reader.flush();
      const claims = await shard.leases.claim(keys, typeof tags === "object" ? tags : [], mode);
      for (const [i, claim] of claims.entries()) {
        if (claim.kind === "leased") this.#leases.set(own[i], claim.lease);
        onClaim(own[i], claim);
      }
    });
  }

  /** Ends the flights' leases. With `withResults`, what they loaded is stored: Redis knows whether it still may be. */
  async #fill(flights: SharedFlight<V>[], withResults: boolean): Promise<Map<SharedFlight<V>, Ending>> {
    const outcomes = new Map<SharedFlight<V>, Ending>();
    const local = this.#local;
    const leased = flights.filter((flight) => this.#leases.has(flight));
    await this.#byShard(leased, async (shard, own) => {
      const fills = own.map((flight): Fill<V> => {
        const lease = this.#leases.get(flight) as Lease;
        const { loaded, draft } = flight;
        this.#leases.delete(flight);
        if (!(withResults && loaded)) return { lease, outcome: "nothing" };
        return { lease, outcome: draft !== undefined && draft.ttl > 0 ? draft : "no value" };
      });
      const tickets = own.map(({ key }) => local.take(key));
      const endings = await shard.leases.end(fills);
      for (const [i, ticket] of tickets.entries()) {
        const { outcome } = fills[i];
        outcomes.set(own[i], endings[i]);
        if (endings[i] === "changed") local.wrote(ticket, typeof outcome === "object" ? outcome : undefined);
        else local.outdate(ticket.key, false);
        local.handBack(ticket);
      }
    });
    return outcomes;
  }

  /**
   * The leases of a load that was given up are gone. A new one guards against what happens from now on, and the bus, once
   * it has caught up, has told of what happened before.
   */
  async #keepLate(flights: SharedFlight<V>[]): Promise<void> {
    await this.#claim(flights, flights[0]?.load.source.isRefresh ? "late refresh" : "late", noop);
    await this.#byShard(flights, async (shard, own) => {
      const isInformed = await shard.catchUp();
      const stands = ({ mayKeep, load, draft }: SharedFlight<V>): boolean =>
        isInformed && mayKeep && load.tagWatch?.firstDeletionOf(draft?.tags) === Infinity;
      await Promise.all([this.#fill(own.filter(stands), true), this.#fill(own, false)]);
    });
  }

  #byShard(
    flights: SharedFlight<V>[],
    work: (shard: Shard<V>, own: SharedFlight<V>[]) => Promise<void>,
  ): Promise<unknown> {
    const groups = new Map<Shard<V>, SharedFlight<V>[]>();
    for (const flight of flights) {
      const shard = this.#shardOf(flight.key);
      if (groups.get(shard)?.push(flight) === undefined) groups.set(shard, [flight]);
    }
    return Promise.all(Array.from(groups, ([shard, own]) => work(shard, own)));
  }
}

/**
 * The map of slots, from CLUSTER SLOTS every heartbeat and from the MOVED replies in between.
 *
 * A replica is asked where there is one. It knows first of its own promotion, whereas a primary that has been cut off
 * from the others knows last.
 */
import type { Address } from "../address.js";
import type { Session } from "../connections/session.js";
import type { ClusterLayout, Reply, Server } from "../drivers/driver.js";
import { Scout } from "./scout.js";
import type { Topology, Watcher } from "./topology.js";

interface Range {
  readonly first: number;
  readonly last: number;
  /** The primary, then its replicas. */
  readonly nodes: readonly Address[];
}

/** A node that does not know its own host, or is told not to say, leaves it out. */
function hostOr(host: Reply | string, fallback: string): string {
  return host === null || ["", "?"].includes(String(host)) ? fallback : String(host);
}

function readRanges(reply: Reply, asked: Server): Range[] {
  const ranges = (reply as [number, number, ...Reply[][]][]).map(([first, last, ...nodes]) => ({
    first,
    last,
    nodes: nodes.map(([host, port]) => ({ host: hostOr(host, asked.host), port: Number(port) })),
  }));
  return ranges.sort((a, b) => a.first - b.first);
}

export class ClusterTopology implements Topology {
  readonly #layout: ClusterLayout;
  readonly #watcher: Watcher;
  readonly #scout: Scout;
  /** What MOVED has said of a slot. It stands until the map says something new, since the node that is asked may lag. */
  readonly #moves = new Map<number, { readonly to: Server; readonly mapSaid: string | undefined }>();
  #ranges: readonly (Range & { readonly primary: Server })[] = [];
  #fingerprint = "";
  #nodes: readonly Server[] = [];

  constructor(layout: ClusterLayout, watcher: Watcher) {
    this.#layout = layout;
    this.#watcher = watcher;
    const ask = (session: Session, server: Server): Promise<void> => this.#ask(session, server);
    this.#scout = new Scout({ posts: 1, seeds: layout.seeds, known: () => this.#nodes, ask }, watcher);
  }

  primaryOf(slot: number): Server | undefined {
    return this.#moves.get(slot)?.to ?? this.#mapped(slot);
  }

  refresh(): Promise<void> {
    return this.#scout.refresh();
  }

  doubt(slot?: number): void {
    if (slot !== undefined) this.#moves.delete(slot);
    this.refresh();
    this.#scout.rotate();
  }

  accepts(isReplica: boolean): boolean {
    return !isReplica;
  }

  follow(slot: number, from: Server, { host, port }: Address, isFinal: boolean): Server {
    const to = this.#layout.node({ host: hostOr(host, from.host), port });
    if (isFinal) {
      this.#moves.set(slot, { to, mapSaid: this.#mapped(slot)?.name });
      // Slots seldom move alone.
      this.refresh();
    }
    return to;
  }

  retune(): void {
    this.#scout.retune();
  }

  stop(): void {
    this.#scout.stop();
  }

  #mapped(slot: number): Server | undefined {
    const ranges = this.#ranges;
    let [low, high] = [0, ranges.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ranges[middle].last < slot) low = middle + 1;
      else high = middle;
    }
    return low < ranges.length && ranges[low].first <= slot ? ranges[low].primary : undefined;
  }

  async #ask(session: Session, asked: Server): Promise<void> {
    const ranges = readRanges(await session.send(["CLUSTER", "SLOTS"]), asked);
    if (ranges.length === 0) throw new Error(`the node at ${asked.name} is in no cluster that serves a slot`);
    const fingerprint = JSON.stringify(ranges);
    if (fingerprint === this.#fingerprint) return;
    this.#fingerprint = fingerprint;
    this.#ranges = ranges.map((range) => ({ ...range, primary: this.#layout.node(range.nodes[0]) }));
    for (const [slot, { mapSaid }] of this.#moves) if (this.#mapped(slot)?.name !== mapSaid) this.#moves.delete(slot);

    const replicas = this.#distinct(ranges.flatMap(({ nodes }) => nodes.slice(1)));
    this.#nodes = [...replicas, ...this.#distinct(ranges.map(({ nodes }) => nodes[0]))];
    if (replicas.length > 0 && !replicas.some(({ name }) => name === asked.name)) this.#scout.rotate();
    this.#watcher.onChange();
  }

  /** Starting at a random one, so that processes do not all ask the same. */
  #distinct(addresses: readonly Address[]): Server[] {
    const servers = addresses.map((address) => this.#layout.node(address));
    const distinct = [...new Map(servers.map((server) => [server.name, server])).values()];
    return [...distinct.splice(Math.floor(Math.random() * distinct.length)), ...distinct];
  }
}

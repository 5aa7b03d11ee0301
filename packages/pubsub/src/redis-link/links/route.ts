import type { Server } from "../drivers/driver.js";
import { redirectionOf } from "../faults.js";
import type { Topology } from "../topology/topology.js";

/** Where one link is to connect: the primary of its slot, or the node that an ASK has pointed to. */
export class Route {
  readonly #topology: Topology;
  readonly #slot: number;
  readonly #followsAsk: boolean;
  /** The node that is importing the slot, for as long as `from` is its primary. */
  #detour: { readonly from: string; readonly to: Server } | undefined;

  constructor(topology: Topology, slot: number, followsAsk: boolean) {
    this.#topology = topology;
    this.#slot = slot;
    this.#followsAsk = followsAsk;
  }

  get isInCluster(): boolean {
    return this.#topology.follow !== undefined;
  }

  /** As far as is known. */
  get server(): Server | undefined {
    const primary = this.#topology.primaryOf(this.#slot);
    if (this.#detour?.from !== primary?.name) this.#detour = undefined;
    return this.#detour?.to ?? primary;
  }

  get isDetour(): boolean {
    return this.#detour !== undefined;
  }

  /** Asks for the server if it is not known. */
  async find(): Promise<Server> {
    if (this.server === undefined) await this.#topology.refresh();
    const { server } = this;
    if (server === undefined) throw new Error(`no node of the cluster serves slot ${this.#slot}`);
    return server;
  }

  /** Whether a redirection of the probe is a reason to stay away. One key is in one place even while its slot moves. */
  heeds(error: Error): boolean {
    return !this.#followsAsk || redirectionOf(error)?.isFinal !== false;
  }

  /** Takes in why `server` could not be used, and tells whether that has given another to try at once. */
  learn(error: Error, server: Server | undefined): boolean {
    const redirection = redirectionOf(error);
    if (redirection === undefined || server === undefined) {
      this.#detour = undefined;
      // The news that made the link leave is not to be doubted.
      if (this.server?.name === server?.name) this.#topology.doubt(this.#slot);
    } else if (redirection.isFinal || this.#followsAsk) {
      const to = this.#topology.follow?.(this.#slot, server, redirection.to, redirection.isFinal);
      this.#detour = to === undefined || redirection.isFinal ? undefined : { from: server.name, to };
    }
    return this.server !== undefined && this.server.name !== server?.name;
  }
}

import type { Server } from "../drivers/driver.js";
import { redirectionOf } from "../faults.js";
import type { Topology } from "../topology/topology.js";

/** How many keys a link's commands touch. */
export type Keys = "none" | "one" | "many";

/** Where one link is to connect: the primary of its slot, or the node that an ASK has pointed to. */
export class Route {
  readonly #topology: Topology;
  readonly #slot: number;
  readonly #keys: Keys;
  /** The node that is importing the slot, for as long as `from` is its primary. */
  #detour: { readonly from: string; readonly to: Server } | undefined;

  constructor(topology: Topology, slot: number, keys: Keys) {
    this.#topology = topology;
    this.#slot = slot;
    this.#keys = keys;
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
    const isFinal = redirectionOf(error)?.isFinal;
    return { none: isFinal === true, one: isFinal !== false, many: true }[this.#keys];
  }

  /** Takes in why `server` could not be used, and tells whether that has given another to try at once. */
  learn(error: Error, server: Server | undefined): boolean {
    const redirection = redirectionOf(error);
    if (redirection === undefined || server === undefined) {
      this.#detour = undefined;
      // The news that made the link leave is not to be doubted.
      if (this.server?.name === server?.name) this.#topology.doubt(this.#slot);
    } else if (redirection.isFinal || this.#keys === "one") {
      const to = this.#topology.follow?.(this.#slot, server, redirection.to, redirection.isFinal);
      this.#detour = to === undefined || redirection.isFinal ? undefined : { from: server.name, to };
    }
    return this.server !== undefined && this.server.name !== server?.name;
  }
}

import { noop } from "@corbel/core-utils/internal";
import { readHello } from "../connections/hello.js";
import { Session } from "../connections/session.js";
import { Wire } from "../connections/wire.js";
import { detached } from "../context.js";
import type { Server, SingleLayout } from "../drivers/driver.js";
import type { Topology, Watcher } from "./topology.js";

/** The longest pause between two looks at an address that has only ever led to a replica. */
const LONGEST_PAUSE = 30_000;

/**
 * One address, such as a DNS name. A server that has become a replica is left, and the address is dialled until it leads
 * to a primary again.
 *
 * An address that has never led to a primary may be meant as a replica's, to subscribe or read from, so it is used. It may
 * also be in the middle of a failover, so it is dialled afresh now and then.
 */
export class SingleTopology implements Topology {
  readonly #watcher: Watcher;
  #server: Server;
  #hasSeenPrimary = false;
  #timer: NodeJS.Timeout | undefined;
  #look: Session | undefined;
  #isStopped = false;

  constructor(layout: SingleLayout, watcher: Watcher) {
    this.#server = layout.server;
    this.#watcher = watcher;
  }

  primaryOf(): Server {
    return this.#server;
  }

  async refresh(): Promise<void> {}

  doubt(): void {}

  retune(): void {}

  accepts(isReplica: boolean): boolean {
    if (!isReplica) this.#hasSeenPrimary = true;
    else if (this.#hasSeenPrimary) return false;
    else if (this.#timer === undefined) this.#lookAfter(this.#watcher.pace.heartbeat);
    return true;
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.#look?.close();
  }

  #lookAfter(pause: number): void {
    if (this.#isStopped) return;
    const look = async (): Promise<void> => {
      if (this.#hasSeenPrimary) return;
      const isPrimary = await this.#leadsToPrimary().catch(noop);
      if (!isPrimary) return this.#lookAfter(Math.min(2 * pause, LONGEST_PAUSE));
      this.#hasSeenPrimary = true;
      this.#server = { ...this.#server, name: "the primary" };
      this.#watcher.onChange();
    };
    this.#timer = detached(() => setTimeout(look, pause));
  }

  async #leadsToPrimary(): Promise<boolean> {
    const session = new Session(new Wire(this.#server), { owner: "", timeout: this.#watcher.pace.timeout });
    this.#look = session;
    try {
      await session.opened();
      return !readHello(await session.send(["HELLO"])).isReplica;
    } finally {
      session.close();
    }
  }
}

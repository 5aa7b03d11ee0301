import type { Address } from "../address.js";
import type { Server } from "../drivers/driver.js";

/** What the users of one client need between them. It changes as they come and go. */
export interface Pace {
  readonly heartbeat: number;
  /** How long a server may take to answer, or to connect. */
  readonly timeout: number;
}

/** What a topology is given by its owner. */
export interface Watcher {
  readonly pace: Pace;
  /** Some slot may have another primary. */
  onChange(): void;
}

/** Knows where the primaries are, and keeps finding out for as long as it runs. */
export interface Topology {
  /** As far as is known. Without a Cluster, every slot has the same. */
  primaryOf(slot: number): Server | undefined;
  /** Asks now. If nobody can say, it rejects with what a client or a server gave. */
  refresh(): Promise<void>;
  /** Says that a primary could not be used, and for which slot. */
  doubt(slot?: number): void;
  /** Says what role a server has claimed, and tells whether it may be used. */
  accepts(isReplica: boolean): boolean;
  /** In a Cluster: the server that `from` has pointed to. With `isFinal` it is the slot's primary from now on. */
  follow?(slot: number, from: Server, to: Address, isFinal: boolean): Server;
  /** To be called when the pace has changed. */
  retune(): void;
  /** Closes its connections, for good. */
  stop(): void;
}

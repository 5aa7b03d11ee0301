import { type Connection, type Endpoint, Link, startsWith } from "@corbel/pubsub/internal";
import { type Change, messageStart, parseChange } from "./formats.js";
import { Leases } from "./leases.js";
import type { LocalTier } from "./local-tier.js";
import { Reader } from "./reader.js";
import { type RemoteHooks, RemoteTier } from "./remote-tier.js";

export interface ShardHooks extends Omit<RemoteHooks, "onDown"> {
  readonly lease: number;
  /** Another process has changed something. */
  onChange(kind: Change["kind"], names: readonly string[]): void;
  /** The bus has come or gone. */
  onGap(isListening: boolean): void;
}

/** One part of a namespace, with its own entries, leases and channel on one primary. It fails and recovers by itself. */
export class Shard<V> {
  readonly remote: RemoteTier<V>;
  readonly reader: Reader<V>;
  readonly leases: Leases<V>;
  readonly bus: Link;
  readonly #endpoint: Endpoint;
  readonly #hooks: ShardHooks;
  /** How the messages that this process causes begin. */
  #own = { sender: "", start: Buffer.alloc(0) as Buffer };

  constructor(endpoint: Endpoint, local: LocalTier<V>, hooks: ShardHooks) {
    this.#endpoint = endpoint;
    this.#hooks = hooks;
    // After a failover the bus could be left listening, and in good health, on a server that no longer gets the writes.
    this.remote = new RemoteTier(endpoint, {
      ...hooks,
      onDown: () => this.bus.reset("the connection for commands was lost"),
    });
    this.reader = new Reader(local, this.remote);
    this.leases = new Leases(this.remote, hooks.lease);
    this.bus = new Link(endpoint, {
      prepare: (connection) => connection.subscribe(endpoint.channel, (message) => this.#receive(message)),
      onUp: () => hooks.onGap(true),
      onDown: () => hooks.onGap(false),
    });
  }

  get links(): Link[] {
    return [this.remote.commands.link, this.bus];
  }

  /** Tells whether every invalidation that Redis has sent so far could be received. */
  catchUp(): Promise<boolean> {
    const caughtUp = this.bus.use((connection: Connection) => connection.catchUp());
    return caughtUp.then(
      () => true,
      () => false,
    );
  }

  #receive(message: Buffer): void {
    const { sender } = this.remote.commands;
    if (this.#own.sender !== sender) this.#own = { sender, start: messageStart(sender) };
    if (startsWith(message, 0, this.#own.start)) return;
    try {
      const { kind, names } = parseChange(message);
      this.#hooks.onChange(kind, names);
    } catch (error) {
      // There is no telling what it was meant to invalidate.
      this.#hooks.onChange("clear", []);
      this.#endpoint.report(error);
    }
  }
}

/**
 * What Corbel needs of a Redis client, with the differences between clients taken out.
 *
 * The user's client is a pattern for connections, not a carrier of commands. Left to themselves, clients queue commands
 * while offline, send unanswered ones again, and resubscribe without a word. Each would break a guarantee: a write
 * reported as failed would be applied later, a message published twice, a gap go unseen. Nor could a stalled connection
 * be dropped, as it would not be ours. So every socket is a client of one server, with all of that turned off, and lives
 * only once. Finding the right server is not left to the client either: see ../topology.
 */
import type { Address } from "../address.js";

export type Argument = string | Buffer;

/** Text and bytes both arrive as a Buffer. */
export type Reply = Buffer | number | null | Reply[];

export interface Socket {
  connect(): Promise<unknown>;
  /** `isOneOfMany` says that more commands are likely in this turn of the event loop, and worth waiting for. */
  send(command: readonly Argument[], isOneOfMany: boolean): Promise<unknown>;
  /** Resolves when Redis has acknowledged the subscription. One socket's channels are all sharded, or none is. */
  subscribe(channel: string, sharded: boolean, onMessage: (message: Buffer) => void): Promise<unknown>;
  unsubscribe(channel: string, sharded: boolean): Promise<unknown>;
  /** Closes at once, in any state. */
  destroy(): void;
}

export interface SocketEvents {
  /** May be called any number of times. */
  onLost(cause: unknown): void;
  /** Redis has ended the subscription to a sharded channel, as its slot has moved. */
  onChannelMoved(channel: string): void;
  /** Is given each wait for the user's credentials provider, which is no delay of the server's. */
  onCredentials(wait: Promise<unknown>): void;
}

export interface Server {
  /** Equal for two values that stand for one server. */
  readonly name: string;
  /** The host that it is known by, for replies which leave their own host out. */
  readonly host: string;
  /** Makes a socket that is not yet connected. */
  dial(events: SocketEvents): Socket;
}

/** One address, whatever is behind it. */
export interface SingleLayout {
  readonly kind: "single";
  readonly server: Server;
}

/** In this and the next, an `address` is one that Redis has announced. The driver applies the client's address map. */
export interface ClusterLayout {
  readonly kind: "cluster";
  /** The nodes that the user listed, and any that the client has found since: the listed ones may be long gone. */
  seeds(): Promise<Server[]>;
  node(address: Address): Server;
}

export interface SentinelLayout {
  readonly kind: "sentinel";
  /** The Sentinels' name for the primary, unless the client keeps that to itself. */
  readonly group: string | undefined;
  /** Only without `group`: the primary that the user's client is connected to. */
  clientsPrimary?(): Address | undefined;
  /** The Sentinels that the user listed, and any that the client has found since. */
  seeds(): Promise<Server[]>;
  /** Gives `undefined` if the client is to keep to those. */
  sentinel(address: Address): Server | undefined;
  node(address: Address): Server;
}

export interface Driver {
  /** The client's `keyPrefix`. Sockets apply none: callers put it in front of keys and channels themselves. */
  readonly keyPrefix: string;
  readonly layout: SingleLayout | ClusterLayout | SentinelLayout;
  /** The database that the client has selected. It never rejects, and takes at most `limit` milliseconds. */
  database(limit?: number): Promise<number>;
  /** For a client whose database is a guess until a server has been found: what it has turned out to be. */
  lateDatabase?(): number;
}

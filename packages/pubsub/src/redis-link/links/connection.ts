import { noop } from "@corbel/core-utils/internal";
import { type OnLost, Session } from "../connections/session.js";
import { connectTimeout, type Wire } from "../connections/wire.js";
import type { Argument, Reply, Server } from "../drivers/driver.js";
import type { RedisUnavailableError } from "../errors.js";
import { Redirected, unavailable } from "../faults.js";
import type { Endpoint } from "./endpoint.js";
import type { Pool } from "./pool.js";

export interface Placement {
  readonly pool: Pool;
  readonly server: Server;
  /** Whether the server is only importing the slot, and has to be asked. */
  readonly asking: boolean;
  readonly usesKeys: boolean;
  /** How long a command may block. With this, commands go over a wire of their own. */
  readonly blocksFor: number | undefined;
}

/**
 * One link's stay on one server, from its opening to its first fault. It behaves as a socket of its own would: a late
 * reply is a fault, and a fault fails every pending command and ends its subscriptions. The sockets are shared.
 */
export class Connection {
  /** @internal */
  readonly server: Server;
  readonly #endpoint: Endpoint;
  readonly #placement: Placement;
  readonly #onLost: OnLost;
  readonly #sessions: Session[] = [];
  /** On the server's wire for commands, whose heartbeat checks its role. */
  readonly #shared: Session;
  readonly #commands: Session;
  #subscriber: Session | undefined;
  #timeout: number;
  #failure: RedisUnavailableError | undefined;

  /** @internal */
  constructor(endpoint: Endpoint, placement: Placement, onLost: OnLost) {
    const { pool, server, blocksFor } = placement;
    this.server = server;
    this.#endpoint = endpoint;
    this.#placement = placement;
    this.#onLost = onLost;
    this.#timeout = connectTimeout(endpoint.timeout);
    this.#shared = this.#join(pool.commands(server, endpoint));
    this.#commands = blocksFor === undefined ? this.#shared : this.#join(pool.exclusive(server, endpoint));
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** Whether any command is waiting for its reply. */
  get isBusy(): boolean {
    return this.#sessions.some(({ isBusy }) => isBusy);
  }

  /** @internal */
  get isSubscriber(): boolean {
    return this.#subscriber !== undefined;
  }

  /** When the last answered heartbeat was sent, on the wire that its messages come over if it has subscribed. */
  get confirmedAt(): number {
    return (this.#subscriber ?? this.#commands).wire.confirmedAt;
  }

  /** The command that reaches those who `subscribe` to the endpoint's channel on this server. */
  get publishCommand(): "PUBLISH" | "SPUBLISH" {
    return this.#isSharded ? "SPUBLISH" : "PUBLISH";
  }

  /**
   * Resolves when commands may be sent. `subscribes` has that socket dialled at the same time as the other.
   * @internal
   */
  async open(subscribes = false): Promise<void> {
    if (subscribes) this.#joinSubscribers();
    await Promise.all(this.#sessions.map((session) => session.opened()));
  }

  /** Changes the timeout. */
  limitTo(timeout: number): void {
    this.#timeout = timeout;
    for (const session of this.#sessions) {
      session.limitTo(timeout + (session === this.#commands ? (this.#placement.blocksFor ?? 0) : 0));
    }
  }

  send(command: readonly Argument[]): Promise<Reply> {
    return this.#commands.send(command);
  }

  /**
   * Tries the server with a command, and gives the redirection if there is one. That does not end the connection.
   * @internal
   */
  probe(command: readonly Argument[]): Promise<RedisUnavailableError | undefined> {
    return this.#shared.probe(command);
  }

  /** Resolves when Redis has acknowledged the subscription. */
  async subscribe(channel: string, onMessage: (message: Buffer) => void): Promise<void> {
    if (this.#failure !== undefined) throw this.#failure;
    const subscriber = this.#joinSubscribers();
    await subscriber.opened();
    await subscriber.subscribe(channel, this.#isSharded, onMessage);
  }

  /**
   * Resolves when every message that was published before now has been received, or never will be.
   * @internal
   */
  async catchUp(): Promise<void> {
    await this.#subscriber?.send(["ping"]).catch(noop);
  }

  /** Resolves when no command is waiting for its reply. */
  async idle(): Promise<void> {
    await Promise.all(this.#sessions.map((session) => session.idle()));
  }

  /** Ends the connection, and fails the commands that are waiting. */
  drop(cause: unknown, stalled = false): void {
    this.end(unavailable(this.#endpoint.owner, cause), stalled);
  }

  /**
   * As `drop`, with the error ready made.
   * @internal
   */
  end(failure: RedisUnavailableError, stalled = false): void {
    const wasOpen = this.isOpen;
    this.#failure ??= failure;
    for (const session of this.#sessions) session.end(failure, stalled);
    if (wasOpen) this.#onLost(failure, stalled);
  }

  /**
   * Ends the connection, as its slot is elsewhere. Commands that have been sent still get their replies.
   * @internal
   */
  redirect(cause: unknown): void {
    this.#shared.redirect(cause);
  }

  get #isSharded(): boolean {
    return this.#endpoint.isShard && this.#placement.pool.hasShardedChannels(this.#shared.wire);
  }

  #joinSubscribers(): Session {
    const kind = this.#endpoint.isShard ? "shard" : this.#endpoint.kind;
    this.#subscriber ??= this.#join(this.#placement.pool.subscriptions(this.server, this.#shared.wire, kind), false);
    return this.#subscriber;
  }

  #join(wire: Wire, asking = this.#placement.asking): Session {
    const { owner, heartbeat } = this.#endpoint;
    const { usesKeys } = this.#placement;
    const onLost: OnLost = (failure, stalled) => this.#sessionLost(failure, stalled);
    const session = new Session(wire, { owner, heartbeat, asking, usesKeys, timeout: this.#timeout, onLost });
    this.#sessions.push(session);
    return session;
  }

  #sessionLost(failure: RedisUnavailableError, stalled: boolean): void {
    if (!this.isOpen) return;
    if (!(failure instanceof Redirected)) {
      this.end(failure, stalled);
      return;
    }
    this.#failure = failure;
    for (const session of this.#sessions) {
      // A command that blocks is not worth waiting for.
      if (session === this.#commands && session !== this.#shared) session.end(failure);
      else session.redirect(failure.cause);
    }
    this.#onLost(failure, false);
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import { noop } from "@corbel/core-utils/internal";
import { MEBIBYTE } from "../redis-link/envelope.js";
import type { Connection } from "../redis-link/links/connection.js";
import type { Endpoint } from "../redis-link/links/endpoint.js";
import { Link, openAll } from "../redis-link/links/link.js";
import type { Inbox, Transport } from "./transport.js";

/**
 * A Cluster relays every message to all of its nodes, tens of milliseconds late on a busy machine. So for this long after
 * a move to another node, what arrives may have been heard on the old one, and is left to the gap.
 */
const ECHO_TIME = 250;

/**
 * Redis Pub/Sub: at most once. Nothing can be held back or asked for again, so whatever is lost is a gap.
 *
 * In a Cluster, every process publishes and subscribes on the primary of the topic's slot, which gives one order. The
 * channel is not a sharded one, because version 0.1 would neither hear that nor be heard.
 */
export class ChannelTransport implements Transport {
  /** By default Redis drops a subscriber whose backlog reaches 32 MiB: one larger message would drop them all. */
  readonly largestMessage = 16 * MEBIBYTE;
  readonly receiver: Link;
  readonly publisher: Link;
  readonly #channel: string;
  readonly #inbox: Inbox;
  #overflowed = false;
  #isOpen = false;
  /** The connection since whose subscription nothing has been missed. */
  #heardOn: Connection | undefined;

  constructor(endpoint: Endpoint, inbox: Inbox) {
    this.#channel = endpoint.channel;
    this.#inbox = inbox;
    this.receiver = new Link(endpoint, {
      keys: "none",
      prepare: (connection) => this.#subscribe(connection, endpoint),
      onUp: (connection) => this.#hearOn(connection),
    });
    this.publisher = new Link(endpoint, { keys: "none" });
  }

  async open(): Promise<void> {
    await openAll(this.publisher, this.receiver);
    this.#isOpen = true;
  }

  publish(sealed: Buffer): Promise<unknown> {
    return this.publisher.send(["publish", this.#channel, sealed]);
  }

  catchUp(): Promise<void> {
    return this.receiver.use((connection) => connection.catchUp()).catch(noop);
  }

  async finish(): Promise<void> {
    await this.catchUp();
    this.receiver.close();
  }

  async #subscribe(connection: Connection, { channel, driver }: Endpoint): Promise<void> {
    const previous = this.#heardOn?.server.name ?? connection.server.name;
    let isEchoing = driver.layout.kind === "cluster" && previous !== connection.server.name;
    await connection.subscribe(channel, (sealed) => isEchoing || this.#receive(connection, sealed));
    if (isEchoing) await sleep(ECHO_TIME, undefined, { ref: false });
    isEchoing = false;
  }

  /** Only with the subscription back: a user who reloads state on a gap must miss nothing that happens after the reload. */
  #hearOn(connection: Connection): void {
    if (connection === this.#heardOn) return;
    this.#heardOn = connection;
    if (this.#isOpen) this.#inbox.gap("disconnected");
  }

  #receive(connection: Connection, sealed: Buffer): void {
    // A message can arrive with the acknowledgement of the subscription, before the link is up.
    this.#hearOn(connection);
    if (this.#inbox.offer(sealed) || this.#overflowed) return;
    // One gap stands for all that is dropped from one read of the socket.
    this.#overflowed = true;
    queueMicrotask(() => {
      this.#overflowed = false;
      this.#inbox.gap("overflow");
    });
  }
}

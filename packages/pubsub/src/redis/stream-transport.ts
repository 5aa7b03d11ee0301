/**
 * A Redis Stream of bounded length. Each process keeps the ID of the last entry that it read, and reads on from there on
 * whichever connection it has, so a reconnect loses and repeats nothing.
 *
 * An entry has two fields: `previous`, the ID of the entry before it ("0-0" for none), and `message`. A reader whose last
 * ID is not the next entry's `previous` has missed something, whether the stream was trimmed, deleted or rolled back.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { type Deferred, deferred } from "@corbel/core-utils/internal";
import type { Reply } from "../redis-link/drivers/driver.js";
import { LARGEST_VALUE } from "../redis-link/envelope.js";
import { messageOf, RedisCommandError } from "../redis-link/errors.js";
import { Deposed } from "../redis-link/faults.js";
import type { Connection } from "../redis-link/links/connection.js";
import type { Endpoint } from "../redis-link/links/endpoint.js";
import { Link, openAll } from "../redis-link/links/link.js";
import { checkPermissions } from "../redis-link/links/permissions.js";
import { Script } from "../redis-link/links/script.js";
import type { Inbox, Transport } from "./transport.js";

/** The most entries read at once, and so held here while a subscriber is full. */
const LARGEST_BATCH = 256;

const FIND_LAST = `
local entry = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
local last = entry and entry[1] or '0-0'
`;

const LAST_ID = /* @__PURE__ */ new Script(`${FIND_LAST}return last`);

/** Sent in full each time. By its digest it would be refused after a SCRIPT FLUSH, and later messages could overtake it. */
const APPEND = `${FIND_LAST}return redis.call('XADD', KEYS[1], 'MAXLEN', ARGV[1], '*', 'previous', last, 'message', ARGV[2])`;

/** How Redis 7.0, and later versions, word it. The first does not say which command. */
const DENIED_IN_SCRIPT = /user executing the script|ACL failure in script/;

type Entry = [id: Buffer, fields: Buffer[]];

function isBefore(a: string, b: string): boolean {
  const [dashA, dashB] = [a.indexOf("-"), b.indexOf("-")];
  if (dashA !== dashB) return dashA < dashB;
  // Numbers of one length are in the order of their text. Only within one millisecond can the lengths still differ.
  return a.length !== b.length && a.startsWith(b.slice(0, dashB)) ? a.length < b.length : a < b;
}

/** XREAD gives [[key, entries]] in version 2 of the protocol, and [key, entries] in version 3. */
function entriesOf(reply: Reply): Entry[] {
  if (!Array.isArray(reply)) return [];
  return (Array.isArray(reply[0]) ? reply[0][1] : reply[1]) as Entry[];
}

export class StreamTransport implements Transport {
  readonly largestMessage = LARGEST_VALUE;
  readonly receiver: Link;
  readonly publisher: Link;
  readonly #endpoint: Endpoint;
  readonly #inbox: Inbox;
  readonly #key: string;
  readonly #maxLength: string;
  /** The ID of the last entry that was delivered. */
  #cursor = "0-0";
  /** The last ID that Redis gave to a message of this process's, until that has come back or is known to be lost. */
  #awaited: string | undefined;
  /** Whether a primary was replaced while it was still taking messages. */
  #wasDeposed = false;
  /** Reads run one after another, across connections: the last may still be waiting for a full subscriber. */
  #reading: Promise<void> | undefined;
  #caughtUp: Deferred<void> | undefined;
  #isOpen = false;
  #finished = false;

  constructor(endpoint: Endpoint, inbox: Inbox, maxLength: number) {
    this.#endpoint = endpoint;
    this.#inbox = inbox;
    this.#key = `${endpoint.prefix}stream`;
    this.#maxLength = String(maxLength);
    this.receiver = new Link(endpoint, {
      keys: "one",
      blocksFor: endpoint.heartbeat,
      prepare: async (connection) => {
        if (this.#reading === undefined) await this.#findStart(connection);
      },
      onUp: (connection) => {
        const isFirst = this.#reading === undefined;
        this.#reading = (this.#reading ?? Promise.resolve()).then(() => this.#read(connection, isFirst));
        if (isFirst && this.#isOpen) inbox.gap("disconnected");
      },
      onDown: (error) => {
        this.#wasDeposed ||= error instanceof Deposed;
      },
    });
    this.publisher = new Link(endpoint, { keys: "one" });
  }

  async open(): Promise<void> {
    await openAll(this.publisher, this.receiver);
    this.#isOpen = true;
  }

  async publish(sealed: Buffer): Promise<void> {
    const id = String(await this.publisher.use((connection) => this.#append(connection, sealed)));
    if (this.#reading !== undefined && isBefore(this.#cursor, id)) this.#awaited = id;
  }

  async catchUp(): Promise<void> {
    if (this.#awaited === undefined || this.#finished) return;
    this.#caughtUp ??= deferred();
    await this.#caughtUp.promise;
  }

  async finish(): Promise<void> {
    const timer = setTimeout(() => this.#stopAwaiting(), this.#endpoint.timeout);
    await this.catchUp();
    clearTimeout(timer);
    this.#finished = true;
    this.receiver.close();
  }

  #append(connection: Connection, sealed: Buffer): Promise<Reply> {
    const appending = connection.send(["eval", APPEND, "1", this.#key, this.#maxLength, sealed]);
    return appending.catch((error) => this.#explain(error, connection, ["XADD", this.#key, "*", "message", ""]));
  }

  /** Throws `error`, or one that names the command if a script of ours was not allowed to run it. */
  async #explain(error: unknown, connection: Connection, ...commands: string[][]): Promise<never> {
    if (error instanceof RedisCommandError && DENIED_IN_SCRIPT.test(error.message)) {
      await checkPermissions(this.#endpoint, connection, [["XREVRANGE", this.#key, "+", "-"], ...commands]);
    }
    throw error;
  }

  async #findStart(connection: Connection): Promise<void> {
    this.#cursor = await this.#lastId(connection).catch((error) => this.#explain(error, connection));
    // So that `connect` rejects if it may not read.
    await connection.send(["XREAD", "COUNT", "1", "STREAMS", this.#key, "$"]);
  }

  async #lastId(connection: Connection): Promise<string> {
    return String(await LAST_ID.run(connection, this.#key, []));
  }

  /** Reads for as long as the connection lasts. */
  async #read(connection: Connection, isFirst: boolean): Promise<void> {
    let reported: string | undefined;
    for (let isResuming = !isFirst; connection.isOpen; isResuming = true) {
      const cursor = this.#cursor;
      try {
        if (isResuming) await this.#checkForLoss(connection);
        await this.#follow(connection);
      } catch (error) {
        if (!connection.isOpen) return;
        // A refusal that lasts is one failure, however often it is met.
        if (messageOf(error) !== reported || cursor !== this.#cursor) this.#endpoint.report(error);
        reported = messageOf(error);
        await sleep(this.#endpoint.heartbeat, undefined, { ref: false });
      }
    }
  }

  /** A server that has lost data may end before what this process has read or written, and would not say so by itself. */
  async #checkForLoss(connection: Connection): Promise<void> {
    const known = this.#awaited ?? this.#cursor;
    const last = await this.#lastId(connection);
    const isShort = isBefore(last, known);
    if (isShort || this.#wasDeposed) {
      if (isBefore(last, this.#cursor)) this.#cursor = last;
      if (isShort && this.#awaited === known) this.#stopAwaiting();
      this.#wasDeposed = false;
      this.#inbox.gap("trimmed");
    }
  }

  async #follow(connection: Connection): Promise<never> {
    // A reply can be called overdue a tenth early, and a tenth of a long heartbeat is more than the whole timeout.
    const block = String(Math.min(this.#endpoint.heartbeat, this.#endpoint.timeout));
    // Batches start small. If one of large messages cannot arrive within the timeout, the next connection still gets on.
    for (let count = 1; ; count = Math.min(2 * count, LARGEST_BATCH)) {
      const read = ["XREAD", "COUNT", String(count), "BLOCK", block, "STREAMS", this.#key, this.#cursor];
      for (const entry of entriesOf(await connection.send(read))) {
        if (!this.#finished) await this.#deliver(entry);
      }
    }
  }

  async #deliver([bytes, fields]: Entry): Promise<void> {
    const id = String(bytes);
    const isOurs = fields.length >= 4 && String(fields[0]) === "previous";
    const skipsOwn = this.#awaited !== undefined && isBefore(this.#awaited, id);
    if (skipsOwn || (isOurs && String(fields[1]) !== this.#cursor)) this.#inbox.gap("trimmed");
    await this.#inbox.put(isOurs ? fields[3] : Buffer.alloc(0));
    this.#cursor = id;
    if (this.#awaited !== undefined && !isBefore(id, this.#awaited)) this.#stopAwaiting();
  }

  #stopAwaiting(): void {
    this.#awaited = undefined;
    this.#caughtUp?.resolve();
    this.#caughtUp = undefined;
  }
}

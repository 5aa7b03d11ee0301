import { randomBytes } from "node:crypto";
import { noop } from "@corbel/core-utils/internal";
import {
  type Argument,
  type Connection,
  checkPermissions,
  type Endpoint,
  Link,
  RedisCommandError,
  type Reply,
  type Script,
} from "@corbel/pubsub/internal";
import { FENCE } from "./lua.js";
import { SCRIPTS } from "./scripts.js";

/** How long the writes of a lost connection are refused: well past the time for which TCP goes on resending them. */
const RETIREMENT = 10 * 60_000;

/** What only loading and tags need, and so `connect` does not ask for, with the arguments that follow a key. */
const FURTHER_COMMANDS = {
  HGET: [""],
  HMGET: [""],
  HSET: ["", ""],
  HSETNX: ["", ""],
  HINCRBY: ["", "1"],
  HLEN: [],
  PEXPIRE: ["1"],
  PEXPIREAT: ["1"],
  PERSIST: [],
  SADD: [""],
  ZADD: ["1", ""],
  ZCOUNT: ["1", "1"],
  ZRANDMEMBER: [],
  ZRANGE: ["1", "1"],
  ZREM: [""],
  ZREMRANGEBYRANK: ["1", "1"],
  ZSCORE: [""],
};

export interface CommandHooks {
  /** Whether entries are expected to have lifetimes. */
  readonly needsTime: boolean;
  /** Follows the connection's own preparation. */
  prepare(connection: Connection): Promise<unknown>;
  onUp(connection: Connection): void;
  onDown(): void;
}

function newSender(): string {
  return randomBytes(12).toString("base64url");
}

/** Runs the scripts of one shard, in order, on its primary. Whatever asks Redis rejects if Redis fails. */
export class Commands {
  readonly link: Link;
  readonly #endpoint: Endpoint;
  readonly #fence: string;
  #sender = newSender();
  #issued = 0;
  /** Senders that were lost with a write unanswered. It could still arrive, and undo a later one. */
  readonly #toRetire = new Set<string>();
  #reloading: Promise<unknown> | undefined;

  constructor(endpoint: Endpoint, hooks: CommandHooks) {
    this.#endpoint = endpoint;
    this.#fence = endpoint.prefix + FENCE;
    this.link = new Link(endpoint, {
      prepare: (connection) => this.#prepare(connection, hooks.needsTime).then(() => hooks.prepare(connection)),
      onUp: hooks.onUp,
      onDown: () => {
        this.#sender = newSender();
        hooks.onDown();
      },
    });
  }

  /** The name in the messages that the current connection causes. */
  get sender(): string {
    return this.#sender;
  }

  /** A word that no other call, in any process, gives. */
  uniqueId(): string {
    return `${this.#sender}.${this.#issued++}`;
  }

  run(script: Script, args: readonly Argument[]): Promise<Reply> {
    return this.link.use((connection) =>
      this.#runOn(connection, script, args).catch((error) => this.#explain(connection, error)),
    );
  }

  /** Runs a script that changes entries. With `connection`, it goes ahead of the calls that are waiting for the link. */
  change(script: Script, args: readonly Argument[], connection?: Connection): Promise<Reply> {
    if (connection === undefined) return this.link.use((current) => this.change(script, args, current));
    const sender = this.#sender;
    const head = [connection.publishCommand, this.#endpoint.channel, sender];
    return this.#runOn(connection, script, [...head, ...args]).catch((error) => {
      if (!connection.isOpen) this.#toRetire.add(sender);
      // A connection that is lost before it is up gets no `onDown`.
      if (!connection.isOpen && this.#sender === sender) this.#sender = newSender();
      return this.#explain(connection, error);
    });
  }

  /** Redis does not say which command a script was denied. */
  async #explain(connection: Connection, error: Error): Promise<never> {
    if (error instanceof RedisCommandError && /can't run this command|NOPERM|ACL/.test(error.message)) {
      const commands = Object.entries(FURTHER_COMMANDS).map(([name, rest]) => [name, this.#fence, ...rest]);
      await checkPermissions(this.#endpoint, connection, [
        ...commands,
        [connection.publishCommand, this.#endpoint.channel, ""],
      ]);
    }
    throw error;
  }

  #runOn(connection: Connection, script: Script, args: readonly Argument[]): Promise<Reply> {
    if (this.#reloading === undefined) return script.run(connection, this.#fence, args, this.#reload);
    return this.#reloading.then(() => script.run(connection, this.#fence, args, this.#reload));
  }

  /**
   * After a SCRIPT FLUSH, a call that has to be sent again must not be overtaken by one whose script is back. So all come
   * back together, and new calls wait for that, by when every earlier one has been refused and sent again.
   */
  readonly #reload = (connection: Connection): void => {
    if (this.#reloading !== undefined) return;
    this.#reloading = Promise.allSettled(SCRIPTS.map((script) => script.load(connection)));
    this.#reloading.then(() => {
      this.#reloading = undefined;
    });
  };

  async #prepare(connection: Connection, needsTime: boolean): Promise<void> {
    const { prefix, channel } = this.#endpoint;
    const retire = async (sender: string): Promise<void> => {
      // A server that is out of memory refuses this, and must still be connected to.
      await connection.send(["SET", `${prefix}retired:${sender}`, "", "PX", `${RETIREMENT}`]).catch(noop);
      if (connection.isOpen) this.#toRetire.delete(sender);
    };
    const key = this.#fence;
    const needed = [
      [connection.publishCommand, channel, ""],
      ...["GET", "PTTL", "EXISTS", "UNLINK", "DEL"].map((command) => [command, key]),
      ["SET", key, ""],
      ...(needsTime ? [["TIME"]] : []),
    ];
    await Promise.all([
      ...Array.from(this.#toRetire, retire),
      ...SCRIPTS.map((script) => script.load(connection)),
      checkPermissions(this.#endpoint, connection, needed),
    ]);
  }
}

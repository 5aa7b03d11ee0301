import { type Deferred, deferred } from "@corbel/core-utils/internal";
import { detached, type Reply } from "@corbel/pubsub/internal";
import type { LocalTier, Ticket } from "./local-tier.js";
import type { RemoteTier } from "./remote-tier.js";
import { READ } from "./scripts.js";

/** Enough to spread the cost of a command thin. */
const MOST_KEYS = 32;

interface Read<V> {
  readonly ticket: Ticket<V>;
  readonly result: Deferred<V | undefined>;
  /** Whether a value that cannot be decoded is to be reported. A fetch meets it again, and reports it then. */
  reports: boolean;
}

/**
 * Reads entries from Redis and keeps copies. Reads that are made together share a command. While an earlier command is
 * out, there is time to gather more, until the end of this turn of the event loop.
 */
export class Reader<V> {
  readonly #local: LocalTier<V>;
  readonly #remote: RemoteTier<V>;
  #unsent = new Map<string, Read<V>>();
  #commandsOut = 0;

  constructor(local: LocalTier<V>, remote: RemoteTier<V>) {
    this.#local = local;
    this.#remote = remote;
  }

  /** The live value. Never rejects: a failure is a miss. */
  read(key: string, reports: boolean): Promise<V | undefined> {
    let read = this.#unsent.get(key);
    if (read === undefined) {
      read = { ticket: this.#local.take(key), result: deferred(), reports };
      if (this.#unsent.set(key, read).size === MOST_KEYS) this.flush();
      else if (this.#unsent.size === 1 && this.#commandsOut > 0) setImmediate(this.flush);
      else if (this.#unsent.size === 1) Promise.resolve().then(this.flush);
    }
    read.reports ||= reports;
    return read.result.promise;
  }

  /** Sends the reads that are waiting. A write does this first, so that calls take effect in order. */
  readonly flush = (): void => {
    if (this.#unsent.size === 0) return;
    const reads = [...this.#unsent.values()];
    this.#unsent = new Map();
    // What follows, `onRemove` among it, is for all of the callers.
    if (reads.length === 1) this.#send(reads);
    else detached(() => this.#send(reads));
  };

  #send(reads: Read<V>[]): void {
    this.#commandsOut++;
    const keys = reads.map(({ ticket }) => ticket.key);
    this.#remote.commands.run(READ, keys).then(
      (replies) => this.#receive(reads, replies as Reply[]),
      (error) => {
        this.#commandsOut--;
        for (const read of reads) this.#finish(read, undefined);
        this.#remote.tolerate(error);
      },
    );
  }

  #receive(reads: Read<V>[], replies: Reply[]): void {
    const answered = replies.length / 2;
    this.#commandsOut--;
    // The script stops early at large values.
    if (answered < reads.length) this.#send(reads.slice(answered));
    for (let i = 0; i < answered; i++) {
      const { ticket, reports } = reads[i];
      const bytes = replies[2 * i];
      const found =
        bytes instanceof Buffer
          ? this.#remote.decode(ticket.key, bytes, replies[2 * i + 1] as number, reports)
          : undefined;
      this.#local.keep(ticket, found);
      this.#finish(reads[i], found !== undefined && (found.ttl > 0 || found.grace === 0) ? found.value : undefined);
    }
  }

  #finish({ ticket, result }: Read<V>, value: V | undefined): void {
    this.#local.handBack(ticket);
    result.resolve(value);
  }
}

import { createHash } from "node:crypto";
import { noop } from "@corbel/core-utils/internal";
import { type Connection, detached, type Endpoint, RedisUnavailableError, type Reply } from "@corbel/pubsub/internal";
import { inBatches } from "./batches.js";
import { Commands } from "./commands.js";
import { FailedWrites } from "./failed-writes.js";
import { type Found, parseEntry, type Sealed } from "./formats.js";
import { CLEARING } from "./lua.js";
import { OWNER } from "./options.js";
import { CLEAR, DELETE, DELETE_TAG, DISCARD, OUTDATE, SET, SWEEPS } from "./scripts.js";

export interface RemoteHooks {
  readonly needsTime: boolean;
  /** Refuses a connection, by throwing, if the namespace in Redis is not laid out as this process expects. */
  checkLayout(connection: Connection): Promise<void>;
  onDown(): void;
  /** For a failure that the caller can do without. */
  tolerate(error: unknown): void;
}

/**
 * The entries of one shard in Redis. A write that fails in an outage is remembered as a deletion, and made on the next
 * connection before anything is read, so that the value which it was meant to end does not come back.
 */
export class RemoteTier<V> {
  readonly commands: Commands;
  readonly tolerate: (error: unknown) => void;
  readonly #endpoint: Endpoint;
  readonly #failed = new FailedWrites();
  /** The further steps of clears that were made up for or found unfinished, which wait for the link to be up. */
  #unfinished: (() => Promise<void>)[] = [];
  #mayHaveLeftovers = false;
  #isFreeing = false;
  #isClosed = false;

  constructor(endpoint: Endpoint, { needsTime, checkLayout, onDown, tolerate }: RemoteHooks) {
    this.#endpoint = endpoint;
    this.tolerate = tolerate;
    this.commands = new Commands(endpoint, {
      needsTime,
      onDown,
      prepare: async (connection) => {
        await checkLayout(connection);
        await this.#makeUp(connection);
        const exists = async (name: string): Promise<boolean> =>
          (await connection.send(["EXISTS", endpoint.prefix + name])) === 1;
        const [hasSweeps, isClearing] = await Promise.all([exists(SWEEPS), exists(CLEARING)]);
        this.#mayHaveLeftovers = hasSweeps;
        if (isClearing && this.#unfinished.length === 0) this.#unfinished.push(() => this.#scan("", Buffer.from("0")));
      },
      // Writes may have failed while the connection was being prepared.
      onUp: (connection) => this.#makeUpAndFinish(connection),
    });
  }

  /** Gives `undefined` for an entry that cannot be decoded. `ttl` is as PTTL gives it. */
  decode(key: string, bytes: Buffer, ttl: number, reports = true): Found<V> | undefined {
    try {
      return parseEntry<V>(this.#endpoint, key, bytes, ttl < 0 ? Infinity : ttl);
    } catch (error) {
      if (reports) this.#endpoint.report(error);
      return undefined;
    }
  }

  set(key: string, { bytes, redisTtl }: Sealed<V>): Promise<unknown> {
    return this.#orRemember(this.commands.change(SET, [key, bytes, redisTtl]), () => this.#failed.addKey(key));
  }

  async delete(key: string): Promise<boolean> {
    return (await this.#orRemember(this.commands.change(DELETE, [key]), () => this.#failed.addKey(key))) === 1;
  }

  /** For a key whose new value could not be stored. It never rejects. */
  outdate(key: string): Promise<unknown> {
    return this.#orRemember(this.commands.change(OUTDATE, [key]), () => this.#failed.addKey(key)).catch(this.tolerate);
  }

  /** Deletes the entry if it is still these bytes. */
  discard(key: string, bytes: Buffer): Promise<unknown> {
    return this.commands.change(DISCARD, [key, createHash("sha1").update(bytes).digest("hex")]);
  }

  /** The first step deletes all of the entries. The others only free their memory, which any process may finish. */
  async deleteByTag(tag: string): Promise<number> {
    const id = this.commands.uniqueId();
    let step = this.#orRemember(this.commands.change(DELETE_TAG, [id, tag]), () => this.#failed.addTag(tag));
    for (let total = 0; ; step = this.commands.change(DELETE_TAG, [id])) {
      const [freed, hasMore, anyHasMore] = (await step) as number[];
      total += freed;
      if (hasMore === 1) continue;
      if (anyHasMore === 1) this.#freeLeftovers();
      return total;
    }
  }

  async clear(): Promise<void> {
    const finish = await this.#orRemember(this.#startClear(), () => this.#failed.addEverything());
    await finish();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.commands.link.drain();
    if (this.#failed.isEmpty) return;
    const message =
      "it was closed during an outage, so the values that its failed writes were to end are still in Redis";
    this.tolerate(new Error(`${OWNER}: ${message}`));
  }

  /** Makes the step that takes effect, and gives the function that makes the rest. */
  async #startClear(connection?: Connection): Promise<() => Promise<void>> {
    const id = this.commands.uniqueId();
    const cursor = await this.commands.change(CLEAR, [id, "0", "1"], connection);
    return () => this.#orRemember(this.#scan(id, cursor), () => this.#failed.addEverything());
  }

  async #scan(id: string, from: Reply): Promise<void> {
    let cursor = from;
    while (cursor instanceof Buffer && !this.#isClosed) cursor = await this.commands.change(CLEAR, [id, cursor, ""]);
  }

  #orRemember<T>(write: Promise<T>, remember: () => void): Promise<T> {
    return write.catch((error) => {
      if (error instanceof RedisUnavailableError) {
        remember();
        if (this.commands.link.isUp) this.#makeUpAndFinish();
      }
      throw error;
    });
  }

  /** Sends every step that takes effect at once, so that all are ahead of the next read. */
  async #makeUp(connection?: Connection): Promise<void> {
    const { commands } = this;
    const failed = this.#failed;
    const { keys, tags, everything } = failed.take();
    const steps: Promise<unknown>[] = [];
    const add = (step: Promise<unknown>, remember: () => void): void => {
      steps.push(step);
      step.catch(remember);
    };
    if (everything) {
      add(
        this.#startClear(connection).then((finish) => this.#unfinished.push(finish)),
        () => failed.addEverything(),
      );
    }
    for (const batch of inBatches(keys, (key) => key.length)) {
      add(commands.change(DELETE, batch, connection), () => {
        for (const key of batch) failed.addKey(key);
      });
    }
    for (const tag of tags)
      add(commands.change(DELETE_TAG, [commands.uniqueId(), tag], connection), () => failed.addTag(tag));
    this.#mayHaveLeftovers ||= tags.size > 0;
    await Promise.all(steps);
  }

  #makeUpAndFinish(connection?: Connection): void {
    const finish = (): Promise<unknown> => {
      if (this.#mayHaveLeftovers) this.#freeLeftovers();
      this.#mayHaveLeftovers = false;
      return Promise.all(this.#unfinished.splice(0).map((rest) => rest()));
    };
    detached(() => this.#makeUp(connection).then(finish).catch(this.tolerate));
  }

  /** Frees the entries of tag deletions that were interrupted, in this process or another. */
  #freeLeftovers(): void {
    if (this.#isFreeing) return;
    this.#isFreeing = true;
    const free = async (): Promise<void> => {
      try {
        for (let more = 1; more === 1 && !this.#isClosed; )
          [, , more] = (await this.commands.change(DELETE_TAG, [])) as number[];
      } finally {
        this.#isFreeing = false;
      }
    };
    // After a failure, the next connection or tag deletion starts it again.
    detached(() => free().catch(noop));
  }
}

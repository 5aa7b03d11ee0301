import { type Argument, detached, type Reply } from "@corbel/pubsub/internal";
import { inBatches, WORK_PER_TAG } from "./batches.js";
import { type Found, type Sealed, tagLine } from "./formats.js";
import type { RemoteTier } from "./remote-tier.js";
import { BUSY, CLAIM, type ClaimMode, FILL, LEASED, REMOVE, RENEW } from "./scripts.js";

/** A lease is renewed this many times within its duration, so that one late renewal does not lose it. */
const RENEWALS = 3;

/** Storing an entry takes about this many commands for each tag. */
const COMMANDS_PER_TAG = 8;

/** The right to store a loaded value for one key. */
export interface Lease {
  readonly key: string;
  readonly token: string;
}

/** What came of asking for one key. "alone" means that Redis failed, and the key is to be loaded without it. */
export type Claim<V> =
  | { readonly kind: "found"; readonly found: Found<V> }
  | { readonly kind: "leased"; readonly lease: Lease }
  | { readonly kind: "busy"; readonly timeLeft: number }
  | { readonly kind: "alone" };

/** A lease to end, and what came of its load: an entry to store, the news that there is none, or a failure. */
export interface Fill<V> {
  readonly lease: Lease;
  readonly outcome: Sealed<V> | "no value" | "nothing";
}

/** Whether the end of a lease stored or removed the entry, or Redis failed. */
export type Ending = "changed" | "unchanged" | "failed";

function workOf<V>({ lease, outcome }: Fill<V>): number {
  if (typeof outcome === "string") return lease.key.length;
  return lease.key.length + outcome.bytes.length + COMMANDS_PER_TAG * WORK_PER_TAG * outcome.tags.length;
}

function argumentsOf<V>({ lease: { key, token }, outcome }: Fill<V>): Argument[] {
  if (typeof outcome === "object") return [key, token, outcome.bytes, outcome.redisTtl];
  return [key, token, "", outcome === "no value" ? REMOVE : ""];
}

/** The leases that this process holds, from claim to end. No method rejects: a load can always do without Redis. */
export class Leases<V> {
  readonly #remote: RemoteTier<V>;
  readonly #duration: number;
  readonly #held = new Set<Lease>();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(remote: RemoteTier<V>, duration: number) {
    this.#remote = remote;
    this.#duration = duration;
  }

  async claim(keys: readonly string[], tags: readonly string[], mode: ClaimMode): Promise<Claim<V>[]> {
    const { commands } = this.#remote;
    const claims: Claim<V>[] = [];
    try {
      for (const batch of inBatches(keys, (key) => key.length)) {
        // The script stops early at large values.
        for (let rest = batch; rest.length > 0 && !this.#closed; ) {
          const args = [commands.uniqueId(), String(this.#duration), mode, tagLine(tags), ...rest];
          const replies = (await commands.run(CLAIM, args)) as Reply[][];
          const read = replies.map((reply, i) => this.#readClaim(rest[i], reply));
          for (const claim of read) claims.push(claim instanceof Promise ? await claim : claim);
          rest = rest.slice(replies.length);
        }
      }
    } catch (error) {
      this.#remote.tolerate(error);
    }
    if (this.#closed) await this.release(claims.flatMap((claim) => (claim.kind === "leased" ? [claim.lease] : [])));
    while (claims.length < keys.length) claims.push({ kind: "alone" });
    return claims;
  }

  async end(fills: readonly Fill<V>[]): Promise<Ending[]> {
    const endings: Ending[] = [];
    try {
      for (const batch of inBatches(fills, workOf)) {
        const replies = await this.#remote.commands.change(FILL, batch.flatMap(argumentsOf));
        for (const reply of replies as number[]) endings.push(reply === 1 ? "changed" : "unchanged");
      }
    } catch (error) {
      this.#remote.tolerate(error);
      // Redis may have refused only the values, for want of memory. Others should not wait for the leases to run out.
      const rest = fills.slice(endings.length);
      if (rest.some(({ outcome }) => typeof outcome === "object")) await this.release(rest.map(({ lease }) => lease));
    }
    for (const { lease } of fills) this.#held.delete(lease);
    if (this.#held.size === 0) this.#stopRenewing();
    return fills.map((_, i) => endings[i] ?? "failed");
  }

  release(leases: readonly Lease[]): Promise<unknown> {
    return this.end(leases.map((lease) => ({ lease, outcome: "nothing" })));
  }

  /** Gives up every lease, so that other processes take over at once, and claims no more. */
  close(): Promise<unknown> {
    this.#closed = true;
    return this.release([...this.#held]);
  }

  #readClaim(key: string, [kind, payload, ttl]: Reply[]): Claim<V> | Promise<Claim<V>> {
    if (kind === BUSY) return { kind: "busy", timeLeft: payload as number };
    if (kind === LEASED) {
      const lease = { key, token: String(payload) };
      this.#held.add(lease);
      this.#timer ??= detached(() => setInterval(() => this.#renew(), this.#duration / RENEWALS).unref());
      return { kind: "leased", lease };
    }
    const found = this.#remote.decode(key, payload as Buffer, ttl as number);
    return found === undefined ? this.#discard(key, payload as Buffer) : { kind: "found", found };
  }

  /** With the damaged entry out of the way, the key is worth asking for again at once. */
  async #discard(key: string, bytes: Buffer): Promise<Claim<V>> {
    try {
      await this.#remote.discard(key, bytes);
      return { kind: "busy", timeLeft: 0 };
    } catch (error) {
      this.#remote.tolerate(error);
      return { kind: "alone" };
    }
  }

  async #renew(): Promise<void> {
    try {
      for (const batch of inBatches([...this.#held], ({ key }) => key.length)) {
        const pairs = batch.flatMap(({ key, token }) => [key, token]);
        await this.#remote.commands.run(RENEW, [String(this.#duration), ...pairs]);
      }
    } catch (error) {
      this.#remote.tolerate(error);
    }
  }

  #stopRenewing(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}

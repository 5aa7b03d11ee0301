import type { Renumbering } from "../storage/slots.js";

/** The most entries, which is finite, and the most weight. */
export interface Bounds {
  readonly max: number;
  readonly maxWeight: number;
}

/** What entries weigh and cost. An entry's figures change only between `suspend` and `resume`. */
export interface Measures {
  weightOf(slot: number): number;
  costOf(slot: number): number;
}

/** Decides which entry leaves when the cache is full. It keeps its state in the entries' slots. */
export interface Policy {
  /** A new entry was stored. */
  add(slot: number): void;
  /** An entry was restored. It is worth less than every entry that is already there. */
  addLeast(slot: number): void;
  /** An entry was read, or else written again. */
  use(slot: number, isRead: boolean): void;
  /** A read found no entry for the key with this hash. */
  miss(hash: number): void;
  /** An entry is leaving for any reason but eviction. */
  remove(slot: number): void;
  /** The key with this hash was deleted while it had no entry. */
  forget(hash: number): void;
  /** An entry is about to get another weight or cost. It is not evicted before `resume`. */
  suspend(slot: number): void;
  resume(slot: number): void;
  /** Chooses an entry, forgets it and returns its slot. There must be one. */
  evict(): number;
  /**
   * `evict` and `add` in one, for a new key with this hash that takes over the victim's slot in a cache without weights
   * or costs. It may decline, with `Slot.None`, outside the steady state.
   */
  recycle(hash: number): number;
  resize(bounds: Bounds): void;
  /** Drops what it remembers by hash: the keys have other hashes from now on, say. */
  forgetHashes(): void;
  /** The storage was compacted. */
  renumber(renumbering: Renumbering): void;
  /** From 0 to 2^31 - 1; the more an entry is worth keeping, the higher. */
  rank(slot: number): number;
}

/**
 * Policies count requests to tell which use came later. At this count, which ends an epoch of any length, they turn their clock, and every stored time, back
 * by half. That keeps all times small integers, and loses only the order of entries unused for 500 million requests.
 */
export enum Clock {
  Last = 2 ** 30 - 2 ** 24,
  Rewind = 2 ** 29,
}

export function rewound(time: number): number {
  return Math.max(0, time - Clock.Rewind);
}

/**
 * Watches a sample of the keys, and tells the split what it sees: near misses, and how the cache fares against LRU.
 *
 * LRU holds the keys that were used last, so all there is to know of it is how far back in time it reaches, which
 * `LruReach` estimates. Keys are sampled by hash (Waldspurger et al., FAST 2015), so that a large cache spends almost
 * nothing on this. The room that LRU has for the sample is taken to be what the sample has in the cache itself, which
 * cancels most of the luck of the draw.
 */
import { Field, Slot, type Slots } from "../storage/slots.js";
import type { Classes } from "./classes.js";
import { type Ghosts, NO_GHOST } from "./ghosts.js";
import { LruReach } from "./lru-reach.js";
import { Signal, type Split } from "./split.js";

/** The sample holds about this many times the square root of the entries: all of 200, a quarter of 1,000, 2,000 of 64,000. */
const SAMPLE_FACTOR = 7.5;

/** Past this share of LRU's reach, a key is near its edge. */
const EDGE = 0.875;

export class Learner {
  /** A key is in the sample if its hash has none of these bits. Only `usedDemoted` is told of other keys. */
  readonly sampleMask: number = 0;
  readonly #slots: Slots<unknown, unknown>;
  readonly #ghosts: Ghosts;
  readonly #split: Split;
  readonly #classes: Classes | undefined;
  readonly #lru: LruReach;
  /** The room that the sample takes in the cache: now, at the fullest eviction of this epoch, and of an earlier one. */
  #held = 0;
  #heldWhenFull = 0;
  #capacity = Infinity;
  /** Where entries are uneven, the sizes of the sample's ghosts, by the leading bits of the hash. */
  readonly #ghostSizes: Float32Array | undefined;
  readonly #ghostShift: number = 0;

  /** For a cache that is full. O(n). */
  constructor(slots: Slots<unknown, unknown>, ghosts: Ghosts, split: Split, classes: Classes | undefined, now: number) {
    this.#slots = slots;
    this.#ghosts = ghosts;
    this.#split = split;
    this.#classes = classes;
    this.#lru = new LruReach(slots.size, now);
    this.sampleMask = (1 << Math.max(0, Math.floor(Math.log2(Math.sqrt(slots.size) / SAMPLE_FACTOR)))) - 1;
    this.#ghostShift = Math.clz32((4 * slots.size) / (this.sampleMask + 1));
    if (classes !== undefined) this.#ghostSizes = new Float32Array(2 ** (32 - this.#ghostShift));
    for (let slot: number = Slot.First; slot < slots.end; slot += Slot.Width) {
      if ((slots.fields[slot + Field.Hash] & this.sampleMask) === 0 && slots.isTaken(slot))
        this.#held += this.#sizeAt(slot);
    }
  }

  added(hash: number, state: number): void {
    const size = this.#sizeOf(state);
    this.#held += size;
    this.#lru.add(size);
    this.#retire(hash, size);
  }

  restored(state: number): void {
    this.#held += this.#sizeOf(state);
  }

  /** Tells whether the clock should tick. It does near LRU's edge too, so that time is finest where that matters. */
  used(slot: number, usedAt: number, now: number, isRead: boolean): boolean {
    const lru = this.#lru;
    const size = this.#sizeAt(slot);
    lru.remove(usedAt, size);
    lru.add(size);
    if (now - usedAt <= EDGE * lru.reach) return false;
    if (isRead && now - usedAt > lru.reach)
      this.#split.note(Signal.BeatLru, this.#worthAt(slot) * (this.sampleMask + 1));
    return true;
  }

  /** A slightly larger hot side would not have let this entry go. */
  usedDemoted(slot: number): void {
    this.#split.note(Signal.ColdTooSmall, -this.#worthAt(slot));
  }

  missed(hash: number, now: number): void {
    const ghosts = this.#ghosts;
    const ghost = ghosts.find(hash);
    if (ghost === NO_GHOST || !ghosts.noteMiss(ghost)) return;
    const worth = (this.#classes?.worthOf(ghosts.costLevel(ghost)) ?? 1) * (this.sampleMask + 1);
    const age = now - ghosts.usedAt(ghost);
    this.#split.note(age > this.#lru.reach ? Signal.BothMissed : Signal.LostToLru, worth);
    if (!ghosts.isNearMiss(ghost)) return;
    if (ghosts.wasDemoted(ghost)) this.#split.note(Signal.ColdTooSmall, -worth);
    // A loop that is slightly too long makes near misses too, but no cold queue would be large enough for it.
    else if (age < EDGE * this.#lru.reach) this.#split.note(Signal.ColdTooSmall, worth);
  }

  evicted(hash: number, state: number): void {
    const size = this.#sizeOf(state);
    this.#heldWhenFull = Math.max(this.#heldWhenFull, this.#held);
    this.#held -= size;
    if (this.#ghostSizes !== undefined) this.#ghostSizes[hash >>> this.#ghostShift] = size;
  }

  /** The entry expired or was deleted, as it would have in an LRU cache. */
  removed(slot: number): void {
    this.#held -= this.#sizeAt(slot);
    this.#lru.remove(this.#slots.fields[slot + Field.UsedAt], this.#sizeAt(slot));
  }

  /** The key was deleted while it had no entry. */
  forgotten(hash: number): void {
    this.#retire(hash, this.#ghostSizes?.[hash >>> this.#ghostShift] ?? 1);
  }

  /** The entry, which was just used, is about to get this state. */
  remeasured(slot: number, state: number): void {
    const growth = this.#sizeOf(state) - this.#sizeAt(slot);
    this.#held += growth;
    this.#lru.add(growth);
  }

  /** Ends an epoch, and tells when the next one ends. */
  turn(now: number): number {
    this.#capacity = this.#heldWhenFull || this.#capacity;
    this.#heldWhenFull = 0;
    this.#split.adjust(Math.max(1, this.#slots.size));
    return this.#lru.turn(now, this.#capacity);
  }

  rewind(by: number): void {
    this.#lru.rewind(by);
  }

  #retire(hash: number, size: number): void {
    const ghosts = this.#ghosts;
    const ghost = ghosts.find(hash);
    if (ghost !== NO_GHOST && ghosts.retire(ghost)) this.#lru.remove(ghosts.usedAt(ghost), size);
  }

  #sizeOf(state: number): number {
    return this.#classes === undefined ? 1 : this.#classes.sizeOf(state);
  }

  #sizeAt(slot: number): number {
    return this.#classes === undefined ? 1 : this.#classes.sizeOf(this.#slots.fields[slot + Field.State]);
  }

  #worthAt(slot: number): number {
    return this.#classes === undefined ? 1 : this.#classes.worthOf(this.#classes.costLevelOf(slot));
  }
}

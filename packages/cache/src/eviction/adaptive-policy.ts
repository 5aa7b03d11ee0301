/**
 * The default policy: a relative of LIRS (Jiang and Zhang, SIGMETRICS 2002) with lazy promotion and a self-tuning split.
 *
 * - A large hot queue holds entries with proven reuse. A hit there only writes the time into the entry. The entry moves
 *   when it reaches the head: back to the tail if it was used since it was queued, otherwise to the cold queue.
 * - New entries enter through a small cold queue, from whose head all evictions come.
 * - A key that leaves becomes a ghost. A cold or ghost key turns hot when its previous use is later than the time at
 *   which the hot head was queued: it is reused sooner than the entry that it would displace.
 * - Lazy promotion can hide long-idle entries behind a fresh head, so refusals also probe the other hot entries in turn.
 * - Misses on ghosts, and a comparison with LRU (learner.ts), move the split between the queues (split.ts).
 * - Where entries differ in weight or cost there is a pair of queues for each class of them (classes.ts).
 *
 * The clock ticks for each key that enters the cache, or that would enter an LRU cache; hits between two ticks are
 * simultaneous. `QueuedAt` is when an entry joined its side, or the use for which a hot one was requeued.
 */
import { Field, type Renumbering, Slot, type Slots } from "../storage/slots.js";
import { Classes } from "./classes.js";
import { Ghosts, NO_GHOST } from "./ghosts.js";
import { Learner } from "./learner.js";
import { type Bounds, Clock, type Measures, type Policy, rewound } from "./policy.js";
import { Queues } from "./queues.js";
import { Split } from "./split.js";
import { inQueueSince, State, weightIn } from "./state.js";

/** Hits in the first half of a stay in the cold queue are one burst, and prove no reuse. */
const BURST = 0.5;

/** The probe gives up a hot entry that has been idle for this many of a candidate's reuse distances. */
const STALER = 1.2;

/** Idle entries come in runs, so after a probe that finds none this many refusals do without. Each is a cache miss. */
const REFUSALS_AFTER_VAIN_PROBE = 7;

/** After a spell of pure hits every hot entry is due to be requeued. One request does at most this much of that. */
const MOST_MOVES = 256;

export class AdaptivePolicy implements Policy {
  readonly #slots: Slots<unknown, unknown>;
  readonly #measures: Measures;
  readonly #queues = new Queues();
  readonly #split: Split;
  #bounds: Bounds;
  /** Made for the first entry whose weight or cost is not 1. */
  #classes: Classes | undefined;
  /** These two are made at the first eviction. */
  #ghosts: Ghosts | undefined;
  #learner: Learner | undefined;
  /** How many entries there were at the last eviction; 0 while the cache fills, when new entries go straight to hot. */
  #fullSize = 0;
  /** How long after its arrival a cold entry's hits are one burst. */
  #burstLength = 0;
  /** The hot entry that the probe looks at next. It may have moved or left since. */
  #probed: number = Slot.None;
  #refusalsToProbe = 0;
  /** `Learner.sampleMask`; before there is one, a mask that lets almost no key through. */
  #sampleMask = -1;
  #now = 0;
  #nextTurn: number = Clock.Last;

  constructor(slots: Slots<unknown, unknown>, measures: Measures, bounds: Bounds, now = 0) {
    this.#slots = slots;
    this.#measures = measures;
    this.#bounds = bounds;
    this.#split = new Split(bounds);
    this.#now = now + 1;
  }

  add(slot: number): void {
    const fields = this.#slots.fields;
    const hash = fields[slot + Field.Hash];
    const state = this.#classify(slot);
    if (this.#isSampled(hash)) this.#learner?.added(hash, state);
    if (this.#fullSize === 0 && this.#split.hasHotRoom(this.#weightOf(state))) {
      this.#makeHot(fields, slot, state);
    } else {
      const ghosts = this.#ghosts;
      const ghost = ghosts?.find(hash) ?? NO_GHOST;
      this.#makeCold(fields, slot, state, this.#now);
      if (ghosts !== undefined && ghost !== NO_GHOST) this.#welcomeBack(fields, slot, ghosts.usedAt(ghost));
    }
    this.#tick();
  }

  recycle(hash: number): number {
    const { fields, size } = this.#slots;
    const ghosts = this.#ghosts;
    const slot = this.#queues.head(State.Cold);
    if (ghosts === undefined || size !== this.#fullSize || slot === Slot.None || this.#split.overflows)
      return Slot.None;
    this.#bury(fields, ghosts, slot, 0);
    this.#queues.rotate(fields, State.Cold, slot);
    this.#stamp(fields, slot, State.Cold, this.#now);
    if (this.#isSampled(hash)) this.#learner?.added(hash, State.Cold);
    const ghost = ghosts.find(hash);
    if (ghost !== NO_GHOST) this.#welcomeBack(fields, slot, ghosts.usedAt(ghost));
    this.#tick();
    return slot;
  }

  addLeast(slot: number): void {
    const fields = this.#slots.fields;
    let state = this.#classify(slot) | State.Settled;
    if (this.#split.hasHotRoom(this.#weightOf(state))) {
      this.#split.enterHot(this.#weightOf(state));
      state |= State.Hot;
    }
    fields[slot + Field.UsedAt] = 0;
    fields[slot + Field.QueuedAt] = 0;
    fields[slot + Field.State] = state;
    this.#queues.pushFront(fields, state & State.Queue, slot);
    if (this.#isSampled(fields[slot + Field.Hash])) this.#learner?.restored(state);
  }

  use(slot: number, isRead: boolean): void {
    const fields = this.#slots.fields;
    const usedAt = fields[slot + Field.UsedAt];
    if (fields[slot + Field.State] & State.Hot) fields[slot + Field.UsedAt] = this.#now;
    else this.#useCold(fields, slot, usedAt);
    if (this.#isSampled(fields[slot + Field.Hash]) && this.#learner?.used(slot, usedAt, this.#now, isRead))
      this.#tick();
  }

  miss(hash: number): void {
    if (this.#isSampled(hash)) this.#learner?.missed(hash, this.#now);
  }

  remove(slot: number): void {
    const { fields, size } = this.#slots;
    const hash = fields[slot + Field.Hash];
    this.suspend(slot);
    if (this.#isSampled(hash)) this.#learner?.removed(slot);
    // A popular key that expires or is invalidated comes straight back to the hot queue.
    this.#ghosts?.addRemoved(hash, fields[slot + Field.UsedAt]);
    if (2 * (size - 1) < this.#fullSize) this.#fullSize = 0;
  }

  forget(hash: number): void {
    if (this.#isSampled(hash)) this.#learner?.forgotten(hash);
  }

  suspend(slot: number): void {
    const fields = this.#slots.fields;
    const state = fields[slot + Field.State];
    this.#queues.remove(fields, state & State.Queue, slot);
    if (state & State.Hot) this.#split.leaveHot(this.#weightOf(state));
    if (slot === this.#probed) this.#probed = Slot.None;
  }

  resume(slot: number): void {
    const fields = this.#slots.fields;
    const state = (fields[slot + Field.State] & ~(State.Class | State.Weight)) | this.#classify(slot);
    if (this.#isSampled(fields[slot + Field.Hash])) this.#learner?.remeasured(slot, state);
    if (state & State.Hot) this.#makeHot(fields, slot, state | State.Reused);
    else this.#makeCold(fields, slot, state, fields[slot + Field.QueuedAt]);
  }

  evict(): number {
    const { fields, size } = this.#slots;
    const ghosts = this.#ghosts !== undefined && size === this.#fullSize ? this.#ghosts : this.#fitTo(size);
    if (this.#split.overflows) this.#demoteOverflow(fields);
    let victim = this.#worstHead(fields, State.Cold);
    for (; victim === Slot.None; victim = this.#worstHead(fields, State.Cold)) this.#moveHotHead(fields);
    this.#queues.remove(fields, fields[victim + Field.State] & State.Queue, victim);
    this.#bury(fields, ghosts, victim, this.#classes?.costLevelOf(victim) ?? 0);
    return victim;
  }

  resize(bounds: Bounds): void {
    this.#bounds = bounds;
    this.#split.resize(bounds);
    if (this.#classes?.resize(bounds)) this.#learner = undefined;
    this.#fullSize = 0;
  }

  forgetHashes(): void {
    this.#ghosts = this.#learner = undefined;
  }

  renumber(renumbering: Renumbering): void {
    this.#queues.renumber(this.#slots, renumbering);
    this.forgetHashes();
    this.#probed = Slot.None;
  }

  /** Entries with known reuse come first, and within each kind those that were used most recently for their burden. */
  rank(slot: number): number {
    const fields = this.#slots.fields;
    const usedAt = fields[slot + Field.UsedAt];
    const state = fields[slot + Field.State];
    const reused = state & State.Reused || (state & State.Hot && usedAt !== fields[slot + Field.QueuedAt]);
    const recency =
      this.#classes === undefined ? usedAt : (2 ** 22 * (128 - Math.log2(this.#since(usedAt - 1, state)))) | 0;
    return reused ? 2 ** 30 + recency : recency;
  }

  /** The class bits of an entry's state. */
  #classify(slot: number): number {
    const measures = this.#measures;
    if (this.#classes === undefined) {
      if (measures.weightOf(slot) === 1 && measures.costOf(slot) === 1) return 0;
      this.forgetHashes();
      this.#classes = new Classes(measures, this.#queues, this.#bounds);
    }
    return this.#classes.enter(slot);
  }

  #weightOf(state: number): number {
    return this.#classes === undefined ? 1 : weightIn(state);
  }

  #isSampled(hash: number): boolean {
    return (hash & this.#sampleMask) === 0;
  }

  /** How long ago a time is for an entry in this state. */
  #since(time: number, state: number): number {
    const ticks = this.#now - time;
    return this.#classes === undefined ? ticks : ticks * this.#classes.rateOf(state);
  }

  #worstHead(fields: Int32Array, side: number): number {
    if (this.#classes === undefined) return this.#queues.head(side);
    return this.#classes.worstHead(fields, side, this.#now);
  }

  /** Promotes a new cold entry if its ghost, last used at `usedAt`, proves reuse. */
  #welcomeBack(fields: Int32Array, slot: number, usedAt: number): void {
    const state = fields[slot + Field.State];
    if (!this.#earnsHot(fields, this.#since(usedAt, state))) return;
    this.#queues.remove(fields, state & State.Queue, slot);
    this.#makeHot(fields, slot, state | State.Reused);
  }

  /** Whether a key that was reused after this long is worth more than some hot entry. */
  #earnsHot(fields: Int32Array, reuseDistance: number): boolean {
    const head = this.#worstHead(fields, State.Hot);
    if (head === Slot.None) return true;
    const waited = this.#since(fields[head + Field.QueuedAt], fields[head + Field.State]);
    return reuseDistance < waited || (--this.#refusalsToProbe < 0 && this.#probe(fields, head, STALER * reuseDistance));
  }

  /** Looks at one more hot entry, and puts it first in line for demotion if it has been idle for longer than `limit`. */
  #probe(fields: Int32Array, head: number, limit: number): boolean {
    const isHot = fields[this.#probed + Field.State] & State.Hot;
    const slot = isHot ? this.#probed : head;
    const state = fields[slot + Field.State];
    const next = fields[slot + Field.Next];
    this.#probed = next === this.#queues.head(state & State.Queue) ? Slot.None : next;
    const isStale = slot !== head && this.#since(fields[slot + Field.UsedAt], state) > limit;
    this.#refusalsToProbe = isStale ? 0 : REFUSALS_AFTER_VAIN_PROBE;
    if (!isStale) return false;
    fields[slot + Field.QueuedAt] = fields[slot + Field.UsedAt];
    this.#queues.remove(fields, state & State.Queue, slot);
    this.#queues.pushFront(fields, state & State.Queue, slot);
    return true;
  }

  #useCold(fields: Int32Array, slot: number, usedAt: number): void {
    const state = fields[slot + Field.State];
    const arrivedAt = fields[slot + Field.QueuedAt];
    if (state & State.Demoted) this.#learner?.usedDemoted(slot);
    this.#queues.remove(fields, state & State.Queue, slot);
    const pastBurst = state & State.Settled || this.#since(arrivedAt, state) >= this.#burstLength;
    const reused = (state & ~State.Demoted) | State.Reused;
    if (pastBurst && this.#earnsHot(fields, this.#since(usedAt, state))) this.#makeHot(fields, slot, reused);
    else this.#makeCold(fields, slot, reused, arrivedAt);
  }

  #makeCold(fields: Int32Array, slot: number, state: number, arrivedAt: number): void {
    this.#stamp(fields, slot, state, arrivedAt);
    this.#queues.push(fields, state & State.Queue, slot);
  }

  #makeHot(fields: Int32Array, slot: number, state: number): void {
    this.#stamp(fields, slot, state | State.Hot, this.#now);
    this.#queues.push(fields, (state & State.Queue) | State.Hot, slot);
    this.#split.enterHot(this.#weightOf(state));
    if (this.#split.overflows) this.#demoteOverflow(fields);
  }

  #stamp(fields: Int32Array, slot: number, state: number, queuedAt: number): void {
    fields[slot + Field.State] = state;
    fields[slot + Field.UsedAt] = this.#now;
    fields[slot + Field.QueuedAt] = queuedAt;
  }

  /** Leaves a victim's ghost. */
  #bury(fields: Int32Array, ghosts: Ghosts, slot: number, costLevel: number): void {
    const state = fields[slot + Field.State];
    const hash = fields[slot + Field.Hash];
    if (this.#isSampled(hash)) this.#learner?.evicted(hash, state);
    ghosts.addEvicted(hash, fields[slot + Field.UsedAt], (state & State.Demoted) !== 0, costLevel);
  }

  #demoteOverflow(fields: Int32Array): void {
    for (let moves = 0; this.#split.overflows && moves < MOST_MOVES; moves++) this.#moveHotHead(fields);
  }

  #moveHotHead(fields: Int32Array): void {
    const head = this.#worstHead(fields, State.Hot);
    const state = fields[head + Field.State];
    const usedAt = fields[head + Field.UsedAt];
    if (usedAt === fields[head + Field.QueuedAt]) {
      this.#queues.remove(fields, state & State.Queue, head);
      this.#split.leaveHot(this.#weightOf(state));
      fields[head + Field.State] = (state & (State.Class | State.Weight)) | State.Demoted | State.Settled;
      fields[head + Field.QueuedAt] = this.#now;
      this.#queues.push(fields, state & State.Class, head);
    } else {
      fields[head + Field.State] = state | State.Reused;
      fields[head + Field.QueuedAt] = usedAt;
      this.#queues.rotate(fields, state & State.Queue, head);
    }
  }

  /** Takes `size` entries to be what the cache holds when full. */
  #fitTo(size: number): Ghosts {
    const ghosts = this.#ghosts?.suits(size) ? this.#ghosts : new Ghosts(size, this.#classes !== undefined);
    this.#fullSize = size;
    if (ghosts === this.#ghosts && this.#learner !== undefined) return ghosts;
    this.#ghosts = ghosts;
    this.#learner = new Learner(this.#slots, ghosts, this.#split, this.#classes, this.#now);
    this.#sampleMask = this.#learner.sampleMask;
    this.#turn();
    return ghosts;
  }

  #tick(): void {
    if (++this.#now >= this.#nextTurn) this.#turn();
  }

  /** What is done once an epoch. */
  #turn(): void {
    if (this.#now >= Clock.Last) this.#rewind();
    this.#nextTurn = Math.min(this.#learner?.turn(this.#now) ?? Infinity, Clock.Last);
    this.#classes?.refresh(this.#split.burdenStrength);
    const fields = this.#slots.fields;
    const next = this.#worstHead(fields, State.Cold);
    if (next === Slot.None) return;
    this.#burstLength = BURST * this.#since(inQueueSince(fields, next, State.Cold), fields[next + Field.State]);
  }

  #rewind(): void {
    const { fields, end } = this.#slots;
    for (let slot: number = Slot.First; slot < end; slot += Slot.Width) {
      fields[slot + Field.UsedAt] = rewound(fields[slot + Field.UsedAt]);
      fields[slot + Field.QueuedAt] = rewound(fields[slot + Field.QueuedAt]);
    }
    this.#ghosts?.rewind();
    this.#learner?.rewind(Clock.Rewind);
    this.#now = rewound(this.#now);
  }
}

/**
 * How much of the capacity the hot queues may take. Two controls decide. Signals are added up, each with what the hit in
 * question is worth, and move the controls at the end of an epoch: a signal for every entry would move one all the way.
 *
 * - The cold share follows near misses, and so climbs to the best split nearby.
 * - Regret is the hits that LRU would have had and the cache missed, less those that went the other way. It sees what near
 *   misses cannot, such as keys that are all reused once, far beyond the cold queue. While it is high the cache leans
 *   towards LRU: the hot side shrinks, then burdens count for less, and at a full lean the policy is LRU. Reuse that is out
 *   of LRU's reach brings it back.
 */
import type { Bounds } from "./policy.js";

/** The cold share is small to begin with, and never so extreme that a side stops giving signals. */
const COLD_START = 0.05;
const COLD_MIN = 0.01;
const COLD_MAX = 0.9;

/** Regret is ignored below the first, as chance. The second bounds it both ways, so that old traffic is soon forgotten. */
const REGRET_ACTS = 0.05;
const REGRET_MAX = 0.1;

/** About a third of the losses go unseen, because their ghosts were overwritten. */
const LOSS_WEIGHT = 1.5;

/** A full lean takes half a cache's worth of losses. The way back is slower: LRU is seldom far from the best. */
const LEAN_IN = 2;
const LEAN_OUT = 0.25;

/** Where both keep missing, regret fades at this rate, or it could hold a full lean for ever. */
const REGRET_FADES = 0.1;

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

export enum Signal {
  /** A miss on a key that was used before, too long ago for LRU. */
  BothMissed,
  /** A miss that LRU would have hit. */
  LostToLru,
  /** A hit that LRU would have missed. */
  BeatLru,
  /** A miss that a slightly larger cold side would have hit; negative where the hot side is the one that is too small. */
  ColdTooSmall,
  Count,
}

export class Split {
  /** Whether the hot side is over its share. */
  overflows = false;
  #bounds: Bounds;
  #hotCount = 0;
  #hotWeight = 0;
  #hotCountLimit = 0;
  #hotWeightLimit = Infinity;
  #coldShare = COLD_START;
  #regret = 0;
  /** From 0 to 1. */
  #lean = 0;
  readonly #signals = new Float64Array(Signal.Count);

  constructor(bounds: Bounds) {
    this.#bounds = bounds;
    this.#setLimits();
  }

  /** How much burdens count, from 0 to 1. */
  get burdenStrength(): number {
    return Math.min(1, 2 * (1 - this.#lean));
  }

  hasHotRoom(weight: number): boolean {
    return this.#hotCount < this.#hotCountLimit && this.#hotWeight + weight <= this.#hotWeightLimit;
  }

  enterHot(weight: number): void {
    this.#hotCount++;
    this.#hotWeight += weight;
    this.#check();
  }

  leaveHot(weight: number): void {
    // Weights that add up to more than 2^53 would leave a rounding error behind.
    this.#hotWeight = --this.#hotCount === 0 ? 0 : this.#hotWeight - weight;
    this.#check();
  }

  resize(bounds: Bounds): void {
    this.#bounds = bounds;
    this.#setLimits();
  }

  note(signal: Signal, worth: number): void {
    this.#signals[signal] += worth;
  }

  /** Acts on the signals since the last call. */
  adjust(entries: number): void {
    const signals = this.#signals;
    const lost = signals[Signal.LostToLru] / entries;
    const won = signals[Signal.BeatLru] / entries;
    const bothMissed = signals[Signal.BothMissed] / entries;
    const fading = this.#lean > 0 && this.#regret > 0 ? REGRET_FADES * bothMissed : 0;
    this.#regret = clamp(this.#regret + LOSS_WEIGHT * lost - won - fading, -REGRET_MAX, REGRET_MAX);
    const lean = this.#regret > REGRET_ACTS ? LEAN_IN * lost : -LEAN_OUT * bothMissed - (this.#regret < 0 ? won : 0);
    this.#lean = clamp(this.#lean + lean, 0, 1);
    this.#coldShare = clamp(this.#coldShare + signals[Signal.ColdTooSmall] / entries, COLD_MIN, COLD_MAX);
    for (let signal = 0; signal < Signal.Count; signal++) signals[signal] = 0;
    this.#setLimits();
  }

  #setLimits(): void {
    const { max, maxWeight } = this.#bounds;
    const hotShare = (1 - this.#coldShare) * (1 - this.#lean);
    this.#hotCountLimit = (hotShare * max) | 0;
    this.#hotWeightLimit = maxWeight === Infinity ? Infinity : hotShare * maxWeight;
    this.#check();
  }

  #check(): void {
    this.overflows = this.#hotCount > this.#hotCountLimit || this.#hotWeight > this.#hotWeightLimit;
  }
}

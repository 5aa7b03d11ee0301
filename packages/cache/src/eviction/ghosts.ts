/**
 * What the cache remembers of keys that have left: no key, just two integers in a table addressed by the key's hash, where
 * a newer ghost overwrites an older one. The first integer packs the fields of `Bits`; the second is the time of last use.
 */
import { rewound } from "./policy.js";

/** At least this many, rounded up to a power of two. More gain almost no hits. */
const GHOSTS_PER_ENTRY = 2;

/** Heavy entries leave quickly, and their ghosts overwrite those of the light ones, which take long to come back. */
const GHOSTS_PER_UNEVEN_ENTRY = 3;

/** In a small table chance collisions decide too much, and a few kilobytes matter to nobody. */
const FEWEST_GHOSTS = 64;

/** A ghost's age is counted in periods, of which this many pass while a cache's worth of entries is evicted. */
const PERIODS_PER_TURNOVER = 64;

/** A ghost this young, a tenth of a turnover, would have been a hit with slightly different shares. */
const NEAR_MISS_PERIODS = 6;

enum Bits {
  /** The period in which the entry left. It wraps after 8 turnovers, by when almost every ghost is overwritten. */
  Period = 0x1ff,
  Demoted = 0x200,
  /** The key was evicted, and has been neither deleted nor stored since. An LRU cache may still have it. */
  Evicted = 0x400,
  /** Nor has it been missed since. */
  Unmissed = 0x800,
  /** Four bits for the entry's cost, as `CostScale.levelOf` gives it. */
  CostShift = 12,
  /** The low 16 bits of the hash go above those. The high bits chose the place in the table. */
  FingerprintShift = 16,
}

export const NO_GHOST = -1;

export class Ghosts {
  readonly #entries: number = 0;
  readonly #table: Int32Array;
  readonly #shift: number = 0;
  readonly #periodLength: number = 0;
  readonly #nearMissPeriods: number = 0;
  #period = 0;
  #evictionsLeft = 0;

  constructor(entries: number, uneven: boolean) {
    const wanted = entries * (uneven ? GHOSTS_PER_UNEVEN_ENTRY : GHOSTS_PER_ENTRY);
    this.#shift = Math.clz32(Math.max(FEWEST_GHOSTS, wanted) - 1);
    this.#entries = entries;
    this.#table = new Int32Array(2 << (32 - this.#shift));
    this.#periodLength = Math.ceil(entries / PERIODS_PER_TURNOVER);
    this.#nearMissPeriods = Math.round((NEAR_MISS_PERIODS * entries) / PERIODS_PER_TURNOVER / this.#periodLength);
  }

  /** A new table forgets every ghost, so the swings that uneven weights cause must not call for one. */
  suits(entries: number): boolean {
    return entries <= 2 * this.#entries && 16 * entries >= this.#entries;
  }

  addEvicted(hash: number, usedAt: number, demoted: boolean, costLevel: number): void {
    if (--this.#evictionsLeft <= 0) {
      this.#evictionsLeft = this.#periodLength;
      this.#period = (this.#period + 1) & Bits.Period;
    }
    const flags = Bits.Evicted | Bits.Unmissed | (demoted ? Bits.Demoted : 0);
    this.#write(hash, this.#period | flags | (costLevel << Bits.CostShift), usedAt);
  }

  /** For an entry that expired or was deleted. */
  addRemoved(hash: number, usedAt: number): void {
    this.#write(hash, 0, usedAt);
  }

  /** The ghost of the key with this hash, or `NO_GHOST`. */
  find(hash: number): number {
    const ghost = this.#placeOf(hash);
    return (this.#table[ghost] ^ (hash << Bits.FingerprintShift)) >>> Bits.FingerprintShift === 0 ? ghost : NO_GHOST;
  }

  /** Notes a miss, and tells whether it is the first since an eviction. So a key that is polled gives one signal. */
  noteMiss(ghost: number): boolean {
    const bits = this.#table[ghost];
    this.#table[ghost] = bits & ~Bits.Unmissed;
    return (bits & Bits.Unmissed) !== 0;
  }

  /** Notes that the key was deleted or stored, and tells whether an LRU cache may have had it until now. */
  retire(ghost: number): boolean {
    const bits = this.#table[ghost];
    this.#table[ghost] = bits & ~(Bits.Evicted | Bits.Unmissed);
    return (bits & Bits.Evicted) !== 0;
  }

  usedAt(ghost: number): number {
    return this.#table[ghost + 1];
  }

  isNearMiss(ghost: number): boolean {
    return ((this.#period - this.#table[ghost]) & Bits.Period) <= this.#nearMissPeriods;
  }

  wasDemoted(ghost: number): boolean {
    return (this.#table[ghost] & Bits.Demoted) !== 0;
  }

  costLevel(ghost: number): number {
    return (this.#table[ghost] >> Bits.CostShift) & 0xf;
  }

  rewind(): void {
    for (let i = 1; i < this.#table.length; i += 2) this.#table[i] = rewound(this.#table[i]);
  }

  #write(hash: number, details: number, usedAt: number): void {
    const ghost = this.#placeOf(hash);
    this.#table[ghost] = (hash << Bits.FingerprintShift) | details;
    this.#table[ghost + 1] = usedAt;
  }

  #placeOf(hash: number): number {
    return (hash >>> this.#shift) << 1;
  }
}

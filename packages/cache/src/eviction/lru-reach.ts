/**
 * Estimates how far back in time an LRU cache would reach, without keeping one. Time is cut into epochs, and each has the
 * total size of the keys, present or evicted, whose last use fell in it. When an epoch ends, these totals are added up
 * from the newest until they fill the cache.
 */

enum Epochs {
  /** The clock ticks about once for each key that enters an LRU cache, whose reach is therefore 16 to 32 epochs. */
  PerTurnover = 32,
  /** A power of two, with room for a clock that runs four times as fast. */
  Kept = 4 * PerTurnover,
  Mask = Kept - 1,
  /** Shorter epochs would make a small cache spend its time adding them up. */
  ShortestBits = 3,
}

export class LruReach {
  /** LRU would still have a key that was last used at most this many ticks ago. */
  reach = 0;
  /** A ring, by epoch. */
  readonly #sizes = new Float64Array(Epochs.Kept);
  readonly #epochBits: number = 0;
  #epoch = 0;
  /** This epoch and those before it are not counted: they came before the start, or the ring has moved on. */
  #forgotten = 0;

  constructor(entries: number, now: number) {
    this.#epochBits = Math.max(Epochs.ShortestBits, Math.ceil(Math.log2(entries / Epochs.PerTurnover)));
    this.#forgotten = now >> this.#epochBits;
  }

  /** Counts a key that is used now. */
  add(size: number): void {
    this.#sizes[this.#epoch & Epochs.Mask] += size;
  }

  /** Takes back a key's last use. */
  remove(usedAt: number, size: number): void {
    const epoch = usedAt >> this.#epochBits;
    if (epoch > this.#forgotten) this.#sizes[epoch & Epochs.Mask] -= size;
  }

  /** Starts an epoch, and tells when it ends. */
  turn(now: number, capacity: number): number {
    this.#epoch = now >> this.#epochBits;
    this.#sizes[this.#epoch & Epochs.Mask] = 0;
    this.#forgotten = Math.max(this.#forgotten, this.#epoch - Epochs.Kept);
    this.reach = (this.#epochsToFill(capacity) * (1 << this.#epochBits)) | 0;
    return (this.#epoch + 1) << this.#epochBits;
  }

  rewind(by: number): void {
    this.#forgotten -= by >> this.#epochBits;
  }

  #epochsToFill(capacity: number): number {
    let room = capacity;
    let newerSize = 0;
    let epochs = 0;
    for (let epoch = this.#epoch - 1; epoch > this.#forgotten; epoch--, epochs++) {
      const size = this.#sizes[epoch & Epochs.Mask];
      // A loop empties the last epoch from its far end, so what is left there is taken to be as dense as the next.
      if (size >= room) return epochs + room / Math.max(size, newerSize);
      room -= size;
      newerSize = size;
    }
    return epochs + 2;
  }
}

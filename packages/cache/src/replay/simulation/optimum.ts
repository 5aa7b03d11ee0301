/**
 * What a cache that knew the future could do.
 *
 * Where entries are alike, the best rule is to evict the one whose next use is furthest off (Belady, "A Study of
 * Replacement Algorithms for a Virtual-Storage Computer", 1966), and the result is exact.
 *
 * With sizes or costs the problem is NP-hard, so the result is a ceiling: the bound PFOO-L of Berger, Beckmann and
 * Harchol-Balter ("Practical Bounds on Optimal Caching with Variable Object Sizes", 2018). A hit needs its entry kept
 * since the key's last request, which takes its size times that distance. A cache has its capacity times the log's
 * length to spend, and can do no better than to buy the cheapest hits first.
 */
import { NEVER } from "./reuse.js";

/** A set of positions that finds its greatest in O(log n): a bit for each, under levels with a bit for each word below. */
class Positions {
  readonly #levels: Int32Array[] = [];

  constructor(length: number) {
    let words = length;
    do {
      words = Math.ceil(words / 32);
      this.#levels.push(new Int32Array(words));
    } while (words > 1);
  }

  add(position: number): void {
    for (let level = 0, bit = position; level < this.#levels.length; level++, bit >>= 5) {
      this.#levels[level][bit >> 5] |= 1 << bit;
    }
  }

  delete(position: number): boolean {
    if ((this.#levels[0][position >> 5] & (1 << position)) === 0) return false;
    for (let level = 0, bit = position; level < this.#levels.length; level++, bit >>= 5) {
      this.#levels[level][bit >> 5] &= ~(1 << bit);
      if (this.#levels[level][bit >> 5] !== 0) break;
    }
    return true;
  }

  greatest(): number {
    return this.#levels.reduceRight((word, level) => 32 * word + 31 - Math.clz32(level[word]), 0);
  }
}

/** The most hits in `max` entries, for a cache that stores every miss, as ours does. */
export function mostHits(next: Int32Array, max: number): number {
  // An entry is known by the position at which it is next wanted. One that is never wanted is only counted.
  const wanted = new Positions(next.length);
  let [hits, size, unwanted] = [0, 0, 0];
  for (let position = 0; position < next.length; position++) {
    if (wanted.delete(position)) hits++;
    else if (size < max) size++;
    else if (unwanted > 0) unwanted--;
    else wanted.delete(wanted.greatest());
    if (next[position] === NEVER) unwanted++;
    else wanted.add(next[position]);
  }
  return hits;
}

/** Hits are sorted by price into this many bands for each doubling, so prices within a band differ by about 1%. */
const BANDS_PER_DOUBLING = 64;
const DOUBLINGS = 128;
const BANDS = 2 * DOUBLINGS * BANDS_PER_DOUBLING;

/** For each request, the least size that its key has had so far: a hit keeps the size with which the key was stored. */
export function leastSizes(next: Int32Array, sizes: Float64Array): Float64Array {
  const least = sizes.slice(0, next.length);
  next.forEach((later, position) => {
    if (later !== NEVER) least[later] = Math.min(least[later], least[position]);
  });
  return least;
}

/** No cache of `capacity` gains more than this. Without `sizes` an entry takes 1, and without `gains` a hit gains 1. */
export function ceiling(next: Int32Array, capacity: number, sizes?: Float64Array, gains?: Float64Array): number {
  const bandSpace = new Float64Array(BANDS);
  const bandGain = new Float64Array(BANDS);
  for (let position = 0; position < next.length; position++) {
    const later = next[position];
    const size = sizes?.[position] ?? 1;
    if (later === NEVER || size > capacity) continue;
    const space = size * (later - position);
    const gain = gains?.[later] ?? 1;
    const band = Math.floor(BANDS_PER_DOUBLING * (Math.log2(space / gain) + DOUBLINGS));
    const kept = Math.min(BANDS - 1, Math.max(0, band));
    bandSpace[kept] += space;
    bandGain[kept] += gain;
  }
  let [budget, total] = [capacity * next.length, 0];
  for (let band = 0; band < BANDS; band++) {
    if (bandSpace[band] > budget) {
      const leastPrice = 2 ** (band / BANDS_PER_DOUBLING - DOUBLINGS);
      return total + Math.min(bandGain[band], budget / leastPrice);
    }
    budget -= bandSpace[band];
    total += bandGain[band];
  }
  return total;
}

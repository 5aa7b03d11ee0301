/**
 * A chained hash table of ids, which knows their hashes and nothing of their keys. Unlike a `Map`, it unlinks what is
 * removed, so a key can leave and come back any number of times at no extra cost.
 */
import { type Integers, integers, lengthened, NONE } from "./integers.js";

/** Bucket counts are powers of two, from this one up. */
const FEWEST_BUCKETS = 8;
/** 2^32 over the golden ratio. The top bits of a product with it spread even consecutive or strided hashes evenly. */
const SPREAD = 0x9e3779b9;
/** What follows the last id of a chain. An id that is in no chain is followed by `NONE`. */
const END = -2;

export class HashChains {
  /** The first id of each chain. There is a bucket for every id that has room in `#links`. */
  #buckets: Integers = integers(FEWEST_BUCKETS, END);
  /** For each id, its hash and then the next id of its chain. */
  #links: Integers = integers(2 * FEWEST_BUCKETS);
  #shift = Math.clz32(FEWEST_BUCKETS) + 1;

  /** The first id that has `hash`, or `NONE`. */
  first(hash: number): number {
    return this.#seek(this.#buckets[this.#bucketOf(hash)], hash);
  }

  /** The next id that has the same hash as `id`, or `NONE`. */
  next(id: number): number {
    return this.#seek(this.#links[2 * id + 1], this.hashOf(id));
  }

  has(id: number): boolean {
    return id < this.#buckets.length && this.#links[2 * id + 1] !== NONE;
  }

  hashOf(id: number): number {
    return this.#links[2 * id];
  }

  add(id: number, hash: number): void {
    if (id >= this.#buckets.length) this.#growFor(id);
    this.#links[2 * id] = hash;
    this.#link(id);
  }

  remove(id: number): void {
    const links = this.#links;
    const bucket = this.#bucketOf(this.hashOf(id));
    let previous = this.#buckets[bucket];
    if (previous === id) {
      this.#buckets[bucket] = links[2 * id + 1];
    } else {
      while (links[2 * previous + 1] !== id) previous = links[2 * previous + 1];
      links[2 * previous + 1] = links[2 * id + 1];
    }
    links[2 * id + 1] = NONE;
  }

  /** A table in which each index of `oldIds` has the hash that the id there has here, if it has one. O(n). */
  renumbered(oldIds: Integers): HashChains {
    const chains = new HashChains();
    // From the last, so that the table grows only once.
    for (let id = oldIds.length - 1; id >= 0; id--) if (this.has(oldIds[id])) chains.add(id, this.hashOf(oldIds[id]));
    return chains;
  }

  #bucketOf(hash: number): number {
    return Math.imul(hash, SPREAD) >>> this.#shift;
  }

  #seek(start: number, hash: number): number {
    const links = this.#links;
    for (let id = start; id !== END; id = links[2 * id + 1]) if (links[2 * id] === hash) return id;
    return NONE;
  }

  #link(id: number): void {
    const bucket = this.#bucketOf(this.hashOf(id));
    this.#links[2 * id + 1] = this.#buckets[bucket];
    this.#buckets[bucket] = id;
  }

  #growFor(newId: number): void {
    const oldCount = this.#buckets.length;
    this.#shift = Math.clz32(newId);
    const count = 1 << (32 - this.#shift);
    this.#buckets = integers(count, END);
    this.#links = lengthened(this.#links, 2 * count);
    for (let id = 0; id < oldCount; id++) if (this.has(id)) this.#link(id);
  }
}

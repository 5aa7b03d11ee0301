/**
 * A native `Map` from keys to ids, with no limit on its size, and with no slowing when a key leaves and comes back.
 *
 * V8 keeps a deleted key's place in its bucket until the `Map` is full, so a key that keeps returning builds a chain as
 * long as the map is large. Keeping deleted keys would avoid that, but would keep them alive. Instead:
 *
 * - A few deletions are sampled at random. The chance that two samples in a row are the same key is in proportion to the
 *   rate at which chains lengthen, so it happens when the average walk is about as long as the gap between samples.
 *   Keys that return in a fixed rotation never come twice in a row, so each sample is also compared with an older one.
 * - New keys then go to a side index, which is small while few keys return, and which defends itself in the same way.
 * - After Ω(n) additions all keys move to a fresh `Map`. Until then a look-up that misses asks the side index too.
 */
import { isObject } from "@corbel/core-utils/internal";
import { NONE } from "./integers.js";

/** A `Map` that sees deletions throws once it holds about 2^23 keys. Past half of that, the side index takes them. */
const MOST_KEYS = 2 ** 22;
/** The chains of a map this small are short enough. */
const FEWEST_SAMPLED = 128;
/** The most deletions from one sample to the next. Fewer would mean shorter chains, and more time spent on samples. */
const LONGEST_GAP = 48;
/** The older sample is kept for one sample for this many keys. A rotation that is longer than that has short chains. */
const KEYS_PER_KEPT_SAMPLE = 512;
/** For each key in the `Map`, this many additions go to the side index before it is merged back. */
const DIVERTED_PER_KEY = 4;

/** Recognises a key without holding it. */
type Sample = WeakSet<object> | number;

export class KeyIndex<K> {
  #map = new Map<K, number>();
  #side: KeyIndex<K> | undefined;
  /** How many more additions go to the side index. */
  #toDivert = 0;
  #untilSample = 1;
  #lastSample: Sample | undefined;
  #olderSample: Sample | undefined;
  #olderSampleAge = 0;
  readonly #mostKeys: number;

  constructor(mostKeys = MOST_KEYS) {
    this.#mostKeys = mostKeys;
  }

  /** The id of `key`, or `NONE`. */
  get(key: K): number {
    return this.#map.get(key) ?? this.#side?.get(key) ?? NONE;
  }

  /** The key must be absent. */
  add(key: K, id: number): void {
    if (this.#toDivert === 0 && this.#map.size < this.#mostKeys) {
      this.#map.set(key, id);
      return;
    }
    this.#side ??= new KeyIndex(this.#mostKeys);
    this.#side.add(key, id);
    if (this.#toDivert > 0 && --this.#toDivert === 0) this.#merge();
  }

  delete(key: K): void {
    if (!this.#map.delete(key)) this.#side?.delete(key);
    else if (--this.#untilSample === 0) this.#takeSample(key);
  }

  #takeSample(key: K): void {
    this.#untilSample = 1 + Math.floor(Math.random() * LONGEST_GAP);
    if (this.#toDivert > 0 || this.#map.size < FEWEST_SAMPLED) return;
    const sample = isObject(key) ? new WeakSet<object>().add(key) : fingerprint(String(key));
    const isSame = (other?: Sample): boolean =>
      typeof other === "object" ? other.has(key as object) : other === sample;
    const isRotating = !isSame(this.#lastSample) && isSame(this.#olderSample);
    // A rotation is noticed late, and every look-up that misses would walk the chains that it has built by then.
    if (isRotating) this.#map = new Map(this.#map);
    if (isRotating || isSame(this.#lastSample)) this.#toDivert = DIVERTED_PER_KEY * this.#map.size;
    this.#lastSample = sample;
    if (++this.#olderSampleAge * KEYS_PER_KEPT_SAMPLE < this.#map.size) return;
    this.#olderSample = sample;
    this.#olderSampleAge = 0;
  }

  #merge(): void {
    let side = this.#side;
    this.#map = new Map(this.#map);
    this.#side = undefined;
    for (; side !== undefined; side = side.#side) for (const [key, id] of side.#map) this.add(key, id);
  }
}

/** A hash of at most 64 code units, spread over `text`. If two keys share it, some additions are diverted for nothing. */
function fingerprint(text: string): number {
  const stride = 1 + (text.length >> 6);
  let hash = text.length;
  for (let at = text.length - 1; at >= 0; at -= stride) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

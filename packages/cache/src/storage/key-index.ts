/**
 * Finds a key's slot.
 *
 * Under churn most of the time of a `Map`-based cache goes to `Map.delete` and `Map.set`, so numbers, objects and most
 * strings have a hash table of their own: an array of buckets, each a chain through the slots. A new entry goes to the
 * front of its chain, which is also where the next victim usually is. Long strings, whose hash the engine keeps, and the
 * rarer primitives go in a `Map`.
 *
 * A bucket packs its first row above eight summary bits. Each key that joins the chain sets one, chosen by its hash, and
 * they are cleared when the chain empties. Most misses therefore end at the bucket, without a visit to any slot.
 */
import { isObject, LargeMap } from "@corbel/core-utils/internal";
import { Identities } from "./identities.js";
import { hashBlock, hashDouble, hashInteger, hashText, seedHashes, strengthenHashes } from "./key-hash.js";
import { Field, Slot, type Slots } from "./slots.js";

/** Up to here, reading the characters one by one is quicker than a call to copy them. */
const LONGEST_SHORT_STRING = 64;

/** Beyond this, hashing a string on each request costs more than the `Map` does. */
const LONGEST_HASHED_STRING = 256;

/** V8 hashes a longer string by its length alone, which would turn a `Map` of them into a list. */
const LONGEST_MAP_STRING = 16_383;

/** With this many, chains average under one entry. */
const BUCKETS_PER_SLOT = 1.5;

/** In place of a chain link: the key is in the `Map`. */
const IN_MAP = -1;

enum Bucket {
  Summary = 0xff,
  /** A slot is a multiple of 8, so this shift puts its row above the summary. */
  SlotShift = 5,
  /** The top three bits of a hash choose its summary bit. The low ones chose the bucket. */
  HashShift = 29,
}

/** The kind of key that was missed last and is still absent. */
enum Missed {
  Nothing,
  String,
  Integer,
  Double,
  Object,
  /** An object that has no hash yet. */
  NewObject,
  MapKey,
}

/** While the hashes' secrets are stand-ins, better ones are asked for each time this many keys have been added. */
const ADDS_BETWEEN_TRIES = 32;

/** The indexes that were made under the stand-ins, and must hash their keys again when those are replaced. */
const weaklyHashed: WeakRef<KeyIndex<unknown, unknown>>[] = [];

export class KeyIndex<K, V> {
  /** What the last search that failed learnt about its key, for the policy and for the `add` that follows. */
  missedHash = 0;
  readonly #slots: Slots<K, V>;
  readonly #onHashedAgain: () => void;
  #buckets = new Int32Array(0);
  #mask = 0;
  #others: LargeMap<K, number> | undefined;
  #identities: Identities | undefined;
  #missed = Missed.Nothing;
  #missedString = "";
  #missedInteger = 0;
  /** 0 once the secrets are good. */
  #addsUntilTry = 0;

  constructor(slots: Slots<K, V>, onHashedAgain: () => void) {
    this.#onHashedAgain = onHashedAgain;
    if (!seedHashes()) {
      weaklyHashed.push(new WeakRef(this));
      this.#addsUntilTry = ADDS_BETWEEN_TRIES;
    }
    this.#slots = slots;
    this.rehash();
  }

  /** The key's slot, or `Slot.None`. */
  find(key: K): number {
    if (typeof key === "string") {
      if (key.length <= LONGEST_SHORT_STRING) return this.#findString(key, hashBlock(key));
    } else if (typeof key === "number" && (key | 0) === key) {
      return this.#findInteger(key | 0);
    }
    return this.#findOther(key);
  }

  /** Whether this is the key that was missed last. Most writes follow a missed read, and need no second search. */
  wasJustMissed(key: K): boolean {
    if (typeof key === "string") return this.#missed === Missed.String && key === this.#missedString;
    if (typeof key === "number") return this.#missed === Missed.Integer && key === this.#missedInteger;
    // Holding the object that was missed would keep it alive.
    return this.#missed >= Missed.Object && this.#findOther(key) === Slot.None;
  }

  /** Fills a slot and indexes it. The key must be the one that was missed last. */
  add(slot: number, key: K, value: V): void {
    const missed = this.#missed;
    this.#missed = Missed.Nothing;
    // As in a Map, the key -0 is stored as 0.
    this.#slots.fill(slot, missed === Missed.Integer ? (this.#missedInteger as K) : key, value);
    if (missed < Missed.NewObject) this.#link(slot, this.missedHash);
    else this.#addUnhashed(slot, key, missed);
    if (this.#addsUntilTry !== 0) this.#tryStrengthening();
  }

  remove(slot: number): void {
    const fields = this.#slots.fields;
    const next = fields[slot + Field.Chain];
    if (next === IN_MAP) {
      this.#others?.delete(this.#slots.key(slot));
      return;
    }
    const bucket = fields[slot + Field.Hash] & this.#mask;
    const packed = this.#buckets[bucket];
    let previous = (packed & ~Bucket.Summary) >>> Bucket.SlotShift;
    if (previous === slot) {
      this.#buckets[bucket] = next === Slot.None ? 0 : (next << Bucket.SlotShift) | (packed & Bucket.Summary);
      return;
    }
    while (fields[previous + Field.Chain] !== slot) previous = fields[previous + Field.Chain];
    fields[previous + Field.Chain] = next;
  }

  /** Fits the table to the storage, after that has grown. */
  rehash(): void {
    const slots = this.#slots;
    this.#buckets = new Int32Array(2 ** Math.ceil(Math.log2(slots.rows * BUCKETS_PER_SLOT)));
    this.#mask = this.#buckets.length - 1;
    for (let slot: number = Slot.First; slot < slots.end; slot += Slot.Width) {
      if (slots.isTaken(slot) && !this.#isInMap(slot)) this.#link(slot, slots.fields[slot + Field.Hash]);
    }
  }

  /** Starts again from the storage, after that was compacted. */
  rebuild(): void {
    this.rehash();
    this.#others = undefined;
    for (let slot: number = Slot.First; slot < this.#slots.end; slot += Slot.Width) {
      if (!this.#isInMap(slot)) continue;
      this.#others ??= new LargeMap();
      this.#others.add(this.#slots.key(slot), slot);
    }
  }

  // Strings and integers have a loop each, so that the engine specialises each comparison.
  #findString(key: string, hash: number): number {
    const slots = this.#slots;
    const fields = slots.fields;
    for (let slot = this.#chainFor(hash); slot !== Slot.None; slot = fields[slot + Field.Chain]) {
      if (fields[slot + Field.Hash] === hash && slots.key(slot) === key) return slot;
    }
    this.#missedString = key;
    return this.#miss(hash, Missed.String);
  }

  #findInteger(key: number): number {
    const slots = this.#slots;
    const fields = slots.fields;
    const hash = hashInteger(key);
    for (let slot = this.#chainFor(hash); slot !== Slot.None; slot = fields[slot + Field.Chain]) {
      if (fields[slot + Field.Hash] === hash && slots.key(slot) === key) return slot;
    }
    this.#missedInteger = key;
    return this.#miss(hash, Missed.Integer);
  }

  #findOther(key: K): number {
    if (isObject(key)) return this.#findObject(key);
    if (typeof key === "number" && !Number.isNaN(key)) return this.#findHashed(key, hashDouble(key), Missed.Double);
    if (typeof key === "string" && (key.length <= LONGEST_HASHED_STRING || key.length > LONGEST_MAP_STRING)) {
      return this.#findString(key, hashText(key));
    }
    return this.#others?.get(key) ?? this.#missInMap(key);
  }

  #missInMap(key: K): number {
    const isRepeat = this.#missed === Missed.MapKey && key === this.#missedString;
    this.#missedString = typeof key === "string" ? key : "";
    // Such a key has a hash only so that the policy can recognise it.
    return isRepeat ? Slot.None : this.#miss(hashText(String(key)), Missed.MapKey);
  }

  #findObject(key: object): number {
    this.#identities ??= new Identities(this.#slots);
    const hash = this.#identities.hashOf(key);
    if (hash === undefined) return this.#miss(this.#identities.issue(), Missed.NewObject);
    return this.#findHashed(key, hash, Missed.Object);
  }

  #findHashed(key: unknown, hash: number, kind: Missed): number {
    const slots = this.#slots;
    let slot = this.#chainFor(hash);
    while (slot !== Slot.None && slots.key(slot) !== key) slot = slots.fields[slot + Field.Chain];
    return slot === Slot.None ? this.#miss(hash, kind) : slot;
  }

  /** The first slot of the chain that may hold this hash, or `Slot.None`. */
  #chainFor(hash: number): number {
    const packed = this.#buckets[hash & this.#mask];
    return packed & (1 << (hash >>> Bucket.HashShift)) ? (packed & ~Bucket.Summary) >>> Bucket.SlotShift : Slot.None;
  }

  #miss(hash: number, kind: Missed): number {
    this.missedHash = hash;
    this.#missed = kind;
    return Slot.None;
  }

  #link(slot: number, hash: number): void {
    const fields = this.#slots.fields;
    const bucket = hash & this.#mask;
    fields[slot + Field.Hash] = hash;
    const packed = this.#buckets[bucket];
    fields[slot + Field.Chain] = (packed & ~Bucket.Summary) >>> Bucket.SlotShift;
    this.#buckets[bucket] = (slot << Bucket.SlotShift) | (packed & Bucket.Summary) | (1 << (hash >>> Bucket.HashShift));
  }

  #addUnhashed(slot: number, key: K, missed: Missed): void {
    if (missed === Missed.NewObject) {
      this.#identities?.assign(key as object, this.missedHash);
      this.#link(slot, this.missedHash);
      return;
    }
    this.#others ??= new LargeMap();
    this.#others.add(key, slot);
    this.#slots.fields[slot + Field.Hash] = this.missedHash;
    this.#slots.fields[slot + Field.Chain] = IN_MAP;
  }

  #tryStrengthening(): void {
    if (--this.#addsUntilTry > 0) return;
    this.#addsUntilTry = ADDS_BETWEEN_TRIES;
    if (!strengthenHashes()) return;
    for (const reference of weaklyHashed.splice(0)) {
      const index = reference.deref();
      if (index !== undefined) index.#hashAgain();
    }
  }

  /** A search that fails gives a key's new hash. */
  #hashAgain(): void {
    const slots = this.#slots;
    this.#buckets.fill(0);
    for (let slot: number = Slot.First; slot < slots.end; slot += Slot.Width) {
      if (!slots.isTaken(slot) || this.#isInMap(slot)) continue;
      this.find(slots.key(slot));
      this.#link(slot, this.missedHash);
    }
    this.#missed = Missed.Nothing;
    this.#addsUntilTry = 0;
    this.#onHashedAgain();
  }

  #isInMap(slot: number): boolean {
    return this.#slots.fields[slot + Field.Chain] === IN_MAP;
  }
}

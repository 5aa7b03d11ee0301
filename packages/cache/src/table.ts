import { AdaptivePolicy } from "./eviction/adaptive-policy.js";
import { LruPolicy } from "./eviction/lru-policy.js";
import type { Bounds, Measures, Policy } from "./eviction/policy.js";
import { Deadlines } from "./expiry/deadlines.js";
import type { CacheBounds, Defined, EvictionPolicy, Settings } from "./options.js";
import { Column } from "./storage/column.js";
import { KeyIndex } from "./storage/key-index.js";
import { MAX_ENTRIES, Slots } from "./storage/slots.js";
import { Tags } from "./storage/tags.js";

/** Storage is compacted when less than one slot in this many is taken: rarely, and with few entries left to move. */
const SPARSE = 16;

/** Below this many slots there is nothing worth giving back. */
const SMALL = 256;

function limited({ max, maxWeight }: Defined<CacheBounds>): Bounds {
  return { max: Math.min(max, MAX_ENTRIES), maxWeight };
}

/** Keeps the slots and everything that refers to them in step. A column exists only in a cache that needs it. */
export class Table<K, V> implements Measures {
  readonly slots = new Slots<K, V>();
  readonly index = new KeyIndex<K, V>(this.slots, () => this.policy.forgetHashes());
  policy: Policy;
  deadlines: Deadlines | undefined;
  weights: Column | undefined;
  costs: Column | undefined;
  tags: Tags | undefined;
  readonly #policyName: EvictionPolicy;
  #bounds: Bounds;
  /** Kept only while there is a column of weights. */
  #totalWeight = 0;

  constructor(settings: Settings<K, V>) {
    this.#bounds = limited(settings);
    this.#policyName = settings.policy;
    this.policy = this.#newPolicy();
    if (settings.ttl !== Infinity) this.deadlines = new Deadlines(this.slots.rows);
    if (settings.weigh !== undefined) this.weights = new Column(this.slots.rows);
    if (settings.cost !== undefined) this.costs = new Column(this.slots.rows);
  }

  get weight(): number {
    return this.weights === undefined ? this.slots.size : this.#totalWeight;
  }

  weightOf(slot: number): number {
    return this.weights === undefined ? 1 : this.weights.of(slot);
  }

  costOf(slot: number): number {
    return this.costs === undefined ? 1 : this.costs.of(slot);
  }

  deadlineOf(slot: number): number {
    return this.deadlines === undefined ? Infinity : this.deadlines.of(slot);
  }

  /** Stores a key that the index has just missed. The caller tells the policy, and has made room. */
  add(key: K, value: V, weight: number, cost: number): number {
    const slots = this.slots;
    if (slots.size === slots.room) this.reserve(slots.size + 1);
    this.#makeColumnsFor(weight, cost);
    const slot = slots.take();
    this.index.add(slot, key, value);
    this.costs?.set(slot, cost);
    if (this.weights !== undefined) {
      this.weights.set(slot, weight);
      this.#totalWeight += weight;
    }
    return slot;
  }

  /** Frees a slot that the policy has already let go. */
  remove(slot: number): void {
    this.index.remove(slot);
    this.deadlines?.set(slot, Infinity, Infinity);
    if (this.weights !== undefined) this.#totalWeight -= this.weights.of(slot);
    this.tags?.remove(slot);
    this.slots.release(slot);
    // Weights that add up to more than 2^53 leave a rounding error behind.
    if (this.slots.size === 0) this.#totalWeight = 0;
  }

  /** For an entry that the policy has suspended. */
  remeasure(slot: number, weight: number, cost: number): void {
    this.#makeColumnsFor(weight, cost);
    this.#totalWeight += weight - this.weightOf(slot);
    this.weights?.set(slot, weight);
    this.costs?.set(slot, cost);
  }

  setDeadline(slot: number, deadline: number, lifetime: number): void {
    if (deadline !== Infinity) this.deadlines ??= new Deadlines(this.slots.rows);
    this.deadlines?.set(slot, deadline, deadline === Infinity ? Infinity : lifetime);
  }

  setTags(slot: number, tags: readonly string[] | undefined): void {
    this.tags?.remove(slot);
    if (tags === undefined) return;
    this.tags ??= new Tags();
    this.tags.add(slot, tags);
  }

  /** Grows to hold `entries`, or the most that the cache may hold. It at least doubles, so that growth stays linear. */
  reserve(entries: number): void {
    const slots = this.slots;
    if (Math.min(entries, this.#bounds.max) <= slots.room) return;
    slots.grow(Math.min(Math.max(entries, 2 * slots.size), this.#bounds.max));
    this.index.rehash();
    this.deadlines?.grow(slots.rows);
    this.weights?.grow(slots.rows);
    this.costs?.grow(slots.rows);
  }

  resize(bounds: Defined<CacheBounds>): void {
    this.#bounds = limited(bounds);
    this.policy.resize(this.#bounds);
    if (this.slots.room > Math.max(SMALL, 2 * this.#bounds.max)) this.compact();
  }

  get isSparse(): boolean {
    const { size, room } = this.slots;
    return size * SPARSE < room && room > SMALL;
  }

  /** Gives memory back. Every slot number held elsewhere becomes void. */
  compact(): void {
    const slots = this.slots;
    const renumbering = slots.compact(Math.min(2 * slots.size, this.#bounds.max));
    this.policy.renumber(renumbering);
    this.index.rebuild();
    this.deadlines = this.deadlines?.renumbered(renumbering, slots.rows);
    this.weights?.renumber(renumbering, slots.rows);
    this.costs?.renumber(renumbering, slots.rows);
    this.tags?.renumber(renumbering);
  }

  clear(): void {
    this.slots.clear();
    this.index.rebuild();
    this.policy = this.#newPolicy();
    this.deadlines &&= new Deadlines(this.slots.rows);
    this.weights &&= new Column(this.slots.rows);
    this.costs &&= new Column(this.slots.rows);
    this.#totalWeight = 0;
    this.tags = undefined;
  }

  #makeColumnsFor(weight: number, cost: number): void {
    if (cost !== 1) this.costs ??= new Column(this.slots.rows);
    if (weight === 1 || this.weights !== undefined) return;
    this.weights = new Column(this.slots.rows);
    this.#totalWeight = this.slots.size;
  }

  #newPolicy(): Policy {
    if (this.#policyName === "lru") return new LruPolicy(this.slots);
    return new AdaptivePolicy(this.slots, this, this.#bounds);
  }
}

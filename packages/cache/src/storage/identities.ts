import { isObject, MAX_WEAK_MAP_SIZE } from "@corbel/core-utils/internal";
import { hashInteger } from "./key-hash.js";
import { Field, Slot, type Slots } from "./slots.js";

/**
 * Gives each object key a hash, which it keeps after it has left: the eviction policy then knows it when it comes back,
 * and its return costs no write to a map. No object is kept alive.
 */
export class Identities {
  readonly #slots: Slots<unknown, unknown>;
  /** The one being filled, and the full ones. */
  #newest = new WeakMap<object, number>();
  #older: WeakMap<object, number>[] = [];
  #newestSize = 0;
  #issued = 0;

  constructor(slots: Slots<unknown, unknown>) {
    this.#slots = slots;
  }

  /** `undefined` for an object that has none, and so has no entry. */
  hashOf(key: object): number | undefined {
    let hash = this.#newest.get(key);
    for (let i = 0; hash === undefined && i < this.#older.length; i++) hash = this.#older[i].get(key);
    return hash;
  }

  /** A hash for an object that has none. */
  issue(): number {
    this.#issued = (this.#issued + 1) | 0;
    return hashInteger(this.#issued);
  }

  assign(key: object, hash: number): void {
    const full = this.#newestSize === MAX_WEAK_MAP_SIZE;
    if (full && (this.#older.length + 1) * MAX_WEAK_MAP_SIZE > 2 * this.#slots.size) this.#forgetAbsent();
    this.#record(key, hash);
  }

  #record(key: object, hash: number): void {
    if (this.#newestSize === MAX_WEAK_MAP_SIZE) {
      this.#older.push(this.#newest);
      this.#newest = new WeakMap();
      this.#newestSize = 0;
    }
    this.#newest.set(key, hash);
    this.#newestSize++;
  }

  #forgetAbsent(): void {
    const slots = this.#slots;
    this.#newest = new WeakMap();
    this.#older = [];
    this.#newestSize = 0;
    for (let slot: number = Slot.First; slot < slots.end; slot += Slot.Width) {
      const key = slots.key(slot);
      if (isObject(key)) this.#record(key, slots.fields[slot + Field.Hash]);
    }
  }
}

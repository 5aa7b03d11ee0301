import type { Flight } from "./loading/load.js";
import type { Draft, Place } from "./loading/place.js";
import { Slot } from "./storage/slots.js";
import type { Store } from "./store.js";

export interface Measured<V> extends Draft<V> {
  readonly weight: number;
  readonly cost: number;
}

/** A cache's own entries, as the place where loading keeps values. */
export class StorePlace<K, V> implements Place<K, V, Measured<V>> {
  readonly #store: Store<K, V>;

  constructor(store: Store<K, V>) {
    this.#store = store;
  }

  read(key: K): V | undefined {
    return this.#store.read(key);
  }

  recall(key: K, window: number, isUse: boolean): V | undefined {
    const { table } = this.#store;
    const slot = this.#store.findWithin(key, window);
    if (slot === Slot.None) return undefined;
    if (isUse) table.policy.use(slot, true);
    return table.slots.value(slot);
  }

  tagsOf(key: K): readonly string[] {
    const { tags, index } = this.#store.table;
    return tags?.of(index.find(key)) ?? [];
  }

  draft(key: K, value: V, ttl: number, tags: readonly string[] | undefined, loadTime: number): Measured<V> {
    const weight = this.#store.weigh(key, value);
    return { value, ttl, tags, weight, cost: ttl > 0 ? this.#store.cost(key, value, loadTime) : 1 };
  }

  keep(flights: Flight<K, V, Measured<V>>[]): undefined {
    for (const flight of flights) {
      if (!flight.loaded || !flight.mayKeep) continue;
      const { key, draft } = flight;
      try {
        if (draft === undefined || draft.ttl <= 0) this.#store.delete(key);
        else this.#store.write(key, draft.value, draft.ttl, draft.weight, draft.cost, draft.tags);
      } catch (error) {
        // Only a clock of the user's can throw here.
        flight.failure = { error };
      }
    }
  }

  settle(): void {
    this.#store.settle();
  }
}

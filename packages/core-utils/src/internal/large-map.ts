/**
 * A map with no limit on its size, in which a key can leave and come back any number of times at no extra cost.
 *
 * V8 keeps a deleted key's place in its bucket until the whole `Map` is rebuilt, so one key that keeps returning builds a
 * chain as long as the map is large. Here a deleted primitive key first only loses its value, and such keys are really
 * deleted in batches. An object key must not be kept alive like that, and goes in a `WeakMap`, which reuses places.
 */

/** A `Map` that sees deletions throws once it holds about 2^23 keys. Half of that leaves a wide margin. */
const MAP_SIZE = 2 ** 22;

/** V8 has about 2^21 identity hashes, and a `WeakMap` that outgrows them slows to a crawl. */
export const MAX_WEAK_MAP_SIZE = 2 ** 20;

/** One deleted key may linger for this many live ones. A chain's cost, spread over a batch, is then as many steps. */
const LIVE_PER_VACATED = 16;

/** Whether a value can be the key of a `WeakMap` on every runtime. */
export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** No value is nullish. Keys that do not fit in one shard spill into the next. */
export class LargeMap<K, V> {
  readonly #primitives = new Map<K, V | undefined>();
  #vacated: K[] = [];
  #objects: WeakMap<object, V> | undefined;
  #objectCount = 0;
  readonly #shardSize: number;
  #rest: LargeMap<K, V> | undefined;

  constructor(shardSize = MAP_SIZE) {
    this.#shardSize = shardSize;
  }

  get(key: K): V | undefined {
    return (isObject(key) ? this.#objects?.get(key) : this.#primitives.get(key)) ?? this.#rest?.get(key);
  }

  /** The key must be absent. */
  add(key: K, value: V): void {
    if (!isObject(key) && this.#primitives.size < this.#shardSize) {
      this.#primitives.set(key, value);
    } else if (isObject(key) && this.#objectCount < Math.min(this.#shardSize, MAX_WEAK_MAP_SIZE)) {
      this.#objects ??= new WeakMap();
      this.#objects.set(key, value);
      this.#objectCount++;
    } else {
      this.#rest ??= new LargeMap(this.#shardSize);
      this.#rest.add(key, value);
    }
  }

  delete(key: K): void {
    if (!(isObject(key) ? this.#deleteObject(key) : this.#deletePrimitive(key))) this.#rest?.delete(key);
  }

  clear(): void {
    this.#primitives.clear();
    this.#vacated = [];
    this.#objects = undefined;
    this.#objectCount = 0;
    this.#rest = undefined;
  }

  #deleteObject(key: object): boolean {
    const deleted = this.#objects?.delete(key) ?? false;
    if (deleted) this.#objectCount--;
    return deleted;
  }

  #deletePrimitive(key: K): boolean {
    const map = this.#primitives;
    if (map.size <= LIVE_PER_VACATED) return map.delete(key);
    if (map.get(key) === undefined) return false;
    map.set(key, undefined);
    if (this.#vacated.push(key) * LIVE_PER_VACATED < map.size) return true;
    for (const vacated of this.#vacated) if (map.get(vacated) === undefined) map.delete(vacated);
    this.#vacated = [];
    return true;
  }
}

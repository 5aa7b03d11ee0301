/**
 * The storage of a CompressedBitSet, which is the Roaring structure (Chambi, Lemire, Kaser and Godin, "Better bitmap
 * performance with Roaring bitmaps", 2016), with the run containers that Lemire, Ssi-Yan-Kai and Kaser added to it.
 *
 * `keys` lists the chunks that have values, in ascending order, and `containers` has the values of each: a sorted array, a
 * bitmap or runs. No container is empty. Sets share containers, and copy one before they change it, so a clone or a union
 * costs nothing for the values of a chunk that it leaves as it was. Values reach this class already checked.
 */
import { ARRAY, CHUNK_SIZE, join, MOST_ARRAY_VALUES, RUNS } from "./chunk.js";
import { afterEdits, type Container, compact, containerOf, convert, share, writable } from "./container.js";

export class Directory {
  keys: number[];
  containers: Container[];
  /** Differs after each change, so that a loop knows to find its place again. */
  version = 0;
  /** The number of values, or -1 until someone asks for it. */
  #size = -1;

  constructor(keys: number[] = [], containers: Container[] = []) {
    this.keys = keys;
    this.containers = containers;
  }

  get size(): number {
    if (this.#size < 0) this.#size = this.#sizeBefore(this.keys.length);
    return this.#size;
  }

  /** The index of the first key that is at least `key`, or the number of keys. */
  seek(key: number): number {
    const { keys } = this;
    const count = keys.length;
    if (count === 0 || key <= keys[0]) return 0;
    // Keys are distinct, so the index is at most this. It is exactly this for the last key, and when none is missing.
    let length = Math.min(key - keys[0], count - 1);
    if (keys[length] <= key) return keys[length] === key ? length : count;
    let base = 0;
    while (length > 1) {
      const half = length >> 1;
      base = (base + (half & ((keys[(base + half) | 0] - key) >> 31))) | 0;
      length = (length - half) | 0;
    }
    return base + 1;
  }

  /** Whether the key at `index`, which may be past the end, is `key`. */
  isAt(index: number, key: number): boolean {
    return index < this.keys.length && this.keys[index] === key;
  }

  has(value: number): boolean {
    const index = this.seek(value >>> 16);
    return this.isAt(index, value >>> 16) && this.containers[index].has(value & 0xffff);
  }

  add(value: number): void {
    const key = value >>> 16;
    const low = value & 0xffff;
    const { keys } = this;
    const last = keys.length - 1;
    const index = last >= 0 && keys[last] === key ? last : this.seek(key);
    const added = index <= last && keys[index] === key ? this.containers[index].tryAdd(low) : -1;
    if (added < 0) this.#addRangeAt(index, key, low, low + 1);
    else this.#count(added);
  }

  /** Adds a range that is not empty and lies within the chunk `key`. */
  addRange(key: number, start: number, end: number): void {
    this.#addRangeAt(this.seek(key), key, start, end);
  }

  /** Removes a range that is not empty and lies within the chunk `key`. */
  deleteRange(key: number, start: number, end: number): void {
    const index = this.seek(key);
    if (!this.isAt(index, key)) return;
    const container = this.#writableAt(index);
    const before = container.size;
    container.deleteRange(start, end);
    if (container.size > 0) {
      this.#edited(index, container, container.size - before);
    } else {
      this.keys.splice(index, 1);
      this.containers.splice(index, 1);
      this.#count(-before);
    }
  }

  /** Fills or empties the whole chunks from `startKey` to before `endKey`. The full ones share one container. */
  fillChunks(startKey: number, endKey: number, full: boolean): void {
    const [start, end] = [this.seek(startKey), this.seek(endKey)];
    const keys = Array.from({ length: full ? endKey - startKey : 0 }, (_, offset) => startKey + offset);
    const container = share(containerOf(0, CHUNK_SIZE));
    const containers = keys.map(() => container);
    replaceRange(this.keys, start, end, keys);
    replaceRange(this.containers, start, end, containers);
    this.changed();
  }

  /** The least value that is at least `from`. */
  next(from: number): number | undefined {
    const { keys, containers } = this;
    for (let index = this.seek(from >>> 16); index < keys.length; index++) {
      const low = containers[index].next(keys[index] === from >>> 16 ? from & 0xffff : 0);
      if (low >= 0) return join(keys[index], low);
    }
    return undefined;
  }

  /** The greatest value that is at most `from`. */
  previous(from: number): number | undefined {
    const { keys, containers } = this;
    for (let index = this.seek((from >>> 16) + 1) - 1; index >= 0; index--) {
      const low = containers[index].previous(keys[index] === from >>> 16 ? from & 0xffff : 0xffff);
      if (low >= 0) return join(keys[index], low);
    }
    return undefined;
  }

  nextAbsent(from: number): number {
    let key = from >>> 16;
    let low = from & 0xffff;
    for (let index = this.seek(key); this.isAt(index, key); index++, key++, low = 0) {
      low = this.containers[index].nextAbsent(low);
      if (low < CHUNK_SIZE) break;
    }
    return key * CHUNK_SIZE + low;
  }

  rank(value: number): number {
    const index = this.seek(value >>> 16);
    return this.#sizeBefore(index) + (this.isAt(index, value >>> 16) ? this.containers[index].rank(value & 0xffff) : 0);
  }

  /** The value that has `rank` others below it, which must exist. */
  select(rank: number): number {
    const { containers } = this;
    let index = 0;
    let skipped = rank;
    for (; containers[index].size <= skipped; index++) skipped -= containers[index].size;
    return join(this.keys[index], containers[index].select(skipped));
  }

  clone(): Directory {
    const { containers } = this;
    for (let index = 0; index < containers.length; index++) share(containers[index]);
    return new Directory(this.keys.slice(), containers.slice());
  }

  /** Takes over the contents of `other`, which must not be used again. */
  adopt(other: Directory): void {
    this.keys = other.keys;
    this.containers = other.containers;
    this.changed();
  }

  /** Gives every container its smallest form, and frees all spare room. */
  compact(): void {
    this.keys = this.keys.slice();
    this.containers = this.containers.map((container) => compact(container, 1));
    this.changed();
  }

  /** Follows a change to `keys` and `containers` themselves. */
  changed(): void {
    this.#size = -1;
    this.#count(0);
  }

  #sizeBefore(end: number): number {
    let size = 0;
    for (let index = 0; index < end; index++) size += this.containers[index].size;
    return size;
  }

  #addRangeAt(index: number, key: number, start: number, end: number): void {
    if (this.isAt(index, key)) {
      let container = this.#writableAt(index);
      const before = container.size;
      // An array may pass its limit by a little, until its form is next chosen, but a long range is not worth listing.
      if (container.form === ARRAY && end - start > MOST_ARRAY_VALUES / 2) container = convert(container, RUNS);
      container.addRange(start, end);
      this.containers[index] = container;
      this.#edited(index, container, container.size - before);
    } else {
      this.#insert(index, key, containerOf(start, end));
    }
  }

  #writableAt(index: number): Container {
    const container = this.containers[index];
    if (!container.shared) return container;
    this.containers[index] = writable(container);
    return this.containers[index];
  }

  #insert(index: number, key: number, container: Container): void {
    if (index === this.keys.length) {
      this.keys.push(key);
      this.containers.push(container);
    } else {
      this.keys.splice(index, 0, key);
      this.containers.splice(index, 0, container);
    }
    this.#count(container.size);
  }

  #edited(index: number, container: Container, change: number): void {
    const kept = afterEdits(container, Math.abs(change));
    if (kept !== container) this.containers[index] = kept;
    this.#count(change);
  }

  #count(change: number): void {
    if (this.#size >= 0) this.#size += change;
    this.version++;
  }
}

/** As `splice`, without passing up to 65,536 items as arguments. */
function replaceRange<T>(array: T[], start: number, end: number, items: T[]): void {
  const later = array.slice(end);
  array.length = start;
  for (const item of items) array.push(item);
  for (const item of later) array.push(item);
}

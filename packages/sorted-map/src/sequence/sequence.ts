/**
 * The order of a map's entries: an array of their ids with room at its ends, in which a removed id leaves a gap.
 *
 * - The ids lie from `head` up to `tail`, and there is no gap at either end. `#slots` says where each id is.
 * - When an end runs out of room, or most slots are empty, the ids are packed into a new array. That takes O(n) and
 *   happens once in Ω(n) changes.
 * - While there are no gaps, a position is a slot less `head`. Otherwise a Fenwick tree translates; it is built by the
 *   first query that needs it and kept until the next packing, so maps that never ask for positions never pay for it.
 * - Each arrival gets a stamp, rising at the back and falling at the front, which a gap keeps. Stamps ascend with the
 *   slots and survive packing, so an iterator can always find its place again.
 */
import { FenwickTree } from "./fenwick-tree.js";
import { type Integers, integers, lengthened, NONE } from "./integers.js";

/** The fewest free slots given to an end, so that a small sequence is not packed at every step. */
const LEAST_ROOM = 8;
/** An array this short is not worth shrinking. */
const SMALL_CAPACITY = 32;
/** A longer one is cut once it is this many times the size. */
const SHRINK_RATIO = 8;
/** The stamps of a sequence that has seen this many arrivals at one end no longer fit in 32 bits. */
const WIDE_STAMPS = 2 ** 31;

export class Sequence {
  ids: Integers = integers(LEAST_ROOM);
  stamps: Integers | Float64Array = integers(LEAST_ROOM);
  head = 0;
  tail = 0;
  size = 0;
  frontStamp = 0;
  backStamp = 0;
  #slots: Integers = integers(LEAST_ROOM);
  #occupied: FenwickTree | undefined;

  /** `id` must be absent, and at most one more than the greatest so far. */
  push(id: number): void {
    const stamp = ++this.backStamp;
    if (this.tail === this.ids.length || stamp === WIDE_STAMPS) this.#pack();
    if (id === this.#slots.length) this.#slots = lengthened(this.#slots, Math.max(2 * id, LEAST_ROOM));
    this.#place(id, this.tail++, stamp);
  }

  /** `id` must have been removed. */
  unshift(id: number): void {
    const stamp = --this.frontStamp;
    if (this.head === 0 || stamp === -WIDE_STAMPS) this.#pack();
    this.#place(id, --this.head, stamp);
  }

  remove(id: number): void {
    const { ids } = this;
    const slot = this.#slots[id];
    ids[slot] = NONE;
    this.#occupied?.add(slot, -1);
    this.size--;
    while (this.head < this.tail && ids[this.head] === NONE) this.head++;
    while (this.head < this.tail && ids[this.tail - 1] === NONE) this.tail--;
    if (ids.length > SMALL_CAPACITY && this.size * SHRINK_RATIO < ids.length) this.#pack();
  }

  clear(): void {
    this.head = this.tail = this.size = 0;
    this.#slots = integers(LEAST_ROOM);
    this.#pack();
  }

  /** Gives the entries the ids from 0 up, in order. The result holds the old id of each. O(n). */
  renumber(): Integers {
    const { ids } = this;
    const oldIds = integers(this.size);
    this.#slots = integers(this.size);
    for (let slot = this.head, id = 0; slot < this.tail; slot++) {
      if (ids[slot] === NONE) continue;
      oldIds[id] = ids[slot];
      this.#slots[id] = slot;
      ids[slot] = id++;
    }
    return oldIds;
  }

  /** The id at `position`, which is from 0 to `size - 1`. */
  at(position: number): number {
    if (position === this.size - 1) return this.ids[this.tail - 1];
    const direct = position === 0 || this.tail - this.head === this.size;
    return this.ids[direct ? this.head + position : this.#counts().select(position)];
  }

  positionOf(id: number): number {
    const slot = this.#slots[id];
    return this.tail - this.head === this.size ? slot - this.head : this.#counts().rank(slot);
  }

  /** The first slot whose stamp is at least `stamp`, or `tail`. */
  slotFrom(stamp: number): number {
    let low = this.head;
    let high = this.tail;
    // A loop that deletes as it goes always ends up here.
    if (low < high && this.stamps[low] >= stamp) return low;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.stamps[middle] < stamp) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #counts(): FenwickTree {
    this.#occupied ??= new FenwickTree(this.ids);
    return this.#occupied;
  }

  #place(id: number, slot: number, stamp: number): void {
    this.#slots[id] = slot;
    this.ids[slot] = id;
    this.stamps[slot] = stamp;
    this.#occupied?.add(slot, 1);
    this.size++;
  }

  #pack(): void {
    const { ids, stamps, head, tail, size } = this;
    const usesFront = this.frontStamp < 0;
    const room = Math.max(usesFront ? size >> 1 : size, LEAST_ROOM);
    const frontRoom = usesFront ? room : 0;
    const capacity = frontRoom + size + room;
    const isWide = Math.max(this.backStamp, -this.frontStamp) >= WIDE_STAMPS;
    const newIds = integers(capacity);
    const newStamps = isWide ? new Float64Array(capacity) : integers(capacity);
    const slots = this.#slots;
    let end = frontRoom;
    for (let slot = head; slot < tail; slot++) {
      const id = ids[slot];
      if (id === NONE) continue;
      slots[id] = end;
      newIds[end] = id;
      newStamps[end++] = stamps[slot];
    }
    this.ids = newIds;
    this.stamps = newStamps;
    this.head = frontRoom;
    this.tail = end;
    this.#occupied = undefined;
  }
}

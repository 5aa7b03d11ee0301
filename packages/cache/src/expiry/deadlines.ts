/**
 * When each entry expires, and which expires next.
 *
 * Entries with a deadline are in a binary min-heap that knows each one's position. A node's time is never later than its
 * entry's deadline, but may be earlier: putting a deadline back, which is what renewing, overwriting and reusing a slot
 * nearly always do, leaves the heap alone. Such a node is put right when it reaches the top.
 */
import { forEachMove, type Renumbering, resized, rowOf, Slot } from "../storage/slots.js";

export class Deadlines {
  /** How many entries have a deadline. */
  count = 0;
  /** Two for each row: the deadline, and the lifetime that a renewal grants. Both are `Infinity` in a free slot. */
  #times: Float64Array;
  #positions: Int32Array;
  /** By position in the heap, from 1. */
  #heapTimes: Float64Array;
  #heapSlots: Int32Array;

  constructor(rows: number) {
    this.#times = new Float64Array(2 * rows).fill(Infinity);
    this.#positions = new Int32Array(rows);
    this.#heapTimes = new Float64Array(rows);
    this.#heapSlots = new Int32Array(rows);
  }

  of(slot: number): number {
    return this.#times[2 * rowOf(slot)];
  }

  lifetimeOf(slot: number): number {
    return this.#times[2 * rowOf(slot) + 1];
  }

  /** A deadline of `Infinity` goes with a lifetime of `Infinity`, and takes the entry out of the heap. */
  set(slot: number, deadline: number, lifetime: number): void {
    const times = this.#times;
    const at = 2 * rowOf(slot);
    const old = times[at];
    times[at] = deadline;
    times[at + 1] = lifetime;
    if (deadline < old) this.#bringForward(slot, old === Infinity);
    else if (deadline === Infinity && old !== Infinity) this.#takeOut(slot);
  }

  /** Restarts the lifetime of an entry that has a deadline. It never brings the deadline forward. */
  renew(slot: number, now: number): void {
    const at = 2 * rowOf(slot);
    this.#times[at] = Math.max(this.#times[at], now + this.#times[at + 1]);
  }

  /** No deadline is earlier. */
  get earliest(): number {
    return this.count > 0 ? this.#heapTimes[1] : Infinity;
  }

  /** False when it is certain that no deadline is at or before `time`. */
  mayBeDue(time: number): boolean {
    return this.count > 0 && this.#heapTimes[1] <= time;
  }

  /** One step of a sweep, when `mayBeDue`: gives an entry that is due, or puts one node right and gives `Slot.None`. */
  nextDue(time: number): number {
    const slot = this.#heapSlots[1];
    if (this.of(slot) <= time) return slot;
    this.#siftDown(1, slot, this.of(slot));
    return Slot.None;
  }

  grow(rows: number): void {
    this.#times = resized(this.#times, 2 * rows, Infinity);
    this.#positions = resized(this.#positions, rows, 0);
    this.#heapTimes = resized(this.#heapTimes, rows, 0);
    this.#heapSlots = resized(this.#heapSlots, rows, 0);
  }

  renumbered(renumbering: Renumbering, rows: number): Deadlines {
    const copy = new Deadlines(rows);
    forEachMove(renumbering, (from, to) => copy.set(to, this.of(from), this.lifetimeOf(from)));
    return copy;
  }

  #bringForward(slot: number, isNew: boolean): void {
    const position = isNew ? ++this.count : this.#positions[rowOf(slot)];
    if (isNew || this.of(slot) < this.#heapTimes[position]) this.#siftUp(position, slot, this.of(slot));
  }

  #takeOut(slot: number): void {
    const position = this.#positions[rowOf(slot)];
    const last = this.count--;
    if (position === last) return;
    const time = this.#heapTimes[last];
    if (time < this.#heapTimes[position]) this.#siftUp(position, this.#heapSlots[last], time);
    else this.#siftDown(position, this.#heapSlots[last], time);
  }

  #siftUp(start: number, slot: number, time: number): void {
    let position = start;
    for (let parent = position >> 1; parent > 0 && this.#heapTimes[parent] > time; parent >>= 1) {
      this.#place(position, this.#heapSlots[parent], this.#heapTimes[parent]);
      position = parent;
    }
    this.#place(position, slot, time);
  }

  #siftDown(start: number, slot: number, time: number): void {
    const times = this.#heapTimes;
    let position = start;
    for (let child = position << 1; child <= this.count; child <<= 1) {
      if (child < this.count && times[child + 1] < times[child]) child++;
      if (times[child] >= time) break;
      this.#place(position, this.#heapSlots[child], times[child]);
      position = child;
    }
    this.#place(position, slot, time);
  }

  #place(position: number, slot: number, time: number): void {
    this.#heapTimes[position] = time;
    this.#heapSlots[position] = slot;
    this.#positions[rowOf(slot)] = position;
  }
}

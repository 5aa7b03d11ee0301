import { Field, type Renumbering, resized, rowOf, Slot, type Slots } from "../storage/slots.js";

/** Numbered eviction queues. Each is a ring of slots, so sending its head to its tail moves no link. */
export class Queues {
  #heads: Int32Array = new Int32Array(2);

  /** Makes sure that there are `count` queues. There are two to begin with. */
  reserve(count: number): void {
    if (count > this.#heads.length) this.#heads = resized(this.#heads, count, Slot.None);
  }

  /** `Slot.None` if the queue is empty. */
  head(queue: number): number {
    return this.#heads[queue];
  }

  push(fields: Int32Array, queue: number, slot: number): void {
    let next = this.#heads[queue];
    let previous = slot;
    if (next === Slot.None) next = this.#heads[queue] = slot;
    else previous = fields[next + Field.Previous];
    fields[slot + Field.Previous] = previous;
    fields[slot + Field.Next] = next;
    fields[previous + Field.Next] = slot;
    fields[next + Field.Previous] = slot;
  }

  pushFront(fields: Int32Array, queue: number, slot: number): void {
    this.push(fields, queue, slot);
    this.#heads[queue] = slot;
  }

  /** Sends the head, which is `slot`, to the tail. */
  rotate(fields: Int32Array, queue: number, slot: number): void {
    this.#heads[queue] = fields[slot + Field.Next];
  }

  remove(fields: Int32Array, queue: number, slot: number): void {
    const previous = fields[slot + Field.Previous];
    const next = fields[slot + Field.Next];
    fields[previous + Field.Next] = next;
    fields[next + Field.Previous] = previous;
    if (this.#heads[queue] === slot) this.#heads[queue] = next === slot ? Slot.None : next;
  }

  renumber({ fields, end }: Slots<unknown, unknown>, renumbering: Renumbering): void {
    this.#heads = this.#heads.map((head) => renumbering[rowOf(head)]);
    for (let slot: number = Slot.First; slot < end; slot += Slot.Width) {
      fields[slot + Field.Previous] = renumbering[rowOf(fields[slot + Field.Previous])];
      fields[slot + Field.Next] = renumbering[rowOf(fields[slot + Field.Next])];
    }
  }
}

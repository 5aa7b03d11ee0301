import { Field, type Renumbering, Slot, type Slots } from "../storage/slots.js";
import { Clock, type Policy, rewound } from "./policy.js";
import { Queues } from "./queues.js";

const QUEUE = 0;

/** Exact least-recently-used order, in one queue. Times of use only serve to rank entries without walking the queue. */
export class LruPolicy implements Policy {
  readonly #slots: Slots<unknown, unknown>;
  readonly #queues = new Queues();
  #now = 0;

  constructor(slots: Slots<unknown, unknown>, now = 0) {
    this.#slots = slots;
    this.#now = now;
  }

  add(slot: number): void {
    this.#stamp(slot);
    this.#queues.push(this.#slots.fields, QUEUE, slot);
  }

  addLeast(slot: number): void {
    const fields = this.#slots.fields;
    fields[slot + Field.UsedAt] = 0;
    this.#queues.pushFront(fields, QUEUE, slot);
  }

  use(slot: number): void {
    this.remove(slot);
    this.add(slot);
  }

  miss(): void {}

  remove(slot: number): void {
    this.#queues.remove(this.#slots.fields, QUEUE, slot);
  }

  forget(): void {}

  suspend(slot: number): void {
    this.remove(slot);
  }

  resume(slot: number): void {
    this.add(slot);
  }

  evict(): number {
    const head = this.#queues.head(QUEUE);
    this.remove(head);
    return head;
  }

  recycle(): number {
    const head = this.#queues.head(QUEUE);
    this.#stamp(head);
    this.#queues.rotate(this.#slots.fields, QUEUE, head);
    return head;
  }

  resize(): void {}

  forgetHashes(): void {}

  renumber(renumbering: Renumbering): void {
    this.#queues.renumber(this.#slots, renumbering);
  }

  rank(slot: number): number {
    return this.#slots.fields[slot + Field.UsedAt];
  }

  #stamp(slot: number): void {
    if (this.#now === Clock.Last) this.#rewind();
    this.#slots.fields[slot + Field.UsedAt] = ++this.#now;
  }

  #rewind(): void {
    const { fields, end } = this.#slots;
    for (let slot: number = Slot.First; slot < end; slot += Slot.Width) {
      fields[slot + Field.UsedAt] = rewound(fields[slot + Field.UsedAt]);
    }
    this.#now = rewound(this.#now);
  }
}

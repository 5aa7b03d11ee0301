import { BuiltinIterator } from "@corbel/core-utils/internal";
import { type Part, partOf } from "../iteration.js";
import type { EntryList } from "./entry-list.js";
import { NONE } from "./integers.js";
import type { Sequence } from "./sequence.js";

/** Walks entries as the iterators of `Map` do: it sees what is added ahead of it, and skips what is removed. */
export class SequenceIterator<T> extends BuiltinIterator<T> {
  /** Absent once the iterator is done. */
  #entries: EntryList<unknown, unknown> | undefined;
  readonly #part: Part;
  readonly #step: 1 | -1 = 1;
  /** Where the last entry given was, or -1 before the first. It holds only if the stamp there is still `#stamp`. */
  #slot = -1;
  #stamp = 0;

  constructor(entries: EntryList<unknown, unknown>, part: Part, step: 1 | -1 = 1) {
    super();
    this.#entries = entries;
    this.#part = part;
    this.#step = step;
  }

  override next(): IteratorResult<T, undefined> {
    const entries = this.#entries;
    const id = entries === undefined ? NONE : this.#advance(entries.sequence);
    const done = entries === undefined || id === NONE;
    const value = done ? undefined : partOf(entries.keys[id], entries.values?.[id], this.#part);
    // V8 avoids allocating the result only if it is made in one place.
    return { done, value } as IteratorResult<T, undefined>;
  }

  #advance(sequence: Sequence): number {
    const { ids, stamps, head, tail } = sequence;
    const inPlace = this.#slot >= head && this.#slot < tail && stamps[this.#slot] === this.#stamp;
    let slot = inPlace ? this.#slot + this.#step : this.#findNextSlot(sequence);
    for (; slot >= head && slot < tail; slot += this.#step) {
      const id = ids[slot];
      if (id === NONE) continue;
      this.#slot = slot;
      this.#stamp = stamps[slot];
      return id;
    }
    this.#entries = undefined;
    return NONE;
  }

  #findNextSlot(sequence: Sequence): number {
    if (this.#slot < 0) return this.#step > 0 ? sequence.head : sequence.tail - 1;
    return this.#step > 0 ? sequence.slotFrom(this.#stamp + 1) : sequence.slotFrom(this.#stamp) - 1;
  }
}

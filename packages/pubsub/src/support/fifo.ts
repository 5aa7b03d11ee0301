/** Small enough that a short queue in steady use holds about a kilobyte. */
const PAGE_SIZE = 128;

/**
 * A queue in pages. The place after a full page's last item holds the next page. The queue in `@corbel/queue` does
 * more, and would add half again to a bundle of `Topic`.
 */
export class Fifo<T> {
  #first: unknown[] = [];
  #last = this.#first;
  #read = 0;
  #write = 0;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  push(item: T): void {
    if (this.#write === PAGE_SIZE) {
      this.#last = this.#last[PAGE_SIZE] = new Array(PAGE_SIZE + 1);
      this.#write = 0;
    }
    this.#last[this.#write++] = item;
    this.#size++;
  }

  /** Removes the oldest item. There must be one. */
  shift(): T {
    if (this.#read === PAGE_SIZE) {
      this.#first = this.#first[PAGE_SIZE] as unknown[];
      this.#read = 0;
    }
    const item = this.#first[this.#read] as T;
    this.#first[this.#read++] = undefined;
    if (--this.#size === 0) this.#read = this.#write = 0;
    return item;
  }
}

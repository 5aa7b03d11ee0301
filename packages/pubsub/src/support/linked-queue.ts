/** The links that an item carries. Only its queue touches them. */
export interface Linked<Item> {
  previous: Item | undefined;
  next: Item | undefined;
}

/** First in, first out, except that any item may leave in O(1): a sender that gives up leaves nothing behind. */
export class LinkedQueue<Item extends Linked<Item>> {
  #first: Item | undefined;
  #last: Item | undefined;
  #size = 0;

  get first(): Item | undefined {
    return this.#first;
  }

  get size(): number {
    return this.#size;
  }

  add(item: Item): void {
    item.previous = this.#last;
    if (this.#last) this.#last.next = item;
    else this.#first = item;
    this.#last = item;
    this.#size++;
  }

  remove({ previous, next }: Item): void {
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    this.#size--;
  }
}

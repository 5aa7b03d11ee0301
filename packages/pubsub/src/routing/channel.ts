import { Buffered } from "../subscribers/buffered.js";
import type { Publication, Subscriber } from "../subscribers/subscriber.js";

/** Those whom a message is for, in the order in which they joined. Some may have left, and will ignore it. */
export interface Audience {
  readonly handlers: readonly Subscriber[];
  /** Listeners and streams. */
  readonly buffers: readonly Buffered[];
}

/**
 * The subscribers to a topic, or to one event of a bus.
 *
 * One that leaves stays in its array until such are the majority. Then the array is replaced, never edited. So removal
 * is amortised O(1), and a delivery that notes an array and its length skips nobody, and reaches nobody who joins later.
 */
export class Channel implements Audience {
  #handlers: Subscriber[] = [];
  #buffers: Buffered[] = [];
  #handlerCount = 0;
  #bufferCount = 0;

  get size(): number {
    return this.#handlerCount + this.#bufferCount;
  }

  get handlers(): readonly Subscriber[] {
    return this.#handlers;
  }

  get buffers(): readonly Buffered[] {
    return this.#buffers;
  }

  /** A copy, which may be looped over while subscribers leave. */
  subscribers(): Subscriber[] {
    return [...this.#handlers, ...this.#buffers];
  }

  add(subscriber: Subscriber): void {
    if (subscriber instanceof Buffered) this.#buffers = append(this.#buffers, subscriber, this.#bufferCount++);
    else this.#handlers = append(this.#handlers, subscriber, this.#handlerCount++);
  }

  remove(subscriber: Subscriber): void {
    if (subscriber instanceof Buffered) this.#buffers = compact(this.#buffers, --this.#bufferCount);
    else this.#handlers = compact(this.#handlers, --this.#handlerCount);
  }

  /** Whether any buffer would make a sender wait. */
  isFull(): boolean {
    return this.#bufferCount > 0 && this.#buffers.some((buffer) => buffer.isFull(0));
  }

  /** Buffers are filled first, so that a handler that publishes sees how much room is really left. */
  send(message: unknown, publication?: Publication): void {
    const handlers = this.#handlers;
    const handlerCount = handlers.length;
    if (this.#bufferCount > 0) {
      const buffers = this.#buffers;
      for (let i = 0, count = buffers.length; i < count; i++) buffers[i].receive(message, publication);
    }
    // Most topics have one handler, and are quicker without the loop.
    if (handlerCount === 1) handlers[0].receive(message, publication);
    else for (let i = 0; i < handlerCount; i++) handlers[i].receive(message, publication);
  }
}

/** A first `push` reserves 17 places, and most names never get a second subscriber. */
function append<Item>(items: Item[], item: Item, count: number): Item[] {
  if (count === 0) return [item];
  items.push(item);
  return items;
}

function compact<Item extends Subscriber>(items: Item[], count: number): Item[] {
  return count * 2 < items.length ? items.filter((item) => !item.closed) : items;
}

import type { BufferSettings } from "../options.js";
import { Fifo } from "../support/fifo.js";
import type { Overflow } from "../types.js";
import { type Callback, type Host, type Publication, passes, Subscriber } from "./subscriber.js";

/**
 * A subscriber with a bounded buffer and an overflow policy. It never refuses a message: under `"wait"` the dispatcher
 * asks `blocks` first. Only replay can fill it past its bound, with messages that are in memory anyway.
 */
export abstract class Buffered<Item = unknown> extends Subscriber {
  readonly #items = new Fifo<Item>();
  readonly #capacity: number;
  readonly #overflow: Overflow;
  #filter: Callback | undefined;
  /** What the filter said of messages that found the buffer full, so that it is asked about each only once. */
  #verdicts: WeakMap<Publication, boolean> | undefined;
  #dropped = 0;
  #ended = false;
  /** Whether it is counted in the host's work. */
  #busy = false;

  constructor(host: Host, target: unknown, { buffer, overflow, filter }: BufferSettings, callback?: Callback) {
    super(host, target, callback);
    this.#capacity = buffer;
    this.#overflow = overflow;
    this.#filter = filter;
  }

  override get pending(): number {
    return this.#items.size;
  }

  override get dropped(): number {
    return this.#dropped;
  }

  /** Whether it would make senders wait, if it held `more` messages than it does. */
  isFull(more: number): boolean {
    return this.#items.size + more >= this.#capacity && this.#overflow === "wait";
  }

  /** Whether the message must wait until there is room here. It may run the filter. */
  blocks(message: unknown, publication: Publication): boolean {
    if (!this.isFull(0)) return false;
    if (!this.#filter) return true;
    const wanted = this.#wants(message, publication);
    this.#verdicts ??= new WeakMap();
    this.#verdicts.set(publication, wanted);
    // The filter may have read from the buffer, or unsubscribed.
    return wanted && this.isFull(0);
  }

  /** Whether a message is sure not to fit behind `count` others. With a filter that is not known until its turn. */
  refuses(count: number): boolean {
    return !this.closed && !this.#filter && this.isFull(count);
  }

  receive(message: unknown, publication?: Publication): void {
    if ((this.#filter && !this.#wants(message, publication)) || this.closed) return;
    this.accept(message, publication);
    if (!this.#busy) this.update();
  }

  override end(): void {
    this.#ended = true;
    this.update();
  }

  /** Whether its consumer is still handling a message that has left the buffer. */
  protected abstract get handling(): boolean;

  /** Stores a message that passed the filter, or gives it straight to the consumer. */
  protected abstract accept(message: unknown, publication: Publication | undefined): void;

  protected store(item: Item): void {
    if (this.#items.size < this.#capacity || this.#overflow === "wait") this.#items.push(item);
    else if (this.#overflow === "drop-newest") this.drop(item);
    else {
      this.#items.push(item);
      this.drop(this.#items.shift());
    }
  }

  /** Removes the oldest item. There must be one. */
  protected take(): Item {
    if (this.#items.size === this.#capacity) this.host.unblock(this);
    return this.#items.shift();
  }

  protected drop(_item: Item): void {
    this.#dropped++;
  }

  /** Follows a change in `pending` or `handling`: keeps the host's count right, and leaves after the last message. */
  protected update(): void {
    const busy = this.#items.size > 0 || this.handling;
    if (busy && !this.#busy) this.host.work.add();
    if (!busy && this.#busy) this.host.work.done();
    this.#busy = busy;
    if (this.#ended && !busy) this.leave();
  }

  protected release(_aborted: AbortSignal | undefined): void {
    this.#filter = undefined;
    while (this.#items.size > 0) this.drop(this.take());
    this.update();
  }

  #wants(message: unknown, publication: Publication | undefined): boolean {
    try {
      return this.#verdicts?.get(publication as Publication) ?? passes(this.#filter, message);
    } catch (error) {
      this.host.onError(error, message, this.target);
      return false;
    }
  }
}

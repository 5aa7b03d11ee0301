/** The parts of a subscriber that its owner sees. */
import { INSPECT, type InspectArguments, Opaque } from "@corbel/core-utils/internal";
import type { MessageStream, Subscription } from "../types.js";
import type { Reader, Result } from "./reader.js";
import type { Subscriber } from "./subscriber.js";

export class SubscriptionHandle extends Opaque implements Subscription {
  readonly #subscriber: Subscriber;
  readonly unsubscribe = (): void => this.#subscriber.leave();

  constructor(subscriber: Subscriber) {
    super();
    this.#subscriber = subscriber;
  }

  get pending(): number {
    return this.#subscriber.pending;
  }

  get dropped(): number {
    return this.#subscriber.dropped;
  }

  get closed(): boolean {
    return this.#subscriber.closed;
  }

  [Symbol.dispose](): void {
    this.unsubscribe();
  }

  /** @internal */
  [INSPECT](...[, options, inspect]: InspectArguments): string {
    return `Subscription ${inspect({ pending: this.pending, dropped: this.dropped, closed: this.closed }, options)}`;
  }
}

export class StreamHandle<T> extends SubscriptionHandle implements MessageStream<T> {
  readonly #reader: Reader;

  constructor(reader: Reader) {
    super(reader);
    this.#reader = reader;
  }

  next(): Promise<Result<T>> {
    return this.#reader.next() as Promise<Result<T>>;
  }

  return(): Promise<Result<T>> {
    return this.#reader.return();
  }

  [Symbol.asyncIterator](): this {
    this.#reader.expectLoop();
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }
}

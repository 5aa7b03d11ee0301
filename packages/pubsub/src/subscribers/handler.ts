import { type Callback, type Host, type Publication, Subscriber } from "./subscriber.js";

/** A subscriber that is called during delivery, and so needs no buffer. */
export class Handler extends Subscriber {
  readonly #onLeave: ((aborted: AbortSignal | undefined) => void) | undefined;

  constructor(host: Host, target: unknown, callback: Callback, onLeave?: (aborted: AbortSignal | undefined) => void) {
    super(host, target, callback);
    this.#onLeave = onLeave;
  }

  receive(message: unknown, publication?: Publication): void {
    this.call(message, publication?.calls);
  }

  protected release(aborted: AbortSignal | undefined): void {
    this.#onLeave?.(aborted);
  }
}

import { isThenable, noop, onAbort } from "@corbel/core-utils/internal";
import type { WaitGroup } from "../support/wait-group.js";

/** A message on its way. */
export interface Publication {
  /** The event's name, on a bus. */
  readonly name: PropertyKey | undefined;
  readonly message: unknown;
  /** Counts the calls that `publishAndWait` waits for. */
  readonly calls: WaitGroup | undefined;
}

/** What a subscriber needs of its topic or bus. */
export interface Host {
  /** What `idle` and `close` wait for. */
  readonly work: WaitGroup;
  /** Tells the user's `onError`, and never throws. */
  onError(error: unknown, message: unknown, target: unknown): void;
  /** Called when a subscriber that was full has room, or has left. */
  unblock(subscriber: Subscriber): void;
  /** Called when a subscriber has left. */
  remove(subscriber: Subscriber): void;
}

export type Callback = (message: unknown) => unknown;

/** What every kind of subscriber does: call its handler, heed a signal, and leave. */
export abstract class Subscriber {
  /** What it is subscribed to, on a bus. Only the router knows what that means. */
  readonly target: unknown;
  protected readonly host: Host;
  #callback: Callback;
  #closed = false;
  #stopWatching = noop;

  constructor(host: Host, target: unknown, callback: Callback = noop) {
    this.#callback = callback;
    this.host = host;
    this.target = target;
  }

  /** Whether it has left. */
  get closed(): boolean {
    return this.#closed;
  }

  get pending(): number {
    return 0;
  }

  get dropped(): number {
    return 0;
  }

  /** Takes a message, and never throws. One that has left ignores it. A message that nothing could block, and that nobody waits for, has no publication. */
  abstract receive(message: unknown, publication?: Publication): void;

  /** Leaves when `signal` aborts. */
  start(signal: AbortSignal | undefined): void {
    this.#stopWatching = onAbort(signal, () => this.leave(signal));
    if (signal?.aborted) this.leave(signal);
  }

  /** No more messages will come. */
  end(): void {
    this.leave();
  }

  leave(aborted?: AbortSignal): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#stopWatching();
    this.#stopWatching = this.#callback = noop;
    this.host.remove(this);
    this.release(aborted);
  }

  /** Lets go of all else that it holds. It is given the signal, if that is why it left. */
  protected abstract release(aborted: AbortSignal | undefined): void;

  /** Calls the handler, and never throws. Gives true if the call is still running: `settled` is then called after it. */
  protected call(message: unknown, calls: WaitGroup | undefined, settled?: () => void): boolean {
    const callback = this.#callback;
    try {
      const result = callback(message);
      return result !== undefined && this.#follow(result, message, calls, settled);
    } catch (error) {
      this.host.onError(error, message, this.target);
      return false;
    }
  }

  /**
   * If a handler's result is a promise, counts it as work and reports its rejection. `() => topic.close()` and
   * `() => topic.idle()` would wait for themselves, so their results do not count.
   */
  #follow(result: unknown, message: unknown, calls: WaitGroup | undefined, settled?: () => void): boolean {
    if (!isThenable(result) || this.host.work.has(result)) return false;
    const finish = (): void => {
      this.host.work.done();
      calls?.done();
      settled?.();
    };
    this.host.work.add();
    calls?.add();
    Promise.resolve(result).then(finish, (error) => {
      this.host.onError(error, message, this.target);
      finish();
    });
    return true;
  }
}

/** Asks a filter. An async one would pass everything, so it is an error. */
export function passes(filter: Callback | undefined, message: unknown): boolean {
  const verdict = !filter || filter(message);
  if (isThenable(verdict)) throw new TypeError("filter must be synchronous, but it returned a promise");
  return Boolean(verdict);
}

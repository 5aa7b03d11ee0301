import { type Settle, soon, startWait } from "./wait.js";

/**
 * Counts unfinished work, for those who wait until there is none. The count is judged a microtask after it reaches
 * zero, so never in the middle of a delivery, where one piece of work may end just before the next begins.
 */
export class WaitGroup {
  #size = 0;
  /** By the promise that `wait` gave out. */
  readonly #waiters = new Map<unknown, Settle>();

  get size(): number {
    return this.#size;
  }

  add(): void {
    this.#size++;
  }

  done(): void {
    if (--this.#size === 0 && this.#waiters.size > 0) this.#releaseSoon();
  }

  wait(signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    const [promise, settle] = startWait(signal, (): unknown => this.#waiters.delete(promise));
    this.#waiters.set(promise, settle);
    this.#releaseSoon();
    return promise;
  }

  /** Whether `promise` is waiting for this group, and so would wait for itself if it were counted as work. */
  has(promise: unknown): boolean {
    return this.#waiters.has(promise);
  }

  #releaseSoon(): void {
    soon(() => {
      if (this.#size === 0) for (const settle of this.#waiters.values()) settle();
    });
  }
}

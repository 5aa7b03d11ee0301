import { startTimer, type Timer } from "./timer.js";

/** In milliseconds. A false alarm, when the isolate is busy, only costs a second load. */
export const BEAT = 100;
const DEAD_AFTER = 5 * BEAT;

/**
 * On Cloudflare Workers a load dies, without a word, with the request that started it. So does a timer, which therefore
 * shows other requests whether the load is still alive.
 */
export class Pulse {
  #beatAt = 0;
  #timer: Timer | undefined;

  constructor() {
    this.#beat();
  }

  get hasStopped(): boolean {
    return Date.now() - this.#beatAt > DEAD_AFTER;
  }

  end(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
  }

  #beat(): void {
    this.#beatAt = Date.now();
    this.#timer = startTimer(() => this.#beat(), BEAT);
  }
}

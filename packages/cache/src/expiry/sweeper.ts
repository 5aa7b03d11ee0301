import { detached, MAX_TIMER_DELAY, noop, unref } from "@corbel/core-utils/internal";

/** Milliseconds of sweeping before the event loop gets a turn. */
const SLICE = 2;

/** Entries removed between looks at the time. Few enough that a slow `onRemove` cannot stretch a slice far. */
const STEPS = 32;

/** A timer that is this late is taken to be lost. Those of a Worker die with the request that started them. */
const LOST_AFTER = 1000;

export interface Sweepable {
  /** No entry is due before this time; `Infinity` if none can expire. */
  readonly nextDue: number;
  /** Does at most `steps` of the work, and tells whether there is more. It does not throw. */
  sweepSome(steps: number): boolean;
}

export interface SweepSettings {
  readonly sweepInterval: number;
  readonly clock: () => number;
  /** A clock of the user's may stand still and then jump, so it is polled until it is seen to keep pace with timers. */
  readonly hasOwnClock: boolean;
  readonly onError: (error: unknown) => void;
}

/**
 * The timer that frees expired entries. Reads check deadlines themselves, so it is only about memory. It sleeps until
 * something is due, and for at least the interval. It holds neither the process, its cache, nor a request's async context.
 */
export class Sweeper {
  readonly #target: WeakRef<Sweepable>;
  #interval: number;
  #keepsPace: boolean;
  readonly #clock: () => number;
  readonly #onError: (error: unknown) => void;
  readonly #hasOwnClock: boolean;
  #cancel = noop;
  /** The `setTimeout` that the pending sweep came from. Tests swap it, and a timer of the old one may never fire. */
  #armedWith: unknown;
  /** When the pending sweep should come, on the cache's clock. */
  #wakeAt = Infinity;

  constructor(target: Sweepable, { sweepInterval, clock, hasOwnClock, onError }: SweepSettings) {
    this.#target = new WeakRef(target);
    this.#interval = sweepInterval;
    this.#clock = clock;
    this.#onError = onError;
    this.#hasOwnClock = hasOwnClock;
    this.#keepsPace = !hasOwnClock;
  }

  /** Makes sure that a sweep comes within the interval of `due`. */
  arm(now: number, due: number): void {
    const wakeAt = this.#wakeAt;
    if (this.#armedWith !== setTimeout || due + this.#interval < wakeAt || now > wakeAt + LOST_AFTER) this.#rearm(now);
  }

  disarm(): void {
    if (this.#armedWith === undefined) return;
    this.#cancel();
    this.#cancel = noop;
    this.#armedWith = undefined;
  }

  close(): void {
    this.disarm();
    this.#interval = Infinity;
  }

  #rearm(now: number): void {
    const isLost = this.#armedWith === setTimeout && now > this.#wakeAt + LOST_AFTER;
    if (this.#interval !== Infinity) this.#sleep(now, isLost && this.#keepsPace ? 0 : this.#interval);
  }

  #sleep(now: number, least: number): void {
    const due = this.#target.deref()?.nextDue ?? Infinity;
    this.disarm();
    if (due !== Infinity) this.#schedule(now, this.#keepsPace ? Math.max(least, due - now) : least);
  }

  #schedule(now: number, wanted: number): void {
    const delay = Math.min(Math.ceil(wanted), MAX_TIMER_DELAY);
    try {
      const timer = unref(detached(() => setTimeout(() => this.#sweep(now + delay / 2), delay)));
      this.#cancel = clearTimeout.bind(undefined, timer);
      this.#armedWith = setTimeout;
      this.#wakeAt = now + delay;
    } catch {
      // A Worker may start no timer at module scope. The next write tries again.
    }
  }

  /** A clock that keeps pace is well past `halfway` by now. */
  #sweep(halfway: number): void {
    const target = this.#target.deref();
    if (target === undefined) return;
    const stopAt = performance.now() + SLICE;
    let more = target.sweepSome(STEPS);
    while (more && performance.now() < stopAt) more = target.sweepSome(STEPS);
    this.disarm();
    if (this.#interval === Infinity) return;
    try {
      const now = this.#clock();
      this.#keepsPace = !this.#hasOwnClock || (now > halfway && now < 2 * this.#wakeAt - halfway);
      if (more) this.#schedule(now, 0);
      else this.#sleep(now, this.#interval);
    } catch (error) {
      this.#onError(error);
    }
  }
}

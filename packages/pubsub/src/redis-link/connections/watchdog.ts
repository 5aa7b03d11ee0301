import { detached } from "../context.js";

/** The shortest timeout is counted in this many ticks, so it is met to within a tenth. */
const TICKS = 10;

/** A command's time starts once fewer than this many are ahead of it: a burst that Redis is working through is no stall. */
const WINDOW = 64;

/**
 * Notices when a reply is overdue, with one timer for all the commands on a connection. Replies come in order, so two
 * counters say how far Redis has got, and each tick notes how far it must have got a timeout later.
 *
 * Counting ticks rather than reading a clock means that a spell in which this process was blocked, and could not have
 * read a reply, counts as one tick however long it was.
 */
export class Watchdog {
  readonly #onOverdue: (longestExceeded: number) => void;
  #timeout = Infinity;
  #interval = Infinity;
  #sent = 0;
  #answered = 0;
  #pauses = 0;
  /** The milliseconds that the ticks add up to. */
  #clock = 0;
  /** For each recent tick, oldest first, the number of commands whose time was running, and since when. */
  #due: { readonly count: number; readonly since: number }[] = [];
  #timer: NodeJS.Timeout | undefined;

  /** `onOverdue` is called at every tick for as long as a reply is late, with the longest timeout that it has broken. */
  constructor(onOverdue: (longestExceeded: number) => void) {
    this.#onOverdue = onOverdue;
  }

  /** How many commands are waiting for their replies. */
  get pending(): number {
    return this.#sent - this.#answered;
  }

  /** Sets the shortest timeout that matters. Until then, and with `Infinity`, no timer runs. */
  limitTo(timeout: number): void {
    if (timeout === this.#timeout) return;
    this.#timeout = timeout;
    // Timers take whole milliseconds, so a very short timeout has fewer ticks.
    this.#interval = Math.ceil(timeout / TICKS);
    this.#stop();
    if (this.pending > 0) this.#start();
  }

  sent(): void {
    this.#sent++;
    if (this.#timer === undefined) this.#start();
  }

  answered(): void {
    this.#answered++;
  }

  /** Stops the clock until `wait` has settled. */
  pauseFor(wait: Promise<unknown>): void {
    const resume = (): void => void this.#pauses--;
    this.#pauses++;
    wait.then(resume, resume);
  }

  #start(): void {
    if (this.#timeout !== Infinity) this.#timer = detached(() => setInterval(() => this.#tick(), this.#interval));
  }

  #stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #tick(): void {
    const due = this.#due;
    while (due.length > 0 && due[0].count <= this.#answered) due.shift();
    if (this.pending === 0) this.#stop();
    if (this.pending === 0 || this.#pauses > 0) return;
    const count = Math.min(this.#sent, this.#answered + WINDOW);
    if (count !== due.at(-1)?.count) due.push({ count, since: this.#clock });
    this.#clock += this.#interval;
    // A timeout that would be passed before the next tick counts as passed.
    const exceeded = this.#clock - due[0].since + this.#interval - 1;
    if (exceeded >= this.#timeout) this.#onOverdue(exceeded);
  }
}

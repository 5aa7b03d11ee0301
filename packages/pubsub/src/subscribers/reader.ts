import { Fifo } from "../support/fifo.js";
import { soon } from "../support/wait.js";
import { Buffered } from "./buffered.js";

export type Result<T = unknown> = IteratorResult<T, undefined>;
type Resolve = (result: Result | Promise<never>) => void;

/**
 * The subscriber behind a stream: a buffer emptied by calls of `next`.
 *
 * The body of a `for await` loop counts as work, because a loop always comes back for more or unsubscribes. Adapters
 * such as `ReadableStream.from` take the iterator too, but may never read again. A loop is told from them by its first
 * read, which follows at once; theirs comes when their own consumer asks.
 */
export class Reader extends Buffered {
  /** Reads that wait. There are some only while the buffer is empty. */
  readonly #reads = new Fifo<Resolve>();
  readonly #wait = (resolve: Resolve): void => this.#reads.push(resolve);
  #expectsLoop = false;
  #looping = false;
  /** Whether the last read was given a message. */
  #answered = false;
  /** The signal of an abort that no read has been told of yet. */
  #aborted: AbortSignal | undefined;

  /** Notes that its iterator has been taken. */
  expectLoop(): void {
    this.#expectsLoop = true;
    soon(() => {
      this.#expectsLoop = false;
    });
  }

  next(): Promise<Result> {
    this.#looping ||= this.#expectsLoop;
    this.#answered = this.pending > 0;
    if (this.#answered) return this.#readBuffered();
    this.update();
    return this.closed ? Promise.resolve(this.#lastResult()) : new Promise(this.#wait);
  }

  /** Leaves, and forgets any abort: the consumer has lost interest. */
  async return(): Promise<Result<never>> {
    this.#aborted = undefined;
    this.leave();
    return this.#lastResult();
  }

  protected get handling(): boolean {
    return this.#looping && this.#answered && !this.closed;
  }

  protected accept(message: unknown): void {
    this.#expectsLoop = false;
    if (this.#reads.size === 0) {
      this.store(message);
    } else {
      this.#reads.shift()({ value: message, done: false });
      this.#answered = this.#reads.size === 0;
    }
  }

  protected override release(aborted: AbortSignal | undefined): void {
    this.#aborted = aborted;
    while (this.#reads.size > 0) this.#reads.shift()(this.#lastResult());
    super.release(aborted);
  }

  async #readBuffered(): Promise<Result> {
    const value = this.take();
    if (this.pending === 0) this.update();
    return { value, done: false };
  }

  /** One read is told of an abort. */
  #lastResult(): Result<never> | Promise<never> {
    const aborted = this.#aborted;
    this.#aborted = undefined;
    return aborted ? Promise.reject(aborted.reason) : { value: undefined, done: true };
  }
}

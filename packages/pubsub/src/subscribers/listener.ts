import type { BufferSettings } from "../options.js";
import { captureTaskContext, type TaskContext } from "../support/task-context.js";
import { soon } from "../support/wait.js";
import type { WaitGroup } from "../support/wait-group.js";
import { Buffered } from "./buffered.js";
import type { Callback, Host, Publication } from "./subscriber.js";

/** A call of the handler that is yet to be made. */
interface Call {
  readonly message: unknown;
  readonly context: TaskContext;
  readonly calls: WaitGroup | undefined;
}

/** Calls a handler from its buffer, up to `concurrency` calls at a time, each in its publisher's context. */
export class Listener extends Buffered<Call> {
  readonly #concurrency: number;
  #running = 0;
  /** Whether `#startCalls` is scheduled or under way. */
  #starting = false;

  constructor(host: Host, target: unknown, settings: BufferSettings, callback: Callback, concurrency: number) {
    super(host, target, settings, callback);
    this.#concurrency = concurrency;
  }

  protected get handling(): boolean {
    return this.#running > 0;
  }

  protected accept(message: unknown, publication: Publication | undefined): void {
    publication?.calls?.add();
    this.store({ message, context: captureTaskContext(), calls: publication?.calls });
    if (this.#starting) return;
    // The handler never runs on the publisher's stack.
    this.#starting = true;
    soon(this.#startCalls);
  }

  protected override drop(call: Call): void {
    super.drop(call);
    call.calls?.done();
  }

  readonly #startCalls = (): void => {
    this.#starting = true;
    while (this.pending > 0 && this.#running < this.#concurrency) {
      const call = this.take();
      this.#running++;
      call.context.runInAsyncScope(() => {
        // Where a context is entered a microtask late, it may have unsubscribed meanwhile.
        if (this.closed) super.drop(call);
        if (!this.call(call.message, call.calls, this.#finish)) this.#finish();
        call.calls?.done();
      });
    }
    this.#starting = false;
    this.update();
  };

  readonly #finish = (): void => {
    this.#running--;
    if (!this.#starting) this.#startCalls();
  };
}

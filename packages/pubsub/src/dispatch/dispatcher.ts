/**
 * Decides when each message is delivered, and when a topic or bus is closed. A bus has one dispatcher for all its
 * names, so that there is one order across them.
 *
 * A message is delivered whole or not at all, and one at a time. Most are delivered inside `publish`. The rest wait in
 * the backlog: those published while paused or during a delivery, which are accepted at once, and those of waiting
 * senders, which are accepted only as they are delivered.
 *
 * Handlers and filters run only while Busy is set, so whatever they publish finds a delivery under way and is queued.
 */
import { captureContext, checkSignal, onAbort, runInContext } from "@corbel/core-utils/internal";
import { TopicClosedError, TopicStartedError } from "../errors.js";
import { readSignal } from "../options.js";
import type { Channel } from "../routing/channel.js";
import type { Pending, Router } from "../routing/router.js";
import type { Host, Publication, Subscriber } from "../subscribers/subscriber.js";
import { type Settle, soon, startWait } from "../support/wait.js";
import { WaitGroup } from "../support/wait-group.js";
import type { ReceiveOptions, WaitOptions } from "../types.js";

/** Bits, so that `publish` rules them all out in one comparison. */
enum State {
  Busy = 1,
  Paused = 2,
  Closed = 4,
  /** Something has changed that may let a pending message move. */
  Due = 8,
}

type Name = Publication["name"];

interface Settings {
  buffer: number;
  paused: boolean;
  onError: Host["onError"];
}

export class Dispatcher implements Host {
  /** How many messages are held while paused, and the default size of a subscriber's buffer. */
  readonly buffer: number;
  readonly onError: Host["onError"];
  /** What `idle` and `close` wait for. */
  readonly #work = new WaitGroup();
  /** Where subscribers count their work. Only the dispatcher replaces it. */
  work = this.#work;
  readonly #owner: string;
  readonly #router: Router;
  /** The pending messages that are not yet accepted. */
  readonly #senders = new Map<Pending, Settle>();
  #state = 0;
  /** Set by `start`. */
  #onEnd: (() => void) | undefined;

  /** `owner` is the class to name in errors. */
  constructor(owner: string, { buffer, paused, onError }: Settings, router: Router) {
    this.buffer = buffer;
    this.onError = onError;
    this.#owner = owner;
    this.#router = router;
    if (paused) this.#state = State.Paused;
  }

  get closed(): boolean {
    return (this.#state & State.Closed) > 0;
  }

  /**
   * The common case: delivers to the channel, if the router has given one, unless something is under way or a buffer is
   * full. No message can be ahead, since with the state clear they wait only for a full buffer.
   */
  publishDirect(channel: Channel | undefined, message: unknown): boolean {
    if (this.#state || channel === undefined || channel.isFull()) return false;
    this.#state = State.Busy;
    try {
      channel.send(message);
    } finally {
      this.#state &= ~State.Busy;
      if (this.#state) this.#flush();
    }
    return true;
  }

  publish(name: Name, message: unknown): void {
    if (this.#offer("publish", { name, message, calls: undefined })) return;
    const cause =
      this.#state & State.Paused
        ? `the ${this.#owner} is paused and holds its limit of ${this.buffer} messages`
        : "a subscriber's buffer is full";
    throw this.#router.fullError(`${this.#owner}.publish: ${cause}; use send() to wait for room`, name);
  }

  /** Never throws: every failure is a rejection. */
  send(name: Name, message: unknown, options: WaitOptions = {}, calls?: WaitGroup): Promise<void> {
    try {
      const method = calls ? "publishAndWait" : "send";
      const signal = readSignal(`${this.#owner}.${method}`, options);
      const publication = { name, message, calls };
      if (!signal?.aborted && this.#offer(method, publication)) return Promise.resolve();
      // The offer may have run handlers and filters, which may have aborted or closed.
      if (signal?.aborted) throw signal.reason;
      if (this.closed) throw this.closedError(method);
      return this.#waitForRoom(this.#enqueue(publication), signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async publishAndWait(name: Name, message: unknown, options: WaitOptions | undefined): Promise<void> {
    const calls = new WaitGroup();
    await this.send(name, message, options, calls);
    await calls.wait(options?.signal);
  }

  /** Subscribes, and replays. What a handler publishes meanwhile comes after the replay. */
  add(subscriber: Subscriber, { signal, replay = true }: ReceiveOptions<never>): void {
    // Once closed and drained it stays so: nobody waits for those who come only for the replay.
    if (this.#state === State.Closed && this.#work.size === 0) this.work = new WaitGroup();
    this.#router.add(subscriber);
    subscriber.start(signal);
    const history = replay && this.#router.replay(subscriber);
    if (history) {
      const nested = this.#state & State.Busy;
      this.#state |= State.Busy;
      try {
        for (const { message, context } of history) runInContext(context, () => subscriber.receive(message));
      } finally {
        if (!nested) this.#state &= ~State.Busy;
      }
      this.#flush();
    }
    if (this.closed && this.#router.backlog.size === 0) subscriber.end();
  }

  remove(subscriber: Subscriber): void {
    this.#router.remove(subscriber);
  }

  unblock(subscriber: Subscriber): void {
    this.#router.backlog.unblock?.(subscriber);
    if (this.#router.backlog.size > 0) this.#flushSoon();
  }

  async start(signal: AbortSignal | undefined): Promise<void> {
    checkSignal(`${this.#owner}.start`, signal);
    if (this.#onEnd) throw new TopicStartedError(`${this.#owner}.start: it can be started only once`);
    const stopWatching = onAbort(signal, () => this.#close());
    await new Promise<void>((resolve) => {
      this.#onEnd = resolve;
      if (signal?.aborted) this.#close();
      else this.#resume();
    });
    stopWatching();
    await this.#work.wait();
  }

  /** Waits until there is no work, having closed first if the method is `close`. Every failure is a rejection. */
  wait(method: "idle" | "close", options: WaitOptions = {}): Promise<void> {
    try {
      const signal = readSignal(`${this.#owner}.${method}`, options);
      if (method === "close") this.#close();
      return this.#work.wait(this.closed && this.#work.size === 0 ? undefined : signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** On an open topic, this is for a `next` that `unsubscribeAll` has ended. */
  closedError(method: string): TopicClosedError {
    return new TopicClosedError(
      `${this.#owner}.${method}: the ${this.closed ? this.#owner : "subscription"} is closed`,
    );
  }

  /** Delivers the message, or accepts it for later, or gives false if there is no room. */
  #offer(method: string, publication: Publication): boolean {
    this.#flush();
    if (this.#state & State.Closed) throw this.closedError(method);
    if (this.#state & (State.Paused | State.Busy)) {
      const fits =
        this.#state & State.Paused ? this.#router.backlog.size < this.buffer : !this.#router.refuses(publication.name);
      if (fits) this.#enqueue(publication);
      return fits;
    }
    if (this.#router.backlog.size > 0 && !this.#router.backlog.admits?.(publication.name)) return false;
    this.#state |= State.Busy;
    try {
      if (this.#router.blocker(publication)) return false;
      this.#router.deliver(publication);
      return true;
    } finally {
      this.#state &= ~State.Busy;
      if (this.#state) this.#flush();
    }
  }

  #waitForRoom(pending: Pending, signal: AbortSignal | undefined): Promise<void> {
    const [accepted, settle] = startWait(signal, (failure) => {
      this.#dequeue(pending);
      // The message behind it may be one that the full subscriber filters out.
      if (failure) this.#flushSoon();
    });
    this.#senders.set(pending, settle);
    this.#flush();
    return accepted;
  }

  #enqueue(publication: Publication): Pending {
    const pending = { publication, context: captureContext(), order: 0, previous: undefined, next: undefined };
    this.#router.backlog.add(pending);
    this.#work.add();
    publication.calls?.add();
    this.#state |= State.Due;
    return pending;
  }

  #dequeue(pending: Pending): void {
    this.#senders.delete(pending);
    this.#router.backlog.remove(pending);
    this.#work.done();
    pending.publication.calls?.done();
  }

  /** Messages move a microtask later, so that a read, an unsubscribe or an abort runs no handler. */
  #flushSoon(): void {
    this.#state |= State.Due;
    soon(() => this.#flush());
  }

  /** Delivers every pending message that can go, unless a delivery is under way: that one flushes when it is done. */
  #flush(): void {
    while ((this.#state & (State.Due | State.Busy | State.Paused)) === State.Due) {
      this.#state ^= State.Due | State.Busy;
      try {
        while (this.#router.backlog.first && this.#attempt(this.#router.backlog.first));
      } finally {
        this.#state &= ~State.Busy;
      }
      if (this.closed && this.#router.backlog.size === 0) {
        for (const subscriber of this.#router.subscribers()) subscriber.end();
        this.#onEnd?.();
      }
    }
  }

  /** Delivers the first pending message, or sets it aside. Gives false if all must wait for it. */
  #attempt(pending: Pending): boolean | undefined {
    return runInContext(pending.context, () => {
      const blocker = this.#router.blocker(pending.publication);
      // A filter may have aborted its sender, or made room for an older message.
      if (this.#router.backlog.first !== pending) return true;
      if (blocker) return this.#router.backlog.block?.(blocker);
      const accept = this.#senders.get(pending);
      if (accept) accept();
      else this.#dequeue(pending);
      this.#router.deliver(pending.publication);
      return true;
    });
  }

  #resume(): void {
    this.#state = (this.#state & ~State.Paused) | State.Due;
    this.#flush();
  }

  #close(): void {
    // Senders for whom room has already been made are let in first.
    this.#flush();
    if (this.closed) return;
    this.#state |= State.Closed;
    const reason = this.closedError("send");
    for (const refuse of this.#senders.values()) refuse({ reason });
    this.#resume();
  }
}

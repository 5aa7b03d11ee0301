import { noop } from "@corbel/core-utils/internal";
import { Queue } from "@corbel/queue";
import { detached } from "../context.js";
import type { Argument, Reply } from "../drivers/driver.js";
import type { RedisUnavailableError } from "../errors.js";
import { failureOf, Redirected, unavailable } from "../faults.js";
import type { Listener } from "./subscriptions.js";
import type { Member, Wire } from "./wire.js";

/**
 * The most that one session has on the wire at a time. The rest of a burst waits here, so that the other sessions'
 * commands, and the heartbeat, have only milliseconds of work ahead of them. It allows 200 MB/s at a round trip of 20 ms.
 */
const MOST_COMMANDS = 1024;
const MOST_BYTES = 4 * 2 ** 20;

/** How long a session that has been redirected waits for the replies that are due. Its server may be frozen. */
const LEAVING_TIME = 500;

export type OnLost = (error: RedisUnavailableError, stalled: boolean) => void;

export interface SessionOptions {
  /** The class that errors are reported under. */
  readonly owner: string;
  readonly timeout: number;
  /** Default: none. */
  readonly heartbeat?: number;
  /** Default: true. */
  readonly usesKeys?: boolean;
  /** Called once, when the session takes no more commands. */
  readonly onLost?: OnLost;
  /** Whether each command follows an ASKING, for a node that is importing the slot. */
  readonly asking?: boolean;
}

interface Call {
  readonly command: readonly Argument[];
  readonly bytes: number;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: Error) => void;
}

/** One user's share of a wire: its commands and subscriptions. It can end, and fail them, with no harm to the others. */
export class Session implements Member {
  readonly wire: Wire;
  readonly heartbeat: number;
  readonly usesKeys: boolean;
  readonly #options: SessionOptions;
  readonly #sent = new Set<Call>();
  readonly #unsent = new Queue<Call>();
  readonly #listeners = new Map<Listener, string>();
  #timeout: number;
  #bytesSent = 0;
  #failure: RedisUnavailableError | undefined;
  #leavingTimer: NodeJS.Timeout | undefined;
  #onIdle: (() => void)[] = [];

  constructor(wire: Wire, options: SessionOptions) {
    this.wire = wire;
    this.heartbeat = options.heartbeat ?? Infinity;
    this.usesKeys = options.usesKeys ?? true;
    this.#options = options;
    this.#timeout = options.timeout;
    wire.join(this);
  }

  get timeout(): number {
    return this.#timeout;
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** Whether any command is waiting for its reply. */
  get isBusy(): boolean {
    return this.#sent.size > 0;
  }

  limitTo(timeout: number): void {
    this.#timeout = timeout;
    this.wire.retune();
  }

  /** Nothing may be sent until this has resolved. */
  async opened(): Promise<void> {
    await this.#wait(() => this.wire.ready);
  }

  send(command: readonly Argument[]): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#failure !== undefined) return reject(this.#failure);
      let bytes = 0;
      for (let i = 0; i < command.length; i++) bytes += command[i].length;
      const call = { command, bytes, resolve, reject };
      if (this.#unsent.isEmpty && this.#hasRoom()) this.#start(call);
      else this.#unsent.enqueue(call);
    });
  }

  /** As `send`, but any reply is good enough unless it redirects. That it gives, and the session goes on. */
  async probe(command: readonly Argument[]): Promise<Redirected | undefined> {
    let failure: Error | undefined;
    await this.#wait(() => {
      if (this.#options.asking) this.wire.send(["ASKING"], noop, noop);
      return this.wire.request(command).catch((cause) => {
        failure = failureOf(this.#options.owner, cause);
      });
    });
    return failure instanceof Redirected ? failure : undefined;
  }

  /** Resolves when Redis has acknowledged the subscription. It lasts as long as the session. */
  async subscribe(channel: string, sharded: boolean, onMessage: (message: Buffer) => void): Promise<void> {
    await this.#wait(() => {
      const listener = { onMessage, onMoved: () => this.redirect(new Error("the slot of its channel has moved")) };
      this.#listeners.set(listener, channel);
      return this.wire.subscriptions.add(channel, sharded, listener);
    });
  }

  /** Resolves when no command is waiting for its reply. */
  idle(): Promise<void> {
    return new Promise((resolve) => (this.isBusy ? this.#onIdle.push(resolve) : resolve()));
  }

  lose(cause: unknown, stalled: boolean): void {
    this.end(unavailable(this.#options.owner, cause), stalled);
  }

  /** For its owner, who has no more use for it. */
  close(): void {
    this.lose(new Error("the connection was closed"), false);
  }

  /** Fails every command that is waiting. */
  end(failure: RedisUnavailableError, stalled = false): void {
    for (const call of this.#sent) call.reject(failure);
    this.#sent.clear();
    this.#close(failure, stalled);
  }

  /** Takes no more commands, but lets those on the wire be answered: each was either run, or can be sent elsewhere. */
  redirect(cause: unknown): void {
    if (!this.isOpen) return;
    if (this.isBusy) this.#leavingTimer = detached(() => setTimeout(() => this.lose(cause, true), LEAVING_TIME));
    this.#close(unavailable(this.#options.owner, cause, Redirected), false);
  }

  #hasRoom(): boolean {
    return this.#sent.size < MOST_COMMANDS && this.#bytesSent < MOST_BYTES;
  }

  #start(call: Call): void {
    this.#sent.add(call);
    this.#bytesSent += call.bytes;
    if (this.#options.asking) this.wire.send(["ASKING"], noop, noop);
    this.wire.send(
      call.command,
      (reply) => this.#succeed(call, reply),
      (cause) => this.#fail(call, cause),
    );
  }

  /** Treats a step of the wire's as a command of this session, which its end cuts short. */
  #wait(step: () => Promise<unknown>): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#failure !== undefined) return reject(this.#failure);
      const call = { command: [], bytes: 0, resolve, reject };
      this.#sent.add(call);
      step().then(
        () => this.#succeed(call, null),
        (cause) => this.#fail(call, cause),
      );
    });
  }

  #succeed(call: Call, reply: Reply): void {
    call.resolve(reply);
    this.#finish(call);
  }

  #fail(call: Call, cause: unknown): void {
    if (!this.#sent.has(call)) return;
    const failure = failureOf(this.#options.owner, cause);
    call.reject(failure);
    if (failure instanceof Redirected) this.redirect(cause);
    this.#finish(call);
  }

  #finish(call: Call): void {
    if (!this.#sent.delete(call)) return;
    this.#bytesSent -= call.bytes;
    while (!this.#unsent.isEmpty && this.#hasRoom()) this.#start(this.#unsent.dequeue() as Call);
    if (this.#sent.size === 0) this.#becomeIdle();
  }

  #close(failure: RedisUnavailableError, stalled: boolean): void {
    const wasOpen = this.isOpen;
    this.#failure ??= failure;
    while (!this.#unsent.isEmpty) this.#unsent.dequeue()?.reject(failure);
    for (const [listener, channel] of this.#listeners) this.wire.subscriptions.remove(channel, listener);
    this.#listeners.clear();
    if (!this.isBusy) this.#becomeIdle();
    if (wasOpen) this.#options.onLost?.(failure, stalled);
  }

  #becomeIdle(): void {
    if (this.#onIdle.length > 0) for (const resolve of this.#onIdle.splice(0)) resolve();
    if (this.isOpen) return;
    clearTimeout(this.#leavingTimer);
    this.wire.leave(this);
  }
}

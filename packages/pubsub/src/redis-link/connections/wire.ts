import { noop } from "@corbel/core-utils/internal";
import { detached } from "../context.js";
import type { Argument, Reply, Server, Socket } from "../drivers/driver.js";
import { blameFor } from "../faults.js";
import { Subscriptions } from "./subscriptions.js";
import { Watchdog } from "./watchdog.js";

/** Connecting takes a name lookup, perhaps TLS, and a handshake, so it gets this long even under a short `timeout`. */
const SHORTEST_CONNECT_TIMEOUT = 1000;

/** Getting a token can take a cloud's identity service many seconds. A provider that hangs must still be given up. */
const CREDENTIALS_TIMEOUT = 30_000;

export function connectTimeout(timeout: number): number {
  return Math.max(timeout, SHORTEST_CONNECT_TIMEOUT);
}

/** One user of a wire. Each of its two methods must make it leave, the second perhaps a little later. */
export interface Member {
  readonly timeout: number;
  readonly heartbeat: number;
  readonly usesKeys: boolean;
  /** `stalled` is true if Redis stopped answering, and false if the connection was closed or refused. */
  lose(cause: unknown, stalled: boolean): void;
  /** The wire is sound, but what the member wants has gone to another server. */
  redirect(cause: unknown): void;
}

export interface WireHooks {
  /** Readies the socket, once it has connected. */
  greet?(wire: Wire): Promise<unknown>;
  /** One heartbeat. If it rejects, the wire is dropped. */
  check?(wire: Wire): Promise<unknown>;
}

/**
 * One socket, from its opening to its first fault or its last member's leaving.
 *
 * Members have their own timeouts. When a reply is late, those whose time is up are put off, and no new one is let on,
 * but a more patient one stays. The heartbeat goes at the pace of the keenest member, however many there are.
 */
export class Wire {
  /** Resolves when commands may be sent. If that is never, the members are told, and it stays pending. */
  readonly ready: Promise<void>;
  readonly subscriptions: Subscriptions;
  readonly #socket: Socket;
  readonly #check: WireHooks["check"];
  readonly #members = new Set<Member>();
  readonly #watchdog = new Watchdog((exceeded) => this.#putOff(exceeded));
  #credentialsTimer: NodeJS.Timeout | undefined;
  #heartbeat = Infinity;
  #heartbeatTimer: NodeJS.Timeout | undefined;
  /** True also while the wire is opening. */
  #isChecking = true;
  #confirmedAt = -Infinity;
  #hasStalled = false;
  #isOpen = true;

  /** Starts to connect. The caller must have a member join at once. */
  constructor(server: Server, { greet, check }: WireHooks = {}) {
    this.#check = check;
    this.#socket = server.dial({
      onLost: (cause) => this.drop(cause),
      onChannelMoved: (channel) => this.subscriptions.moved(channel),
      onCredentials: (wait) => this.#allowFor(wait),
    });
    this.subscriptions = new Subscriptions(this.#socket, (reply) => this.#watch(reply), this.drop.bind(this));
    this.ready = new Promise((resolve) => this.#open(greet).then(resolve, (cause) => this.drop(cause)));
  }

  get takesMembers(): boolean {
    return this.#isOpen && !this.#hasStalled;
  }

  /** When, by `performance.now()`, the last answered heartbeat was sent. */
  get confirmedAt(): number {
    return this.#confirmedAt;
  }

  join(member: Member): void {
    this.#members.add(member);
    this.retune();
  }

  leave(member: Member): void {
    if (!this.#members.delete(member)) return;
    if (this.#members.size === 0) this.drop(new Error("the connection was closed"));
    else this.retune();
  }

  /** To be called when a member's timeout has changed. */
  retune(): void {
    if (!this.#isOpen) return;
    let [timeout, heartbeat] = [Infinity, Infinity];
    for (const member of this.#members) {
      timeout = Math.min(timeout, member.timeout);
      heartbeat = Math.min(heartbeat, member.heartbeat);
    }
    this.#watchdog.limitTo(timeout);
    if (heartbeat === this.#heartbeat) return;
    this.#heartbeat = heartbeat;
    this.#scheduleHeartbeat();
  }

  /** Calls one of the two later. A failure of the connection drops the wire before `onError` hears of it. */
  send(command: readonly Argument[], onReply: (reply: Reply) => void, onError: (cause: unknown) => void): void {
    this.#expect(this.#socket.send(command, this.#watchdog.pending > 0), onReply, onError);
  }

  /** For hooks. It rejects with what the client or Redis gave. */
  request(command: readonly Argument[]): Promise<Reply> {
    return new Promise((resolve, reject) => this.send(command, resolve, reject));
  }

  redirect(whom: "all" | "users of keys", cause: unknown): void {
    for (const member of [...this.#members]) if (whom === "all" || member.usesKeys) member.redirect(cause);
  }

  /** Closes the socket and tells the members, unless it is closed already. */
  drop(cause: unknown): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#watchdog.limitTo(Infinity);
    clearTimeout(this.#heartbeatTimer);
    clearTimeout(this.#credentialsTimer);
    this.#socket.destroy();
    for (const member of [...this.#members]) member.lose(cause, false);
  }

  async #open(greet: WireHooks["greet"]): Promise<void> {
    await this.#watch(this.#socket.connect());
    if (!this.#isOpen) return;
    const greetedAt = performance.now();
    await greet?.(this);
    this.#confirm(greetedAt);
  }

  #expect(reply: Promise<unknown>, onReply: (reply: Reply) => void, onError: (cause: unknown) => void): void {
    this.#watchdog.sent();
    reply.then(
      (value) => {
        this.#watchdog.answered();
        onReply(value as Reply);
      },
      (cause) => {
        this.#watchdog.answered();
        if (blameFor(cause) === "connection") this.drop(cause);
        onError(cause);
      },
    );
  }

  #watch(reply: Promise<unknown>): Promise<Reply> {
    return new Promise((resolve, reject) => this.#expect(reply, resolve, reject));
  }

  #allowFor(credentials: Promise<unknown>): void {
    if (!this.#isOpen) return;
    const giveUp = (): void =>
      this.drop(new Error(`the credentials provider gave nothing in ${CREDENTIALS_TIMEOUT} ms`));
    clearTimeout(this.#credentialsTimer);
    const timer = setTimeout(giveUp, CREDENTIALS_TIMEOUT);
    this.#credentialsTimer = timer;
    this.#watchdog.pauseFor(credentials);
    credentials.catch(noop).then(() => clearTimeout(timer));
  }

  #putOff(exceeded: number): void {
    this.#hasStalled = true;
    for (const member of [...this.#members]) {
      if (member.timeout <= exceeded) member.lose(new Error(`no reply within ${member.timeout} ms`), true);
    }
  }

  #confirm(sentAt: number): void {
    this.#confirmedAt = sentAt;
    this.#isChecking = false;
    this.#scheduleHeartbeat();
  }

  #scheduleHeartbeat(): void {
    const check = this.#check;
    if (check === undefined || this.#isChecking || !this.#isOpen) return;
    const beat = (): void => {
      const sentAt = performance.now();
      this.#isChecking = true;
      check(this).then(
        () => this.#confirm(sentAt),
        (cause) => this.drop(cause),
      );
    };
    clearTimeout(this.#heartbeatTimer);
    const delay = Math.max(1, this.#confirmedAt + this.#heartbeat - performance.now());
    if (delay !== Infinity) this.#heartbeatTimer = detached(() => setTimeout(beat, delay));
  }
}

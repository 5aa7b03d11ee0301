import { setImmediate } from "node:timers/promises";
import { detached } from "../context.js";
import type { Argument, Reply, Server } from "../drivers/driver.js";
import { RedisCommandError, type RedisUnavailableError } from "../errors.js";
import { Deposed, failureOf, isRefusal, Redirected, redirectionOf, unavailable } from "../faults.js";
import { slotOf } from "../topology/slots.js";
import { Connection } from "./connection.js";
import type { Endpoint } from "./endpoint.js";
import { HeldCalls } from "./held-calls.js";
import { Hub, type HubUser } from "./hub.js";
import { type Keys, Route } from "./route.js";

/** Attempts to connect are made at multiples of a period, which doubles from the first to the second. */
const SHORTEST_PERIOD = 1000 / 32;
const LONGEST_PERIOD = 1000;

/** While calls are held for a slot to settle. */
const LONGEST_AWAITED_PERIOD = 1000 / 8;

/** A connection that lasts this long shows that the server does not accept connections only to drop them. */
const STEADY = 100;

/** How many servers one attempt goes on to. Nodes that disagree could send it round for ever. */
const MOST_HOPS = 5;

export interface LinkHooks {
  /** Readies a new connection. The link is not up until this has resolved. */
  prepare?(connection: Connection): Promise<unknown>;
  onUp?(connection: Connection): void;
  /** Called once for each connection that was up and is lost, and not for the attempts that follow. */
  onDown?(error: RedisUnavailableError): void;
  /** Not used: links share one heartbeat, and their slots are watched for them. */
  probe?: readonly Argument[];
  /**
   * How many keys its commands touch. With "one" it follows that key while its slot is being migrated. With "many", the
   * default, it waits until that is over, as a script would see only some of them. With "none" it can use a Cluster that
   * is down.
   */
  keys?: Keys;
  /** For how many milliseconds a command may block. Such a link has a socket of its own. */
  blocksFor?: number;
}

type Use<T> = (connection: Connection) => Promise<T>;

/**
 * A connection to the primary of one endpoint, which mends itself. After any fault, and when the primary changes, it
 * connects afresh until it is closed. While it is down, commands fail at once: nothing is queued or run twice.
 *
 * Calls do wait, for up to the timeout, in two cases that usually pass in milliseconds: for the first attempt after a
 * connection was closed, and for a Cluster's slot to settle.
 */
export class Link {
  readonly #endpoint: Endpoint;
  readonly #hooks: LinkHooks;
  readonly #user: HubUser;
  #hub!: Hub;
  #route!: Route;
  #isInCluster = false;
  #connection: Connection | undefined;
  /** A connection that is not up yet, or one that has been redirected and waits for its last replies. */
  #pending: Connection | undefined;
  /** The server of the last attempt. */
  #server: Server | undefined;
  #subscribes = false;
  #comeback: { readonly calls: HeldCalls; readonly timer: NodeJS.Timeout } | undefined;
  #turns = 0;
  /** Why it is down. */
  #failure: RedisUnavailableError | undefined;
  #preparedAt = 0;
  #period = 0;
  /** The next attempt, while there is a pause before it. */
  #timer: NodeJS.Timeout | undefined;
  #isResetting = false;
  #isClosed = false;

  constructor(endpoint: Endpoint, hooks: LinkHooks) {
    const { owner, heartbeat, timeout } = endpoint;
    this.#endpoint = endpoint;
    this.#hooks = hooks;
    this.#user = { heartbeat, timeout, onTopologyChange: () => this.#review() };
    this.#failure = unavailable(owner, new Error("it has not been connected to yet"));
  }

  get isUp(): boolean {
    return this.#connection !== undefined;
  }

  /**
   * When, by `performance.now()`, the last answered heartbeat was sent. Whatever Redis had for this connection before
   * that has been received. It is -Infinity while the link is down.
   */
  get confirmedAt(): number {
    return this.#connection === undefined ? -Infinity : Math.max(this.#connection.confirmedAt, this.#preparedAt);
  }

  /**
   * Makes the first connection. If that fails, it rejects and does not try again. But it resolves with the link down, and
   * goes on trying, if the slot is being migrated, or if the endpoint may start offline and Redis has refused nothing.
   */
  open(): Promise<void> {
    return detached(async () => {
      const { driver, prefix, startOffline } = this.#endpoint;
      if (this.#isClosed) return;
      this.#hub = Hub.join(driver, this.#user);
      this.#route = new Route(this.#hub.topology, slotOf(prefix), this.#hooks.keys ?? "many");
      this.#isInCluster = this.#route.isInCluster;
      const failure = await this.#attempt();
      if (failure === undefined) return;
      const isMigrating = this.#isInCluster && redirectionOf(failure)?.isFinal === false;
      if (this.#isClosed || !(isMigrating || (startOffline && !isRefusal(failure)))) {
        this.#hub.leave(this.#user);
        throw failure;
      }
      this.#endpoint.outage.down(this);
      if (isMigrating) this.#holdCalls();
      this.#retryAfter(failure);
    });
  }

  /**
   * Calls `use` with the connection. Rejects with a RedisUnavailableError if there is none.
   *
   * If a Cluster redirects a command, `use` is called again with the next connection, so it must change nothing before
   * its last command. Nor may a script, before it has touched a key that does not exist: that is where one is stopped
   * while its slot is being migrated.
   */
  use<T>(use: Use<T>): Promise<T> {
    if (this.#comeback !== undefined || this.#isInCluster) return this.#useInTurn(use, this.#turns++, Infinity);
    return this.#connection === undefined ? Promise.reject(this.#failure) : use(this.#connection);
  }

  send(command: readonly Argument[]): Promise<Reply> {
    return this.use((connection) => connection.send(command));
  }

  /** Drops the connection, if there is one, and makes another. That alone is not reported as an outage. */
  reset(reason: string): void {
    this.#isResetting = true;
    this.#connection?.drop(new Error(reason));
    this.#isResetting = false;
  }

  /** Waits for the replies that are due, and for the commands that they lead to, then closes. */
  async drain(): Promise<void> {
    do {
      // Behind every call that is held.
      await this.#comeback?.calls.hold(Number.MAX_SAFE_INTEGER, async () => {});
      await this.#connection?.idle();
      // Callers act on their replies first, however many promises lie between: one may have a script to send again.
      await setImmediate();
    } while (this.#connection?.isBusy || this.#comeback?.calls.isHolding || this.#isLeaving);
    this.close();
  }

  close(): void {
    this.#isClosed = true;
    this.#failure = unavailable(this.#endpoint.owner, new Error("the connection was closed"));
    clearTimeout(this.#timer);
    (this.#connection ?? this.#pending)?.end(this.#failure);
    this.#releaseCalls();
    this.#endpoint.outage.up(this);
    this.#hub?.leave(this.#user);
  }

  get #isLeaving(): boolean {
    return this.#comeback !== undefined && this.#pending?.isOpen === false && this.#pending.isBusy;
  }

  #useInTurn<T>(use: Use<T>, turn: number, giveUpAt: number): Promise<T> {
    const held = this.#comeback?.calls;
    if (held !== undefined) return held.hold(turn, () => this.#useInTurn(use, turn, giveUpAt));
    if (this.#connection === undefined) return Promise.reject(this.#failure);
    return use(this.#connection).catch((error) => {
      const now = performance.now();
      if (!(error instanceof Redirected && this.#isInCluster && now < giveUpAt)) throw error;
      return this.#useInTurn(use, turn, Math.min(giveUpAt, now + this.#endpoint.timeout));
    });
  }

  /** Gives why it failed, or `undefined` if the link is up. */
  async #attempt(): Promise<Error | undefined> {
    const { owner } = this.#endpoint;
    for (let hops = 0; ; hops++) {
      try {
        this.#server = undefined;
        const server = await this.#route.find();
        if (this.#isClosed) throw this.#failure;
        await this.#connectTo(server);
        return undefined;
      } catch (cause) {
        const failure = failureOf(owner, cause);
        this.#pending?.drop(failure);
        this.#pending = undefined;
        if (this.#isClosed) return failure;
        const hasOther = !isRefusal(failure) && this.#route.learn(failure, this.#server);
        if (hasOther && hops < MOST_HOPS) continue;
        // Callers must be able to tell by its class that a call never reached Redis.
        const isCommandError = failure instanceof RedisCommandError;
        this.#failure = isCommandError
          ? unavailable(owner, failure.cause ?? failure)
          : (failure as RedisUnavailableError);
        return failure;
      }
    }
  }

  async #connectTo(server: Server): Promise<void> {
    const [endpoint, route] = [this.#endpoint, this.#route];
    if ((endpoint.driver.lateDatabase?.() ?? endpoint.database) !== endpoint.database) {
      throw new Error(
        "its client has a database other than 0, which could not be known before the client had connected",
      );
    }
    const { keys, blocksFor } = this.#hooks;
    const placement = { pool: this.#hub.pool, server, asking: route.isDetour, usesKeys: keys !== "none", blocksFor };
    let loss: Error | undefined;
    this.#server = server;
    const connection = new Connection(endpoint, placement, (error, stalled) => {
      loss = error;
      if (connection === this.#connection) detached(() => this.#lost(connection, error, stalled));
    });
    this.#pending = connection;
    await connection.open(this.#subscribes);
    // A wire that others are on may have stalled unnoticed, and a map of slots may be out of date.
    const redirection = await connection.probe(route.isInCluster ? ["EXISTS", endpoint.prefix] : ["ping"]);
    if (redirection !== undefined && route.heeds(redirection)) throw redirection;
    const preparingAt = performance.now();
    await this.#hooks.prepare?.(connection);
    if (loss !== undefined) throw loss;
    if (route.server?.name !== server.name) throw new Error("its primary has changed");

    connection.limitTo(endpoint.timeout);
    this.#pending = undefined;
    this.#failure = undefined;
    this.#connection = connection;
    this.#subscribes = connection.isSubscriber;
    this.#preparedAt = preparingAt;
    endpoint.outage.up(this);
    this.#hooks.onUp?.(connection);
    this.#releaseCalls();
  }

  /** Leaves a server that is no longer the primary, and cuts a pause short if there is a new one to try. */
  #review(): void {
    const { server } = this.#route;
    if (server === undefined || server.name === this.#server?.name) return;
    const news = new Error("another server has become its primary");
    if (this.#timer !== undefined) this.#retryIn(0);
    else if (this.#connection === undefined && this.#pending?.isOpen) this.#pending.drop(news);
    else if (this.#isInCluster) this.#connection?.redirect(news);
    else this.#connection?.end(unavailable(this.#endpoint.owner, news, Deposed));
  }

  #lost(connection: Connection, error: RedisUnavailableError, stalled: boolean): void {
    this.#connection = undefined;
    this.#failure = error;
    if (this.#isClosed) return;
    this.#endpoint.outage.down(this);
    if (performance.now() - this.#preparedAt > Math.max(this.#period, STEADY)) this.#period = 0;
    if (!stalled) this.#holdCalls();
    const isQuiet = this.#isResetting;
    if (!isQuiet) this.#route.learn(error, connection.server);
    // Not before its last reply: a command that is redirected then must still go ahead of the calls that are held.
    this.#pending = connection;
    connection.idle().then(() => {
      this.#pending = undefined;
      this.#scheduleAttempt();
    });
    this.#hooks.onDown?.(error);
    if (!isQuiet && !this.#isClosed) this.#report(error);
  }

  #retryAfter(failure: Error): void {
    this.#scheduleAttempt();
    if (!(failure instanceof Redirected && this.#isInCluster)) this.#releaseCalls();
    this.#report(failure);
  }

  /** A redirection is no outage while calls are held for it to be followed. */
  #report(error: Error): void {
    const { owner, outage } = this.#endpoint;
    if (!(error instanceof Redirected)) outage.reportOnce(error);
    else if (!this.#isInCluster || this.#comeback === undefined) outage.reportOnce(unavailable(owner, error.cause));
  }

  #scheduleAttempt(): void {
    if (this.#isClosed) return;
    const isAwaited = this.#comeback !== undefined && this.#failure instanceof Redirected;
    const longest = isAwaited ? LONGEST_AWAITED_PERIOD : LONGEST_PERIOD;
    this.#retryIn(this.#period === 0 ? 0 : this.#hub.untilNext(this.#period));
    this.#period = Math.min(Math.max(2 * this.#period, SHORTEST_PERIOD), longest);
  }

  #retryIn(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      this.#timer = undefined;
      const failure = await this.#attempt();
      if (failure !== undefined && !this.#isClosed) this.#retryAfter(failure);
    }, delay);
  }

  #holdCalls(): void {
    const giveUp = (): void => {
      this.#releaseCalls();
      if (this.#failure !== undefined) this.#report(this.#failure);
    };
    this.#comeback ??= { calls: new HeldCalls(), timer: setTimeout(giveUp, this.#endpoint.timeout) };
  }

  #releaseCalls(): void {
    const comeback = this.#comeback;
    this.#comeback = undefined;
    clearTimeout(comeback?.timer);
    comeback?.calls.release();
  }
}

/** Opens the links together. If one fails, none is left open. */
export async function openAll(...links: Link[]): Promise<void> {
  try {
    await Promise.all(links.map((link) => link.open()));
  } catch (error) {
    for (const link of links) link.close();
    throw error;
  }
}

/**
 * Keeps asking some of a group of servers, Sentinels or nodes of a Cluster, where the primaries are.
 *
 * It holds connections to a few, its posts, and asks each of them every heartbeat. One that fails is replaced by the next
 * server in rotation. One that hangs is not waited for: while there is no answer, another is added every quarter second.
 * Whoever answers stays, in place of the post that has been silent for longest.
 */
import { type Deferred, deferred, noop } from "@corbel/core-utils/internal";
import { Session } from "../connections/session.js";
import { Wire } from "../connections/wire.js";
import { detached } from "../context.js";
import type { Server } from "../drivers/driver.js";
import { isRefusal } from "../faults.js";
import type { Watcher } from "./topology.js";

/** Far above a round trip in one region, and well within the default `timeout`. */
const PATIENCE = 250;

/** The most posts beyond those that are wanted. Without a limit, a slow login would have it dial every node. */
const MOST_SPARES = 4;

/** While it gets answers, it dials no more often than this. */
const ROTATION_INTERVAL = 1000;

export interface Mission {
  /** How many posts to hold. */
  readonly posts: number;
  /** The servers to start from. */
  seeds(): Promise<Server[]>;
  /** The servers that answers have named, the most useful first. */
  known(): readonly Server[];
  /** Asks one server, and takes in its answer. It rejects if the answer is of no use. */
  ask(session: Session, server: Server): Promise<void>;
  /** Is called when no server has answered, and tells whether it has found out in another way. */
  makeDo?(): boolean;
}

interface Post {
  readonly server: Server;
  readonly session: Session;
  isAsking: boolean;
  /** Whether it is to be asked again as soon as it has answered, as the answer on its way may be out of date. */
  isBehind: boolean;
  hasAnswered: boolean;
}

/** From a question to the first answer, or to the failure of every server. */
interface Round {
  readonly outcome: Deferred<void>;
  readonly tried: Set<string>;
  failure?: unknown;
  timer?: NodeJS.Timeout;
}

export class Scout {
  readonly #mission: Mission;
  readonly #watcher: Watcher;
  /** By name, the one that answered last at the end. */
  readonly #posts = new Map<string, Post>();
  /** For each server that has been dialled, the count of dials then. */
  readonly #turns = new Map<string, number>();
  #dials = 0;
  #seeds: readonly Server[] = [];
  #wantsSeeds = true;
  #round: Round | undefined;
  #askedAt = -Infinity;
  #rotatedAt = -Infinity;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(mission: Mission, watcher: Watcher) {
    this.#mission = mission;
    this.#watcher = watcher;
  }

  /** Resolves at the next answer. If every server fails, it rejects with what one of them or its client gave. */
  refresh(): Promise<void> {
    return (this.#round ?? detached(() => this.#begin())).outcome.promise;
  }

  /** For news of a change: no answer that is already on its way will do. */
  askAgain(): void {
    for (const post of this.#posts.values()) post.isBehind = post.isAsking;
    this.refresh();
  }

  /** Tries another server in place of a post, in case that one is cut off from the rest. */
  rotate(): void {
    detached(() => this.#addPosts(1));
  }

  retune(): void {
    if (this.#round !== undefined || this.#isStopped || this.#askedAt === -Infinity) return;
    clearTimeout(this.#timer);
    const delay = Math.max(1, this.#askedAt + this.#watcher.pace.heartbeat - performance.now());
    this.#timer = detached(() => setTimeout(() => this.refresh(), delay));
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.#end(new Error("the connection was closed"));
    for (const post of this.#posts.values()) this.#vacate(post);
  }

  #begin(): Round {
    const round: Round = { outcome: deferred(), tried: new Set(this.#posts.keys()) };
    round.outcome.promise.catch(noop);
    if (this.#isStopped) {
      round.outcome.reject(new Error("the connection was closed"));
      return round;
    }
    this.#round = round;
    this.#askedAt = performance.now();
    clearTimeout(this.#timer);
    for (const post of this.#posts.values()) if (!post.isAsking) this.#ask(post);
    if (this.#wantsSeeds) this.#findSeeds(round);
    else if (this.#posts.size === 0) this.#widen(round);
    round.timer = setInterval(() => this.#widen(round), PATIENCE);
    return round;
  }

  /** Names are looked up again after a round that failed, as they may stand for other machines by now. */
  async #findSeeds(round: Round): Promise<void> {
    try {
      this.#seeds = await this.#mission.seeds();
    } catch (cause) {
      round.failure ??= cause;
    }
    this.#wantsSeeds = false;
    if (this.#posts.size === 0) this.#widen(round);
  }

  /** Asks one more server. With none left, and none that may still answer, the round has failed. */
  #widen(round: Round): void {
    if (round !== this.#round || this.#posts.size >= this.#mission.posts + MOST_SPARES) return;
    const server = this.#next(round.tried);
    if (server !== undefined) {
      round.tried.add(server.name);
      this.#post(server);
      return;
    }
    const { timeout } = this.#watcher.pace;
    const isLookingUp = this.#wantsSeeds && performance.now() - this.#askedAt < timeout;
    if (isLookingUp || [...this.#posts.values()].some(({ isAsking }) => isAsking)) return;
    this.#end(round.failure ?? new Error(`no server was found within ${timeout} ms`));
  }

  #end(failure?: unknown): void {
    const round = this.#round;
    if (round === undefined) return;
    this.#round = undefined;
    clearInterval(round.timer);
    this.#wantsSeeds = failure !== undefined;
    if (failure === undefined || (!this.#isStopped && this.#mission.makeDo?.())) round.outcome.resolve();
    else round.outcome.reject(failure);
    this.retune();
  }

  /** The server that has gone longest without being dialled. */
  #next(excluded?: ReadonlySet<string>): Server | undefined {
    const servers = [...this.#mission.known(), ...this.#seeds];
    const turnOf = ({ name }: Server): number => this.#turns.get(name) ?? 0;
    let next: Server | undefined;
    for (const server of servers) {
      if (this.#posts.has(server.name) || excluded?.has(server.name)) continue;
      if (next === undefined || turnOf(server) < turnOf(next)) next = server;
    }
    if (this.#turns.size > 2 * servers.length) this.#turns.clear();
    return next;
  }

  #addPosts(count: number): void {
    if (count <= 0 || this.#isStopped || performance.now() - this.#rotatedAt < ROTATION_INTERVAL) return;
    for (let added = 0; added < count && this.#posts.size < this.#mission.posts + MOST_SPARES; added++) {
      const server = this.#next();
      if (server === undefined) return;
      this.#rotatedAt = performance.now();
      this.#post(server);
    }
  }

  #post(server: Server): void {
    this.#turns.set(server.name, ++this.#dials);
    try {
      const onLost = (): void => this.#vacate(post);
      const session = new Session(new Wire(server), { owner: "", timeout: this.#watcher.pace.timeout, onLost });
      const post: Post = { server, session, isAsking: false, isBehind: false, hasAnswered: false };
      this.#posts.set(server.name, post);
      this.#ask(post);
    } catch (cause) {
      this.#failed(new Error("", { cause }));
    }
  }

  #vacate(post: Post): void {
    if (this.#posts.get(post.server.name) === post) this.#posts.delete(post.server.name);
    post.session.close();
  }

  async #ask(post: Post): Promise<void> {
    post.isAsking = true;
    try {
      await post.session.opened();
      do {
        post.isBehind = false;
        await this.#mission.ask(post.session, post.server);
      } while (post.isBehind);
      post.isAsking = false;
      this.#answered(post);
    } catch (error) {
      this.#vacate(post);
      this.#failed(error as Error);
    }
  }

  #answered(post: Post): void {
    if (post.session.isOpen) {
      post.hasAnswered = true;
      this.#posts.delete(post.server.name);
      this.#posts.set(post.server.name, post);
    }
    const answering = [...this.#posts.values()].filter(({ hasAnswered }) => hasAnswered);
    for (const spare of answering.slice(0, -this.#mission.posts)) this.#vacate(spare);
    this.#end();
    this.#addPosts(this.#mission.posts - this.#posts.size);
  }

  #failed(error: Error): void {
    const round = this.#round;
    if (round === undefined) return;
    // A wrong password says more than the nodes that happen to be down.
    if (round.failure === undefined || isRefusal(error)) round.failure = error.cause ?? error;
    this.#widen(round);
  }
}

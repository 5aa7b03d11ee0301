/**
 * The primary is the one that the Sentinels name. Its own word is not enough: for some seconds after a failover the old
 * one believes that it still is, and takes writes that will be lost.
 *
 * Sentinels learn of a failover at different times, so answers are ranked by their configuration epoch, which rises with
 * each. The `+switch-master` event is only a reason to ask at once.
 */
import { noop } from "@corbel/core-utils/internal";
import { fieldsOf } from "../connections/hello.js";
import { Session } from "../connections/session.js";
import { Wire } from "../connections/wire.js";
import type { Reply, SentinelLayout, Server } from "../drivers/driver.js";
import { RedisCommandError } from "../errors.js";
import { Scout } from "./scout.js";
import type { Topology, Watcher } from "./topology.js";

/** With three, one can hang and another be cut off from its peers. */
const POSTS = 3;

/** How often each Sentinel is asked for its peers. They seldom change. */
const PEERS_INTERVAL = 10_000;

/** While the user's client is followed, how often the Sentinels are given another try. */
const RETRY_INTERVAL = 5000;

/** Longer than a lost connection takes to replace, and than the pause between two attempts. */
const LASTING = 2000;

/** For questions that a Sentinel's ACL may forbid, and that can be done without. */
function unlessRefused(error: unknown): Reply {
  if (error instanceof RedisCommandError) return null;
  throw error;
}

export class SentinelTopology implements Topology {
  readonly #layout: SentinelLayout;
  readonly #watcher: Watcher;
  readonly #scout: Scout;
  readonly #peersAskedAt = new WeakMap<Session, number>();
  #group: string | undefined;
  #primary: Server | undefined;
  #epoch = 0;
  #seededAt = 0;
  /** The first and the last of a run of failures to use the primary. */
  #doubtedSince = 0;
  #doubtedAt = -Infinity;
  #peers: Server[] = [];
  #peerCount = 0;
  /** The subscription to events, and the post on the same Sentinel, by which its health is judged. */
  #events: { readonly session: Session; readonly post: Session } | undefined;

  constructor(layout: SentinelLayout, watcher: Watcher) {
    this.#layout = layout;
    this.#watcher = watcher;
    const ask = (session: Session, server: Server): Promise<void> => this.#ask(session, server);
    const seeds = (): Promise<Server[]> => this.#seeds();
    const makeDo = (): boolean => this.#followClient();
    this.#group = layout.group;
    this.#scout = new Scout({ posts: POSTS, seeds, known: () => this.#peers, ask, makeDo }, watcher);
  }

  primaryOf(): Server | undefined {
    return this.#primary;
  }

  refresh(): Promise<void> {
    return this.#scout.refresh();
  }

  doubt(): void {
    const now = performance.now();
    if (now - this.#doubtedAt > LASTING + this.#watcher.pace.timeout) this.#doubtedSince = now;
    this.#doubtedAt = now;
    // If our primary stays away, and no Sentinel knows of its epoch, they have been set up afresh.
    this.refresh().catch(() => {
      if (now - this.#doubtedSince > LASTING) this.#epoch = 0;
    });
  }

  accepts(isReplica: boolean): boolean {
    return !isReplica;
  }

  retune(): void {
    this.#scout.retune();
  }

  stop(): void {
    this.#scout.stop();
    this.#stopListening();
  }

  async #seeds(): Promise<Server[]> {
    const isFollowingClient = this.#group === undefined && this.#primary !== undefined;
    if (isFollowingClient && performance.now() - this.#seededAt < RETRY_INTERVAL) return [];
    this.#seededAt = performance.now();
    return this.#layout.seeds();
  }

  async #ask(session: Session, sentinel: Server): Promise<void> {
    this.#group ??= await this.#findGroup(session);
    const group = this.#group;
    // In this order, the address is at least as new as the epoch. SENTINEL MASTER has one too, but it lags.
    const [state, address] = await Promise.all([
      session.send(["SENTINEL", "MASTER", group]).catch(unlessRefused),
      session.send(["SENTINEL", "GET-MASTER-ADDR-BY-NAME", group]),
    ]);
    if (!Array.isArray(address)) throw new Error(`the Sentinel at ${sentinel.name} knows no primary named "${group}"`);
    const fields = fieldsOf(state);
    const epoch = Number(fields.get("config-epoch") ?? this.#epoch);
    const primary = this.#layout.node({ host: String(address[0]), port: Number(address[1]) });
    if (epoch < this.#epoch && primary.name !== this.#primary?.name) {
      throw new Error(`the Sentinel at ${sentinel.name} is out of date`);
    }
    this.#adopt(primary);
    this.#epoch = Math.max(epoch, this.#epoch);
    await this.#learnPeers(session, group, Number(fields.get("num-other-sentinels") ?? 0));
    if (session.isOpen && !(this.#events?.session.isOpen && this.#events.post.isOpen)) this.#listen(session, sentinel);
  }

  #adopt(primary: Server): void {
    if (primary.name === this.#primary?.name) return;
    this.#primary = primary;
    this.#watcher.onChange();
  }

  /** The name under which the Sentinel knows the primary that the user's client is on. */
  async #findGroup(session: Session): Promise<string> {
    const groups = ((await session.send(["SENTINEL", "MASTERS"])) as Reply[]).map(fieldsOf);
    const primary = this.#layout.clientsPrimary?.();
    const group = groups.find(
      (fields) => fields.get("ip") === primary?.host && Number(fields.get("port")) === primary?.port,
    );
    if (group === undefined) throw new Error("the Sentinels do not know the primary that the client is on");
    return String(group.get("name"));
  }

  /** For as long as no Sentinel has been of use, the user's client is all that there is to go by. */
  #followClient(): boolean {
    const address = this.#group === undefined ? this.#layout.clientsPrimary?.() : undefined;
    if (address !== undefined) this.#adopt(this.#layout.node(address));
    return address !== undefined;
  }

  async #learnPeers(session: Session, group: string, count: number): Promise<void> {
    const now = performance.now();
    if (count <= this.#peerCount && now - (this.#peersAskedAt.get(session) ?? -Infinity) < PEERS_INTERVAL) return;
    this.#peersAskedAt.set(session, now);
    const reply = await session.send(["SENTINEL", "SENTINELS", group]).catch(unlessRefused);
    const peers = (Array.isArray(reply) ? reply : []).map(fieldsOf);
    if (peers.length === 0) return;
    this.#peerCount = peers.length;
    // Sentinels never forget a peer, so where they are often replaced most of the list is dead.
    this.#peers = peers
      .filter((fields) => !fields.get("flags")?.includes("s_down"))
      .flatMap(
        (fields) => this.#layout.sentinel({ host: String(fields.get("ip")), port: Number(fields.get("port")) }) ?? [],
      );
  }

  #listen(post: Session, sentinel: Server): void {
    this.#stopListening();
    const session = new Session(new Wire(sentinel), { owner: "", timeout: this.#watcher.pace.timeout });
    this.#events = { session, post };
    const onSwitch = (message: Buffer): void => {
      if (String(message).startsWith(`${this.#group} `)) this.#scout.askAgain();
    };
    // If this is refused, the heartbeat has to do.
    session
      .opened()
      .then(() => session.subscribe("+switch-master", false, onSwitch))
      .catch(noop);
  }

  #stopListening(): void {
    this.#events?.session.close();
  }
}

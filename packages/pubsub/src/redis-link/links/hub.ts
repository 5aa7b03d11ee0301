import { connectTimeout } from "../connections/wire.js";
import { driverFor, identityOf, type RedisClient } from "../drivers/client.js";
import type { Driver } from "../drivers/driver.js";
import { ClusterTopology } from "../topology/cluster.js";
import { SentinelTopology } from "../topology/sentinel.js";
import { SingleTopology } from "../topology/single.js";
import type { Pace, Topology, Watcher } from "../topology/topology.js";
import { Pool } from "./pool.js";

/** A link, as its hub sees it. */
export interface HubUser extends Pace {
  onTopologyChange(): void;
}

/** What the open links of one client share: one view of where the primaries are, and the wires to them. */
export class Hub implements Watcher {
  readonly topology: Topology;
  readonly pool: Pool;
  readonly #users = new Set<HubUser>();
  /** Keeps processes that started together from all trying at the same moments. */
  readonly #phase = Math.random() * 1000;
  #pace: Pace = { heartbeat: Infinity, timeout: 0 };

  private constructor({ layout }: Driver) {
    if (layout.kind === "single") this.topology = new SingleTopology(layout, this);
    else if (layout.kind === "cluster") this.topology = new ClusterTopology(layout, this);
    else this.topology = new SentinelTopology(layout, this);
    this.pool = new Pool(this.topology);
  }

  static readonly #drivers = new WeakMap<object, Driver>();
  static readonly #hubs = new WeakMap<Driver, Hub>();

  /** The same driver each time for one client. Throws a TypeError for anything that is not a client. */
  static driverOf(owner: string, redis: RedisClient): Driver {
    const driver = Hub.#drivers.get(identityOf(redis)) ?? driverFor(owner, redis);
    Hub.#drivers.set(identityOf(redis), driver);
    return driver;
  }

  static join(driver: Driver, user: HubUser): Hub {
    const running = Hub.#hubs.get(driver);
    const hub = running !== undefined && running.#users.size > 0 ? running : new Hub(driver);
    Hub.#hubs.set(driver, hub);
    hub.#users.add(user);
    hub.#retune();
    return hub;
  }

  get pace(): Pace {
    return this.#pace;
  }

  /** The last to leave closes the topology's connections. */
  leave(user: HubUser): void {
    if (!this.#users.delete(user)) return;
    if (this.#users.size === 0) this.topology.stop();
    else this.#retune();
  }

  onChange(): void {
    for (const user of [...this.#users]) user.onTopologyChange();
  }

  /** How long until the next multiple of `period`. Links that wait for that try together, and so share one dial. */
  untilNext(period: number): number {
    // A timer can fire a millisecond early, which must not count as the period before.
    const now = performance.now() + this.#phase + 2;
    return Math.ceil(period - (now % period) + 2);
  }

  #retune(): void {
    let [heartbeat, timeout] = [Infinity, 0];
    for (const user of this.#users) {
      heartbeat = Math.min(heartbeat, user.heartbeat);
      timeout = Math.max(timeout, user.timeout);
    }
    this.#pace = { heartbeat, timeout: connectTimeout(timeout) };
    this.topology.retune();
  }
}

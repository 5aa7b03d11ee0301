// Every failover that Corbel is meant to survive, for the tests and the benchmark alike.
import {
  type Address,
  type AddressedPair,
  type Cluster,
  GROUP,
  isPrimary,
  replicated,
  type SentinelGroup,
  startAddressedPair,
  startCluster,
  startSentinels,
  until,
} from "./redis-groups.js";
import type { RedisServer } from "./redis-server.js";

/** A cache or topic of this name is on the primary that fails. */
export const NAME = "shop";

/** What to make a client from. */
export interface Target {
  readonly layout: "single" | "sentinel" | "cluster";
  readonly seeds: readonly Address[];
}

export interface Stage extends Target {
  /** For a process that starts after the failover. It lists every server, the dead ones too. */
  readonly afterwards: Target;
  /** The replica that is to be promoted. */
  readonly successor: RedisServer;
  /** Lets the replica catch up, brings the failover about, and resolves when the promotion is known. */
  failOver(): Promise<void>;
  stop(): Promise<void>;
}

export interface Failover {
  readonly name: string;
  start(): Promise<Stage>;
}

function behindOneAddress(what: string, promote: (pair: AddressedPair) => Promise<unknown>): Failover {
  const start = async (): Promise<Stage> => {
    const pair = await startAddressedPair();
    const failOver = async (): Promise<void> => {
      await replicated(pair.primary, pair.replica);
      await promote(pair);
      pair.pointTo(pair.replica);
    };
    const target = { layout: "single", seeds: [pair.address] } as const;
    return { ...target, afterwards: target, successor: pair.replica, failOver, stop: pair.stop };
  };
  return { name: `one address, ${what}`, start };
}

function underSentinels(what: string, promote: (group: SentinelGroup) => Promise<unknown>, listed = 3): Failover {
  const start = async (): Promise<Stage> => {
    const group = await startSentinels();
    const failOver = async (): Promise<void> => {
      await replicated(group.primary, group.replica);
      await promote(group);
    };
    const afterwards = { layout: "sentinel", seeds: group.sentinels } as const;
    const seeds = group.sentinels.slice(0, listed);
    return { layout: "sentinel", seeds, afterwards, successor: group.replica, failOver, stop: group.stop };
  };
  return { name: `Sentinel, ${what}`, start };
}

/** Clients list the primary that fails first, or with `listed` 1 nothing else. */
function inCluster(what: string, fail: (cluster: Cluster, index: number) => Promise<unknown>, listed = 6): Failover {
  const start = async (): Promise<Stage> => {
    const cluster = await startCluster();
    const index = await cluster.homeOf(`{${NAME}}`);
    const failOver = async (): Promise<void> => {
      await replicated(cluster.primaries[index], cluster.replicas[index]);
      await fail(cluster, index);
      await cluster.promoted(index);
    };
    const seeds = [...new Set([cluster.primaries[index], ...cluster.nodes])];
    const afterwards = { layout: "cluster", seeds } as const;
    const successor = cluster.replicas[index];
    return { layout: "cluster", seeds: seeds.slice(0, listed), afterwards, successor, failOver, stop: cluster.stop };
  };
  return { name: `Cluster, ${what}`, start };
}

export const FAILOVERS: readonly Failover[] = [
  behindOneAddress("primary killed", async ({ primary, replica }) => {
    await primary.kill();
    await replica.call("REPLICAOF", "NO", "ONE");
  }),
  behindOneAddress("primary frozen", async ({ primary, replica }) => {
    primary.freeze();
    await replica.call("REPLICAOF", "NO", "ONE");
  }),
  behindOneAddress("primary demoted", async ({ primary, replica }) => {
    await primary.call("FAILOVER");
    await until("a promotion", () => isPrimary(replica));
  }),

  underSentinels("primary killed", ({ primary, promoted }) => primary.kill().then(() => promoted())),
  underSentinels("primary frozen", ({ primary, promoted }) => {
    primary.freeze();
    return promoted();
  }),
  underSentinels("failover by hand", async ({ sentinels, promoted }) => {
    await until("a failover to start", () => sentinels[2].call("SENTINEL", "FAILOVER", GROUP));
    await promoted();
  }),
  underSentinels("primary and first Sentinel frozen", ({ primary, sentinels: [first, ...others], promoted }) => {
    first.freeze();
    primary.freeze();
    return promoted(others);
  }),
  underSentinels(
    "primary and only listed Sentinel killed",
    async ({ primary, sentinels: [first, ...others], promoted }) => {
      await first.kill();
      await primary.kill();
      await promoted(others);
    },
    1,
  ),

  inCluster("primary killed", ({ primaries }, index) => primaries[index].kill()),
  inCluster("primary frozen", async ({ primaries }, index) => primaries[index].freeze()),
  inCluster("failover by hand", ({ replicas }, index) => replicas[index].call("CLUSTER", "FAILOVER")),
  inCluster(
    "only listed node removed",
    async ({ primaries, replicas, nodes }, index) => {
      const old = primaries[index];
      await replicas[index].call("CLUSTER", "FAILOVER");
      await until("a demotion", async () => !(await isPrimary(old)));
      for (const node of nodes) if (node !== old) await node.call("CLUSTER", "FORGET", old.id);
      await old.call("CLUSTER", "RESET");
    },
    1,
  ),
];

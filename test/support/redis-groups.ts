// Throwaway groups of servers on loopback: a pair behind one address, a pair under Sentinels, and a Cluster.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { type RedisServer, startRedis } from "./redis-server.js";

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** How long Sentinels and Cluster nodes wait for a server before they replace it. */
const DOWN_AFTER = 1500;

const SET_UP_TIME = 50_000;

/** A replica that has had no traffic is left out of CLUSTER SLOTS, so primaries ping theirs often. */
const REPLICATION = ["--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "1"];

/** Waits until `holds` gives something true. A call that throws counts as false. */
export async function until(what: string, holds: () => Promise<unknown>): Promise<void> {
  let failure: unknown;
  for (const start = performance.now(); performance.now() - start < SET_UP_TIME; await sleep(25)) {
    try {
      if (await holds()) return;
    } catch (error) {
      failure = error;
    }
  }
  throw new Error(`Gave up waiting for ${what}`, { cause: failure });
}

async function untilAll<T>(what: string, items: readonly T[], holds: (item: T) => Promise<unknown>): Promise<void> {
  for (const item of items) await until(what, () => holds(item));
}

export async function isPrimary(server: RedisServer): Promise<boolean> {
  return (await server.call<string[]>("ROLE"))[0] === "master";
}

/** Resolves when the replica has all that its primary has now. */
export async function replicated(primary: RedisServer, replica: RedisServer): Promise<void> {
  await until("a replica to connect", async () => (await replica.call<string[]>("ROLE"))[3] === "connected");
  const [, offset] = await primary.call<[string, number]>("ROLE");
  await until("a replica to catch up", async () => (await replica.call<number[]>("ROLE"))[4] >= offset);
}

async function stopAll(servers: readonly RedisServer[]): Promise<void> {
  await Promise.all(servers.map((server) => server.stop()));
}

export interface Pair {
  readonly primary: RedisServer;
  readonly replica: RedisServer;
  stop(): Promise<void>;
}

async function startPair(): Promise<Pair> {
  const primary = await startRedis(REPLICATION);
  const replica = await startRedis([...REPLICATION, "--replicaof", primary.host, String(primary.port)]);
  await replicated(primary, replica);
  return { primary, replica, stop: () => stopAll([primary, replica]) };
}

export interface AddressedPair extends Pair {
  readonly address: Address;
  /** As with a DNS name, this changes where new connections go, and leaves the old ones. */
  pointTo(server: Address): void;
}

export async function startAddressedPair(): Promise<AddressedPair> {
  const pair = await startPair();
  const sockets = new Set<Socket>();
  let target: Address = pair.primary;
  const listener = createServer({ noDelay: true }, (near) => {
    const far = Object.assign(connect({ host: target.host, port: target.port, noDelay: true }), { isOfProxy: true });
    const join = (from: Socket, to: Socket): void => {
      sockets.add(from);
      from.on("error", () => {}).on("close", () => sockets.delete(from) && to.destroy());
      from.pipe(to);
    };
    join(near, far);
    join(far, near);
  });
  await once(listener.listen(0, pair.primary.host), "listening");
  return {
    ...pair,
    address: { host: pair.primary.host, port: (listener.address() as AddressInfo).port },
    pointTo(server) {
      target = server;
    },
    stop() {
      for (const socket of sockets) socket.destroy();
      listener.close();
      return pair.stop();
    },
  };
}

/** The Sentinels' name for the primary. */
export const GROUP = "main";

export interface SentinelGroup extends Pair {
  /** Three, with a quorum of two. */
  readonly sentinels: readonly RedisServer[];
  /** Resolves when each of these Sentinels names the replica as the primary. */
  promoted(sentinels?: readonly RedisServer[]): Promise<void>;
}

export async function startSentinels(): Promise<SentinelGroup> {
  const { primary, replica } = await startPair();
  const sentinels = await Promise.all([0, 1, 2].map(() => startRedis(["--sentinel"])));
  for (const [i, sentinel] of sentinels.entries()) {
    await until("a Sentinel to listen", () => sentinel.call("PING"));
    await sentinel.call("SENTINEL", "MONITOR", GROUP, primary.host, primary.port, 2);
    // Sentinels that give up at the same moment split the vote, and then wait for twice the failover's timeout.
    await sentinel.call("SENTINEL", "SET", GROUP, "down-after-milliseconds", DOWN_AFTER + 250 * i);
    await sentinel.call("SENTINEL", "SET", GROUP, "failover-timeout", 4000);
  }
  await untilAll("the Sentinels to meet", sentinels, async (sentinel) => {
    const peers = await sentinel.call<string[][]>("SENTINEL", "SENTINELS", GROUP);
    const [state] = await sentinel.call<string[][]>("SENTINEL", "REPLICAS", GROUP);
    return peers.length === 2 && state.includes("ok");
  });
  const namesReplica = async (sentinel: RedisServer): Promise<boolean> =>
    Number((await sentinel.call<string[]>("SENTINEL", "GET-MASTER-ADDR-BY-NAME", GROUP))[1]) === replica.port;
  return {
    primary,
    replica,
    sentinels,
    promoted: (asked = sentinels) => untilAll("a promotion", asked, namesReplica),
    stop: () => stopAll([primary, replica, ...sentinels]),
  };
}

/** Now and then a Cluster this young elects nobody. After this long its replica is promoted by hand. */
const ELECTION_TIME = 15_000;

const SLOTS = 16_384;

export interface ClusterNode extends RedisServer {
  readonly id: string;
}

/** A slot on its way from one primary to another. */
export interface Migration {
  /** Moves up to `count` of its keys, by default all. */
  moveKeys(count?: number): Promise<void>;
  /** Moves the rest, and hands the slot over. */
  finish(): Promise<void>;
}

export interface Cluster {
  /** As they were at the start: three, each with a third of the slots. */
  readonly primaries: readonly ClusterNode[];
  /** `replicas[i]` started as the replica of `primaries[i]`. */
  readonly replicas: readonly ClusterNode[];
  readonly nodes: readonly ClusterNode[];
  slotOf(key: string): Promise<number>;
  /** The index of the primary that the key's slot started on. */
  homeOf(key: string): Promise<number>;
  /** Resolves when `replicas[index]` is a primary, and all but the old one agree that the Cluster is well. */
  promoted(index: number): Promise<void>;
  /** Marks the slot as migrating and importing, and moves no key yet. */
  beginMigration(slot: number, from: ClusterNode, to: ClusterNode): Promise<Migration>;
  stop(): Promise<void>;
}

export interface ClusterOptions {
  /** Default: true. */
  readonly withReplicas?: boolean;
  /** More arguments for each redis-server. */
  readonly settings?: readonly string[];
}

async function isWell(node: RedisServer): Promise<boolean> {
  return (await node.call("CLUSTER", "INFO")).includes("cluster_state:ok");
}

async function beginMigration(slot: number, from: ClusterNode, to: ClusterNode): Promise<Migration> {
  await to.call("CLUSTER", "SETSLOT", slot, "IMPORTING", from.id);
  await from.call("CLUSTER", "SETSLOT", slot, "MIGRATING", to.id);
  const moveKeys = async (count = 1_000_000): Promise<void> => {
    const keys = await from.call<string[]>("CLUSTER", "GETKEYSINSLOT", slot, count);
    if (keys.length > 0) await from.call("MIGRATE", to.host, to.port, "", 0, SET_UP_TIME, "KEYS", ...keys);
  };
  return {
    moveKeys,
    async finish() {
      await moveKeys();
      for (const node of [to, from]) await node.call("CLUSTER", "SETSLOT", slot, "NODE", to.id);
    },
  };
}

/** While one primary is down, the others go on serving: `cluster-require-full-coverage` is off. */
export async function startCluster({ withReplicas = true, settings = [] }: ClusterOptions = {}): Promise<Cluster> {
  const clustered = ["--cluster-enabled", "yes", "--cluster-node-timeout", String(DOWN_AFTER)];
  const lenient = ["--cluster-require-full-coverage", "no", "--cluster-replica-validity-factor", "0"];
  const startNode = async (_: unknown, i: number): Promise<ClusterNode> => {
    const server = await startRedis([...clustered, ...lenient, ...REPLICATION, ...settings]);
    await server.call("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
    return { ...server, id: await server.call("CLUSTER", "MYID") };
  };
  const nodes = await Promise.all(Array.from({ length: withReplicas ? 6 : 3 }, startNode));
  const [primaries, replicas] = [nodes.slice(0, 3), nodes.slice(3)];
  const share = Math.ceil(SLOTS / 3);
  for (const [i, node] of primaries.entries()) {
    await node.call("CLUSTER", "ADDSLOTSRANGE", share * i, Math.min(share * (i + 1), SLOTS) - 1);
  }
  for (const [i, node] of nodes.entries()) {
    for (const other of nodes.slice(i + 1)) await node.call("CLUSTER", "MEET", other.host, other.port);
  }
  for (const [i, node] of replicas.entries()) {
    await until("a replica to meet its primary", () => node.call("CLUSTER", "REPLICATE", primaries[i].id));
  }
  for (const [i, node] of replicas.entries()) await replicated(primaries[i], node);
  await untilAll("the Cluster to form", nodes, async (node) => {
    const ranges = await node.call<unknown[][]>("CLUSTER", "SLOTS");
    return ranges.length === 3 && ranges.every(({ length }) => length === (withReplicas ? 4 : 3)) && isWell(node);
  });

  // A test may have frozen any one node.
  const slotOf = (key: string): Promise<number> =>
    Promise.any(nodes.slice(0, 2).map((node) => node.call<number>("CLUSTER", "KEYSLOT", key)));
  return {
    primaries,
    replicas,
    nodes,
    slotOf,
    homeOf: async (key) => Math.floor((await slotOf(key)) / share),
    async promoted(index) {
      const forceAt = performance.now() + ELECTION_TIME;
      await until("a promotion", async () => {
        if (await isPrimary(replicas[index])) return true;
        if (performance.now() > forceAt) await replicas[index].call("CLUSTER", "FAILOVER", "TAKEOVER");
        return false;
      });
      const others = nodes.filter((node) => node !== primaries[index]);
      await untilAll("the Cluster to be well", others, isWell);
    },
    beginMigration,
    stop: () => stopAll(nodes),
  };
}

import { type Address, nameOf, translate } from "../address.js";
import type { Driver, Server } from "./driver.js";
import { closedSentinelDriver } from "./node-redis-5-sentinel.js";
import {
  type ClosedSentinel,
  type Cluster,
  type ClusterOptions,
  type NodeClass,
  nodeClassOfCluster,
  nodeClassOfSentinel,
  optionsOf,
  type Sentinel,
} from "./node-redis-internals.js";
import { type NodeOptions, type NodeRedisNode, nodeRedisSocket, withSocket } from "./node-redis-socket.js";
import { DEFAULT_LIMIT, within } from "./within.js";

interface Standalone extends NodeRedisNode {
  readonly isReady: boolean;
  duplicate(overrides: object): NodeRedisNode;
}

export type NodeRedis = Standalone | Cluster | Sentinel | ClosedSentinel;

function standaloneDriver(client: Standalone): Driver {
  let database = client.options?.database ?? 0;
  const server: Server = {
    name: "",
    host: "",
    dial: (events) => nodeRedisSocket(client.options, (options) => client.duplicate(options), events),
  };
  return {
    keyPrefix: String(client.options?.keyPrefix ?? ""),
    layout: { kind: "single", server },
    // The client keeps the outcome of `select()` to itself, so only the server can tell. If the client is subscribed,
    // blocked, refused or waiting on a dead server, what was last known has to do.
    async database(limit = DEFAULT_LIMIT) {
      if (!client.isReady) return database;
      const info = await within(limit, client.sendCommand(["CLIENT", "INFO"], { typeMapping: {} }));
      database = Number(/ db=(\d+) /.exec(String(info))?.[1] ?? database);
      return database;
    },
  };
}

function clusterDriver(cluster: Cluster): Driver {
  const { rootNodes, defaults, nodeAddressMap, RESP, keyPrefix } = optionsOf(cluster);
  let Node: NodeClass | undefined;
  const create = (options: NodeOptions): NodeRedisNode => {
    Node ??= nodeClassOfCluster(cluster);
    return new Node(options);
  };
  const server = (address: Address, options: () => NodeOptions): Server => ({
    name: nameOf(address),
    host: address.host,
    dial: (events) => nodeRedisSocket({ ...options(), RESP }, create, events),
  });
  const node = (address: Address): Server =>
    server(address, () => withSocket(defaults, translate(nodeAddressMap, address)));
  const seed = (root: ClusterOptions["rootNodes"][number]): Server => {
    const url = root.url === undefined ? undefined : new URL(root.url);
    const listed = url ? { host: url.hostname, port: Number(url.port) } : (root.socket as Partial<Address> | undefined);
    const address = { host: listed?.host ?? "localhost", port: listed?.port || 6379 };
    return server(address, () => withSocket({ ...defaults, ...root, socket: defaults?.socket }, root.socket));
  };
  return {
    keyPrefix: String(keyPrefix ?? ""),
    database: async () => 0,
    layout: {
      kind: "cluster",
      seeds: async () => [...rootNodes.map(seed), ...cluster.masters.map(({ host, port }) => node({ host, port }))],
      node,
    },
  };
}

function sentinelDriver(client: Sentinel): Driver {
  const { name, sentinelRootNodes, sentinelClientOptions, nodeClientOptions, ...group } = optionsOf(client);
  const listed = sentinelRootNodes.map(({ host, port }) => ({ host, port }));
  let Node: NodeClass | undefined;
  const server = (address: Address, settings: NodeOptions | undefined): Server => ({
    name: nameOf(address),
    host: address.host,
    dial: (events) =>
      nodeRedisSocket(
        withSocket({ RESP: group.RESP, ...settings }, translate(group.nodeAddressMap, address)),
        async (options, signal) => {
          // The first server to be reached is always a Sentinel.
          Node ??= await nodeClassOfSentinel(client, address, signal, events);
          return new Node(options);
        },
        events,
      ),
  });
  return {
    keyPrefix: String(group.keyPrefix ?? ""),
    database: async () => nodeClientOptions?.database ?? 0,
    layout: {
      kind: "sentinel",
      group: name,
      seeds: async () =>
        [...listed, client.getSentinelNode() ?? []].flat().map((address) => server(address, sentinelClientOptions)),
      sentinel: (address) => server(address, sentinelClientOptions),
      node: (address) => server(address, nodeClientOptions),
    },
  };
}

export function nodeRedisDriver(client: NodeRedis): Driver {
  if ("getSentinelNode" in client) return "duplicate" in client ? sentinelDriver(client) : closedSentinelDriver(client);
  return "nodeClient" in client ? clusterDriver(client) : standaloneDriver(client);
}

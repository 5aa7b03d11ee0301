import { type Address, type AddressMap, nameOf, translate } from "../address.js";
import type { ClusterLayout, Driver, SentinelLayout, Server } from "./driver.js";
import { type IoredisNode, ioredisSocket } from "./ioredis-socket.js";

interface Login {
  username?: string;
  password?: string;
}

interface Standalone extends IoredisNode {
  readonly isCluster?: false;
  readonly connector?: { readonly sentinelIterator?: { readonly sentinels?: Partial<Address>[] } };
  readonly options: {
    keyPrefix?: string;
    db?: number;
    tls?: object;
    Connector?: unknown;
    name?: string;
    natMap?: AddressMap;
    sentinels?: Partial<Address>[] | null;
    sentinelUsername?: string;
    sentinelPassword?: string;
    sentinelTLS?: object;
    enableTLSForSentinelMode?: boolean;
    updateSentinels?: boolean;
  };
}

interface Cluster {
  readonly isCluster: true;
  readonly options: { keyPrefix?: string; natMap?: AddressMap; redisOptions?: Login };
  readonly connectionPool: { findOrCreate(node: object): IoredisNode };
  nodes(): { readonly options: Address }[];
  duplicate(startupNodes: never[], overrides: object): Cluster;
  /** The listed nodes as options, after the client's `dnsLookup` or SRV look-up. */
  resolveStartupNodeHostnames(): Promise<(Address & Login)[]>;
}

export type Ioredis = Standalone | Cluster;

const SENTINEL_PORT = 26379;

function clusterLayout(cluster: Cluster): ClusterLayout {
  const idleCopy = (): Cluster => cluster.duplicate([], { lazyConnect: true, shardedSubscribers: false });
  let seeds: (Address & Login)[] = [];
  const server = (address: Address, settings: () => object): Server => ({
    name: nameOf(address),
    host: address.host,
    dial: (events) =>
      ioredisSocket(idleCopy().connectionPool.findOrCreate({ ...settings(), lazyConnect: true }), {}, events),
  });
  /** A listed node may have options of its own. Its login serves for the others too, if they are given none. */
  const settingsFor = (address: Address): object => {
    const listed = seeds.find((seed) => nameOf(seed) === nameOf(address));
    if (listed !== undefined || cluster.options.redisOptions?.password) return listed ?? address;
    return { username: seeds[0]?.username, password: seeds[0]?.password, ...address };
  };
  return {
    kind: "cluster",
    async seeds() {
      const found = cluster.nodes().map(({ options: { host, port } }) => ({ host, port }));
      try {
        seeds = await idleCopy().resolveStartupNodeHostnames();
      } catch (error) {
        if (found.length === 0) throw error;
      }
      return [...seeds, ...found].map((address) => server(address, () => settingsFor(address)));
    },
    node: (address) => server(address, () => settingsFor(translate(cluster.options.natMap, address))),
  };
}

function sentinelLayout(client: Standalone): SentinelLayout {
  const { options } = client;
  const server = (address: Address, settings: () => object): Server => ({
    name: nameOf(address),
    host: address.host,
    dial: (events) => ioredisSocket(client, { ...settings(), sentinels: null, path: null }, events),
  });
  const sentinel = (address: Address): Server =>
    server(address, () => ({
      ...address,
      username: options.sentinelUsername ?? null,
      password: options.sentinelPassword ?? null,
      tls: options.sentinelTLS,
    }));
  return {
    kind: "sentinel",
    group: String(options.name),
    seeds: async () =>
      (client.connector?.sentinelIterator?.sentinels ?? options.sentinels ?? []).map((seed) =>
        sentinel({ ...seed, host: seed.host ?? "localhost", port: seed.port ?? SENTINEL_PORT }),
      ),
    sentinel: (address) =>
      options.updateSentinels === false ? undefined : sentinel(translate(options.natMap, address)),
    node: (address) =>
      server(address, () => ({
        ...translate(options.natMap, address),
        tls: options.enableTLSForSentinelMode ? options.tls : undefined,
      })),
  };
}

export function ioredisDriver(client: Ioredis): Driver {
  const keyPrefix = String(client.options.keyPrefix ?? "");
  if (client.isCluster) return { keyPrefix, layout: clusterLayout(client), database: async () => 0 };
  const server: Server = { name: "", host: "", dial: (events) => ioredisSocket(client, {}, events) };
  const hasSentinels = client.options.sentinels && !client.options.Connector;
  return {
    keyPrefix,
    layout: hasSentinels ? sentinelLayout(client) : { kind: "single", server },
    database: async () => Number(client.condition?.select ?? client.options.db ?? 0),
  };
}

/**
 * What the Cluster and Sentinel clients of `redis` do not offer: their options, and a way to make a client of one
 * server. Corbel cannot import the package for that, as it may be absent or another copy. Each function here works on a
 * duplicate or a stand-in, so the user's client is not touched.
 */
import { noop } from "@corbel/core-utils/internal";
import type { Address, AddressMap } from "../address.js";
import type { SocketEvents } from "./driver.js";
import { destroyQuietly, type NodeOptions, type NodeRedisNode, singleUse } from "./node-redis-socket.js";

export type NodeClass = new (options: NodeOptions) => NodeRedisNode;

interface GroupOptions {
  readonly RESP?: number;
  readonly keyPrefix?: string | Buffer;
  readonly nodeAddressMap?: AddressMap;
}

export interface ClusterOptions extends GroupOptions {
  readonly rootNodes: (NodeOptions & { url?: string })[];
  readonly defaults?: NodeOptions;
}

export interface SentinelOptions extends GroupOptions {
  readonly name: string;
  readonly sentinelRootNodes: Address[];
  readonly nodeClientOptions?: NodeOptions;
  readonly sentinelClientOptions?: NodeOptions;
}

export interface Cluster {
  readonly _self: object;
  readonly masters: readonly Address[];
  duplicate(overrides?: object): Cluster;
  nodeClient(node: object): unknown;
}

/** The Sentinel client of version 5, which cannot be duplicated. */
export interface ClosedSentinel {
  readonly isOpen: boolean;
  getSentinelNode(): Address | undefined;
  getMasterNode(): Address | undefined;
  _execute<T>(isReadonly: boolean, use: (client: NodeRedisNode) => Promise<T>): Promise<T>;
}

export interface Sentinel extends ClosedSentinel {
  readonly _self: object;
  duplicate(overrides?: object): Sentinel;
  connect(): Promise<unknown>;
  destroy(): Promise<unknown>;
  on(event: "error", listener: (error: unknown) => void): void;
}

/** `duplicate` passes the options to the constructor of whatever it is called on. */
export function optionsOf(client: Cluster): ClusterOptions;
export function optionsOf(client: Sentinel): SentinelOptions;
export function optionsOf(client: Cluster | Sentinel): object {
  class StandIn {
    readonly _self = client._self;
    constructor(readonly options: object) {}
  }
  return (Reflect.apply(client.duplicate, new StandIn({}), []) as StandIn).options;
}

/** A Cluster stores a node's client on the node before it connects it. It is stopped between the two. */
export function nodeClassOfCluster(cluster: Cluster): NodeClass {
  let found: NodeRedisNode | undefined;
  const node = {
    address: "",
    set client(client: NodeRedisNode) {
      found = client;
      throw new Error("it is not to be connected");
    },
  };
  try {
    cluster.duplicate({ defaults: undefined, nodeAddressMap: undefined, clientSideCache: undefined }).nodeClient(node);
  } catch (error) {
    if (found === undefined) throw error;
  }
  destroyQuietly(found);
  return (found as NodeRedisNode).constructor as NodeClass;
}

/** A Sentinel client shows a node's client only once it has connected. So a duplicate does that, through one Sentinel. */
export async function nodeClassOfSentinel(
  client: Sentinel,
  through: Address,
  signal: AbortSignal,
  events: SocketEvents,
): Promise<NodeClass> {
  const options = optionsOf(client);
  const copy = client.duplicate({
    sentinelRootNodes: [through],
    sentinelClientOptions: singleUse(options.sentinelClientOptions, signal, events),
    nodeClientOptions: singleUse(options.nodeClientOptions, signal, events),
    maxCommandRediscovers: 0,
    masterPoolSize: 1,
    replicaPoolSize: 0,
    scanInterval: 0,
    reserveClient: false,
    clientSideCache: undefined,
  });
  // It rejects with "None of the sentinels are available", and gives the reason only here, as text.
  let reason: Error | undefined;
  copy.on("error", (error) => {
    reason ??= error instanceof Error ? error : new Error(String(error).replace(/^.*?Error: /, ""));
  });
  try {
    await copy.connect();
    return await copy._execute(false, async (node) => node.constructor as NodeClass);
  } catch (error) {
    throw reason ?? error;
  } finally {
    await copy.destroy().catch(noop);
  }
}

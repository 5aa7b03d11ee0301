/**
 * `createSentinel` of redis 5 shows none of its options. All that can be learned is where it is connected, and the
 * settings of its connection to the primary, so it must have connected once.
 *
 * The Sentinels are then asked without a login. If they need one, or the client maps their addresses, they are of no use,
 * and the topology follows the client instead.
 */
import { type Address, nameOf } from "../address.js";
import type { Driver, Server } from "./driver.js";
import type { ClosedSentinel, NodeClass } from "./node-redis-internals.js";
import { type NodeOptions, type NodeRedisNode, nodeRedisSocket, withSocket } from "./node-redis-socket.js";
import { DEFAULT_LIMIT, within } from "./within.js";

export function closedSentinelDriver(client: ClosedSentinel): Driver {
  let pattern: NodeRedisNode | undefined;
  const database = (): number => pattern?.options?.database ?? 0;
  const learn = async (limit: number): Promise<void> => {
    if (pattern !== undefined || !client.isOpen) return;
    pattern = await within(
      limit,
      client._execute(false, async (node) => node),
    );
  };
  const server = (address: Address, settings: (options?: NodeOptions) => NodeOptions | undefined): Server => ({
    name: nameOf(address),
    host: address.host,
    dial(events) {
      const { constructor: Node, options } = pattern as NodeRedisNode;
      return nodeRedisSocket(withSocket(settings(options), address), (own) => new (Node as NodeClass)(own), events);
    },
  });
  const sentinel = (address: Address): Server => server(address, (options) => ({ socket: options?.socket }));

  return {
    keyPrefix: "",
    async database(limit = DEFAULT_LIMIT) {
      await learn(limit);
      return database();
    },
    lateDatabase: database,
    layout: {
      kind: "sentinel",
      group: undefined,
      clientsPrimary: () => (pattern === undefined ? undefined : client.getMasterNode()),
      async seeds() {
        await learn(DEFAULT_LIMIT);
        if (pattern === undefined) throw new Error("a client from createSentinel() of redis 5 must be connected first");
        const address = client.getSentinelNode();
        return address === undefined ? [] : [sentinel(address)];
      },
      sentinel,
      node: (address) => server(address, (options) => options),
    },
  };
}

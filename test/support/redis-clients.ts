// The four supported clients behind one shape. Each is loaded when it is first used, and always given an address.
// `create({ layout, seeds }, options)` gives one that is not connected, and `options` are those for the data servers.
// The exception is `createSentinel` of redis 5, which shows its settings only once it has connected.
import { GROUP } from "./redis-groups.js";

const ignore = () => {};

function nodeRedis(name, load) {
  return {
    name,
    family: "redis",
    async connect({ host, port }, { db, ...options } = {}) {
      const client = (await load()).createClient({ url: `redis://${host}:${port}/${db ?? ""}`, ...options });
      return client.on("error", ignore).connect();
    },
    async connectCluster({ url }, options = {}) {
      const cluster = (await load()).createCluster({ rootNodes: [{ url }], ...options });
      await cluster.on("error", ignore).connect();
      return cluster;
    },
    async create({ layout, seeds }, options = {}) {
      const { createClient, createCluster, createSentinel } = await load();
      const nodes = seeds.map(({ host, port }) => ({ host, port }));
      const create = {
        single: () => createClient({ ...options, socket: nodes[0] }),
        sentinel: () => createSentinel({ name: GROUP, sentinelRootNodes: nodes, nodeClientOptions: options }),
        cluster: () => createCluster({ rootNodes: nodes.map((socket) => ({ socket })), defaults: options }),
      };
      const client = create[layout]().on("error", ignore);
      if (!("duplicate" in client)) await client.connect();
      return client;
    },
    close(client) {
      if (client.isOpen) return client.destroy();
    },
  };
}

function ioredis(name, load) {
  const ready = async (client) => {
    await client.on("error", ignore).connect();
    return client;
  };
  return {
    name,
    family: "ioredis",
    connect: async ({ host, port }, options = {}) =>
      ready(new (await load()).Redis({ host, port, lazyConnect: true, ...options })),
    connectCluster: async ({ host, port }, options = {}) =>
      ready(
        new (await load()).Cluster([{ host, port }], { lazyConnect: true, slotsRefreshTimeout: 20_000, ...options }),
      ),
    async create({ layout, seeds }, options = {}) {
      const { Redis, Cluster } = await load();
      const nodes = seeds.map(({ host, port }) => ({ host, port }));
      const create = {
        single: () => new Redis({ ...nodes[0], lazyConnect: true, ...options }),
        sentinel: () => new Redis({ name: GROUP, sentinels: nodes, lazyConnect: true, ...options }),
        cluster: () => new Cluster(nodes, { lazyConnect: true, redisOptions: options }),
      };
      return create[layout]().on("error", ignore);
    },
    close: (client) => client.disconnect(),
  };
}

export const clients = [
  nodeRedis("redis 6", () => import("redis")),
  ioredis("ioredis 6", () => import("ioredis")),
  nodeRedis("redis 5", () => import("redis-5")),
  ioredis("ioredis 5", () => import("ioredis-5")),
];

/** One of each family, for tests that take long. */
export const latestClients = clients.slice(0, 2);

// What a test needs to use Redis. Everything that it opens is closed when the test ends, the last first.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { test as base, onTestFinished, vi } from "vitest";
import { startProxy } from "./redis-proxy.js";
import { hasRedisServer, REDIS_MISSING, startRedis } from "./redis-server.js";
import { skipUnless } from "./requirements.js";

export { clients, latestClients } from "./redis-clients.js";

/** Longer than a loaded machine needs for anything, for tests in which no timeout should pass. */
export const PATIENT = 20_000;

/** Retries `check` until it stops throwing. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: PATIENT, interval: 5 });
}

/** Starts a server of the test's own. */
export async function serverFor(context, settings) {
  skipUnless(context, hasRedisServer(), REDIS_MISSING);
  const server = await startRedis(settings);
  onTestFinished(() => server.stop());
  return server;
}

/** Starts a group of servers for the test: `start` is one of the functions of redis-groups.ts, or any like them. */
export async function groupFor(context, start) {
  skipUnless(context, hasRedisServer(), REDIS_MISSING);
  const group = await start();
  onTestFinished(() => group.stop());
  return group;
}

/** A test that is given a server of its own. */
export function test(name, body, settings) {
  base(name, async (context) => body(await serverFor(context, settings), context));
}

export async function clientFor(kind, address, options) {
  const client = await kind.connect(address, options);
  onTestFinished(() => kind.close(client));
  return client;
}

/** A client for `{ layout, seeds }` that has not been connected, if it can be used like that. */
export async function idleClientFor(kind, target, options) {
  const client = await kind.create(target, options);
  if (client.isOpen) onTestFinished(() => void kind.close(client));
  return client;
}

export async function proxyFor(server) {
  const proxy = await startProxy(server);
  onTestFinished(() => proxy.stop());
  return proxy;
}

/** Gives a function that lists the sockets which this process has dialled since, and not closed. Proxies' are left out. */
export function watchSockets() {
  const sockets = [];
  const add = ({ socket }) => sockets.push(socket);
  subscribe("net.client.socket", add);
  onTestFinished(() => unsubscribe("net.client.socket", add));
  return () => sockets.filter((socket) => !socket.destroyed && !socket.isOfProxy);
}

/** How many times the server has run a command, from scripts too. */
export async function timesCalled(server, command) {
  const stats = await server.call("INFO", "commandstats");
  return Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(stats)?.[1] ?? 0);
}

/** The number of connections to the server, but for the one that asks. */
export async function connectionCount(server) {
  return (await server.call("CLIENT", "LIST")).trim().split("\n").length - 1;
}

/** Closes every connection from the server's side. */
export async function killConnections(server) {
  await server.call("CLIENT", "KILL", "TYPE", "pubsub");
  await server.call("CLIENT", "KILL", "TYPE", "normal");
}

// Each failover happens once, under load, to a process for each client. They use the default `heartbeat` and `timeout`.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { clients, eventually, groupFor, idleClientFor, watchSockets } from "../support/redis.js";
import { FAILOVERS } from "../support/redis-failovers.js";
import { expectOneOrderOrGaps, KINDS, keepPublishing, startProcess } from "./processes.js";

/** `heartbeat + timeout` of a cache. */
const BOUND = 2000;

const RECOVERY = 5000;

const hasHeard = (each, messages) => {
  for (const kind of KINDS) expect(each[kind].log, `${kind}, ${each.name}`).toEqual(expect.arrayContaining(messages));
};

test.for(FAILOVERS.map(({ name, start }) => [name, start]))("%s", { timeout: 120_000 }, async ([, start], context) => {
  const stage = await groupFor(context, start);
  const processes = [];
  // The clients are not connected, so nothing can depend on them. One has to be at first, and is then closed.
  const idle = await Promise.all(clients.map((kind) => idleClientFor(kind, stage)));
  const openSockets = watchSockets();
  for (const [i, kind] of clients.entries()) {
    processes.push(await eventually(() => startProcess(kind.name, idle[i])));
    if (idle[i].isOpen) await kind.close(idle[i]);
  }
  await eventually(() => processes[0].cache.set("price", "old"));
  for (const { cache } of processes) await eventually(async () => expect(await cache.get("price")).toBe("old"));
  const stopPublishing = keepPublishing(processes);

  await stage.failOver();
  const promotedAt = performance.now();

  const newcomer = await eventually(async () => startProcess("newcomer", await clients[0].create(stage.afterwards)));
  // An old primary under Sentinels goes on answering for ten seconds, and takes writes that nobody else will see.
  const leaveInTime = async () => {
    await newcomer.cache.set("price", "new");
    await sleep(BOUND);
    for (const { cache, name } of processes) {
      expect(await cache.get("price"), name).not.toBe("old");
      await eventually(() => cache.set(`late ${name}`, 1));
      expect(await newcomer.cache.get(`late ${name}`), name).toBe(1);
    }
  };
  const workAgain = (each) => {
    const work = async () => {
      await each.cache.set(each.name, "written");
      const message = await each.publish();
      await vi.waitFor(() => hasHeard(each, [message]), { timeout: 500, interval: 10 });
    };
    return vi.waitFor(work, { timeout: promotedAt + RECOVERY - performance.now() });
  };
  await Promise.all([leaveInTime(), ...processes.map(workAgain)]);
  for (const { cache } of processes) expect(await cache.get("price")).toBe("new");

  await stopPublishing();
  const messages = await Promise.all(processes.map((each) => each.publish()));
  for (const each of [...processes, newcomer]) await eventually(() => hasHeard(each, messages));
  expectOneOrderOrGaps(processes);

  await Promise.all([...processes, newcomer].map((each) => each.close()));
  expect(openSockets().length).toBe(0);
  for (const { redis } of processes) expect(redis.isOpen ?? redis.status !== "wait").toBe(false);
});

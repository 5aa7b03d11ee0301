// Slots that move between the primaries of a Cluster, with a process for each client.
import { setTimeout as sleep } from "node:timers/promises";
import { RedisUnavailableError } from "@corbel/cache/redis";
import { expect, test } from "vitest";
import { clients, eventually, groupFor, idleClientFor, PATIENT } from "../support/redis.js";
import { NAME } from "../support/redis-failovers.js";
import { startCluster } from "../support/redis-groups.js";
import { expectOneOrderOrGaps, GAP, KINDS, keepPublishing, startProcess } from "./processes.js";

async function setUp(context, options) {
  const cluster = await groupFor(context, () => startCluster({ withReplicas: false }));
  const target = { layout: "cluster", seeds: cluster.nodes };
  const start = async (kind, name = kind.name) => startProcess(name, await idleClientFor(kind, target), options);
  const processes = await Promise.all(clients.map((kind) => start(kind)));
  const [slot, home] = [await cluster.slotOf(NAME), await cluster.homeOf(NAME)];
  /** The migration that follows `count` others. */
  const migrate = (count) =>
    cluster.beginMigration(slot, cluster.nodes[(home + count) % 3], cluster.nodes[(home + count + 1) % 3]);
  return { processes, start, migrate };
}

async function untilAllHear(processes) {
  await eventually(async () => {
    const messages = await Promise.all(processes.map((each) => each.publish()));
    await sleep(100);
    for (const each of processes)
      for (const kind of KINDS) expect(each[kind].log).toEqual(expect.arrayContaining(messages));
  });
}

test("a slot that goes round the Cluster under load fails no call, and loses no write or durable message", async (context) => {
  const { processes, migrate } = await setUp(context, { timeout: PATIENT, heartbeat: 100 });
  const stopPublishing = keepPublishing(processes, 10);
  let isRunning = true;
  const writing = processes.map(async ({ cache, name }) => {
    let count = 0;
    while (isRunning) {
      // Not awaited one by one: those that are redirected must keep their order.
      await Promise.all([1, 2, 3].map(() => cache.set(name, ++count, { tags: ["counts"] })));
      await cache.fetch(`${name} ${count}`, () => count);
      await sleep(5);
    }
    return count;
  });
  for (let count = 0; count < 4; count++) {
    await sleep(400);
    const migration = await migrate(count);
    await migration.moveKeys(3);
    await sleep(100);
    await migration.finish();
  }
  isRunning = false;
  const counts = await Promise.all(writing);
  await stopPublishing();
  await untilAllHear(processes);

  for (const { cache, errors, durable } of processes) {
    await eventually(async () =>
      expect(await Promise.all(processes.map(({ name }) => cache.get(name)))).toEqual(counts),
    );
    expect(errors).toEqual({ cache: [], plain: [], durable: [] });
    expect(durable.log).not.toContain(GAP);
    expect(durable.log).toEqual(processes[0].durable.log);
  }
  expectOneOrderOrGaps(processes);
});

test("while a migration lasts, topics work and a cache is unavailable, and undoes no delete", async (context) => {
  const { processes, start, migrate } = await setUp(context, {});
  await eventually(() => processes[0].cache.set("doomed", "old"));
  await untilAllHear(processes);
  const migration = await migrate(0);
  await untilAllHear(processes);
  await migration.moveKeys();
  await untilAllHear(processes);

  const newcomer = await start(clients[1], "newcomer");
  const all = [...processes, newcomer];
  const deletes = await Promise.all(all.map(({ cache }) => cache.delete("doomed").catch((error) => error)));
  expect(deletes).toEqual(all.map(() => expect.any(RedisUnavailableError)));
  for (const { cache, errors } of all) {
    expect(await cache.fetch("doomed", () => "loaded")).toBe("loaded");
    await eventually(() =>
      expect(errors.cache.map(({ message }) => message)).toContainEqual(expect.stringMatching(/ASK/)),
    );
  }
  await untilAllHear(all);

  await migration.finish();
  await eventually(() => newcomer.cache.delete("doomed"));
  await eventually(() => expect(all.every((each) => each.isConnected())).toBe(true));
  for (const { cache } of all) await eventually(async () => expect(await cache.has("doomed")).toBe(false));
  await untilAllHear(all);
  for (const { durable } of processes) expect(durable.log).toEqual(processes[0].durable.log.filter((m) => m !== GAP));
});

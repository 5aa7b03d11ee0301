// What a Cluster does besides failing over and moving slots.
import { setTimeout as sleep } from "node:timers/promises";
import { RedisTopic } from "@corbel/pubsub/redis";
import { expect, onTestFinished, test } from "vitest";
import { clients, connectionCount, eventually, groupFor, idleClientFor, PATIENT } from "../support/redis.js";
import { NAME } from "../support/redis-failovers.js";
import { isPrimary, replicated, startCluster, until } from "../support/redis-groups.js";
import { GAP, startProcess } from "./processes.js";

test("while another primary's failure has the Cluster down, calls wait and Pub/Sub goes on", async (context) => {
  const settings = ["--cluster-require-full-coverage", "yes"];
  const cluster = await groupFor(context, () => startCluster({ withReplicas: false, settings }));
  const target = { layout: "cluster", seeds: cluster.nodes };
  const start = async (kind) =>
    startProcess(kind.name, await idleClientFor(kind, target), { timeout: PATIENT, heartbeat: 100 });
  const processes = await Promise.all(clients.map(start));
  const home = await cluster.homeOf(NAME);
  const other = cluster.nodes[(home + 1) % 3];
  other.freeze();
  await until("the Cluster to be down", async () =>
    (await cluster.nodes[home].call("CLUSTER", "INFO")).includes("state:fail"),
  );

  const waiting = processes.flatMap(({ cache, durable, name }) => [cache.set(name, 1), durable.topic.publish(name)]);
  await sleep(300);
  await processes[0].plain.topic.publish("meanwhile");
  for (const { plain } of processes) await eventually(() => expect(plain.log).toEqual(["meanwhile"]));
  other.thaw();
  await Promise.all(waiting);
  for (const { errors, durable } of processes) {
    await eventually(() => expect(durable.log).toHaveLength(processes.length));
    expect(durable.log).not.toContain(GAP);
    expect(errors).toEqual({ cache: [], plain: [], durable: [] });
  }
});

test("a client whose only listed node has since gone still serves as a pattern", async (context) => {
  const { primaries, replicas, promoted } = await groupFor(context, startCluster);
  const connected = await Promise.all(clients.map((kind) => kind.connectCluster(primaries[0])));
  for (const [i, kind] of clients.entries()) onTestFinished(() => kind.close(connected[i]));
  await replicated(primaries[0], replicas[0]);
  await replicas[0].call("CLUSTER", "FAILOVER");
  await promoted(0);
  await until("a demotion", async () => !(await isPrimary(primaries[0])));
  await primaries[0].kill();
  for (const redis of connected) {
    // This name's slot is on the first primary.
    const topic = await RedisTopic.connect({ redis, name: "b", durable: true, timeout: PATIENT });
    await topic.publish(1);
    await topic.close();
  }
  expect(await replicas[0].call("XLEN", "corbel:topic:1:{b}:stream")).toBe(connected.length);
});

test("50 topics over three primaries take two connections to each, and one for the map", async (context) => {
  const { nodes } = await groupFor(context, () => startCluster({ withReplicas: false }));
  const redis = await idleClientFor(clients[1], { layout: "cluster", seeds: nodes });
  const connect = (_, i) => RedisTopic.connect({ redis, name: `topic ${i}`, timeout: PATIENT });
  const topics = await Promise.all(Array.from({ length: 50 }, connect));
  onTestFinished(() => Promise.all(topics.map((topic) => topic.close())));
  await eventually(async () => expect((await Promise.all(nodes.map(connectionCount))).sort()).toEqual([2, 2, 3]));
});

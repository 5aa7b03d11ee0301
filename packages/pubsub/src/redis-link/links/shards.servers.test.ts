import { jsonCodec } from "@corbel/core-utils/internal";
import { Link, openAll, resolveEndpoint, shardEndpoints } from "@corbel/pubsub/internal";
import { expect, onTestFinished, test } from "vitest";
import { clients, eventually, groupFor, idleClientFor, PATIENT } from "../../../../../test/support/redis.js";
import { startCluster } from "../../../../../test/support/redis-groups.js";
import { slotOf } from "../topology/slots.js";

const SHARDS = 6;

async function openShards(redis) {
  const errors = [];
  const options = { redis, codec: jsonCodec, timeout: PATIENT, heartbeat: 500, onError: (error) => errors.push(error) };
  const whole = await resolveEndpoint("Test", "cache", ["namespace", "shop"], options);
  const shards = shardEndpoints(whole, SHARDS, (tag) => `corbel:test:{${tag}}:`).map((endpoint) => {
    const shard = { endpoint, heard: [], losses: 0 };
    shard.link = new Link(endpoint, {
      prepare: (connection) => connection.subscribe(endpoint.channel, (message) => shard.heard.push(String(message))),
      onDown: () => shard.losses++,
    });
    shard.publish = (message) => shard.link.use((own) => own.send([own.publishCommand, endpoint.channel, message]));
    onTestFinished(() => shard.link.close());
    return shard;
  });
  await openAll(...shards.map(({ link }) => link));
  return { shards, errors };
}

test("shards are spread evenly on sharded channels, and one that moves disturbs no other", async (context) => {
  const cluster = await groupFor(context, () => startCluster({ withReplicas: false }));
  const target = { layout: "cluster", seeds: cluster.nodes };
  const all = await Promise.all(clients.map(async (kind) => openShards(await idleClientFor(kind, target))));
  const channelsOf = (node) => node.call("PUBSUB", "SHARDCHANNELS").then(({ length }) => length);
  expect(await Promise.all(cluster.nodes.map(channelsOf))).toEqual([2, 2, 2]);

  const [mover] = all[0].shards;
  const [slot, home] = [slotOf(mover.endpoint.prefix), await cluster.homeOf(mover.endpoint.prefix)];
  for (const [round, from, to] of [
    ["away", home, (home + 1) % 3],
    ["back", (home + 1) % 3, home],
  ]) {
    const losses = all.map(({ shards }) => shards[0].losses);
    await (await cluster.beginMigration(slot, cluster.nodes[from], cluster.nodes[to])).finish();
    for (const [i, { shards }] of all.entries()) {
      await eventually(() =>
        expect([shards[0].losses > losses[i], shards.every(({ link }) => link.isUp)]).toEqual([true, true]),
      );
    }
    // A client that overlooks the server's notice can lose the whole wire on the slot's return, but not on its leaving.
    if (round === "away")
      for (const { shards } of all) expect(shards.slice(1).map(({ losses }) => losses)).toEqual([0, 0, 0, 0, 0]);
    await eventually(async () => {
      await Promise.all(all[1].shards.map((shard) => shard.publish(round)));
      for (const { shards } of all) expect(shards.map(({ heard }) => heard.at(-1))).toEqual(shards.map(() => round));
    });
  }
});

test("slots are those that Redis works out", async (context) => {
  const cluster = await groupFor(context, () => startCluster({ withReplicas: false }));
  const keys = ["", "plain", "{a}b", "a{}{b}", "{{a}}", "a{b", "}{a}", "é{日本}😀", "{a}{b}"];
  expect(keys.map(slotOf)).toEqual(await Promise.all(keys.map(cluster.slotOf)));
});

/** How a namespace is spread over shards, and the check that all its processes agree on that. */
import { setTimeout } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { show } from "@corbel/core-utils/internal";
import { type Connection, type Endpoint, RedisCommandError, shardEndpoints } from "@corbel/pubsub/internal";
import { OWNER } from "./options.js";

/** A cache that has just been closed may take a moment to leave its channel. */
const LOOKS = 5;
const BETWEEN_LOOKS = 50;

/** One shard is the namespace itself, as earlier releases know it. */
export function endpointsOf(whole: Endpoint, shards: number): Endpoint[] {
  if (shards === 1) return [whole];
  const name = whole.route.slice(whole.route.indexOf("{") + 1, -"}:".length);
  return shardEndpoints(
    whole,
    shards,
    (tag, index) => `corbel:cache:2:{${tag}}:${encodeColons(name)}:${index}/${shards}:`,
  );
}

/** So that no namespace's prefix is the start of another's. */
function encodeColons(name: string): string {
  return name.replaceAll(":", "%3A");
}

export function shardOf(key: string, shards: number): number {
  return shards === 1 ? 0 : crc32(key) % shards;
}

async function hasListeners(connection: Connection, channel: string): Promise<boolean> {
  for (let look = 1; ; look++) {
    const [, listeners] = (await connection.send(["PUBSUB", "NUMSUB", channel])) as [Buffer, number];
    if (listeners === 0 || look === LOOKS) return listeners > 0;
    await setTimeout(BETWEEN_LOOKS);
  }
}

/**
 * Processes that disagree on the number of shards would not hear of each other's writes. A sharded namespace has a key
 * that records the number. One that is not has none, and shows by the processes that listen on its channel.
 *
 * `connection` is that of the first shard, which is in the slot of the namespace itself.
 */
export async function checkLayout(whole: Endpoint, shards: number, connection: Connection): Promise<void> {
  const marker = `${whole.prefix}shards`;
  let recorded = (await connection.send(["GET", marker]))?.toString();
  if (recorded === undefined && shards > 1 && !(await hasListeners(connection, whole.channel))) {
    await connection.send(["SET", marker, String(shards), "NX"]);
    recorded = (await connection.send(["GET", marker]))?.toString();
  }
  if ((recorded ?? "1") === String(shards)) return;
  const found =
    recorded === undefined ? "is in use with shards: 1" : `has shards: ${recorded}, as ${show(marker)} records`;
  throw new RedisCommandError(
    `${OWNER}: the namespace ${found}, not ${shards}; to change the number, take a new namespace`,
  );
}

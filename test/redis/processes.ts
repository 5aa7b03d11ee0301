// Stand-ins for the processes of an application: each has a client of its own, a cache and both kinds of topic.
import { setTimeout as sleep } from "node:timers/promises";
import { TieredCache } from "@corbel/cache/redis";
import { RedisTopic } from "@corbel/pubsub/redis";
import { expect, onTestFinished } from "vitest";
import { NAME } from "../support/redis-failovers.js";

export const KINDS = ["plain", "durable"];

/** Stands in a topic's log where it reported a gap. */
export const GAP = "GAP";

/** `release` may give other classes, such as those of an earlier version. */
export async function startProcess(name, redis, options = {}, release = { TieredCache, RedisTopic }) {
  const errors = { cache: [], plain: [], durable: [] };
  const settingsOf = (kind) => ({ redis, onError: (error) => errors[kind].push(error), ...options });
  const connectTopic = async (kind) => {
    const log = [];
    const own = { name: NAME, durable: kind === "durable", onGap: () => log.push(GAP) };
    const topic = await release.RedisTopic.connect({ ...own, ...settingsOf(kind) });
    topic.subscribe((message) => log.push(message));
    return { topic, log, acknowledged: [] };
  };
  const [cache, plain, durable] = await Promise.all([
    release.TieredCache.connect({ namespace: NAME, ...settingsOf("cache") }),
    ...KINDS.map(connectTopic),
  ]);
  const parts = [cache, plain.topic, durable.topic];
  const close = () => Promise.all(parts.map((part) => part.close()));
  onTestFinished(() => void close());
  let published = 0;
  return {
    name,
    redis,
    cache,
    plain,
    durable,
    errors,
    close,
    isConnected: () => parts.every(({ connected }) => connected),
    /** Publishes the next of its messages on both topics, and rejects if either fails. */
    async publish() {
      const message = `${name}/${published++}`;
      const send = ({ topic, acknowledged }) => topic.publish(message).then(() => acknowledged.push(message));
      await Promise.all([plain, durable].map(send));
      return message;
    },
  };
}

/** Has each process publish, without waiting for the outcome, until the function that it gives is called. */
export function keepPublishing(processes, interval = 40) {
  let isRunning = true;
  const publishing = [];
  const loop = (async () => {
    for (; isRunning; await sleep(interval))
      for (const each of processes) publishing.push(each.publish().catch(() => {}));
  })();
  const stop = async () => {
    isRunning = false;
    await loop;
    await Promise.all(publishing);
  };
  onTestFinished(() => void stop());
  return stop;
}

/** Each has one order or reports a gap. The processes must have been connected from the start, and have caught up. */
export function expectOneOrderOrGaps(processes) {
  for (const kind of KINDS) {
    const acknowledged = processes.flatMap((each) => each[kind].acknowledged);
    const tails = processes.map((each) => each[kind].log.slice(each[kind].log.lastIndexOf(GAP) + 1));
    const longest = tails.reduce((a, b) => (b.length > a.length ? b : a));
    for (const [i, each] of processes.entries()) {
      const { log } = each[kind];
      const label = `${kind} topic of ${each.name}`;
      const messages = log.filter((message) => message !== GAP);
      expect(messages, label).toEqual([...new Set(messages)]);
      expect(tails[i], label).toEqual(longest.slice(longest.length - tails[i].length));
      if (!log.includes(GAP)) expect(messages, label).toEqual(expect.arrayContaining(acknowledged));
    }
    for (const { name } of processes) {
      const numbers = longest
        .filter((message) => message.startsWith(`${name}/`))
        .map((message) => +message.split("/")[1]);
      expect(numbers, `${kind} messages of ${name}`).toEqual(numbers.toSorted((a, b) => a - b));
    }
  }
}

import { expect, it } from "vitest";
import { bytesInUse, countAlive } from "../../../test/support/memory.js";
import { EventBus, Topic } from "./index.js";
import { range } from "./testing/helpers.js";

/** Each leak looked for here would come to several megabytes. */
const NOISE = 500_000;

async function growthOf(work) {
  const before = await bytesInUse();
  await work();
  return (await bytesInUse()) - before;
}

it("lets go of messages once they are read, dropped or withdrawn, and of handlers that have left", async () => {
  const topic = new Topic();
  const refs = [];
  const watched = (value) => refs.push(new WeakRef(value)) && value;
  const gone = ["subscribe", "listen"].map((verb) =>
    topic[verb](
      watched(() => {}),
      { filter: watched(() => true) },
    ),
  );
  const [read, dropping] = [topic.stream({ buffer: 2 }), topic.stream({ buffer: 1, overflow: "drop-oldest" })];
  topic.subscribe(() => {});
  topic.publish(watched({}));
  topic.publish(watched({}));
  for (const subscription of gone) subscription.unsubscribe();
  const controller = new AbortController();
  const sent = topic.send(watched({}), { signal: controller.signal }).catch(() => {});
  controller.abort();
  read.next();
  read.next();
  await Promise.all([sent, topic.send("last")]);
  expect(await countAlive(refs)).toBe(0);
  expect([gone.length, read.pending, dropping.dropped]).toEqual([2, 1, 2]);
});

it("stays flat with a stalled reader, and with senders that give up behind a waiting one", async () => {
  const topic = new Topic({ buffer: 10 });
  const dropping = topic.stream({ overflow: "drop-oldest" });
  const growth = await growthOf(async () => {
    for (let n = 0; n < 200_000; n++) topic.publish({ n });
    topic.stream({ buffer: 1 });
    topic.publish("fills it");
    topic.send("waits");
    for (let n = 0; n < 20_000; n++) {
      const controller = new AbortController();
      topic.send({ n }, { signal: controller.signal }).catch(() => {});
      controller.abort(0);
    }
  });
  expect(growth).toBeLessThan(NOISE);
  expect([dropping.pending, dropping.dropped]).toEqual([10, 199_991]);
});

it("gives the memory back when 100,000 handlers leave", async () => {
  const topic = new Topic();
  topic.subscribe(() => {});
  const growth = await growthOf(() => {
    for (const subscription of range(100_000).map(() => topic.subscribe(() => {}))) subscription.unsubscribe();
  });
  expect(growth).toBeLessThan(NOISE);
  expect(topic.subscriberCount).toBe(1);
});

it("keeps nothing in a bus for names that are out of use", async () => {
  const bus = new EventBus();
  const signal = AbortSignal.abort();
  const uses = [
    (name) => bus.publish(name, 1),
    (name) => bus.send(name, 1),
    (name) => bus.topic(name),
    (name) => bus.listen(name, () => {}).unsubscribe(),
    (name) => bus.subscribe(name, () => {}, { signal }),
    (name) => bus.next(name, { filter: "bad" }).catch(() => {}),
    (name) => {
      bus.subscribe(name, () => bus.publish(`${name} nested`, 1), { once: true });
      bus.publish(name, 1);
    },
  ];
  const growth = await growthOf(() => {
    for (const [kind, use] of uses.entries()) for (let n = 0; n < 5000; n++) use(`${kind}:${n}`);
  });
  expect(growth).toBeLessThan(NOISE);
  expect(bus.subscriberCount()).toBe(0);
});

it("keeps nothing in a bus for selections that are out of use", async () => {
  const bus = new EventBus();
  const growth = await growthOf(() => {
    for (let n = 0; n < 10_000; n++) {
      bus.streamAll({ names: [`name ${n}`] }).unsubscribe();
      bus.streamAll({ prefix: `prefix ${n}` }).unsubscribe();
    }
  });
  expect(growth).toBeLessThan(NOISE);
  expect(bus.subscriberCount()).toBe(0);
});

it("takes at most 600 bytes for each subscribed name", async () => {
  const bus = new EventBus();
  const names = range(20_000).map((n) => `user.${n}`);
  const handler = () => {};
  let subscriptions;
  const growth = await growthOf(() => {
    subscriptions = names.map((name) => bus.subscribe(name, handler));
  });
  expect(growth / subscriptions.length).toBeLessThan(600);
  expect(bus.subscriberCount()).toBe(names.length);
});

it("keeps nothing for waits that were given up on a topic that is never idle", async () => {
  const topic = new Topic();
  const stream = topic.stream();
  topic.publish("unread");
  const growth = await growthOf(() => {
    for (let n = 0; n < 10_000; n++) {
      const controller = new AbortController();
      topic.idle({ signal: controller.signal }).catch(() => {});
      controller.abort(0);
    }
  });
  expect(growth).toBeLessThan(NOISE);
  expect(stream.pending).toBe(1);
});

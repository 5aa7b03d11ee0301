import { EventBus, Topic, TopicClosedError } from "@corbel/pubsub";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  const topic = new Topic<number>();
  const heard: number[] = [];
  const controller = new AbortController();
  topic.subscribe((message) => heard.push(message), { signal: controller.signal });
  const handled: number[] = [];
  topic.listen(async (message) => void handled.push(message), { buffer: 1 });
  const stream = topic.stream();

  topic.publish(1);
  controller.abort();
  for (const message of [2, 3]) await topic.send(message);
  const closing = topic[Symbol.asyncDispose]();
  const streamed: number[] = [];
  for await (const message of stream) streamed.push(message);
  await closing;
  same({ heard, handled, streamed }, { heard: [1], handled: [1, 2, 3], streamed: [1, 2, 3] });
  await fails(() => topic.publish(4), TopicClosedError);

  const bus = new EventBus<{ created: { id: number } }>();
  const created = bus.next("created");
  bus.publish("created", { id: 7 });
  same((await created).id, 7);

  // Every option takes `undefined`, also under exactOptionalPropertyTypes.
  const signal = undefined as AbortSignal | undefined;
  const shop = new EventBus<{ "order.new": number; "order.paid": number; note: string }>({ replay: undefined });
  const paid: number[] = [];
  shop.listen("order.new", async (id) => shop.publish("order.paid", id), { signal, buffer: undefined });
  shop.listenAll((event) => paid.push(event.payload), { prefix: "order.", signal });
  shop.publish("note", "not an order");
  await shop.publishAndWait("order.new", 5, { signal });
  await shop.idle({ signal });
  same(paid, [5, 5]);
  shop.unsubscribeAll();
  same(shop.subscriberCount(), 0);

  // @ts-expect-error: not a function
  await fails(() => bus.subscribe("created", "handler"), TypeError);
}

import { expect, it } from "vitest";
import { reactive, ref } from "vue";
import { EventBus, Topic } from "./index.js";

it("works from Vue's reactive state, which leaves each object as it is", async () => {
  const [topic, bus] = [new Topic(), new EventBus()];
  const seen = ref([]);
  const held = { topic, bus, subscription: topic.subscribe((n) => seen.value.push(n)), stream: bus.stream("a") };
  const state = reactive({ ...held, view: bus.topic("a") });
  for (const [key, value] of Object.entries(held)) expect(state[key], key).toBe(value);
  state.topic.publish(1);
  state.view.publish(2);
  for await (const n of state.stream) if (seen.value.push(n)) break;
  state.subscription.unsubscribe();
  expect([seen.value, state.subscription.closed, state.view.subscriberCount]).toEqual([[1, 2], true, 0]);
});

import { Deque, Queue, RingBuffer, Stack } from "@corbel/queue";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  const deque = new Deque<number>();
  for (let index = 0; index < 50_000; index++) deque.unshift(index);
  same([deque.pop(), deque.shift(), deque.at(-1), deque.size], [0, 49_999, 1, 49_998]);

  same([Queue.from(["a", "b"]).dequeue(), Stack.from(["a", "b"]).pop()], ["a", "b"]);

  const jobs = new Queue<string>();
  jobs.enqueueAll(new Set(["a", "b"]));
  same([...jobs], ["a", "b"]);

  const recent = new RingBuffer<number>(2);
  recent.pushAll([1, 2]);
  same([recent.push(3), recent.toArray()], [1, [2, 3]]);

  // @ts-expect-error: not a number
  await fails(() => new RingBuffer("2"), TypeError);
}

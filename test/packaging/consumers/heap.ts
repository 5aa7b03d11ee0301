import { Heap, IndexedHeap, mergeSorted, PriorityQueue, TopK } from "@corbel/heap";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  same([...Heap.from([3, 1, 2]).drain()], [1, 2, 3]);

  const timers = new Heap<{ due: number }>((a, b) => a.due - b.due);
  timers.pushAll([{ due: 1 }, { due: Infinity }, { due: 2 }]);
  for (const timer of timers) timer.due = -timer.due;
  timers.rebuild();
  same(timers.pop()?.due === -Infinity, true);
  await fails(() => timers.push({ due: Number.NaN }), TypeError);

  const jobs = new PriorityQueue<string>();
  jobs.push("later", 2.5);
  jobs.push("sooner", -1);
  same([jobs.pop(), jobs.peekPriority()], ["sooner", 2.5]);
  // @ts-expect-error: not a number
  await fails(() => jobs.push("never", "high"), TypeError);

  const indexed = IndexedHeap.from([10, 20]);
  indexed.update(indexed.push(30), 5);
  same([...indexed.drain()], [5, 10, 20]);

  const longest = new TopK<string>(2, (a, b) => b.length - a.length);
  for (const word of ["a", "ccc", "bb"]) longest.push(word);
  same(longest.toSorted(), ["ccc", "bb"]);

  same([...mergeSorted([[1, 4], [2], [3]])], [1, 2, 3, 4]);
}

export type { HeapHandle } from "./handle.js";
export { Heap } from "./heap.js";
export { IndexedHeap } from "./indexed-heap.js";
export { mergeSorted } from "./merge-sorted.js";
export { PriorityQueue } from "./priority-queue.js";
export { TopK } from "./top-k.js";

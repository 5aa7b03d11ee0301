import { millionPerSecond } from "../harness/measure.js";
import { seededRandom } from "../harness/random.js";
import type { Measurement, Suite } from "../harness/suite.js";
import { bytesRow, fold, type Item, LARGE, type Loaders, makeItems, SMALL, speedRow } from "./queue/rows.js";

type Compare<T> = (a: T, b: T) => number;
type MakeHeap = <T>(compare: Compare<T>) => { push(value: T): unknown; pop(): T | undefined };
type MakeQueue = <T>() => { push(item: T, priority: number): void; pop(): T | undefined };

const heaps: Loaders<MakeHeap> = {
  async corbel() {
    const { Heap } = await import("@corbel/heap");
    return (compare) => new Heap(compare);
  },
  async tinyqueue() {
    const { default: TinyQueue } = await import("tinyqueue");
    return (compare) => new TinyQueue([], compare);
  },
  async "heap-js"() {
    const { Heap } = await import("heap-js");
    return (compare) => new Heap(compare);
  },
  async mnemonist() {
    const { Heap } = await import("mnemonist");
    return (compare) => new Heap(compare);
  },
  async "js-sdsl"() {
    const { PriorityQueue } = await import("js-sdsl");
    return (compare) => new PriorityQueue([], compare);
  },
};

const queues: Loaders<MakeQueue> = {
  async corbel() {
    const { PriorityQueue } = await import("@corbel/heap");
    return () => new PriorityQueue();
  },
  async flatqueue() {
    const { default: FlatQueue } = await import("flatqueue");
    return () => new FlatQueue();
  },
};

function randomNumbers(count: number): Float64Array {
  return Float64Array.from({ length: count }, seededRandom());
}

/** A pass over two million elements takes seconds, so one is timed, and it is warmed up on fewer. */
async function measure(
  operations: number,
  size: number,
  run: (count: number) => number,
  passes = 8,
): Promise<Measurement> {
  if (size < LARGE) return millionPerSecond(operations, { passes, run: () => run(size) });
  const counts = [size, size / 20];
  return millionPerSecond(operations, { passes: 1, run: () => run(counts.pop() as number) });
}

function heapSort<T>(
  make: MakeHeap,
  values: T[],
  count: number,
  compare: Compare<T>,
  digest: (value: T) => number,
): number {
  const heap = make(compare);
  for (let index = 0; index < count; index++) heap.push(values[index]);
  let checksum = 0;
  for (let index = 0; index < count; index++) checksum = fold(checksum, digest(heap.pop() as T));
  return checksum;
}

const digestNumber = (value: number): number => (value * 2 ** 30) | 0;

function objectsWithComparator(make: MakeHeap, size: number): Promise<Measurement> {
  const tasks = Array.from(randomNumbers(size), (due, id) => ({ id, due }));
  const byDue: Compare<{ due: number }> = (a, b) => a.due - b.due;
  const digest = (task: { due: number }): number => digestNumber(task.due);
  return measure(2 * size, size, (count) => heapSort(make, tasks, count, byDue, digest));
}

/** Each task that leaves comes back later, so the heap stays full, and a pass can be short enough to repeat. */
function popAndPush(make: MakeHeap, size: number): Promise<Measurement> {
  const turns = 20_000;
  const random = seededRandom();
  const heap = make<{ due: number }>((a, b) => a.due - b.due);
  for (let index = 0; index < size; index++) heap.push({ due: random() });
  const run = (): number => {
    let checksum = 0;
    for (let turn = 0; turn < turns; turn++) {
      const task = heap.pop() as { due: number };
      checksum = fold(checksum, digestNumber(task.due));
      task.due += random();
      heap.push(task);
    }
    return checksum;
  };
  return millionPerSecond(2 * turns, { passes: 14, run });
}

function mixedComparators(make: MakeHeap, size: number): Promise<Measurement> {
  const numbers = Array.from(randomNumbers(size / 4));
  const integers = numbers.map(digestNumber);
  const strings = integers.map((integer) => integer.toString(36));
  const tasks = numbers.map((due) => ({ due }));
  const byNumber: Compare<number> = (a, b) => a - b;
  const descending: Compare<number> = (a, b) => b - a;
  const byText: Compare<string> = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
  const byDue: Compare<{ due: number }> = (a, b) => a.due - b.due;
  const digestTask = (task: { due: number }): number => digestNumber(task.due);
  const digestText = (text: string): number => text.charCodeAt(text.length - 1);
  const run = (count: number): number =>
    heapSort(make, integers, count / 4, descending, Number) ^
    heapSort(make, numbers, count / 4, byNumber, digestNumber) ^
    heapSort(make, strings, count / 4, byText, digestText) ^
    heapSort(make, tasks, count / 4, byDue, digestTask);
  return measure(2 * size, size, run);
}

/** Gives a sample of the items, in the order in which they left. */
function queueSort<T>(make: MakeQueue, items: T[], priorities: Float64Array, count: number): T[] {
  const queue = make<T>();
  for (let index = 0; index < count; index++) queue.push(items[index], priorities[index]);
  const sample = items.slice(0, Math.ceil(count / 1024));
  for (let index = 0; index < count; index++) {
    const item = queue.pop() as T;
    if (index % 1024 === 0) sample[index >> 10] = item;
  }
  return sample;
}

function objectsWithPriority(make: MakeQueue, size: number): Promise<Measurement> {
  const items = makeItems(size);
  const priorities = randomNumbers(size);
  const digest = (checksum: number, { id }: Item): number => fold(checksum, id);
  return measure(2 * size, size, (count) => queueSort(make, items, priorities, count).reduce(digest, 0), 8);
}

function mixedItems(make: MakeQueue, size: number): Promise<Measurement> {
  const items = makeItems(size / 4);
  const ids = items.map(({ id }) => id);
  const fractions = randomNumbers(size / 4);
  const integers = fractions.map(digestNumber);
  const kinds: unknown[][] = [ids, ids.map((id) => id + 0.5), ids.map(String), items];
  const sortAll = (count: number): unknown[] =>
    kinds.map((kind, index) => queueSort(make, kind, index % 2 ? fractions : integers, count / 4));
  return measure(2 * size, size, (count) => JSON.stringify(sortAll(count)).length, 8);
}

/** Shortest paths from the middle of a square grid whose cells cost from 1 to 10 to enter. Gives the sum of them. */
function shortestPaths(make: MakeQueue, costs: Float64Array, side: number): number {
  const distances = new Float64Array(side * side).fill(Infinity);
  const queue = make<number>();
  const reach = (cell: number, from: number): void => {
    // The cost is that of the cell entered, so the first way found to it is the shortest.
    if (distances[cell] !== Infinity) return;
    distances[cell] = from + costs[cell];
    queue.push(cell, distances[cell]);
  };
  reach((side >> 1) * (side + 1), 0);
  let total = 0;
  for (let cell = queue.pop(); cell !== undefined; cell = queue.pop()) {
    const distance = distances[cell];
    const column = cell % side;
    total += distance;
    if (column > 0) reach(cell - 1, distance);
    if (column < side - 1) reach(cell + 1, distance);
    if (cell >= side) reach(cell - side, distance);
    if (cell + side < distances.length) reach(cell + side, distance);
  }
  return total;
}

function dijkstra(make: MakeQueue, size: number): Promise<Measurement> {
  const costs = randomNumbers(size).map((fraction) => 1 + 9 * fraction);
  const side = Math.floor(Math.sqrt(size));
  return millionPerSecond(side * side, { passes: size < LARGE ? 8 : 2, run: () => shortestPaths(make, costs, side) });
}

export const suite: Suite = {
  title: "Heap and PriorityQueue",
  method:
    "*Push all, pop all* sorts objects with random keys; each push and each pop is one operation. *Dijkstra* finds the " +
    "shortest path to every cell of a square grid with random costs, and counts cells. *Mixed types* sorts integers, " +
    "fractions, strings and objects in one process, a quarter of the elements each, with a comparator for each. " +
    "*Pop and push while full* gives each object that leaves a later key, and pushes it again. " +
    "flatqueue has its growing arrays, as `PriorityQueue` does. Bytes exclude the elements.",
  peers: ["tinyqueue", "heap-js", "mnemonist", "js-sdsl", "flatqueue"],
  rows: [
    ...[SMALL, LARGE].flatMap((size) => [
      speedRow("Heap: push all, pop all", size, heaps, objectsWithComparator, {
        target: { ratio: 1.1 },
        rounds: size === LARGE ? 1 : undefined,
      }),
      speedRow("PriorityQueue: push all, pop all", size, queues, objectsWithPriority, { target: { ratio: 1.3 } }),
      speedRow("PriorityQueue: Dijkstra", size, queues, dijkstra, { target: { ratio: 1.3 } }),
      bytesRow("Heap: bytes an element", size, heaps, (make, items) => {
        const heap = make<Item>((a, b) => a.id - b.id);
        for (const item of items) heap.push(item);
        return heap;
      }),
      bytesRow("PriorityQueue: bytes an element", size, queues, (make, items) => {
        const queue = make<Item>();
        for (const item of items) queue.push(item, item.id + 0.5);
        return queue;
      }),
    ]),
    speedRow("Heap: pop and push while full", LARGE, heaps, popAndPush, { target: { ratio: 1.1 } }),
    speedRow("Heap: mixed types", SMALL, heaps, mixedComparators, { target: { ratio: 1 } }),
    speedRow("PriorityQueue: mixed types", SMALL, queues, mixedItems, { target: { ratio: 1.3 } }),
  ],
};

import { millionPerSecond } from "../harness/measure.js";
import type { Measurement, Suite } from "../harness/suite.js";
import {
  bytesRow,
  fold,
  type Item,
  LARGE,
  type Loaders,
  makeItems,
  mixedElements,
  SMALL,
  speedRow,
} from "./queue/rows.js";

interface Fifo<T> {
  push(value: T): unknown;
  shift(): T | undefined;
}
type MakeFifo = <T>() => Fifo<T>;
type MakeBuffer = <T>(capacity: number) => Fifo<T>;

/** Enough for a pass of some tens of milliseconds. */
const OPERATIONS = 4_000_000;
const target = { ratio: 1 };

const deques: Loaders<MakeFifo> = {
  async corbel() {
    const { Deque } = await import("@corbel/queue");
    return () => new Deque();
  },
  async denque() {
    const { default: Denque } = await import("denque");
    return () => new Denque();
  },
  async "js-sdsl"() {
    const { Deque } = await import("js-sdsl");
    class Renamed<T> extends Deque<T> {
      push(value: T): void {
        this.pushBack(value);
      }
      shift(): T | undefined {
        return this.popFront();
      }
    }
    return () => new Renamed();
  },
};

const buffers: Loaders<MakeBuffer> = {
  async corbel() {
    const { RingBuffer } = await import("@corbel/queue");
    return <T>(capacity: number): Fifo<T> => new RingBuffer<T>(capacity);
  },
  async mnemonist() {
    const { CircularBuffer } = await import("mnemonist");
    return (capacity) => new CircularBuffer(Array, capacity);
  },
};

function fill<T>(queue: Fifo<T>, items: T[]): Fifo<T> {
  for (let index = 0; index < items.length; index++) queue.push(items[index]);
  return queue;
}

/** Shifts once for each item, and counts those that come in their turn. */
function drain<T>(queue: Fifo<T>, items: T[]): number {
  let inTurn = 0;
  for (let index = 0; index < items.length; index++) if (queue.shift() === items[index]) inTurn++;
  return inTurn;
}

function cycle<T>(queue: Fifo<T>, items: T[]): number {
  let inTurn = 0;
  for (let index = 0; index < items.length; index++) {
    queue.push(items[index]);
    if (queue.shift() === items[index]) inTurn++;
  }
  return inTurn;
}

function repeat(times: number, work: () => number): number {
  let checksum = 0;
  for (let time = 0; time < times; time++) checksum = fold(checksum, work());
  return checksum;
}

function steady(make: MakeFifo, size: number): Promise<Measurement> {
  const items = makeItems(size);
  const queue = fill(make<Item>(), items);
  return millionPerSecond(OPERATIONS, { run: () => repeat(OPERATIONS / size / 2, () => cycle(queue, items)) });
}

function fillAndDrain(make: MakeFifo, size: number): Promise<Measurement> {
  const items = makeItems(size);
  const once = (): number => drain(fill(make<Item>(), items), items);
  return millionPerSecond(OPERATIONS, { run: () => repeat(OPERATIONS / size / 2, once) });
}

function mixedTypes(make: MakeFifo, size: number): Promise<Measurement> {
  const lists = mixedElements(size);
  const once = (checksum: number, items: unknown[]): number => {
    const queue = fill(make(), items);
    return fold(checksum, cycle(queue, items) + drain(queue, items));
  };
  return millionPerSecond(4 * size * lists.length, { run: () => lists.reduce(once, 0) });
}

function pushWhileFull(make: MakeBuffer, size: number): Promise<Measurement> {
  const items = makeItems(size);
  const buffer = fill(make<Item>(size), items);
  const once = (): number => fill(buffer, items).shift()?.id ?? -1;
  return millionPerSecond(OPERATIONS, { run: () => repeat(OPERATIONS / size, once), passes: 11 });
}

export const suite: Suite = {
  title: "Deque and RingBuffer",
  method:
    "Each push and each shift is one operation, and the elements are objects. *Steady* pushes and shifts in turn on a " +
    "deque that holds the given number. *Fill and drain* starts from a new deque each time. *Mixed types* fills, cycles " +
    "and drains deques of integers, fractions, strings and objects in one process. Bytes exclude the elements.",
  peers: ["denque", "js-sdsl", "mnemonist"],
  rows: [
    ...[SMALL, LARGE].flatMap((size) => [
      speedRow("Deque: steady push and shift", size, deques, steady, { target }),
      speedRow("Deque: fill and drain", size, deques, fillAndDrain, { target }),
      speedRow("RingBuffer: push while full", size, buffers, pushWhileFull, { target: { ratio: 1.1 } }),
      bytesRow("Deque: bytes an element", size, deques, (make, items) => fill(make(), items)),
      bytesRow("RingBuffer: bytes an element", size, buffers, (make, items) => fill(make(size), items)),
    ]),
    speedRow("Deque: fill and drain", 100, deques, fillAndDrain),
    speedRow("Deque: mixed types", SMALL, deques, mixedTypes, { target }),
  ],
};

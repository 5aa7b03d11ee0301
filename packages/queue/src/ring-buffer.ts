/**
 * The elements of a ring are the `size` slots that start at `head`, wrapping round at the end of the storage. Wrapping is
 * a comparison rather than a mask, so that storage can have any length and a full buffer wastes none.
 */
import {
  badArgument,
  Collection,
  checkFunction,
  checkIterable,
  checkPositiveInteger,
  findIndexAt,
  MAX_ELEMENTS,
} from "@corbel/core-utils/internal";
import { ChangeLog } from "./change-log.js";
import { BACKWARD, type Direction, FORWARD, PositionIterator, visit } from "./position-iterator.js";
import { emptySlots, INITIAL_SLOTS, type Slots } from "./slots.js";

/** Storage up to this length is kept when it empties, so that a buffer with short bursts stops allocating. */
const KEPT_SLOTS = 1024;
/** Longer storage is cut once it is this many times the size. It then has room to double before it grows again. */
const SHRINK_RATIO = 8;
/** V8 makes `new Array(n)` a slow dictionary above this length. */
const LONGEST_FAST_ALLOCATION = 2 ** 25;

/**
 * Keeps the newest `capacity` elements: when it is full, a push overwrites the oldest. Storage is allocated as it fills.
 *
 * @example
 * ```ts
 * const recent = RingBuffer.from([1, 2, 3], 3);
 * recent.push(4); // => 1
 * recent.toArray(); // => [2, 3, 4]
 * ```
 */
export class RingBuffer<T> extends Collection implements Iterable<T> {
  #slots: Slots<T>;
  #head = 0;
  #size = 0;
  /** The position, for iterators, of slot 0 in the current lap. */
  #origin = 0;
  /** Made by the first loop. */
  #log: ChangeLog | undefined;
  readonly #capacity: number = 0;

  /** @throws If `capacity` is not an integer from 1 to 80,000,000. */
  constructor(capacity: number) {
    super();
    if (checkPositiveInteger("RingBuffer", "capacity", capacity) > MAX_ELEMENTS) {
      throw badArgument("RingBuffer", "capacity", `at most ${MAX_ELEMENTS}`, capacity, "number");
    }
    this.#capacity = capacity;
    this.#slots = emptySlots(Math.min(INITIAL_SLOTS, capacity));
  }

  /** A buffer of the last `capacity` of `items`. O(n). */
  static from<T>(items: Iterable<T>, capacity: number): RingBuffer<T> {
    const buffer = new RingBuffer<T>(capacity);
    for (const item of checkIterable("RingBuffer.from", "items", items)) buffer.push(item);
    return buffer;
  }

  get capacity(): number {
    return this.#capacity;
  }

  get size(): number {
    return this.#size;
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  /** Whether the next push will overwrite an element. */
  get isFull(): boolean {
    return this.#size === this.#capacity;
  }

  /** The oldest element, or `undefined` if there is none. O(1). */
  get first(): T | undefined {
    return this.#slots[this.#head];
  }

  /** The newest element, or `undefined` if there is none. O(1). */
  get last(): T | undefined {
    return this.at(-1);
  }

  /**
   * The element at `index`, or `undefined` past either end. A negative index counts from the end. O(1).
   * @throws If `index` is not an integer.
   */
  at(index: number): T | undefined {
    const position = findIndexAt("RingBuffer.at", index, this.#size);
    return position < 0 ? undefined : this.#slots[this.#slotOf(position)];
  }

  /** Adds `value` as the newest element. Gives the one that it overwrote, or `undefined` if there was room. O(1) amortised. */
  push(value: T): T | undefined {
    if (this.#size === this.#capacity) return this.#advance(value);
    if (this.#size === this.#slots.length) this.#grow();
    this.#slots[this.#slotOf(this.#size++)] = value;
    return undefined;
  }

  /** Adds `value` as the oldest element. If the buffer was full it overwrites the newest, and gives that. O(1) amortised. */
  unshift(value: T): T | undefined {
    this.#log?.noteStart(this.#start());
    if (this.#size < this.#capacity) {
      if (this.#size === this.#slots.length) this.#grow();
      this.#size++;
    } else {
      this.#log?.noteEnd(this.#start() + this.#size - 1);
    }
    if (this.#head === 0) {
      this.#head = this.#slots.length;
      this.#origin -= this.#slots.length;
    }
    return this.#exchange(--this.#head, value);
  }

  /** Pushes each of `items`. If reading them throws, the buffer is left as it was. Linear in their number. */
  pushAll(items: Iterable<T>): void {
    checkIterable("RingBuffer.pushAll", "items", items);
    // Any other iterable is read first, since it may fail half-way or be a view of this buffer.
    const settled: readonly T[] = Array.isArray(items) ? items : RingBuffer.from(items, this.#capacity).toArray();
    for (let index = Math.max(0, settled.length - this.#capacity); index < settled.length; index++) {
      this.push(settled[index]);
    }
  }

  /** Removes and gives the oldest element, or `undefined` if there is none. O(1) amortised. */
  shift(): T | undefined {
    if (this.#size === 0) return undefined;
    const value = this.#advance(undefined);
    this.#countRemoval();
    return value;
  }

  /** Removes and gives the newest element, or `undefined` if there is none. O(1) amortised. */
  pop(): T | undefined {
    if (this.#size === 0) return undefined;
    const value = this.#exchange(this.#slotOf(this.#size - 1), undefined);
    this.#countRemoval();
    this.#log?.noteEnd(this.#start() + this.#size);
    return value;
  }

  /** Whether an element equals `value`, by SameValueZero. O(n). */
  has(value: T): boolean {
    // Empty slots read as undefined, so that alone has to be sought among the elements.
    return (value === undefined ? this.toArray() : this.#slots).includes(value);
  }

  /** Removes every element and gives the storage back. O(1). */
  clear(): void {
    this.#origin += this.#size;
    this.#size = 0;
    this.#adopt(emptySlots(Math.min(INITIAL_SLOTS, this.#capacity)));
  }

  /** A shallow copy. O(n). */
  clone(): RingBuffer<T> {
    const copy = new RingBuffer<T>(this.#capacity);
    copy.#slots = this.#slots.slice();
    copy.#head = this.#head;
    copy.#size = this.#size;
    return copy;
  }

  /** Removes and gives one element at each step, oldest first, until the buffer is empty. */
  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.shift() as T;
  }

  /** Calls `callback` for each element, oldest first. The buffer may be changed meanwhile. */
  forEach(callback: (value: T, index: number, buffer: this) => void, thisArg?: unknown): void {
    visit(this, this.#iterate(FORWARD), checkFunction("RingBuffer.forEach", "callback", callback), thisArg);
  }

  /** Iterates oldest first. If the buffer changes meanwhile, each element that stays is still given once. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#iterate(FORWARD);
  }

  /** Iterates newest first. */
  reversed(): IterableIterator<T> {
    return this.#iterate(BACKWARD);
  }

  /** The elements, oldest first. O(n). */
  toArray(): T[] {
    const slots = this.#slots as T[];
    const end = this.#head + this.#size;
    const older = slots.slice(this.#head, end);
    return end <= slots.length ? older : older.concat(slots.slice(0, end - slots.length));
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "RingBuffer";
  }

  /** The position of the first element. */
  #start(): number {
    return this.#origin + this.#head;
  }

  #slotOf(index: number): number {
    const slot = this.#head + index;
    const length = this.#slots.length;
    return slot < length ? slot : slot - length;
  }

  #exchange(slot: number, value: T | undefined): T | undefined {
    const previous = this.#slots[slot];
    this.#slots[slot] = value;
    return previous;
  }

  /** Swaps the oldest element for `value` and steps past it. In a full buffer, that is a shift and a push in one. */
  #advance(value: T | undefined): T | undefined {
    const slots = this.#slots;
    const head = this.#head;
    const length = slots.length;
    const oldest = slots[head];
    slots[head] = value;
    if (head + 1 < length) {
      this.#head = head + 1;
    } else {
      this.#head = 0;
      this.#origin += length;
    }
    return oldest;
  }

  #countRemoval(): void {
    const length = this.#slots.length;
    if (--this.#size * SHRINK_RATIO < length && length > KEPT_SLOTS) this.#reserve(this.#size);
  }

  #grow(): void {
    this.#reserve(Math.min(this.#size, this.#capacity - this.#size, LONGEST_FAST_ALLOCATION));
  }

  /** Moves the elements to storage with `free` slots after them. */
  #reserve(free: number): void {
    const isInOrder = this.#head === 0 && this.#size === this.#slots.length;
    const elements: Slots<T> = isInOrder ? this.#slots : this.toArray();
    this.#adopt(elements.concat(emptySlots(free)));
  }

  /** Takes storage that has the elements at its start. */
  #adopt(slots: Slots<T>): void {
    this.#slots = slots;
    this.#origin += this.#head;
    this.#head = 0;
  }

  #iterate(direction: Direction): PositionIterator<T> {
    this.#log ??= new ChangeLog();
    return new PositionIterator(this, () => this.#start(), direction, this.#log);
  }
}

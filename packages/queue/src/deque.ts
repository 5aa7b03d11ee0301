/**
 * A deque keeps its elements in pages. They run from offset `head` of the head page, through the later pages, to just
 * before offset `tail` of the tail page. A page is added or dropped when an end crosses a boundary, so a large deque never
 * copies its elements and holds little more memory than they need.
 *
 * With several pages, all have PAGE_SLOTS slots and none is empty. A single page is both head and tail and may be
 * shorter: when an end reaches its edge, the elements move back within it, or to a page twice as long.
 *
 * The state is in this class, not behind it, because one more object on the way costs a tenth of a push or a shift.
 */
import {
  badArgument,
  Collection,
  checkElementIndex,
  checkFunction,
  checkInsertionIndex,
  checkIterable,
  findIndexAt,
  MAX_ELEMENTS,
  sameValueZero,
  tooManyElements,
} from "@corbel/core-utils/internal";
import { ChangeLog } from "./change-log.js";
import { BACKWARD, type Direction, FORWARD, PositionIterator, visit } from "./position-iterator.js";
import { emptySlots, INITIAL_SLOTS, type Slots } from "./slots.js";

/** 32 kB. Smaller pages slow a steady flow, and larger ones are too much to keep once a deque has emptied. */
const PAGE_BITS = 12;
const PAGE_SLOTS = 1 << PAGE_BITS;
const LAST_OFFSET = PAGE_SLOTS - 1;
/** A single page is reused while it is this many times the size, so that pushes between moves outnumber those moved. */
const ROOMY_RATIO = 4;

/**
 * A double-ended queue: an array at whose front it is as cheap to add and remove as at its back.
 *
 * @example
 * ```ts
 * const deque = Deque.from([2, 3]);
 * deque.unshift(1);
 * deque.pop(); // => 3
 * deque.at(-1); // => 2
 * ```
 */
export class Deque<T> extends Collection implements Iterable<T> {
  #headPage = emptySlots<T>(INITIAL_SLOTS);
  #tailPage = this.#headPage;
  #head = 0;
  #tail = 0;
  /** The pages after the head page. Made when first needed. There are too few for a `shift` of the array to matter. */
  #laterPages: Slots<T>[] | undefined;
  /** The number of slots from the start of the head page to the start of the tail page. */
  #span = 0;
  /** The page that was dropped last, so that a steady flow allocates nothing. */
  #sparePage: Slots<T> | undefined;
  /** The position, for iterators, of the head page's first slot. */
  #origin = 0;
  /** Made by the first loop. */
  #log: ChangeLog | undefined;

  constructor(items?: Iterable<T> | null) {
    super();
    if (items === undefined || items === null) return;
    for (const item of checkIterable("Deque", "items", items)) this.push(item);
  }

  /** A deque of `items`, the first at the front. O(n). */
  static from<T>(items: Iterable<T>): Deque<T> {
    return new Deque(checkIterable("Deque.from", "items", items));
  }

  get size(): number {
    return this.#span + this.#tail - this.#head;
  }

  get isEmpty(): boolean {
    return this.#head === this.#tail && this.#span === 0;
  }

  /** The front element, or `undefined` if there is none. O(1). */
  get first(): T | undefined {
    return this.isEmpty ? undefined : this.#headPage[this.#head];
  }

  /** The back element, or `undefined` if there is none. O(1). */
  get last(): T | undefined {
    return this.isEmpty ? undefined : this.#tailPage[this.#tail - 1];
  }

  /**
   * The element at `index`, or `undefined` past either end. A negative index counts from the end. O(1).
   * @throws If `index` is not an integer.
   */
  at(index: number): T | undefined {
    const position = findIndexAt("Deque.at", index, this.size);
    return position < 0 ? undefined : this.#get(position);
  }

  /** Adds `value` at the back. O(1) amortised. */
  push(value: T): void {
    const page = this.#tailPage;
    const offset = this.#tail;
    if (offset < page.length) {
      page[offset] = value;
      this.#tail = offset + 1;
    } else {
      this.#makeRoom(FORWARD);
      this.#tailPage[this.#tail++] = value;
    }
  }

  /** Adds each of `items` at the back. If reading them throws, or they do not fit, none is added. Linear in their number. */
  pushAll(items: Iterable<T>): void {
    checkIterable("Deque.pushAll", "items", items);
    // Any other iterable is read first, since it may fail half-way or be a view of this deque.
    const settled: readonly T[] = Array.isArray(items) ? items : new Deque(items).toArray();
    if (this.size + settled.length > MAX_ELEMENTS) throw tooManyElements("Deque");
    for (let index = 0; index < settled.length; index++) this.push(settled[index]);
  }

  /** Adds `value` at the front. O(1) amortised. */
  unshift(value: T): void {
    this.#log?.noteStart(this.#start());
    if (this.#head === 0) this.#makeRoom(BACKWARD);
    this.#headPage[--this.#head] = value;
  }

  /** Removes and gives the back element, or `undefined` if there is none. O(1) amortised. */
  pop(): T | undefined {
    if (this.isEmpty) return undefined;
    const page = this.#tailPage;
    const offset = --this.#tail;
    const value = page[offset];
    page[offset] = undefined;
    if (offset === 0 && this.#span > 0) this.#dropTailPage();
    this.#log?.noteEnd(this.#start() + this.size);
    return value;
  }

  /** Removes and gives the front element, or `undefined` if there is none. O(1) amortised. */
  shift(): T | undefined {
    const offset = this.#head;
    if (offset === this.#tail && this.#span === 0) return undefined;
    const page = this.#headPage;
    const value = page[offset];
    page[offset] = undefined;
    this.#head = offset + 1;
    if (offset === LAST_OFFSET && this.#span > 0) this.#dropHeadPage();
    return value;
  }

  /**
   * Replaces the element at `index`. O(1).
   * @throws If there is no element at `index`.
   */
  set(index: number, value: T): void {
    this.#set(checkElementIndex("Deque.set", index, this.size), value);
  }

  /**
   * Inserts `value` before the element at `index`, or at the back if `index` is `size`. Linear in the distance to the
   * nearer end.
   * @throws If `index` is not an integer from `-size` to `size`.
   */
  insertAt(index: number, value: T): void {
    const size = this.size;
    const place = checkInsertionIndex("Deque.insertAt", index, size);
    this.#log?.noteStart(this.#start());
    if (place < size >> 1) {
      this.unshift(value);
      for (let at = 0; at < place; at++) this.#set(at, this.#get(at + 1));
      // Whichever side moves in storage, it is the later elements whose positions change.
      this.#origin++;
    } else {
      this.push(value);
      for (let at = size; at > place; at--) this.#set(at, this.#get(at - 1));
    }
    this.#set(place, value);
    this.#log?.noteSplice(this.#start() + place, 1);
  }

  /**
   * Removes and gives the element at `index`. Linear in the distance to the nearer end.
   * @throws If there is no element at `index`.
   */
  deleteAt(index: number): T {
    const size = this.size;
    const place = checkElementIndex("Deque.deleteAt", index, size);
    const value = this.#get(place);
    // Before the `pop` below, or a loop at the back would be moved twice.
    this.#log?.noteSplice(this.#start() + place + 1, -1);
    if (place < size >> 1) {
      for (let at = place; at > 0; at--) this.#set(at, this.#get(at - 1));
      this.shift();
      this.#origin--;
    } else {
      for (let at = place + 1; at < size; at++) this.#set(at - 1, this.#get(at));
      this.pop();
    }
    return value;
  }

  /**
   * Moves `steps` elements from the back to the front, or the other way if `steps` is negative. It goes the shorter way
   * round, so it moves at most half of the elements.
   * @throws If `steps` is not an integer.
   *
   * @example
   * ```ts
   * const deque = Deque.from([1, 2, 3, 4]);
   * deque.rotate(1);
   * deque.toArray(); // => [4, 1, 2, 3]
   * ```
   */
  rotate(steps = 1): void {
    if (!Number.isInteger(steps)) throw badArgument("Deque.rotate", "steps", "an integer", steps, "number");
    const size = this.size;
    if (size < 2) return;
    const toFront = ((steps % size) + size) % size;
    if (toFront <= size >> 1) {
      for (let moved = 0; moved < toFront; moved++) this.unshift(this.pop() as T);
    } else {
      for (let moved = toFront; moved < size; moved++) this.push(this.shift() as T);
    }
  }

  /** The index of the first element that equals `value` by SameValueZero, or -1. O(n). */
  indexOf(value: T): number {
    for (let index = 0, size = this.size; index < size; index++) {
      if (sameValueZero(this.#get(index), value)) return index;
    }
    return -1;
  }

  /** Whether an element equals `value`, by SameValueZero. O(n). */
  has(value: T): boolean {
    return this.indexOf(value) >= 0;
  }

  /** Removes every element and gives the storage back. O(1). */
  clear(): void {
    this.#origin += this.#span + this.#tail;
    this.#headPage = this.#tailPage = emptySlots(INITIAL_SLOTS);
    this.#head = this.#tail = this.#span = 0;
    this.#laterPages = this.#sparePage = undefined;
  }

  /** A shallow copy. O(n). */
  clone(): Deque<T> {
    return new Deque(this);
  }

  /** Removes and gives one element at each step, front to back, until the deque is empty. */
  *drain(): IterableIterator<T> {
    while (this.size > 0) yield this.shift() as T;
  }

  /** Calls `callback` for each element, front to back. The deque may be changed meanwhile. */
  forEach(callback: (value: T, index: number, deque: this) => void, thisArg?: unknown): void {
    visit(this, this.#iterate(FORWARD), checkFunction("Deque.forEach", "callback", callback), thisArg);
  }

  /** Iterates front to back. If the deque changes meanwhile, each element that stays is still given once. */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#iterate(FORWARD);
  }

  /** Iterates back to front. */
  reversed(): IterableIterator<T> {
    return this.#iterate(BACKWARD);
  }

  /** The elements, front to back. O(n). */
  toArray(): T[] {
    const values: T[] = [];
    for (let index = 0, size = this.size; index < size; index++) values.push(this.#get(index));
    return values;
  }

  /** As `toArray`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** @internal */
  get corbelKind(): string {
    return "Deque";
  }

  /** The position of the first element. */
  #start(): number {
    return this.#origin + this.#head;
  }

  #get(index: number): T {
    const slot = this.#head + index;
    return this.#pageOf(slot)[slot & LAST_OFFSET] as T;
  }

  #set(index: number, value: T): void {
    const slot = this.#head + index;
    this.#pageOf(slot)[slot & LAST_OFFSET] = value;
  }

  #pageOf(slot: number): Slots<T> {
    return slot < PAGE_SLOTS ? this.#headPage : (this.#laterPages?.[(slot >> PAGE_BITS) - 1] as Slots<T>);
  }

  /** Frees a slot beyond the end that has reached the edge of its page. */
  #makeRoom(direction: Direction): void {
    const page = this.#headPage;
    if (this.size * ROOMY_RATIO < page.length && this.#span === 0) this.#moveTo(page, direction);
    else if (page.length < PAGE_SLOTS) this.#moveTo(emptySlots(2 * page.length), direction);
    else this.#addPage(direction);
  }

  /** Moves the elements of a single page. The other end keeps the room that it has, up to a quarter of what is free. */
  #moveTo(page: Slots<T>, direction: Direction): void {
    const oldPage = this.#headPage;
    const oldHead = this.#head;
    const size = this.size;
    const free = page.length - size;
    const head =
      direction === FORWARD ? Math.min(oldHead, free >> 2) : free - Math.min(oldPage.length - size, free >> 2);
    for (let index = 0; index < size; index++) {
      page[head + index] = oldPage[oldHead + index];
      oldPage[oldHead + index] = undefined;
    }
    this.#headPage = this.#tailPage = page;
    this.#head = head;
    this.#tail = head + size;
    this.#origin += oldHead - head;
  }

  #addPage(direction: Direction): void {
    if (this.size >= MAX_ELEMENTS) throw tooManyElements("Deque");
    const page = this.#sparePage ?? emptySlots(PAGE_SLOTS);
    this.#sparePage = undefined;
    this.#laterPages ??= [];
    this.#span += PAGE_SLOTS;
    if (direction === FORWARD) {
      this.#laterPages.push(page);
      this.#tailPage = page;
      this.#tail = 0;
    } else {
      this.#laterPages.unshift(this.#headPage);
      this.#headPage = page;
      this.#head = PAGE_SLOTS;
      this.#origin -= PAGE_SLOTS;
    }
  }

  #dropHeadPage(): void {
    this.#sparePage = this.#headPage;
    this.#headPage = this.#laterPages?.shift() as Slots<T>;
    this.#head = 0;
    this.#span -= PAGE_SLOTS;
    this.#origin += PAGE_SLOTS;
  }

  #dropTailPage(): void {
    this.#sparePage = this.#laterPages?.pop();
    this.#tailPage = this.#laterPages?.at(-1) ?? this.#headPage;
    this.#tail = PAGE_SLOTS;
    this.#span -= PAGE_SLOTS;
  }

  #iterate(direction: Direction): PositionIterator<T> {
    this.#log ??= new ChangeLog();
    return new PositionIterator(this, () => this.#start(), direction, this.#log);
  }
}

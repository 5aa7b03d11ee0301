/**
 * Sizes are those of V8 in Node, with 8-byte pointers, checked against the measured heap in the tests. Other engines are
 * within a small factor.
 */
import { isObject } from "@corbel/core-utils/internal";

const BYTES = {
  word: 8,
  /** The cache's own columns, index and ghosts, at their average load. */
  entry: 144,
  stringHeader: 16,
  number: 16,
  bigIntHeader: 16,
  object: 24,
  /** The array and the header of its elements. */
  array: 48,
  /** For an object that has no hidden class to share, and for each of its properties without the name. */
  dictionary: 64,
  dictionaryEntry: 48,
  /** For each property of a smaller object whose names are its own. It varies much with how the object was built. */
  hiddenClass: 32,
  date: 96,
  collection: 160,
  mapEntry: 40,
  setEntry: 28,
  view: 96,
  arrayBuffer: 88,
  function: 64,
};

/** From here on an object is a dictionary with names of its own, rather than a row that shares them with others. */
const MOST_FIELDS = 128;

/** A `Set` holds at most 2^24 elements, and a value of this many objects takes seconds to walk. */
const MOST_OBJECTS = 2 ** 23;

/** `JSON.parse` keeps one copy of each string up to this long, so within a value those count once. */
const LONGEST_SHARED_TEXT = 10;

const INDEX = /^(0|[1-9]\d{0,8})$/;

/** A name like this is data, which other objects do not have. */
const ID = /\d{3}|\d\D+\d\D+\d/;

const BEYOND_LATIN_1 = /[\u0100-\uffff]/;

function matches(pattern: RegExp, name: string | symbol): boolean {
  return typeof name === "string" && pattern.test(name.slice(0, 64));
}

function inWords(bytes: number): number {
  return BYTES.word * Math.ceil(bytes / BYTES.word);
}

function bytesOfText(text: string): number {
  // The engine shares the empty string and those of one character.
  if (text.length <= 1) return 0;
  return BYTES.stringHeader + inWords(BEYOND_LATIN_1.test(text) ? 2 * text.length : text.length);
}

/** Calls a built-in getter, rather than whatever the object or its class has put in its place. */
function builtIn(prototype: object, name: string, object: object): number {
  return Reflect.get(prototype, name, object);
}

/** Whether the object has the internal slots that a built-in method needs. It goes for those of other realms too. */
function accepts(method: () => unknown): boolean {
  try {
    method();
    return true;
  } catch {
    return false;
  }
}

/** The constructor names along the prototype chain say which built-in to try, since a failed try is slow. */
function inherits(object: object, name: string): boolean {
  let prototype = Object.getPrototypeOf(object);
  // A proxy can make the chain endless.
  for (let depth = 0; prototype !== null && depth < 32; depth++) {
    const type = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    if (typeof type === "function" && Object.getOwnPropertyDescriptor(type, "name")?.value === name) return true;
    prototype = Object.getPrototypeOf(prototype);
  }
  return false;
}

/** Adds up a value without recursion, counting each object once. */
class Tally {
  bytes = 0;
  /** Also the list of work: a `Set` visits what is added during a loop over it. */
  #objects: Set<object> | undefined;
  #shortTexts: Set<string> | undefined;

  add(value: unknown): void {
    if (typeof value === "string") this.#addText(value);
    else if (typeof value === "number") this.bytes += (value | 0) === value ? 0 : BYTES.number;
    else if (typeof value === "bigint") this.bytes += BYTES.bigIntHeader + inWords(value.toString(16).length / 2);
    else if (typeof value === "function") this.bytes += BYTES.function;
    else if (isObject(value)) this.#meet(value);
  }

  finish(): number {
    for (const object of this.#objects ?? []) this.#open(object);
    return this.bytes;
  }

  #addText(text: string): void {
    if (this.#objects !== undefined && text.length <= LONGEST_SHARED_TEXT) {
      this.#shortTexts ??= new Set();
      if (this.#shortTexts.has(text)) return;
      if (this.#shortTexts.size < MOST_OBJECTS) this.#shortTexts.add(text);
    }
    this.bytes += bytesOfText(text);
  }

  #meet(object: object): void {
    this.#objects ??= new Set();
    if (this.#objects.add(object).size <= MOST_OBJECTS) return;
    throw new RangeError(`estimateBytes: a value may hold at most ${MOST_OBJECTS} objects; weigh this one another way`);
  }

  #open(object: object): void {
    if (ArrayBuffer.isView(object)) this.#openView(object);
    else if (Array.isArray(object)) this.#openArray(object);
    else if (Object.getPrototypeOf(object) === Object.prototype || !this.#openBuiltIn(object)) this.#openRecord(object);
  }

  /** Only the viewed bytes count: a small `Buffer` shares its pool with others. */
  #openView(view: ArrayBufferView): void {
    const typedArray = Object.getPrototypeOf(Uint8Array.prototype);
    const isTyped = Reflect.get(typedArray, Symbol.toStringTag, view) !== undefined;
    const prototype = isTyped ? typedArray : DataView.prototype;
    const bytes = builtIn(prototype, "byteLength", view);
    const buffer = Reflect.get(prototype, "buffer", view) as ArrayBuffer;
    this.bytes += BYTES.view + bytes + (bytes === buffer.byteLength ? BYTES.arrayBuffer : 0);
  }

  #openArray(array: unknown[]): void {
    const before = this.bytes;
    let numbers = 0;
    let index = 0;
    for (; index < array.length; index++) {
      const element = Object.getOwnPropertyDescriptor(array, index);
      if (element === undefined) break;
      if (typeof element.value === "number") numbers++;
      this.add(element.value);
    }
    // An array of numbers alone holds them without boxes.
    if (numbers === array.length) this.bytes = before;
    this.bytes += BYTES.array + BYTES.word * index;
    // After a hole the length says nothing: it may be in the billions.
    if (index < array.length) this.#addProperties(array, Object.keys(array).slice(index));
  }

  #openBuiltIn(object: object): boolean {
    if (inherits(object, "Date")) {
      this.bytes += BYTES.date;
    } else if (inherits(object, "Map") && accepts(() => builtIn(Map.prototype, "size", object))) {
      this.bytes += BYTES.collection + BYTES.mapEntry * builtIn(Map.prototype, "size", object);
      for (const entry of Map.prototype.entries.call(object)) for (const half of entry) this.add(half);
    } else if (inherits(object, "Set") && accepts(() => builtIn(Set.prototype, "size", object))) {
      this.bytes += BYTES.collection + BYTES.setEntry * builtIn(Set.prototype, "size", object);
      for (const element of Set.prototype.values.call(object)) this.add(element);
    } else if (inherits(object, "ArrayBuffer") && accepts(() => builtIn(ArrayBuffer.prototype, "byteLength", object))) {
      this.bytes += BYTES.arrayBuffer + builtIn(ArrayBuffer.prototype, "byteLength", object);
    } else {
      return false;
    }
    return true;
  }

  #openRecord(object: object): void {
    this.bytes += BYTES.object;
    this.#addProperties(object, Reflect.ownKeys(object));
  }

  /** `keys` are in the engine's order, with the indices first. */
  #addProperties(object: object, keys: (string | symbol)[]): void {
    let indices = 0;
    while (indices < keys.length && matches(INDEX, keys[indices])) indices++;
    const span = indices === 0 ? 0 : Number(keys[indices - 1]) + 1;
    this.bytes += Math.min(BYTES.word * span, BYTES.dictionaryEntry * indices);

    const names = keys.slice(indices);
    const hasOwnNames =
      names.length >= MOST_FIELDS || 2 * names.filter((name) => matches(ID, name)).length > names.length;
    const isDictionary = hasOwnNames || Object.getPrototypeOf(object) === null;
    this.bytes += isDictionary ? BYTES.dictionary + BYTES.dictionaryEntry * names.length : BYTES.word * names.length;
    if (hasOwnNames) for (const name of names) this.add(name);
    if (hasOwnNames && names.length < MOST_FIELDS) this.bytes += BYTES.hiddenClass * names.length;
    for (const key of keys) this.add(Object.getOwnPropertyDescriptor(object, key)?.value);
  }
}

/**
 * Roughly the bytes of memory that an entry takes: its value, its key and the cache's own share. Pass it as `weigh`.
 *
 * It calls no getter, and is safe on cycles and at any depth. What the value shares with others counts in full; private
 * fields, closures and the contents of host objects do not count. O(size of the value).
 *
 * @throws RangeError if the value holds more than 8,388,608 objects.
 * @example
 * ```ts
 * const pages = new Cache<string, string>({ maxWeight: 64 * 2 ** 20, weigh: estimateBytes });
 * pages.set("/", "x".repeat(10_000)).weight > 10_000; // => true
 * ```
 */
export function estimateBytes(value: unknown, key?: unknown): number {
  const tally = new Tally();
  tally.add(value);
  tally.add(key);
  return BYTES.entry + tally.finish();
}

import { BuiltinIterator } from "@corbel/core-utils/internal";
import { ARRAY, CHUNK_SIZE, join, SMALL_LENGTH } from "./chunk.js";
import type { Directory } from "./directory.js";

/**
 * Gives the values in ascending order. Whatever changes meanwhile, it goes on after the last one that it gave.
 *
 * It reads from a batch of low halves, so that a step is the same for every form: an array container is its own batch, and
 * the others are decoded a few values at a time. A change to the set drops the batch.
 */
export class ValueIterator extends BuiltinIterator<number> {
  readonly #directory: Directory;
  readonly #buffer = new Uint16Array(SMALL_LENGTH);
  #batch: Uint16Array = this.#buffer;
  #index = 0;
  #end = 0;
  #version = 0;
  /** The halves of the last value given. Once the iterator has finished, the key is past every chunk. */
  #key = 0;
  #low = -1;

  constructor(directory: Directory) {
    super();
    this.#directory = directory;
  }

  override next(): IteratorResult<number, undefined> {
    const done = !this.step();
    // V8 avoids allocating the result only if it is made in one place.
    return { done, value: done ? undefined : this.value } as IteratorResult<number, undefined>;
  }

  /** The value that the last step reached. */
  get value(): number {
    return join(this.#key, this.#low);
  }

  /** Moves to the next value, and tells whether there is one. */
  step(): boolean {
    if ((this.#index >= this.#end || this.#version !== this.#directory.version) && !this.#refill()) return false;
    this.#low = this.#batch[this.#index++];
    return true;
  }

  #refill(): boolean {
    const directory = this.#directory;
    const { keys, containers } = directory;
    this.#version = directory.version;
    for (let chunk = directory.seek(this.#key); chunk < keys.length; chunk++) {
      const container = containers[chunk];
      const from = keys[chunk] === this.#key ? this.#low + 1 : 0;
      if (container.form === ARRAY) {
        this.#batch = container.values;
        this.#index = from === 0 ? 0 : container.rank(from);
        this.#end = container.size;
      } else {
        this.#batch = this.#buffer;
        this.#index = 0;
        this.#end = container.writeValues(this.#buffer, from);
      }
      if (this.#index === this.#end) continue;
      this.#key = keys[chunk];
      return true;
    }
    this.#key = CHUNK_SIZE;
    this.#index = this.#end = 0;
    return false;
  }
}

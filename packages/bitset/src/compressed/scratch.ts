import { CHUNK_SIZE, CHUNK_WORDS } from "./chunk.js";

/**
 * Working space for the algebra, so that a result is allocated once, at its final size, and an empty one not at all. One
 * serves every set, since no code of the user's runs while it is in use.
 */
export class Scratch {
  /** The values or runs of a result. */
  readonly result: Uint16Array = new Uint16Array(CHUNK_SIZE);
  /** The values or runs of an operand that is needed in another form. */
  readonly operand: Uint16Array = new Uint16Array(CHUNK_SIZE);
  readonly words: Int32Array = new Int32Array(CHUNK_WORDS);
  /** A byte for each integer of a chunk. Those equal to the last `newMark()` are a set, which so needs no clearing. */
  readonly marks: Uint8Array = new Uint8Array(CHUNK_SIZE);
  #mark = 0;

  newMark(): number {
    if (this.#mark === 255) {
      this.marks.fill(0);
      this.#mark = 0;
    }
    return ++this.#mark;
  }
}

let made: Scratch | undefined;

export function scratch(): Scratch {
  made ??= new Scratch();
  return made;
}

import { BuiltinIterator } from "@corbel/core-utils/internal";
import type { Bitmap } from "./bitmap.js";
import { lowestIn } from "./support/words.js";

/** Gives the set bits in ascending order. Whatever changes meanwhile, it goes on after the last one that it gave. */
export class BitIterator extends BuiltinIterator<number> {
  readonly #bitmap: Bitmap;
  #index = 0;
  /** The bits of word `#index` that lie beyond the last one given. */
  #ahead = -1;
  #done = false;

  constructor(bitmap: Bitmap) {
    super();
    this.#bitmap = bitmap;
  }

  override next(): IteratorResult<number, undefined> {
    const { words, used } = this.#bitmap;
    let index = this.#index;
    let word = index < used ? words[index] & this.#ahead : 0;
    while (word === 0 && ++index < used) word = words[index];
    const done = word === 0 || this.#done;
    this.#done = done;
    this.#index = index;
    this.#ahead = word ^ -word;
    // V8 avoids allocating the result only if it is made in one place.
    return { done, value: done ? undefined : lowestIn(word, index) } as IteratorResult<number, undefined>;
  }
}

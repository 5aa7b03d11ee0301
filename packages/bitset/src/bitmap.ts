import { countCommon, trimmedLength } from "./support/words.js";

/** Enough words for every integer below 2^32. */
const MOST_WORDS = 2 ** 27;
/** V8 keeps a typed array of up to 64 bytes inside its object, where it is cheap to make and not worth shrinking. */
const SMALL_WORDS = 16;
/** How many words each delete may pay to have scanned; see `settle`. */
const SCAN_CREDIT = 32;

/** Shared by empty sets. Having no elements, it cannot be written to. */
const NO_WORDS = /* @__PURE__ */ new Int32Array(0);

/**
 * The storage of a BitSet: its words, which grow and shrink, and the count of their set bits. The methods that may
 * replace the array of words return the current one.
 */
export class Bitmap {
  words: Int32Array;
  /** Every word from this one on is zero. Those just before it may be too. */
  used = 0;
  /** The number of set bits, if `counted`. It is kept up only from the time that someone asks for it. */
  count = 0;
  counted = false;
  #peak = 0;
  #credit = 0;

  constructor(words: Int32Array = NO_WORDS) {
    this.words = words;
    this.used = words.length;
    this.#peak = this.#credit = words.length;
  }

  get size(): number {
    if (!this.counted) {
      this.count = countCommon(this.words, this.words, this.used);
      this.counted = true;
    }
    return this.count;
  }

  /** Brings at least `length` words into use. */
  extend(length: number): Int32Array {
    if (length <= this.used) return this.words;
    if (length > this.words.length) this.#reallocate(Math.max(length, this.words.length * 2));
    if (length > this.#peak) {
      this.#credit += length - this.#peak;
      this.#peak = length;
    }
    this.used = length;
    return this.words;
  }

  /**
   * Follows a delete: drops empty words from the end, and frees them once they are most of the array.
   *
   * Adding and deleting one large integer, again and again, would scan and reallocate everything each time. So scans
   * are paid from a credit, which grows with each delete and with growth past the earlier peak, and wait while it is
   * overdrawn. A set that is emptied once gives its memory back at once, and a delete is O(1) amortised.
   */
  settle(): Int32Array {
    const { used } = this;
    if (used === 0 || this.words[used - 1] !== 0) return this.words;
    this.#credit = Math.min(this.#credit + SCAN_CREDIT, this.#peak);
    if (this.#credit < 0) return this.words;
    this.trim();
    this.#credit -= used - this.used;
    return this.words;
  }

  /** Follows an operation on whole words. */
  changed(): Int32Array {
    this.counted = false;
    this.trim();
    return this.words;
  }

  trim(): void {
    this.used = trimmedLength(this.words, this.used);
    if (this.words.length > SMALL_WORDS && this.used * 4 < this.words.length) this.#reallocate(this.used * 2);
  }

  clear(): Int32Array {
    this.used = this.count = 0;
    this.words = NO_WORDS;
    return this.words;
  }

  copy(): Bitmap {
    const { words, used } = this;
    // The constructor, unlike `slice`, does not first fill its array with zeros.
    const copy = new Bitmap(
      words.length <= SMALL_WORDS ? words.slice(0, used) : new Int32Array(words.subarray(0, used)),
    );
    copy.count = this.count;
    copy.counted = this.counted;
    return copy;
  }

  #reallocate(capacity: number): void {
    const words = new Int32Array(Math.min(capacity, MOST_WORDS));
    if (this.used <= SMALL_WORDS) {
      // `subarray` would move a small array out of its object.
      for (let index = 0; index < this.used; index++) words[index] = this.words[index];
    } else {
      words.set(this.words.subarray(0, this.used));
    }
    this.words = words;
  }
}

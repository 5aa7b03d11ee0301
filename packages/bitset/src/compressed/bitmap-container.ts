import { nextClearBit, nextSetBit, previousSetBit, rankOfBit, selectBit } from "../support/word-search.js";
import { countBits, fillRange, lowestIn, orInto } from "../support/words.js";
import { BITMAP, CHUNK_SIZE, CHUNK_WORDS, type ChunkValues, MOST_RUNS } from "./chunk.js";

/** The values of a dense chunk, in one bit for each of its integers. */
export class BitmapContainer implements ChunkValues {
  readonly form: typeof BITMAP = BITMAP;
  size = 0;
  shared = false;
  editsLeft: number = CHUNK_WORDS;
  readonly words: Int32Array;

  constructor(words: Int32Array, size: number) {
    this.words = words;
    this.size = size;
  }

  has(low: number): boolean {
    return (this.words[low >>> 5] & (1 << low)) !== 0;
  }

  tryAdd(low: number): number {
    if (this.shared || this.editsLeft === 0) return -1;
    const word = this.words[low >>> 5];
    const added = (~word >>> low) & 1;
    this.words[low >>> 5] = word | (1 << low);
    this.size += added;
    this.editsLeft -= added;
    return added;
  }

  addRange(start: number, end: number): void {
    this.size += fillRange(this.words, start, end, -1);
  }

  deleteRange(start: number, end: number): void {
    this.size += fillRange(this.words, start, end, 0);
  }

  next(from: number): number {
    return nextSetBit(this.words, CHUNK_WORDS, from);
  }

  previous(from: number): number {
    return previousSetBit(this.words, from);
  }

  nextAbsent(from: number): number {
    return nextClearBit(this.words, CHUNK_WORDS, from);
  }

  rank(low: number): number {
    return rankOfBit(this.words, low);
  }

  select(rank: number): number {
    return selectBit(this.words, rank);
  }

  countRuns(): number {
    const { words } = this;
    let runs = 0;
    for (let index = 0, carried = 0; index < CHUNK_WORDS && runs <= MOST_RUNS; index++) {
      const word = words[index];
      runs += countBits(word & ~((word << 1) | carried));
      carried = word >>> 31;
    }
    return runs;
  }

  writeValues(target: Uint16Array, from: number): number {
    const { words } = this;
    const room = target.length;
    let count = 0;
    for (let index = from >>> 5, mask = -1 << from; index < CHUNK_WORDS; index++, mask = -1) {
      for (let word = words[index] & mask; word !== 0; word &= word - 1) {
        target[count++] = lowestIn(word, index);
        if (count === room) return count;
      }
    }
    return count;
  }

  writeRuns(target: Uint16Array): number {
    let length = 0;
    for (let start = this.next(0); start >= 0; ) {
      const end = this.nextAbsent(start);
      target[length++] = start;
      target[length++] = end - 1;
      start = end < CHUNK_SIZE ? this.next(end) : -1;
    }
    return length;
  }

  writeBits(target: Int32Array): void {
    orInto(target, this.words, CHUNK_WORDS);
  }
}

/**
 * Loops over bits packed into 32-bit words: integer n is bit `n & 31` of word `n >>> 5`. The words are signed, so that
 * the engine never has to hold one as a double. Each operation has its own loop, which keeps a call out of every step.
 */

/** 2^32: one more than the greatest integer in a set of bits. */
export const LIMIT = 0x1_0000_0000;

/** The number of set bits, summed in parallel within the word. */
export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The integer for the lowest set bit of `word`, which is word number `index` and is not zero. */
export function lowestIn(word: number, index: number): number {
  return ((index << 5) | (31 - Math.clz32(word & -word))) >>> 0;
}

/** The integer for the highest set bit of `word`, which is word number `index` and is not zero. */
export function highestIn(word: number, index: number): number {
  return ((index << 5) | (31 - Math.clz32(word))) >>> 0;
}

/** How many words hold the integers below `end`. */
export function wordsFor(end: number): number {
  return Math.ceil(end / 32);
}

/** The number of bits set in both `a` and `b`, among their first `length` words. */
export function countCommon(a: Int32Array, b: Int32Array, length: number): number {
  // Carry-save adders (the Harley-Seal method) keep a running count for each bit position, in binary across `ones` and
  // `twos`. Only what carries out of them is counted: one word in four.
  let fours = 0;
  let twos = 0;
  let ones = 0;
  let index = 0;
  for (; index < length - 3; index += 4) {
    const first = a[index] & b[index];
    const second = a[index + 1] & b[index + 1];
    const third = a[index + 2] & b[index + 2];
    const fourth = a[index + 3] & b[index + 3];
    const earlyTwos = carry(ones, first, second);
    ones ^= first ^ second;
    const lateTwos = carry(ones, third, fourth);
    ones ^= third ^ fourth;
    fours += countBits(carry(twos, earlyTwos, lateTwos));
    twos ^= earlyTwos ^ lateTwos;
  }
  let count = 4 * fours + 2 * countBits(twos) + countBits(ones);
  for (; index < length; index++) count += countBits(a[index] & b[index]);
  return count;
}

/** The bits that are set in at least two of the three words. */
function carry(a: number, b: number, c: number): number {
  return (a & b) | ((a ^ b) & c);
}

/** Sets (with `fill` -1) or clears (with 0) a range that is not empty, and gives the change in the number of set bits. */
export function fillRange(words: Int32Array, start: number, end: number, fill: -1 | 0): number {
  const first = start >>> 5;
  const last = (end - 1) >>> 5;
  let change = 0;
  for (let index = first; index <= last; index++) {
    const mask = (index === first ? -1 << start : -1) & (index === last ? -1 >>> -end : -1);
    const flipped = (words[index] ^ fill) & mask;
    if (flipped === 0) continue;
    words[index] ^= flipped;
    change += countBits(flipped);
  }
  return fill === 0 ? -change : change;
}

// V8 checks both arrays again on every turn of a loop, so eight words a turn is twice as fast as one.

export function orInto(target: Int32Array, source: Int32Array, length: number): void {
  let index = 0;
  for (; index < length - 7; index += 8) {
    target[index] |= source[index];
    target[index + 1] |= source[index + 1];
    target[index + 2] |= source[index + 2];
    target[index + 3] |= source[index + 3];
    target[index + 4] |= source[index + 4];
    target[index + 5] |= source[index + 5];
    target[index + 6] |= source[index + 6];
    target[index + 7] |= source[index + 7];
  }
  for (; index < length; index++) target[index] |= source[index];
}

export function andInto(target: Int32Array, source: Int32Array, length: number): void {
  let index = 0;
  for (; index < length - 7; index += 8) {
    target[index] &= source[index];
    target[index + 1] &= source[index + 1];
    target[index + 2] &= source[index + 2];
    target[index + 3] &= source[index + 3];
    target[index + 4] &= source[index + 4];
    target[index + 5] &= source[index + 5];
    target[index + 6] &= source[index + 6];
    target[index + 7] &= source[index + 7];
  }
  for (; index < length; index++) target[index] &= source[index];
}

export function andNotInto(target: Int32Array, source: Int32Array, length: number): void {
  let index = 0;
  for (; index < length - 7; index += 8) {
    target[index] &= ~source[index];
    target[index + 1] &= ~source[index + 1];
    target[index + 2] &= ~source[index + 2];
    target[index + 3] &= ~source[index + 3];
    target[index + 4] &= ~source[index + 4];
    target[index + 5] &= ~source[index + 5];
    target[index + 6] &= ~source[index + 6];
    target[index + 7] &= ~source[index + 7];
  }
  for (; index < length; index++) target[index] &= ~source[index];
}

export function xorInto(target: Int32Array, source: Int32Array, length: number): void {
  let index = 0;
  for (; index < length - 7; index += 8) {
    target[index] ^= source[index];
    target[index + 1] ^= source[index + 1];
    target[index + 2] ^= source[index + 2];
    target[index + 3] ^= source[index + 3];
    target[index + 4] ^= source[index + 4];
    target[index + 5] ^= source[index + 5];
    target[index + 6] ^= source[index + 6];
    target[index + 7] ^= source[index + 7];
  }
  for (; index < length; index++) target[index] ^= source[index];
}

/** Whether any bit among the first `length` words is set in `a`, and in `b` is set (with `flip` 0) or clear (with -1). */
export function anyInBoth(a: Int32Array, b: Int32Array, length: number, flip: 0 | -1): boolean {
  let index = 0;
  for (; index < length - 3; index += 4) {
    const early = (a[index] & (b[index] ^ flip)) | (a[index + 1] & (b[index + 1] ^ flip));
    const late = (a[index + 2] & (b[index + 2] ^ flip)) | (a[index + 3] & (b[index + 3] ^ flip));
    if ((early | late) !== 0) return true;
  }
  for (; index < length; index++) if ((a[index] & (b[index] ^ flip)) !== 0) return true;
  return false;
}

/** The `count` set bits among the first `length` words, in ascending order. */
export function listBits(words: Int32Array, length: number, count: number): number[] {
  const values: number[] = new Array(count);
  let filled = 0;
  for (let index = 0; index < length; index++) {
    for (let word = words[index]; word !== 0; word &= word - 1) values[filled++] = lowestIn(word, index);
  }
  return values;
}

/** The length of `words` without the zeros that end its first `length`. */
export function trimmedLength(words: Int32Array, length: number): number {
  let end = length;
  while (end > 0 && words[end - 1] === 0) end--;
  return end;
}

/** The first `length` words as bytes, low byte first on every platform, without trailing zeros. */
export function wordsToBytes(words: Int32Array, length: number): Uint8Array {
  const last = trimmedLength(words, length) - 1;
  const bytes = new Uint8Array(last < 0 ? 0 : (highestIn(words[last], last) >>> 3) + 1);
  for (let index = 0; index < bytes.length; index++) bytes[index] = words[index >> 2] >> (index << 3);
  return bytes;
}

export function bytesToWords(bytes: Uint8Array): Int32Array {
  const words = new Int32Array(wordsFor(bytes.length * 8));
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] !== 0) words[index >> 2] |= bytes[index] << (index << 3);
  }
  return words;
}

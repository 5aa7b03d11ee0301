/**
 * Disjoint half-open ranges in ascending order, of which no two touch.
 *
 * They are kept in blocks, each a flat array `[start, end, start, end, ...]` that is never empty, so that an edit
 * shifts one block and not the whole list. A range is found by a binary search over the blocks, then one within a block.
 * The list of blocks is itself shifted only when a block comes or goes.
 */

/** The most numbers in a block. At 256 ranges, shifting a block costs about as much as finding it. */
const BLOCK_LENGTH = 512;

/** Where a range is: `blocks[block][offset]` is its start. Past the last range, `offset` is the last block's length. */
interface Place {
  readonly block: number;
  readonly offset: number;
}

export class RangeList {
  blocks: number[][] = [];
  /** The number of ranges. */
  count = 0;
  /** The number of integers, or NaN when it has been too large to keep exactly and must be summed again. */
  #size = 0;
  readonly #blockLength: number;

  constructor(blockLength: number = BLOCK_LENGTH) {
    this.#blockLength = blockLength;
  }

  get size(): number {
    if (!Number.isNaN(this.#size)) return this.#size;
    let size = 0;
    for (const bounds of this.blocks) size += sumLengths(bounds, 0, bounds.length);
    this.#size = exact(size);
    return size;
  }

  clear(): void {
    this.blocks = [];
    this.count = 0;
    this.#size = 0;
  }

  copyFrom(source: RangeList): void {
    this.blocks = source.blocks.map((bounds) => bounds.slice());
    this.count = source.count;
    this.#size = source.#size;
  }

  /** The first range that has `from` or a greater integer, without what lies below `from`. */
  firstFrom(from: number): [start: number, end: number] | undefined {
    if (this.count === 0) return undefined;
    const { block, offset } = this.#firstEndingAfter(from);
    const bounds = this.blocks[block];
    return offset < bounds.length ? [Math.max(bounds[offset], from), bounds[offset + 1]] : undefined;
  }

  /** The last range that starts at or below `value`. */
  lastUpTo(value: number): [start: number, end: number] | undefined {
    if (this.count === 0) return undefined;
    const { block, offset } = this.#firstEndingAfter(value);
    const bounds = this.blocks[block];
    if (offset < bounds.length && bounds[offset] <= value) return [bounds[offset], bounds[offset + 1]];
    if (offset > 0) return [bounds[offset - 2], bounds[offset - 1]];
    return block === 0 ? undefined : (this.blocks[block - 1].slice(-2) as [number, number]);
  }

  /** Adds a range that is not empty, and absorbs those that it overlaps or touches. */
  add(start: number, end: number): void {
    if (this.count === 0) {
      this.blocks = [[start, end]];
      this.count = 1;
      this.#size = exact(end - start);
      return;
    }
    const place = this.#firstEndingAfter(start - 1);
    const [count, first, last] = this.#runStartingBefore(place, end + 1);
    this.#replace(place, count, [Math.min(start, first), Math.max(end, last)]);
  }

  /** Removes a range that is not empty. */
  delete(start: number, end: number): void {
    if (this.count === 0) return;
    const place = this.#firstEndingAfter(start);
    const [count, first, last] = this.#runStartingBefore(place, end);
    if (count === 0) return;
    const remains: number[] = [];
    if (first < start) remains.push(first, start);
    if (last > end) remains.push(end, last);
    this.#replace(place, count, remains);
  }

  #firstEndingAfter(value: number): Place {
    const { blocks } = this;
    let block = 0;
    for (let high = blocks.length - 1; block < high; ) {
      const middle = (block + high) >> 1;
      if (blocks[middle][blocks[middle].length - 1] > value) high = middle;
      else block = middle + 1;
    }
    const bounds = blocks[block];
    let range = 0;
    for (let high = bounds.length >> 1; range < high; ) {
      const middle = (range + high) >> 1;
      if (bounds[2 * middle + 1] > value) high = middle;
      else range = middle + 1;
    }
    return { block, offset: 2 * range };
  }

  /** How many ranges from `place` on start before `limit`, with the start of the first and the end of the last. */
  #runStartingBefore(place: Place, limit: number): [count: number, first: number, last: number] {
    let count = 0;
    let last = -Infinity;
    for (let { block, offset } = place; block < this.blocks.length; block++, offset = 0) {
      const bounds = this.blocks[block];
      for (; offset < bounds.length && bounds[offset] < limit; offset += 2, count++) last = bounds[offset + 1];
      if (offset < bounds.length) break;
    }
    return [count, count === 0 ? Infinity : this.blocks[place.block][place.offset], last];
  }

  /** Puts at most two ranges in the place of `count` ranges, which may run on through later blocks. */
  #replace({ block, offset }: Place, count: number, replacement: number[]): void {
    const { blocks } = this;
    const bounds = blocks[block];
    const here = Math.min(2 * count, bounds.length - offset);
    this.#size -= sumLengths(bounds, offset, offset + here);
    bounds.splice(offset, here, ...replacement);
    if (here < 2 * count) this.#dropFrom(block + 1, 2 * count - here);
    this.#size = exact(this.#size + sumLengths(replacement, 0, replacement.length));
    this.count += replacement.length / 2 - count;
    if (here < 2 * count && block + 1 < blocks.length) {
      // Both ends of the run may have been left short.
      blocks.splice(block, 2, bounds.concat(blocks[block + 1]));
    }
    this.#rebalance(block);
  }

  /** Removes `length` numbers from the start of block `first` on. */
  #dropFrom(first: number, length: number): void {
    let block = first;
    for (let left = length; left > 0; ) {
      const bounds = this.blocks[block];
      const dropped = Math.min(left, bounds.length);
      this.#size -= sumLengths(bounds, 0, dropped);
      if (dropped === bounds.length) block++;
      else bounds.splice(0, dropped);
      left -= dropped;
    }
    this.blocks.splice(first, block - first);
  }

  /** Joins a block that is under a quarter full to a neighbour, and splits one that is overfull. */
  #rebalance(block: number): void {
    const { blocks } = this;
    if (blocks[block].length > this.#blockLength) {
      blocks.splice(block + 1, 0, blocks[block].splice((blocks[block].length >> 2) * 2));
      this.#rebalance(block + 1);
    } else if (blocks.length === 1) {
      if (blocks[0].length === 0) this.blocks = [];
    } else if (blocks[block].length * 4 < this.#blockLength) {
      const first = Math.min(block, blocks.length - 2);
      blocks.splice(first, 2, blocks[first].concat(blocks[first + 1]));
      this.#rebalance(first);
    }
  }
}

function sumLengths(bounds: number[], from: number, to: number): number {
  let sum = 0;
  for (let offset = from; offset < to; offset += 2) sum += bounds[offset + 1] - bounds[offset];
  return sum;
}

function exact(size: number): number {
  return size <= Number.MAX_SAFE_INTEGER ? size : Number.NaN;
}

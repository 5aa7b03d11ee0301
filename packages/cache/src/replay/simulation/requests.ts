import { resized } from "../../storage/slots.js";

const FIRST_CAPACITY = 1024;

function doubled(column: Float64Array): Float64Array {
  return resized(column, 2 * column.length, 0);
}

/** A stretch of a log, in columns outside the heap. A log without sizes or costs has no column for them. */
export class Requests {
  length = 0;
  keys: Float64Array = new Float64Array(FIRST_CAPACITY);
  sizes: Float64Array | undefined;
  costs: Float64Array | undefined;

  constructor(hasSizes: boolean, hasCosts: boolean) {
    if (hasSizes) this.sizes = new Float64Array(FIRST_CAPACITY);
    if (hasCosts) this.costs = new Float64Array(FIRST_CAPACITY);
  }

  add(key: number, size: number, cost: number): void {
    if (this.length === this.keys.length) {
      this.keys = doubled(this.keys);
      this.sizes &&= doubled(this.sizes);
      this.costs &&= doubled(this.costs);
    }
    // A weight is an integer, and entries that weighed nothing would be kept without limit.
    if (this.sizes) this.sizes[this.length] = Math.max(1, Math.round(size));
    if (this.costs) this.costs[this.length] = cost;
    this.keys[this.length++] = key;
  }
}

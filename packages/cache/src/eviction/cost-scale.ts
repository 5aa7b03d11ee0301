import { RunningMean } from "./running-mean.js";

function multipleAt(level: number): number {
  return (1 << ((level + 8) & 0xf)) / 256;
}

/** Puts costs, whose unit is the user's, on a scale that fits in four bits and on which a wild one counts for little. */
export class CostScale {
  readonly #typicalPower = new RunningMean();
  /** Of the costs over the typical one. */
  readonly #meanMultiple = new RunningMean();

  add(cost: number): void {
    this.#typicalPower.add(Math.log2(cost));
    this.#meanMultiple.add(multipleAt(this.levelOf(cost)));
  }

  /** A cost as a power of two, from -8 to 7, times the typical one. */
  levelOf(cost: number): number {
    return Math.max(-8, Math.min(7, Math.round(Math.log2(cost) - this.#typicalPower.value))) & 0xf;
  }

  /** The multiple of the mean cost that a level stands for. */
  worthOf(level: number): number {
    return multipleAt(level) / this.#meanMultiple.value;
  }
}

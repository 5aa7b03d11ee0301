/** Older samples fade once there are this many. */
const MEMORY = 256;

/** The mean of the recent samples. Fed with logarithms, it gives a typical size that one wild sample hardly moves. */
export class RunningMean {
  value = 0;
  #samples = 0;

  add(sample: number): void {
    this.value += (sample - this.value) * (this.#samples < MEMORY ? 1 / ++this.#samples : 1 / MEMORY);
  }
}

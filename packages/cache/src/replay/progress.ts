/** Tells of a long run on standard error: in place on a terminal, and otherwise a line every few seconds. */
export class Progress {
  readonly #isTerminal = process.stderr.isTTY;
  #nextAt = performance.now() + 1000;

  show(describe: () => string): void {
    if (performance.now() < this.#nextAt) return;
    this.#nextAt = performance.now() + (this.#isTerminal ? 200 : 3000);
    this.clear();
    process.stderr.write(`${describe()}${this.#isTerminal ? "\r" : "\n"}`);
  }

  clear(): void {
    if (this.#isTerminal) process.stderr.clearLine(0);
  }
}

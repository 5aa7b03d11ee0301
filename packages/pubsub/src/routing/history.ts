/** The last `limit` entries, for replay. It is a ring that grows as it fills, so `limit` may be `Infinity`. */
export class History<Entry> {
  readonly #entries: Entry[] = [];
  readonly #limit: number;
  #next = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  add(entry: Entry): void {
    this.#entries[this.#next++] = entry;
    this.#next %= this.#limit;
  }

  /** A copy, oldest first. */
  values(): Entry[] {
    return [...this.#entries.slice(this.#next), ...this.#entries.slice(0, this.#next)];
  }
}

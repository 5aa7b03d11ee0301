/** The most keys and tags that one shard remembers, and the most characters in them. */
const MOST_NAMES = 100_000;
const MOST_CHARACTERS = 2 ** 24;

export interface Invalidations {
  readonly keys: ReadonlySet<string>;
  readonly tags: ReadonlySet<string>;
  readonly everything: boolean;
}

/** What the writes that failed in an outage would have replaced or deleted. Past the bound, that is taken to be everything. */
export class FailedWrites {
  #keys = new Set<string>();
  #tags = new Set<string>();
  #everything = false;
  #characters = 0;

  get isEmpty(): boolean {
    return !this.#everything && this.#keys.size === 0 && this.#tags.size === 0;
  }

  addKey(key: string): void {
    this.#add(this.#keys, key);
  }

  addTag(tag: string): void {
    this.#add(this.#tags, tag);
  }

  addEverything(): void {
    this.take();
    this.#everything = true;
  }

  /** Gives what it holds, and forgets it. */
  take(): Invalidations {
    const taken = { keys: this.#keys, tags: this.#tags, everything: this.#everything };
    this.#keys = new Set();
    this.#tags = new Set();
    this.#everything = false;
    this.#characters = 0;
    return taken;
  }

  #add(names: Set<string>, name: string): void {
    if (this.#everything || names.has(name)) return;
    names.add(name);
    this.#characters += name.length;
    if (this.#keys.size + this.#tags.size > MOST_NAMES || this.#characters > MOST_CHARACTERS) this.addEverything();
  }
}

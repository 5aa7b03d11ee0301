/**
 * The calls of `deleteByTag`, numbered, for loads to compare with tags that they learn only from their result.
 *
 * The log is a list of pages that points forwards, of which only the last is kept here. Each load holds the page on which
 * it started, so whatever no load needs any more is garbage.
 */

/** An idle cache holds at most this many deletions, and a check reads one page for this many. */
const PAGE_LENGTH = 256;

/** A load that hangs would hold the log for ever, so the list is cut this often, once the cut is as far behind. */
const PAGES_BETWEEN_CUTS = 512;

class Page {
  /** By tag, the numbers of its deletions, ascending. */
  readonly deletions = new Map<string, number[]>();
  next: Page | "cut" | undefined;
}

export class TagLog {
  /** How many deletions there have been. */
  length = 0;
  #page = new Page();
  #nextToCut: WeakRef<Page> | undefined;

  append(tag: string): void {
    const page = this.#page;
    this.length++;
    if (page.deletions.get(tag)?.push(this.length) === undefined) page.deletions.set(tag, [this.length]);
    if (this.length % PAGE_LENGTH > 0) return;
    this.#page = page.next = new Page();
    if (this.length % (PAGE_LENGTH * PAGES_BETWEEN_CUTS) > 0) return;
    const old = this.#nextToCut?.deref();
    if (old !== undefined) old.next = "cut";
    this.#nextToCut = new WeakRef(page);
  }

  watch(): TagWatch {
    return new TagWatch(this.#page, this.length);
  }
}

/** The deletions since one moment. */
export class TagWatch {
  readonly #firstPage: Page;
  /** The log's length at that moment. */
  readonly #since: number;

  constructor(page: Page, since: number) {
    this.#firstPage = page;
    this.#since = since;
  }

  /** The number of the first deletion of any of these tags, or `Infinity`. Past a cut, every tag counts as deleted. */
  firstDeletionOf(tags: readonly string[] | undefined): number {
    if (tags === undefined || tags.length === 0) return Infinity;
    let first = Infinity;
    for (let page: Page["next"] = this.#firstPage; page !== undefined && first === Infinity; page = page.next) {
      if (page === "cut") return this.#since + 1;
      for (const tag of tags) {
        first = Math.min(first, page.deletions.get(tag)?.find((number) => number > this.#since) ?? Infinity);
      }
    }
    return first;
  }
}

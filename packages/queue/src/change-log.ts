/**
 * What a collection tells its loops. Each element has a position, which is its index plus the position of the first, and
 * which stays the same while others come and go at the ends. A loop holds the position of the gap that it stands in.
 *
 * Two things can put that position wrong, and are logged. An insertion or removal in the middle moves later positions. And
 * an end that withdraws past a loop and then advances gives new elements positions that the loop has passed. The back is
 * noted after it withdraws and the front before it advances, which leaves `push` and `shift` nothing to do.
 *
 * The log holds only its last record and each loop holds its own place, so records that every loop has read are garbage.
 */

/** How far the ends withdrew over some period, and the change in the middle that closed it, if one did. */
export class Changes {
  isBlank = true;
  lowestEnd: number = Infinity;
  highestStart: number = -Infinity;
  /** The elements at position `from` and later moved `by` one. */
  from = 0;
  by = 0;
  later: Changes | undefined;
}

export class ChangeLog {
  #last = new Changes();

  /** Follows a removal at the back. `end` is the position after the last element. */
  noteEnd(end: number): void {
    const last = this.#last;
    last.isBlank = false;
    if (end < last.lowestEnd) last.lowestEnd = end;
  }

  /** Precedes an addition at the front. `start` is the position of the first element. */
  noteStart(start: number): void {
    const last = this.#last;
    last.isBlank = false;
    if (start > last.highestStart) last.highestStart = start;
  }

  noteSplice(from: number, by: number): void {
    const last = this.#last;
    last.isBlank = false;
    last.from = from;
    last.by = by;
    this.upcoming();
  }

  /** The record that will have the next change, and has no earlier one. */
  upcoming(): Changes {
    if (!this.#last.isBlank) {
      this.#last.later = new Changes();
      this.#last = this.#last.later;
    }
    return this.#last;
  }
}

import { BuiltinIterator } from "@corbel/core-utils/internal";
import type { ChangeLog, Changes } from "./change-log.js";

export const FORWARD = 1;
export const BACKWARD = -1;
export type Direction = typeof FORWARD | typeof BACKWARD;

interface Indexed<T> {
  readonly size: number;
  at(index: number): T | undefined;
}

/**
 * Iteration that survives changes, by the positions that change-log.ts describes. It is a class because V8 inlines `next`
 * into a loop, which it does not do for a generator.
 */
export class PositionIterator<T> extends BuiltinIterator<T> {
  /** Cleared at the end, so that an iterator that has finished stays finished. */
  #source: Indexed<T> | undefined;
  /** The loop stands between two elements. This is the position of the later one. */
  #gap = 0;
  #unread: Changes | undefined;
  readonly #log: ChangeLog;
  readonly #start: () => number;
  readonly #forward: boolean;

  /** `start` gives the present position of the first element. */
  constructor(source: Indexed<T>, start: () => number, direction: Direction, log: ChangeLog) {
    super();
    this.#source = source;
    this.#start = start;
    this.#forward = direction === FORWARD;
    this.#gap = this.#forward ? start() : start() + source.size;
    this.#log = log;
    this.#unread = log.upcoming();
  }

  override next(): IteratorResult<T, undefined> {
    const index = this.nextIndex();
    return { value: this.#source?.at(index), done: index < 0 } as IteratorResult<T, undefined>;
  }

  /** Steps to the next element and gives its present index, or -1 at the end. */
  nextIndex(): number {
    if (this.#source === undefined) return -1;
    if (this.#unread?.isBlank === false) this.#catchUp(this.#unread);
    const size = this.#source.size;
    const start = this.#start();
    const index = this.#forward ? Math.max(this.#gap - start, 0) : Math.min(this.#gap - start, size) - 1;
    if (index < 0 || index >= size) {
      this.#source = undefined;
      this.#unread = undefined;
      return -1;
    }
    this.#gap = this.#forward ? start + index + 1 : start + index;
    return index;
  }

  /** The gap goes with the end that the loop is heading for, and stays behind an element that is inserted into it. */
  #catchUp(unread: Changes): void {
    this.#unread = this.#log.upcoming();
    for (let changes = unread; changes.later !== undefined; changes = changes.later) {
      const { lowestEnd, highestStart, from, by } = changes;
      if (this.#forward && lowestEnd < this.#gap) this.#gap = lowestEnd;
      if (!this.#forward && highestStart > this.#gap) this.#gap = highestStart;
      const wouldSkip = this.#forward && by > 0 && from === this.#gap;
      if (this.#gap >= from && !wouldSkip) this.#gap += by;
    }
  }
}

/** Calls `callback` for each element that `iterator` reaches, with its present index. */
export function visit<T, Source extends Indexed<T>>(
  source: Source,
  iterator: PositionIterator<T>,
  callback: (value: T, index: number, source: Source) => void,
  thisArg: unknown,
): void {
  // V8 inlines a plain call, but not one through `call`.
  const bound = thisArg === undefined ? callback : callback.bind(thisArg);
  for (let index = iterator.nextIndex(); index >= 0; index = iterator.nextIndex()) {
    bound(source.at(index) as T, index, source);
  }
}

/**
 * What loading remembers of a key, apart from the entries so that eviction and expiry cannot touch it, nor it them.
 *
 * A key has a token while a load of it may still give a result, and during a back-off. Any write or invalidation retires
 * the token. Callers who are waiting still get their result, but that is not stored, and the next caller starts afresh.
 */
import { LargeMap } from "@corbel/core-utils/internal";
import type { TagWatch } from "./tag-log.js";

/** Of the tokens that no caller is waiting on, at least the newest this many are kept, and at most twice as many. */
const MOST_IDLE = 10_000;

/** In milliseconds, since each looks at all of those tokens. */
const BETWEEN_TIDIES = 1000;

export interface BackOff {
  readonly error: unknown;
  readonly until: number;
  /** The deletion of one of these tags ends it. */
  readonly tags: readonly string[];
  readonly tagWatch: TagWatch;
}

/** Ends when all tokens are retired at once. */
interface Era {
  isOver: boolean;
}

export class Token<K, Flight> {
  /** The flight that a new caller may join. */
  flight: Flight | undefined;
  backOff: BackOff | undefined;
  /** How many flights may still give a result. A hung one is only counted, so that it can be collected. */
  pending = 0;
  /** The number of the last load that was stored; `Infinity` once the token is retired. */
  stored = 0;
  isListed = false;

  constructor(
    readonly key: K,
    readonly era: Era,
  ) {}

  /** Whether the result of the load with this number may be stored. */
  admits(loadNumber: number): boolean {
    return loadNumber > this.stored && !this.era.isOver;
  }
}

export class Tokens<K, Flight> {
  readonly #byKey = new LargeMap<K, Token<K, Flight>>();
  #count = 0;
  #era: Era = { isOver: false };
  /** Tokens that were left with no flight to join, oldest first. */
  #idle: Token<K, Flight>[] = [];
  /** When it is next worth looking for back-offs that have ended. */
  #tidyAt = Infinity;
  #tidiedAt = -Infinity;

  get(key: K): Token<K, Flight> | undefined {
    return this.#count === 0 ? undefined : this.#byKey.get(key);
  }

  /** The key's token, for a new flight. */
  take(key: K): Token<K, Flight> {
    let token = this.get(key);
    if (token === undefined) {
      token = new Token(key, this.#era);
      this.#byKey.add(key, token);
      this.#count++;
    }
    token.pending++;
    return token;
  }

  /** Follows a change of a token: forgets it if it is of no more use, and otherwise keeps it within the bound. */
  review(token: Token<K, Flight>): void {
    if (token.flight !== undefined) return;
    if (token.pending === 0 && token.backOff === undefined) this.#retire(token);
    else if (!token.isListed) this.#list(token);
  }

  backOff(token: Token<K, Flight>, backOff: BackOff): void {
    token.backOff = backOff;
    this.#tidyAt = Math.min(this.#tidyAt, Math.max(backOff.until, this.#tidiedAt + BETWEEN_TIDIES));
  }

  /** Lets go of the errors of the back-offs that are over. */
  tidy(now: number): void {
    if (now < this.#tidyAt) return;
    this.#tidyAt = Infinity;
    this.#tidiedAt = now;
    for (const token of this.#idle) {
      if (token.backOff !== undefined && token.backOff.until <= now) token.backOff = undefined;
      if (token.backOff !== undefined) this.backOff(token, token.backOff);
      this.review(token);
    }
    this.#shorten();
  }

  retire(key: K): void {
    const token = this.get(key);
    if (token !== undefined) this.#retire(token);
  }

  retireAll(): void {
    this.#era.isOver = true;
    this.#era = { isOver: false };
    this.#byKey.clear();
    this.#count = 0;
    this.#idle = [];
  }

  #retire(token: Token<K, Flight>): void {
    if (!token.admits(Infinity)) return;
    token.stored = Infinity;
    token.flight = token.backOff = undefined;
    this.#byKey.delete(token.key);
    this.#count--;
  }

  #list(token: Token<K, Flight>): void {
    if (!token.admits(Infinity)) return;
    token.isListed = true;
    if (this.#idle.push(token) >= 2 * MOST_IDLE) this.#shorten();
  }

  #shorten(): void {
    for (const token of this.#idle) token.isListed = token.flight === undefined && token.admits(Infinity);
    const idle = this.#idle.filter(({ isListed }) => isListed);
    for (const token of idle.splice(0, idle.length - MOST_IDLE)) this.#retire(token);
    this.#idle = idle;
  }
}

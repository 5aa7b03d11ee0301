import type { LoadContext } from "./types.js";

export interface HasSignal {
  readonly signal: AbortSignal;
}

/**
 * What a loader is given. Loaders pass it on as the options of calls that refuse unknown names, so `signal` is its one
 * enumerable property. That is a getter because a signal takes longer to make than all the rest of a miss.
 */
export class Context<Stale> implements LoadContext<Stale> {
  static readonly #SIGNAL: PropertyDescriptor = {
    enumerable: true,
    configurable: true,
    get(this: Context<unknown>): AbortSignal {
      return this.#source.signal;
    },
  };

  declare readonly signal: AbortSignal;
  readonly #source: HasSignal;
  readonly #stale: Stale | undefined;

  constructor(source: HasSignal, stale: Stale | undefined) {
    this.#source = source;
    this.#stale = stale;
    Object.defineProperty(this, "signal", Context.#SIGNAL);
  }

  get stale(): Stale | undefined {
    return this.#stale;
  }
}

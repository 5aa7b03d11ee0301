import type { LoadContext } from "./types.js";

export interface HasSignal {
  readonly signal: AbortSignal;
}

/**
 * What a loader is given. Loaders pass it on as the options of calls that refuse unknown names, so `signal` is its one
 * enumerable property. That is a getter because a signal takes longer to make than all the rest of a miss.
 */
export function contextFor<Stale>(source: HasSignal, stale: Stale | undefined): LoadContext<Stale> {
  const context = {
    get signal(): AbortSignal {
      return source.signal;
    },
  };
  return stale === undefined ? context : Object.defineProperty(context, "stale", { value: stale });
}

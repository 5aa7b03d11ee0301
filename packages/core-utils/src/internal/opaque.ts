/**
 * An object that Vue leaves as it is. `reactive()` wraps any other in a proxy, through which a private field throws and a
 * handle is no longer the one that was given out. The flag is the one that Vue's `markRaw` sets.
 */
export abstract class Opaque {
  /** @internal */
  get __v_skip(): boolean {
    return true;
  }
}

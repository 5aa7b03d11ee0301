/** A load took longer than `loadTimeout`. It is also the reason with which the loader's signal aborts. */
export class LoadTimeoutError extends Error {
  override readonly name = "LoadTimeoutError";
  readonly code = "CORBEL_CACHE_LOAD_TIMEOUT";
}

export interface LoadContext<Stale = unknown> {
  /** Aborted at `loadTimeout`, and when every caller that was waiting for this load has given up. */
  readonly signal: AbortSignal;
  /** The value that is being replaced, if one is still held: for a conditional request. A batch gets a `Map` of them. */
  readonly stale?: Stale | undefined;
}

/** `Stale` is the type of the context's `stale`. For a loader that is written in the call, it is the cache's own. */
export type Loader<K, V, Stale = unknown> = (key: K, context: LoadContext<Stale>) => V | PromiseLike<V>;

/** Gives the values that exist for the missing keys. Keys that were not asked for are ignored. */
export type BatchLoader<K, V, Stale = unknown> = (
  missing: K[],
  context: LoadContext<Stale>,
) => ReadonlyMap<K, V | undefined> | PromiseLike<ReadonlyMap<K, V | undefined>>;

/** `ttl` and `tags` are those of the call that starts a load; a call that joins one only brings its signal. */
export interface FetchOptions<K, V> {
  /** Gives up waiting, for this caller alone. */
  signal?: AbortSignal | undefined;
  /** The lifetime of a loaded value, from when it arrives. A function may return 0 or less to leave it uncached. */
  ttl?: number | ((value: V, key: K) => number) | undefined;
  tags?: readonly string[] | ((value: V, key: K) => readonly string[]) | undefined;
}

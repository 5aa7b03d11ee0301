/** Redis could not be reached, or did not answer in time. A write that fails this way may still have been applied. */
export class RedisUnavailableError extends Error {
  override readonly name = "RedisUnavailableError";
  readonly code = "CORBEL_REDIS_UNAVAILABLE";
}

/** Redis answered with an error: it is out of memory, say, or the user lacks a permission. */
export class RedisCommandError extends Error {
  override readonly name = "RedisCommandError";
  readonly code = "CORBEL_REDIS_COMMAND";
}

/** A value or message from Redis is damaged, or was written with another codec. */
export class RedisDecodeError extends Error {
  override readonly name = "RedisDecodeError";
  readonly code = "CORBEL_REDIS_DECODE";
}

/** A topic with no `onGap` may have missed messages. */
export class RedisGapError extends Error {
  override readonly name = "RedisGapError";
  readonly code = "CORBEL_REDIS_GAP";
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // Node reports a host whose addresses all refused as an AggregateError with no message.
  return error instanceof AggregateError && !error.message ? error.errors.map(messageOf).join("; ") : error.message;
}

import type { Codec } from "@corbel/core-utils/internal";
import type { RedisClient } from "../redis-link/drivers/client.js";

/** Says that messages may have been missed. */
export interface Gap {
  /**
   * - `"disconnected"`: the subscription was lost, and is now back. On a durable topic, only when it joins after starting
   *   offline.
   * - `"overflow"`: a message found a `"wait"` subscriber full, and nobody in this process got it. Not on a durable topic.
   * - `"trimmed"`: the stream of a durable topic no longer holds messages that this process had yet to read, or a
   *   failover may have lost some.
   */
  readonly reason: "disconnected" | "overflow" | "trimmed";
}

export interface DurableOptions {
  /** How many of the latest messages Redis keeps. Default: 100,000. */
  maxLength?: number | undefined;
}

export interface RedisTopicOptions<T> {
  /** Your client. The topic connects with its settings, and never closes or changes it. */
  redis: RedisClient;
  /** Processes that use the same name, database, `keyPrefix` and choice of `durable` share the topic. */
  name: string;
  /** Use a Redis Stream, so that a process catches up after a reconnect. Default: false, for Redis Pub/Sub. */
  durable?: boolean | DurableOptions | undefined;
  /** Turns messages into bytes and back. Default: JSON, refusing what JSON would change or lose. */
  codec?: Codec | undefined;
  /** Called when messages may have been missed. Reload whatever they would have told you. */
  onGap?: ((gap: Gap) => void) | undefined;
  /**
   * Gets each outage once, messages that cannot be decoded, and failures of handlers, those with their message. Without
   * it, a handler's failure is an uncaught error and the others are process warnings.
   */
  onError?: ((error: unknown, message?: T) => void) | undefined;
  /** How long Redis may take to answer, in milliseconds. Default: 2,000. */
  timeout?: number | undefined;
  /** How often each connection is checked, in milliseconds. Default: 1,000. */
  heartbeat?: number | undefined;
  /** Lets `connect` resolve while Redis cannot be reached. The topic joins later, with a gap. Default: false. */
  startOffline?: boolean | undefined;
  /** The default buffer of listeners and streams. Default: 65,536. */
  buffer?: number | undefined;
}

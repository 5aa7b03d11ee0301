/** A message was offered to, or awaited from, a topic or bus that is closed. */
export class TopicClosedError extends Error {
  override readonly name = "TopicClosedError";
  readonly code = "CORBEL_TOPIC_CLOSED";

  constructor(message = "The topic is closed", options?: { cause?: unknown }) {
    super(message, options);
  }
}

/** `publish` found no room for a message, and delivered it to nobody. `send` would have waited. */
export class TopicFullError extends Error {
  override readonly name = "TopicFullError";
  readonly code = "CORBEL_TOPIC_FULL";
  /** The name of the refused event, if it was published on a bus. */
  declare readonly eventName?: PropertyKey;

  constructor(message = "The topic is full", options?: { cause?: unknown }) {
    super(message, options);
  }
}

/** `start` was called a second time. */
export class TopicStartedError extends Error {
  override readonly name = "TopicStartedError";
  readonly code = "CORBEL_TOPIC_STARTED";

  constructor(message = "The topic is already started", options?: { cause?: unknown }) {
    super(message, options);
  }
}

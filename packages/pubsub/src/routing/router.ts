/** What the dispatcher asks of a topic or a bus. It decides when a message goes, and these know to whom. */

import type { Context } from "@corbel/core-utils/internal";
import type { Publication, Subscriber } from "../subscribers/subscriber.js";
import type { Linked } from "../support/linked-queue.js";

/** A message, with the context in which it was published. */
export interface Kept {
  readonly message: unknown;
  readonly context: Context | undefined;
}

/** A message that could not be delivered inside the call that published it. */
export interface Pending extends Linked<Pending> {
  readonly publication: Publication;
  readonly context: Context | undefined;
  /** Its place in the order of arrival. Like the links, it is the backlog's to set. */
  order: number;
}

/** The pending messages. A topic's are a plain queue; the optional methods let a bus's names pass each other. */
export interface Backlog {
  readonly size: number;
  /** The oldest message that is worth a try. */
  readonly first: Pending | undefined;
  add(pending: Pending): void;
  remove(pending: Pending): void;
  /** Whether a new message of this name may go before all those here. */
  admits?(name: PropertyKey | undefined): boolean;
  /** Sets `first` aside until `blocker` has room. Gives false if every message must wait behind it instead. */
  block?(blocker: Subscriber): boolean;
  unblock?(blocker: Subscriber): void;
}

export interface Router {
  readonly backlog: Backlog;
  add(subscriber: Subscriber): void;
  remove(subscriber: Subscriber): void;
  /** What to replay to a new subscriber, oldest first. */
  replay(subscriber: Subscriber): readonly Kept[] | undefined;
  /** A copy of the list of all subscribers. It may include some that have left. */
  subscribers(): Subscriber[];
  /** A subscriber that wants the message and has no room for it. It may run filters. */
  blocker(publication: Publication): Subscriber | undefined;
  /** Whether a new message is sure to find no room, once the pending ones have been delivered. */
  refuses(name: PropertyKey | undefined): boolean;
  deliver(publication: Publication): void;
  /** What `publish` throws when there is no room. */
  fullError(message: string, name: PropertyKey | undefined): Error;
}

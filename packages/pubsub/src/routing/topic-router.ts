import { captureContext } from "@corbel/core-utils/internal";
import { TopicFullError } from "../errors.js";
import type { Publication, Subscriber } from "../subscribers/subscriber.js";
import { LinkedQueue } from "../support/linked-queue.js";
import { Channel } from "./channel.js";
import { History } from "./history.js";
import type { Kept, Pending, Router } from "./router.js";

/** A topic is one channel, with one queue of pending messages. */
export class TopicRouter extends Channel implements Router {
  readonly backlog = new LinkedQueue<Pending>();
  readonly #history: History<Kept> | undefined;

  constructor(replay: number) {
    super();
    if (replay > 0) this.#history = new History(replay);
  }

  /** The channel, if sending to it is all there is to a delivery. */
  direct(): Channel | undefined {
    return this.#history ? undefined : this;
  }

  replay(): Kept[] | undefined {
    return this.#history?.values();
  }

  blocker(publication: Publication): Subscriber | undefined {
    return this.buffers.find((buffer) => buffer.blocks(publication.message, publication));
  }

  refuses(): boolean {
    return this.buffers.some((buffer) => buffer.refuses(this.backlog.size));
  }

  fullError(message: string): Error {
    return new TopicFullError(message);
  }

  deliver(publication: Publication): void {
    this.#history?.add({ message: publication.message, context: captureContext() });
    this.send(publication.message, publication);
  }
}

import { show } from "@corbel/core-utils/internal";
import { TopicFullError } from "../errors.js";
import { type Audience, Channel } from "../routing/channel.js";
import type { Kept, Router } from "../routing/router.js";
import { Buffered } from "../subscribers/buffered.js";
import type { Publication, Subscriber } from "../subscribers/subscriber.js";
import { BusBacklog } from "./bus-backlog.js";
import { BusHistory } from "./bus-history.js";
import { ChannelTable } from "./channel-table.js";
import { isName } from "./names.js";
import { isSelection, takesEverything } from "./selection.js";
import { SelectionIndex } from "./selection-index.js";

interface NamedPublication extends Publication {
  readonly name: PropertyKey;
}

/** Sends each event to the channel of its name, and then to those whose selection includes it. */
export class BusRouter implements Router {
  readonly backlog = new BusBacklog();
  readonly #channels = new ChannelTable();
  /** Stands in for the channel of a name that has no subscriber. */
  readonly #nobody = new Channel();
  readonly #selections = new SelectionIndex();
  readonly #history: BusHistory | undefined;
  /** Listeners and streams, of any target. */
  #bufferCount = 0;

  constructor(replay: number) {
    if (replay > 0) this.#history = new BusHistory(replay);
  }

  get subscriberCount(): number {
    return this.#channels.values().reduce((count, channel) => count + channel.size, this.#selections.size);
  }

  /** As their subscribers gave them: the table has turned numbers into strings. */
  names(): PropertyKey[] {
    return this.#channels.values().map((channel) => (channel.handlers[0] ?? channel.buffers[0]).target as PropertyKey);
  }

  channel(name: PropertyKey): Channel {
    return this.#channels.get(name) ?? this.#nobody;
  }

  /** The channel of `name`, if sending to it is all there is to a delivery. */
  direct(name: PropertyKey): Channel | undefined {
    if (this.#selections.size > 0 || this.#history !== undefined) return undefined;
    return this.#channels.get(name) ?? (isName(name) ? this.#nobody : undefined);
  }

  add(subscriber: Subscriber): void {
    const { target } = subscriber;
    if (subscriber instanceof Buffered) this.#bufferCount++;
    if (isSelection(target)) this.#selections.add(subscriber, target);
    else this.#channels.add(target as PropertyKey, subscriber);
  }

  remove(subscriber: Subscriber): void {
    const { target } = subscriber;
    if (subscriber instanceof Buffered) this.#bufferCount--;
    if (isSelection(target)) this.#selections.remove(subscriber, target);
    else this.#channels.remove(target as PropertyKey, subscriber);
  }

  replay({ target }: Subscriber): Kept[] | undefined {
    return isSelection(target) ? this.#history?.eventsOf(target) : this.#history?.payloadsOf(target as PropertyKey);
  }

  subscribers(): Subscriber[] {
    return [...this.#channels.values().flatMap((channel) => channel.subscribers()), ...this.#selections.subscribers()];
  }

  blocker(publication: NamedPublication): Subscriber | undefined {
    if (this.#bufferCount === 0) return undefined;
    const { name, message } = publication;
    const blocker = findBlocker(this.channel(name), message, publication);
    if (blocker !== undefined || this.#selections.size === 0) return blocker;
    return findBlocker(this.#selections.audience(name), { name, payload: message }, publication);
  }

  /** For a subscriber to some names, only the pending events of this name are counted. The rest wait if they must. */
  refuses(name: PropertyKey): boolean {
    if (this.#bufferCount === 0) return false;
    const { backlog } = this;
    if (this.channel(name).buffers.some((buffer) => buffer.refuses(backlog.sizeOf(name)))) return true;
    const { buffers } = this.#selections.audience(name);
    return buffers.some((buffer) =>
      buffer.refuses(takesEverything(buffer) ? backlog.undelayedSize : backlog.sizeOf(name)),
    );
  }

  fullError(message: string, name: PropertyKey): Error {
    return Object.assign(new TopicFullError(`${message} (event ${show(name)})`), { eventName: name });
  }

  deliver(publication: NamedPublication): void {
    const { name, message } = publication;
    const channel = this.channel(name);
    this.#history?.add(name, message);
    if (this.#selections.size === 0) {
      channel.send(message, publication);
      return;
    }
    // As in `Channel.send`: all are counted before any is called, and buffers are filled first.
    const { handlers, buffers } = channel;
    const { handlers: otherHandlers, buffers: otherBuffers } = this.#selections.audience(name);
    const handlerCount = handlers.length;
    const otherHandlerCount = otherHandlers.length;
    const otherBufferCount = otherBuffers.length;
    const event = { name, payload: message };
    deliverTo(buffers, message, publication);
    deliverTo(otherBuffers, event, publication, otherBufferCount);
    deliverTo(handlers, message, publication, handlerCount);
    deliverTo(otherHandlers, event, publication, otherHandlerCount);
  }
}

/** Gives the message to the first `count` subscribers: those who were there when its delivery began. */
function deliverTo(
  subscribers: readonly Subscriber[],
  message: unknown,
  publication: Publication,
  count = subscribers.length,
): void {
  for (let i = 0; i < count; i++) subscribers[i].receive(message, publication);
}

function findBlocker({ buffers }: Audience, message: unknown, publication: Publication): Subscriber | undefined {
  return buffers.find((buffer) => buffer.blocks(message, publication));
}

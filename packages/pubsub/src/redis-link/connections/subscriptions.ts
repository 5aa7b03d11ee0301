import { noop } from "@corbel/core-utils/internal";
import { detached } from "../context.js";
import type { Socket } from "../drivers/driver.js";

export interface Listener {
  onMessage(message: Buffer): void;
  /** Redis has ended the subscription, as the slot of a sharded channel has moved. */
  onMoved(): void;
}

interface Channel {
  readonly name: string;
  readonly sharded: boolean;
  /** Those who get messages. It is replaced, not changed, as a listener may leave while it is called. */
  listeners: readonly Listener[];
  /** Those, and the ones that are waiting to. */
  readonly wanting: Set<Listener>;
  /** After a refused UNSUBSCRIBE a client may believe in a subscription that Redis has ended, and not make it again. */
  state: "off" | "on" | "unknown";
  /** The last change. Each waits for the one before, as the clients lose track of changes that overlap. */
  change: Promise<unknown>;
}

/** The channels of one socket. Redis is subscribed to each once, however many listen to it. */
export class Subscriptions {
  readonly #socket: Socket;
  readonly #watch: (reply: Promise<unknown>) => Promise<unknown>;
  readonly #drop: (cause: unknown) => void;
  readonly #channels = new Map<string, Channel>();

  constructor(socket: Socket, watch: (reply: Promise<unknown>) => Promise<unknown>, drop: (cause: unknown) => void) {
    this.#socket = socket;
    this.#watch = watch;
    this.#drop = drop;
  }

  /** The listener gets every message published after this resolves, and none published before it was called. */
  add(name: string, sharded: boolean, listener: Listener): Promise<unknown> {
    const channel = this.#channels.get(name) ?? this.#create(name, sharded);
    channel.wanting.add(listener);
    return this.#inTurn(channel, async () => {
      if (channel.state === "unknown") this.#drop(new Error("the slot of a channel has come back"));
      // The reply comes behind the messages that are on their way to the earlier listeners.
      if (channel.state === "on") await this.#watch(this.#socket.send(["ping"], false).catch(noop));
      if (!channel.wanting.has(listener)) return;
      channel.listeners = [...channel.listeners, listener];
      if (channel.state === "on") return;
      const deliver = (message: Buffer): void => {
        for (const each of channel.listeners) each.onMessage(message);
      };
      await this.#watch(this.#socket.subscribe(name, sharded, deliver));
      channel.state = "on";
    });
  }

  /** To be called for every listener that was added, even if that failed. */
  remove(name: string, listener: Listener): void {
    const channel = this.#channels.get(name);
    if (!channel?.wanting.delete(listener)) return;
    channel.listeners = channel.listeners.filter((other) => other !== listener);
    this.#inTurn(channel, async () => {
      if (channel.wanting.size === 0 && channel.state === "on") {
        channel.state = "unknown";
        await this.#watch(this.#socket.unsubscribe(name, channel.sharded));
        channel.state = "off";
      }
      const isIdle = channel.wanting.size === 0 && channel.state === "off";
      if (isIdle && this.#channels.get(name) === channel) this.#channels.delete(name);
    });
  }

  moved(name: string): void {
    const channel = this.#channels.get(name);
    if (channel === undefined) return;
    channel.state = "off";
    for (const listener of channel.listeners) listener.onMoved();
  }

  #create(name: string, sharded: boolean): Channel {
    const change = detached(() => Promise.resolve());
    const channel: Channel = { name, sharded, listeners: [], wanting: new Set(), state: "off", change };
    this.#channels.set(name, channel);
    return channel;
  }

  #inTurn(channel: Channel, change: () => Promise<void>): Promise<void> {
    return detached(() => {
      const done = channel.change.then(change);
      channel.change = done.catch(noop);
      return done;
    });
  }
}

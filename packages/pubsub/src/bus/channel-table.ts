import { Channel } from "../routing/channel.js";
import type { Subscriber } from "../subscribers/subscriber.js";
import { NameTable } from "./name-table.js";

/** Channels by name. One is dropped with its last subscriber, so names may be made up for each request. */
export class ChannelTable extends NameTable<Channel> {
  add(name: PropertyKey, subscriber: Subscriber): void {
    const channel = this.get(name) ?? new Channel();
    if (channel.size === 0) this.set(name, channel);
    channel.add(subscriber);
  }

  remove(name: PropertyKey, subscriber: Subscriber): void {
    const channel = this.get(name) as Channel;
    channel.remove(subscriber);
    if (channel.size === 0) this.delete(name);
  }
}

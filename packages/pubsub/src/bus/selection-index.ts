/**
 * The subscribers to several events, indexed so that a publish costs nothing for those who do not take it. Prefixes are
 * found by looking up the start of the name, once for each length of prefix that is in use.
 */
import { type Audience, Channel } from "../routing/channel.js";
import type { Subscriber } from "../subscribers/subscriber.js";
import { ChannelTable } from "./channel-table.js";
import { toKey } from "./names.js";
import type { Selection } from "./selection.js";

export class SelectionIndex {
  /** Those who take every event. */
  readonly #ofEverything = new Channel();
  /** All the others, each of whom is also in one of the tables. */
  readonly #ofSome = new Channel();
  readonly #byName = new ChannelTable();
  readonly #byPrefix = new ChannelTable();
  /** How many subscribers have a prefix of each length. */
  readonly #prefixLengths = new Map<number, number>();
  #size = 0;

  get size(): number {
    return this.#size;
  }

  subscribers(): Subscriber[] {
    return [...this.#ofEverything.subscribers(), ...this.#ofSome.subscribers()];
  }

  add(subscriber: Subscriber, selection: Selection): void {
    this.#apply("add", subscriber, selection);
  }

  remove(subscriber: Subscriber, selection: Selection): void {
    this.#apply("remove", subscriber, selection);
  }

  audience(name: PropertyKey): Audience {
    if (this.#ofSome.size === 0) return this.#ofEverything;
    const key = toKey(name);
    let audience = merge(this.#ofEverything, this.#byName.get(key));
    if (typeof key === "symbol") return audience;
    for (const length of this.#prefixLengths.keys()) {
      if (length <= key.length) audience = merge(audience, this.#byPrefix.get(key.slice(0, length)));
    }
    return audience;
  }

  #apply(change: "add" | "remove", subscriber: Subscriber, { names, prefix }: Selection): void {
    const step = change === "add" ? 1 : -1;
    this.#size += step;
    ((names ?? prefix) === undefined ? this.#ofEverything : this.#ofSome)[change](subscriber);
    for (const name of names ?? []) this.#byName[change](name, subscriber);
    if (prefix === undefined) return;
    this.#byPrefix[change](prefix, subscriber);
    const count = (this.#prefixLengths.get(prefix.length) ?? 0) + step;
    if (count === 0) this.#prefixLengths.delete(prefix.length);
    else this.#prefixLengths.set(prefix.length, count);
  }
}

function merge(some: Audience, more: Audience | undefined): Audience {
  if (more === undefined) return some;
  if (some.handlers.length + some.buffers.length === 0) return more;
  return { handlers: inOrder(some.handlers, more.handlers), buffers: inOrder(some.buffers, more.buffers) };
}

function inOrder<Item extends Subscriber>(some: readonly Item[], more: readonly Item[]): readonly Item[] {
  if (some.length === 0) return more;
  if (more.length === 0) return some;
  return [...some, ...more].sort((a, b) => (a.target as Selection).order - (b.target as Selection).order);
}

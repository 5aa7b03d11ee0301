import { captureContext } from "@corbel/core-utils/internal";
import { History } from "../routing/history.js";
import type { Kept } from "../routing/router.js";
import { NameTable } from "./name-table.js";
import type { Selection } from "./selection.js";

interface KeptEvent extends Kept {
  readonly name: PropertyKey;
  readonly order: number;
}

/** The last `limit` events of each name, and of the whole bus. */
export class BusHistory {
  readonly #limit: number;
  readonly #all: History<KeptEvent>;
  readonly #byName = new NameTable<History<KeptEvent>>();
  #count = 0;

  constructor(limit: number) {
    this.#limit = limit;
    this.#all = new History(limit);
  }

  add(name: PropertyKey, message: unknown): void {
    const event = { name, message, context: captureContext(), order: this.#count++ };
    let history = this.#byName.get(name);
    if (history === undefined) {
      history = new History(this.#limit);
      this.#byName.set(name, history);
    }
    history.add(event);
    this.#all.add(event);
  }

  payloadsOf(name: PropertyKey): KeptEvent[] {
    return this.#byName.get(name)?.values() ?? [];
  }

  /** The last `limit` of the selected events, as `{ name, payload }`. A prefix costs O(names). */
  eventsOf({ names, prefix }: Selection): Kept[] {
    const keys = prefix === undefined ? names : this.#namesFrom(prefix);
    const events = keys?.flatMap((key) => this.payloadsOf(key)).sort((a, b) => a.order - b.order);
    return (events?.slice(-this.#limit) ?? this.#all.values()).map(({ name, message, context }) => ({
      message: { name, payload: message },
      context,
    }));
  }

  #namesFrom(prefix: string): PropertyKey[] {
    return this.#byName.keys().filter((key) => typeof key === "string" && key.startsWith(prefix));
  }
}

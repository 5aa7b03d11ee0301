/**
 * The pending events of a bus. Each name has a lane: a queue of its own, so that a full subscriber holds up only the
 * names that it takes. A lane with messages is either ready or blocked by one subscriber, and the next event is the
 * oldest at the head of a ready lane. That is the order of arrival, less those who have to wait.
 *
 * A subscriber to a prefix may block any number of lanes. When it has room, only the oldest is made ready. That one
 * passes the turn to the next, unless it finds the subscriber full again, so a freed place costs O(log lanes).
 *
 * A full subscriber to every event stops all lanes where they are.
 */
import type { Backlog, Pending } from "../routing/router.js";
import type { Subscriber } from "../subscribers/subscriber.js";
import { LinkedQueue } from "../support/linked-queue.js";
import { type HeapedLane, LaneHeap } from "./lane-heap.js";
import { toKey } from "./names.js";
import { takesEverything } from "./selection.js";

/** Empty lanes are kept for reuse, and swept when they outnumber the pending events by this many. */
const SPARE_LANES = 64;

interface Lane extends HeapedLane {
  /** The heap of the subscriber that blocks it. */
  blockedIn: LaneHeap<Lane> | undefined;
  /** The heap whose turn it holds. */
  turnOf: LaneHeap<Lane> | undefined;
  /** How many of its first events have been blocked, and the `order` of the last of those. */
  delayed: number;
  lastDelayed: number;
}

type Name = PropertyKey | undefined;

export class BusBacklog implements Backlog {
  /** Never deleted from one by one: deleting and adding the same key again takes time in proportion to a Map's size. */
  #lanes = new Map<PropertyKey, Lane>();
  readonly #ready = new LaneHeap<Lane>();
  readonly #blocked = new WeakMap<Subscriber, LaneHeap<Lane>>();
  #arrivals = 0;
  #size = 0;
  #blockedSize = 0;
  #delayedSize = 0;

  get size(): number {
    return this.#size;
  }

  /** How many events have never been in a blocked lane. The others may well be blocked again before they are delivered. */
  get undelayedSize(): number {
    return this.#size - this.#delayedSize;
  }

  get first(): Pending | undefined {
    return this.#ready.oldest?.messages.first;
  }

  sizeOf(name: Name): number {
    return this.#size === 0 ? 0 : (this.#laneOf(name)?.messages.size ?? 0);
  }

  admits(name: Name): boolean {
    return this.#size === this.#blockedSize && this.sizeOf(name) === 0;
  }

  add(pending: Pending): void {
    const { name } = pending.publication;
    const lane = this.#laneOf(name) ?? this.#open(name);
    pending.order = this.#arrivals++;
    lane.messages.add(pending);
    this.#size++;
    if (lane.blockedIn !== undefined) {
      this.#blockedSize++;
      this.#markDelayed(lane);
    } else if (lane.messages.size === 1) {
      this.#ready.add(lane);
    }
  }

  remove(pending: Pending): void {
    const lane = this.#laneOf(pending.publication.name) as Lane;
    const wasFirst = pending === lane.messages.first;
    if (wasFirst) this.#detach(lane);
    else if (lane.blockedIn !== undefined) this.#blockedSize--;
    lane.messages.remove(pending);
    this.#size--;
    if (pending.order <= lane.lastDelayed) {
      lane.delayed--;
      this.#delayedSize--;
    }
    if (!wasFirst) return;
    this.#passTurn(lane);
    if (lane.messages.size > 0) this.#ready.add(lane);
    else if (this.#lanes.size > 2 * this.#size + SPARE_LANES) this.#sweep();
  }

  block(blocker: Subscriber): boolean {
    if (takesEverything(blocker)) return false;
    const lane = this.#ready.oldest as Lane;
    const heap = this.#blocked.get(blocker) ?? new LaneHeap();
    this.#blocked.set(blocker, heap);
    this.#detach(lane);
    if (lane.turnOf === heap) lane.turnOf = undefined;
    else this.#passTurn(lane);
    heap.add(lane);
    lane.blockedIn = heap;
    this.#blockedSize += lane.messages.size;
    this.#markDelayed(lane);
    return true;
  }

  unblock(blocker: Subscriber): void {
    this.#readyOldest(this.#blocked.get(blocker));
  }

  #laneOf(name: Name): Lane | undefined {
    return this.#lanes.get(toKey(name as PropertyKey));
  }

  #markDelayed(lane: Lane): void {
    this.#delayedSize += lane.messages.size - lane.delayed;
    lane.delayed = lane.messages.size;
    lane.lastDelayed = this.#arrivals - 1;
  }

  #open(name: Name): Lane {
    const messages = new LinkedQueue<Pending>();
    const lane = { messages, index: 0, blockedIn: undefined, turnOf: undefined, delayed: 0, lastDelayed: -1 };
    this.#lanes.set(toKey(name as PropertyKey), lane);
    return lane;
  }

  #sweep(): void {
    const lanes = new Map<PropertyKey, Lane>();
    for (const [key, lane] of this.#lanes) if (lane.messages.size > 0) lanes.set(key, lane);
    this.#lanes = lanes;
  }

  /** Takes a lane out of the heap that it is in. */
  #detach(lane: Lane): void {
    (lane.blockedIn ?? this.#ready).remove(lane);
    if (lane.blockedIn !== undefined) this.#blockedSize -= lane.messages.size;
    lane.blockedIn = undefined;
  }

  #readyOldest(heap: LaneHeap<Lane> | undefined): void {
    const lane = heap?.oldest;
    if (lane === undefined) return;
    this.#detach(lane);
    lane.turnOf = heap;
    this.#ready.add(lane);
  }

  #passTurn(lane: Lane): void {
    this.#readyOldest(lane.turnOf);
    lane.turnOf = undefined;
  }
}

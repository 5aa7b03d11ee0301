import type { Pending } from "../routing/router.js";
import type { LinkedQueue } from "../support/linked-queue.js";

export interface HeapedLane {
  readonly messages: LinkedQueue<Pending>;
  /** Its place in the heap that holds it. Only that heap touches it. */
  index: number;
}

function age(lane: HeapedLane): number {
  return (lane.messages.first as Pending).order;
}

/** A binary heap of lanes, the one with the oldest first message on top. That message must not change while it is in. */
export class LaneHeap<Lane extends HeapedLane> {
  readonly #lanes: Lane[] = [];

  get oldest(): Lane | undefined {
    return this.#lanes.length > 0 ? this.#lanes[0] : undefined;
  }

  add(lane: Lane): void {
    this.#settle(lane, this.#lanes.length);
  }

  remove(lane: Lane): void {
    const last = this.#lanes.pop() as Lane;
    if (last !== lane) this.#settle(last, lane.index);
  }

  /** Moves the gap at `index` up or down to where `lane` belongs, and fills it. */
  #settle(lane: Lane, index: number): void {
    const lanes = this.#lanes;
    let gap = index;
    while (gap > 0 && age(lanes[(gap - 1) >> 1]) > age(lane)) gap = this.#place(lanes[(gap - 1) >> 1], gap);
    for (let child = 2 * gap + 1; child < lanes.length; child = 2 * gap + 1) {
      if (child + 1 < lanes.length && age(lanes[child + 1]) < age(lanes[child])) child++;
      if (age(lanes[child]) > age(lane)) break;
      gap = this.#place(lanes[child], gap);
    }
    this.#place(lane, gap);
  }

  /** Gives the place that the lane had. */
  #place(lane: Lane, index: number): number {
    const from = lane.index;
    this.#lanes[index] = lane;
    lane.index = index;
    return from;
  }
}

/**
 * What the adaptive policy needs once entries differ in weight or cost.
 *
 * An entry's burden is its size over its cost, and the entries whose burden rounds to one power of two are a class. Each
 * class has a hot and a cold queue, and time passes for an entry in proportion to its burden: one that is twice as heavy
 * must be reused twice as often to stay.
 */
import { Field, Slot } from "../storage/slots.js";
import { CostScale } from "./cost-scale.js";
import type { Bounds, Measures } from "./policy.js";
import type { Queues } from "./queues.js";
import { RunningMean } from "./running-mean.js";
import { bitsOfFloat, classBits, classIn, inQueueSince, State, weightBits, weightIn } from "./state.js";

/** A class's number is its power of two, from -64 to 63, in seven bits. So class 0 is that of a plain entry. */
const CLASS_COUNT = 128;

/** No entry ages more than 2^6 times slower than a typical one, so that a wild cost cannot pin it. */
const MOST_FAVOUR = 6;

/** A class that was found to be the worst counts as that until its head has waited this share less. It saves searches. */
const TOLERANCE = 1 / 8;

/** `Math.round(Math.log2(value))`, read off the exponent in a tenth of the time. */
function nearestPower(value: number): number {
  const power = (bitsOfFloat(value * Math.SQRT2) >> 23) - 127;
  return Math.max(-CLASS_COUNT / 2, Math.min(CLASS_COUNT / 2 - 1, power));
}

function powerOf(classNumber: number): number {
  return (classNumber << 25) >> 25;
}

export class Classes {
  readonly #measures: Measures;
  readonly #queues: Queues;
  /** Made for the first cost that is not 1. */
  #costs: CostScale | undefined;
  /** The least size of an entry: its share of the bound on the count. It is 0 where weights are not bounded. */
  #leastSize = -1;
  /** The classes that have an entry, or have had one since the last `refresh`. */
  #inUse = [0];
  /** By class, how fast its time passes; 0 for one that is not in use. */
  readonly #rates = new Float64Array(CLASS_COUNT);
  readonly #typicalPower = new RunningMean();
  #strength = 1;
  /** By side, the queue that was last found to be the worst, and the latest head of it for which that still counts. */
  readonly #worstQueue = new Int32Array(2);
  readonly #worstUntil = new Int32Array(2).fill(-1);

  constructor(measures: Measures, queues: Queues, bounds: Bounds) {
    this.#measures = measures;
    this.#queues = queues;
    this.#rates[0] = 1;
    queues.reserve(2 * CLASS_COUNT);
    this.resize(bounds);
  }

  /** Tells whether sizes have changed. They do only for a large change, since what has been learnt of them is then lost. */
  resize({ max, maxWeight }: Bounds): boolean {
    const leastSize = maxWeight === Infinity ? 0 : maxWeight / max;
    const isNear = leastSize <= 4 * this.#leastSize && this.#leastSize <= 4 * leastSize;
    if (!isNear) this.#leastSize = leastSize;
    return !isNear;
  }

  /** The room that an entry takes: its weight, or more where the bound on the count is the tighter. */
  sizeOf(state: number): number {
    return this.#leastSize === 0 ? 1 : Math.max(weightIn(state), this.#leastSize);
  }

  /** The class and weight bits of a new entry's state. */
  enter(slot: number): number {
    const cost = this.#measures.costOf(slot);
    if (cost !== 1) this.#costs ??= new CostScale();
    this.#costs?.add(cost);
    const weight = weightBits(this.#measures.weightOf(slot));
    const power = nearestPower(this.sizeOf(weight) / cost);
    const classNumber = power & (CLASS_COUNT - 1);
    this.#typicalPower.add(power);
    if (this.#rates[classNumber] === 0) {
      this.#inUse.push(classNumber);
      this.#rates[classNumber] = this.#rateFor(classNumber);
    }
    return weight | classBits(classNumber);
  }

  /** How fast time passes for an entry in this state. */
  rateOf(state: number): number {
    return this.#rates[classIn(state)];
  }

  costLevelOf(slot: number): number {
    return this.#costs === undefined ? 0 : this.#costs.levelOf(this.#measures.costOf(slot));
  }

  /** What a hit at this level of cost is worth, where an average one is worth 1. */
  worthOf(costLevel: number): number {
    return this.#costs === undefined ? 1 : this.#costs.worthOf(costLevel);
  }

  /** Of the heads of one side's queues, the one that has waited longest for its burden; or `Slot.None`. */
  worstHead(fields: Int32Array, side: number, now: number): number {
    const head = this.#queues.head(this.#worstQueue[side]);
    const isStillWorst = head !== Slot.None && inQueueSince(fields, head, side) <= this.#worstUntil[side];
    return isStillWorst ? head : this.#search(fields, side, now);
  }

  /** Drops the empty classes, and brings the rates up to date. At `strength` 0 burdens count for nothing, at 1 in full. */
  refresh(strength: number): void {
    const queues = this.#queues;
    let kept = 0;
    this.#strength = strength;
    this.#worstUntil[State.Cold] = this.#worstUntil[State.Hot] = -1;
    for (const classNumber of this.#inUse) {
      const cold = classBits(classNumber);
      const isEmpty = queues.head(cold) === Slot.None && queues.head(cold | State.Hot) === Slot.None;
      this.#rates[classNumber] = isEmpty ? 0 : this.#rateFor(classNumber);
      if (!isEmpty) this.#inUse[kept++] = classNumber;
    }
    this.#inUse.length = kept;
  }

  #search(fields: Int32Array, side: number, now: number): number {
    const inUse = this.#inUse;
    let worst: number = Slot.None;
    let longest = 0;
    for (let i = 0; i < inUse.length; i++) {
      const head = this.#queues.head(classBits(inUse[i]) | side);
      if (head === Slot.None) continue;
      const waited = (now + 1 - inQueueSince(fields, head, side)) * this.#rates[inUse[i]];
      if (waited > longest) {
        longest = waited;
        worst = head;
      }
    }
    if (worst === Slot.None) return worst;
    const since = inQueueSince(fields, worst, side);
    this.#worstQueue[side] = fields[worst + Field.State] & State.Queue;
    this.#worstUntil[side] = since + (now - since) * TOLERANCE;
    return worst;
  }

  #rateFor(classNumber: number): number {
    const power = Math.max(powerOf(classNumber), this.#typicalPower.value - MOST_FAVOUR);
    return Math.exp(Math.LN2 * this.#strength * power);
  }
}

import { Field } from "../storage/slots.js";

/** The bits of `Field.State`, as the adaptive policy uses them. */
export enum State {
  Cold = 0,
  Hot = 1,
  Class = 0xfe,
  /** The side and the class together are the number of the entry's queue. */
  Queue = 0xff,
  /** Moved from hot to cold, and not used since. */
  Demoted = 0x100,
  /** Known to have been used more than once. */
  Reused = 0x200,
  /** Has been hot or was restored, so no later hit is part of its first burst. */
  Settled = 0x400,
  /** The leading bits of the weight, as a 32-bit float. Reading the column instead would cost each hit a cache miss. */
  Weight = ~0x7ff,
}

/** The bits of the float 1. Weights are stored relative to it, so that a plain entry has none. */
const ONE = 0x3f800000;

const float = /* @__PURE__ */ new Float32Array(1);
const floatBits = /* @__PURE__ */ new Int32Array(float.buffer);

export function bitsOfFloat(value: number): number {
  float[0] = value;
  return floatBits[0];
}

/** Right to 1 part in 4,096. */
export function weightIn(state: number): number {
  floatBits[0] = (state & State.Weight) ^ ONE;
  return float[0];
}

export function weightBits(weight: number): number {
  return (bitsOfFloat(weight) ^ ONE) & State.Weight;
}

export function classIn(state: number): number {
  return (state & State.Class) >> 1;
}

export function classBits(classNumber: number): number {
  return classNumber << 1;
}

/** A hit sends a cold entry to the tail at once, and leaves a hot one where it is. */
export function inQueueSince(fields: Int32Array, slot: number, side: number): number {
  const queuedAt = fields[slot + Field.QueuedAt];
  return side === State.Hot ? queuedAt : Math.max(queuedAt, fields[slot + Field.UsedAt]);
}

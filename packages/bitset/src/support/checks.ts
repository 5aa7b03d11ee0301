import { badArgument, MAX_ELEMENTS } from "@corbel/core-utils/internal";
import { LIMIT } from "./words.js";

/** An integer from `least` to `most`. */
export function checkInteger(owner: string, name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw badArgument(owner, name, `an integer from ${least} to ${most}`, value, "number");
}

/** What a set of bits can hold: an integer from 0 to 2^32 - 1. */
export function checkValue(owner: string, value: number): number {
  return typeof value === "number" && value >>> 0 === value ? value : checkInteger(owner, "value", value, 0, LIMIT - 1);
}

/** A half-open range, possibly empty, with both ends from `least` to `most`. */
export function checkRange(owner: string, start: number, end: number, least: number, most: number): void {
  checkInteger(owner, "start", start, least, most);
  checkInteger(owner, "end", end, start, most);
}

/** A place to search from or count up to, which may lie outside the set: any integer, or an infinite number. */
export function checkBound(owner: string, name: string, value: number): number {
  if (typeof value === "number" && Math.floor(value) === value) return value;
  throw badArgument(owner, name, "an integer", value, "number");
}

/** These sets can hold more integers than an array can, and V8 ends the process rather than throw. */
export function checkFitsArray(owner: string, size: number): void {
  if (size <= MAX_ELEMENTS) return;
  throw new RangeError(`${owner}: an array holds at most ${MAX_ELEMENTS} values, and the set has ${size}; iterate it`);
}

/** It goes by the tag, so that an array from another realm passes. */
export function checkBytes(owner: string, bytes: Uint8Array): Uint8Array {
  if (ArrayBuffer.isView(bytes) && bytes[Symbol.toStringTag] === "Uint8Array") return bytes;
  throw badArgument(owner, "bytes", "a Uint8Array", bytes);
}

/** How an object is compared and hashed. `equals` and `hash` both go by this, which keeps them in agreement. */
import { isPlainObject } from "./plain-object.js";

export type Container = "array" | "record" | "map" | "set";
export type Kind = Container | "date" | "binary" | "custom" | "identity";

export interface Custom {
  equals(other: unknown): boolean;
}

export type Binary = ArrayBufferView | ArrayBufferLike;

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function kindOf(value: object): Kind {
  // A Node Buffer has an `equals` method too, but is bytes like any other Uint8Array.
  if (typeof (value as Custom).equals === "function") return ArrayBuffer.isView(value) ? "binary" : "custom";
  if (Array.isArray(value)) return "array";
  if (isPlainObject(value)) return "record";
  if (ArrayBuffer.isView(value)) return "binary";
  // Unlike `instanceof`, the tag also knows values from another realm.
  switch (tagOf(value)) {
    case "[object Date]":
      return "date";
    case "[object Map]":
      return "map";
    case "[object Set]":
      return "set";
    case "[object ArrayBuffer]":
    case "[object SharedArrayBuffer]":
      return "binary";
    default:
      return "identity";
  }
}

export function isContainer(kind: Kind): kind is Container {
  return kind === "array" || kind === "record" || kind === "map" || kind === "set";
}

export function tagOf(value: object): string {
  return Object.prototype.toString.call(value);
}

/** A typed array as it is, and a buffer or DataView as its bytes. */
export function elementsOf(value: Binary): ArrayLike<number | bigint> {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
  if ("length" in value) return value as Uint8Array;
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

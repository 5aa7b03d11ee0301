import { badArgument } from "./checks.js";

/** Turns values into bytes and back, for snapshots and for Redis. */
export interface Codec {
  /** Stored beside the bytes, so that they are never read with another codec. */
  readonly name: string;
  /** Throws if the value cannot be stored. */
  encode(value: unknown): Uint8Array;
  decode(bytes: Uint8Array): unknown;
}

export function checkCodec(owner: string, codec: Codec): Codec {
  if (typeof codec?.name === "string" && typeof codec.encode === "function" && typeof codec.decode === "function") {
    return codec;
  }
  throw badArgument(owner, "codec", "an object with name, encode and decode", codec);
}

/** Throws on whatever `JSON.stringify` drops or changes without a word. The value must be free of cycles. */
function refuseLoss(value: unknown): void {
  if (typeof value === "string" || typeof value === "boolean" || value === null || Number.isFinite(value)) return;
  if (Array.isArray(value)) {
    for (const item of value) refuseLoss(item);
    return;
  }
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind !== "Object") {
    const what = typeof value === "number" || value === undefined ? value : `a value of type ${kind}`;
    throw new TypeError(`jsonCodec: JSON cannot hold ${what}; convert it, or use structuredCodec`);
  }
  const object = value as Record<string, unknown>;
  if (typeof object.toJSON === "function") return;
  for (const name in object) if (object[name] !== undefined) refuseLoss(object[name]);
}

// Made at first use: every package imports this file, and some environments, such as Jest's jsdom, have neither class.
let encoder: InstanceType<typeof TextEncoder> | undefined;
let decoder: InstanceType<typeof TextDecoder> | undefined;

/**
 * UTF-8 JSON, which any language can read. It refuses what would not come back as it went in: Dates, Maps, Sets, bytes,
 * bigints, functions, NaN and the infinities. A property that is `undefined` is left out, and an object's own `toJSON`
 * is honoured.
 */
export const jsonCodec: Codec = {
  name: "json",
  encode(value: unknown): Uint8Array {
    const text = JSON.stringify(value);
    refuseLoss(value);
    encoder ??= new TextEncoder();
    return encoder.encode(text);
  },
  decode(bytes: Uint8Array): unknown {
    decoder ??= new TextDecoder("utf-8", { fatal: true });
    return JSON.parse(decoder.decode(bytes));
  },
};

/** Tens of kilobytes: more than a reader has on its stack, and a small part of what there is. */
const SPARE_FRAMES = 1000;

/** Calls `decode` deeper in the stack than any reader will, to find out whether a nested value can be read back. */
export function withStackToSpare<T>(decode: () => T): T {
  const descend = (frames: number): [T] => (frames === 0 ? [decode()] : [descend(frames - 1)[0]]);
  return descend(SPARE_FRAMES)[0];
}

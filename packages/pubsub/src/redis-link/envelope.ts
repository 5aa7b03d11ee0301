import { badArgument, type Codec, checkCodec, jsonCodec, show, withStackToSpare } from "@corbel/core-utils/internal";
import { messageOf, RedisDecodeError } from "./errors.js";

const FORMAT_VERSION = 1;

export const MEBIBYTE = 2 ** 20;

/** The most that is stored as one value. Redis takes four times this, but would keep its other clients waiting. */
export const LARGEST_VALUE = 128 * MEBIBYTE;

/** Fewer bytes cannot nest deeply enough to strain the stack. */
const SHORTEST_DEEP_VALUE = 4096;

/** For a few bytes, a loop is several times as fast as a call of `Buffer.compare`. */
export function startsWith(bytes: Buffer, start: number, prefix: Buffer): boolean {
  for (let i = 0; i < prefix.length; i++) if (bytes[start + i] !== prefix[i]) return false;
  return true;
}

/**
 * The form of a value or message in Redis: a line with the format's version and the codec's name as JSON, such as
 * `1 "json"`, and then the codec's bytes. With the name there, one codec never misreads what another wrote.
 */
export class Envelope {
  readonly #owner: string;
  readonly #codec: Codec;
  readonly #header: Buffer;

  constructor(owner: string, codec: Codec) {
    this.#owner = owner;
    this.#codec = checkCodec(owner, codec);
    this.#header = Buffer.from(`${FORMAT_VERSION} ${JSON.stringify(codec.name)}\n`);
  }

  /** Throws what the codec throws, or a RangeError if it gives more than `limit` bytes. */
  seal(value: unknown, limit: number): Buffer {
    const bytes = this.#codec.encode(value);
    if (!ArrayBuffer.isView(bytes)) throw badArgument(this.#owner, "the result of codec.encode", "a Uint8Array", bytes);
    if (bytes.length > limit) {
      const rule = `at most ${limit / MEBIBYTE} MiB when encoded`;
      throw new RangeError(`${this.#owner}: a value must be ${rule}, got ${bytes.length} bytes`);
    }
    return Buffer.concat([this.#header, bytes]);
  }

  /**
   * Opens what was just sealed, as a codec can write what it cannot read: `node:v8` does for very deep values, an Error in
   * a cycle, and WebAssembly. Throws a RedisDecodeError.
   */
  readBack(sealed: Buffer, key?: string): unknown {
    const open = (): unknown => this.open(sealed, 0, key);
    return sealed.length < SHORTEST_DEEP_VALUE ? open() : withStackToSpare(open);
  }

  /** As `seal`, for a value that is not opened here anyway. JSON can always be read back. */
  sealChecked(value: unknown, limit: number): Buffer {
    const sealed = this.seal(value, limit);
    if (this.#codec !== jsonCodec) this.readBack(sealed);
    return sealed;
  }

  /** Decodes `bytes` from `start` on. Throws a RedisDecodeError, which names `key` if there is one. */
  open(bytes: Buffer, start = 0, key?: string): unknown {
    const header = this.#header;
    try {
      if (!startsWith(bytes, start, header)) {
        throw new Error(
          `it starts with ${show(bytes.toString("utf8", start, start + 24))}, not ${show(String(header))}`,
        );
      }
      // A copy, as a decoded value may point into its input, and that is a slice of the socket's much larger buffer.
      const payload = Buffer.allocUnsafe(bytes.length - start - header.length);
      bytes.copy(payload, 0, start + header.length);
      return this.#codec.decode(payload);
    } catch (cause) {
      const subject = key === undefined ? "a message" : `the value of ${show(key)}`;
      throw new RedisDecodeError(`${this.#owner}: cannot decode ${subject}: ${messageOf(cause)}`, { cause });
    }
  }
}

import { DefaultDeserializer, deserialize, serialize } from "node:v8";
import { type Codec, jsonCodec } from "@corbel/core-utils/internal";

export { type Codec, jsonCodec } from "@corbel/core-utils/internal";

/** The hook that `node:v8` documents for subclasses, which its type declarations leave out. */
interface HostObjectReader {
  _readHostObject(): ArrayBufferView;
}

/** Node's own reader returns views of its input, so one small Buffer would pin, and expose, everything read with it. */
class CopyingDeserializer extends DefaultDeserializer implements HostObjectReader {
  _readHostObject(): ArrayBufferView {
    const view = (DefaultDeserializer.prototype as unknown as HostObjectReader)._readHostObject.call(this);
    const copy = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
    if (Buffer.isBuffer(view)) return Buffer.from(copy);
    return new (view.constructor as new (buffer: ArrayBufferLike) => ArrayBufferView)(copy);
  }
}

/** Bun has the functions of `node:v8` but not its classes, and they write the format of another engine. */
const ON_BUN = "Bun" in globalThis;

/**
 * The structured clone format of `node:v8`. It keeps Dates, Maps, Sets, bigints, Buffers, typed arrays and cycles, and
 * refuses functions and symbols. An instance of your own class comes back as a plain object.
 */
export const structuredCodec: Codec = {
  name: ON_BUN ? "jsc" : "v8",
  encode: (value: unknown): Uint8Array => serialize(value),
  decode(bytes: Uint8Array): unknown {
    if (ON_BUN) return deserialize(bytes);
    const deserializer = new CopyingDeserializer(bytes);
    deserializer.readHeader();
    return deserializer.readValue();
  },
};

/** Far below what any reader can take, and above what rows have. A cycle soon passes it. */
const PLAIN_DEPTH = 32;

/**
 * Whether our own codecs can be trusted to read these values back, which is far quicker to find out than to try. `length`
 * is that of the encoding: a walk that takes more steps is going round shared parts, and gives up.
 */
export function isSurelyReadable(codec: Codec, records: readonly { value: unknown }[], length: number): boolean {
  let steps = length;
  function isPlain(value: unknown, depth: number): boolean {
    if (--steps < 0) return false;
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return true;
    const prototype = Object.getPrototypeOf(value);
    if (depth === PLAIN_DEPTH) return false;
    if (prototype !== Object.prototype && prototype !== Array.prototype) return prototype === Date.prototype;
    for (const part of Object.values(value)) if (!isPlain(part, depth + 1)) return false;
    return true;
  }
  return codec === jsonCodec || (codec === structuredCodec && records.every(({ value }) => isPlain(value, 0)));
}

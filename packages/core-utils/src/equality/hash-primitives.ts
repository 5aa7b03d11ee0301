/**
 * Keyed hashes of strings, bytes and numbers.
 *
 * Strings and bytes go through HalfSipHash-1-3 (Aumasson and Bernstein). Faster hashes such as MurmurHash3 have inputs
 * that collide under every seed, so seeding them does not protect a table. Numbers go through a keyed permutation.
 */
import { badArgument, checkString } from "../internal/checks.js";
import { type Binary, isObject, kindOf } from "./kinds.js";

/** Two words for HalfSipHash and two for `scramble`. */
const secret = /* @__PURE__ */ new Int32Array(4);
let hasSecret = false;

const FINAL_ROUNDS = 3;

const float = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/**
 * Call before any other function here. It waits for first use because edge runtimes refuse randomness at import. Every
 * copy of the package in a process takes the same secret, so that equal collections from two copies hash alike.
 */
export function drawSecret(): void {
  if (hasSecret) return;
  const key = Symbol.for("corbel.hashSecret");
  const value: Int32Array = Reflect.get(globalThis, key) ?? randomWords();
  Reflect.defineProperty(globalThis, key, { value });
  secret.set(value);
  hasSecret = true;
}

function randomWords(): Int32Array {
  try {
    return crypto.getRandomValues(new Int32Array(secret.length));
  } catch {
    // A Worker has no secure randomness at module scope, and hashes that have been given out cannot be changed later.
    return secret.map(() => Math.random() * 2 ** 32);
  }
}

/** A keyed permutation of the 32-bit integers, with the multipliers of Chris Wellons's triple32. */
export function scramble(word: number): number {
  let bits = word ^ secret[2];
  bits = Math.imul(bits ^ (bits >>> 17), 0xed5ad4bb);
  bits = Math.imul((bits ^ (bits >>> 11)) + secret[3], 0xac4c1b51);
  bits = Math.imul(bits ^ (bits >>> 15), 0x31848bab);
  return bits ^ (bits >>> 14);
}

/** Adds a part to a running hash, in order. It can be light because the part is itself a keyed hash. */
export function absorb(state: number, part: number): number {
  const bits = Math.imul(state, 0x9e3779b1);
  return ((bits ^ (bits >>> 15)) + part) | 0;
}

export function digestNumber(value: number): number {
  if ((value | 0) === value) return scramble(value);
  // NaN has many bit patterns, and all of them are equal.
  if (Number.isNaN(value)) return absorb(scramble(0), scramble(0));
  float.setFloat64(0, value);
  return absorb(scramble(float.getInt32(0)), scramble(float.getInt32(4)));
}

/** The word of `text` that starts at byte `offset` of its UTF-16 form, padded with zeros. */
function textWord(text: string, offset: number): number {
  const at = offset >>> 1;
  if (at + 1 < text.length) return text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16);
  return at < text.length ? text.charCodeAt(at) : 0;
}

function bytesWord(bytes: Uint8Array, at: number): number {
  if (at + 3 < bytes.length) return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  let word = 0;
  for (let index = bytes.length - 1; index >= at; index--) word = (word << 8) | bytes[index];
  return word;
}

/** HalfSipHash-1-3. The final rounds share the loop, as words of zero, so that the state stays in registers. */
export function digestSequence(input: string | Uint8Array): number {
  const size = typeof input === "string" ? input.length * 2 : input.length;
  const lastWord = size - (size % 4);
  let v0 = secret[0];
  let v1 = secret[1];
  let v2 = v0 ^ 0x6c796765;
  let v3 = v1 ^ 0x74656462;
  for (let offset = 0; offset <= lastWord + 4 * FINAL_ROUNDS; offset += 4) {
    let word = 0;
    if (offset <= lastWord) {
      word = typeof input === "string" ? textWord(input, offset) : bytesWord(input, offset);
      if (offset === lastWord) word |= size << 24;
    } else if (offset === lastWord + 4) {
      v2 ^= 0xff;
    }
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}

export function bytesOf(value: Binary): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return new Uint8Array(value);
}

/**
 * An unsigned 32-bit hash of a string, in O(n). It is seeded at random in each process: never store it or send it to
 * another process or worker.
 *
 * @example
 * ```ts
 * hashString("corbel") === hashString("cor" + "bel"); // => true
 * ```
 */
export function hashString(text: string): number {
  checkString("hashString", "text", text);
  drawSecret();
  return digestSequence(text) >>> 0;
}

/**
 * An unsigned 32-bit hash of the bytes in a typed array, DataView or buffer, in O(n). It is seeded at random in each
 * process: never store it or send it to another process or worker.
 *
 * @example
 * ```ts
 * hashBytes(Uint8Array.of(1, 2)) === hashBytes(Uint8Array.of(0, 1, 2).subarray(1)); // => true
 * ```
 */
export function hashBytes(bytes: ArrayBufferView | ArrayBufferLike): number {
  if (!isObject(bytes) || kindOf(bytes) !== "binary") {
    throw badArgument("hashBytes", "bytes", "a typed array, DataView or ArrayBuffer", bytes);
  }
  drawSecret();
  return digestSequence(bytesOf(bytes)) >>> 0;
}

/**
 * The payload of a frame of entries. Numbers are binary columns, so that they do not depend on the codec. Keys, values
 * and tags go through the codec in one call, which costs far less than one for each entry.
 */
import { badArgument, type Codec, show, withStackToSpare } from "@corbel/core-utils/internal";
import { type CacheRecord, checkRecord, type RankedRecords } from "../records.js";
import { isSurelyReadable } from "./codecs.js";
import { MAX_FRAME_LENGTH } from "./frames.js";
import { corrupt, messageOf, SnapshotError } from "./snapshot-error.js";

/** A frame of this size takes a few milliseconds to encode, which is how long a save holds the event loop. */
export const FRAME_BYTES = 128 * 1024;

enum Has {
  Deadlines = 1,
  Weights = 2,
  Costs = 4,
}

/** The count (4) and the `Has` flags (1). */
const HEAD_LENGTH = 5;

type Columns = Record<"deadlines" | "lifetimes" | "weights" | "costs" | "encoded", number>;

/** Where each column starts: ranks (4 bytes each), then deadlines, lifetimes, weights and costs (8 each) if present. */
function layOut(count: number, has: number): Columns {
  const width = (column: Has): number => (has & column ? 8 * count : 0);
  const deadlines = HEAD_LENGTH + 4 * count;
  const lifetimes = deadlines + width(Has.Deadlines);
  const weights = lifetimes + width(Has.Deadlines);
  const costs = weights + width(Has.Weights);
  return { deadlines, lifetimes, weights, costs, encoded: costs + width(Has.Costs) };
}

export interface Encoding {
  readonly codec: Codec;
  readonly hasCosts: boolean;
}

function checkKey(key: unknown): unknown {
  if (typeof key === "function" || typeof key === "symbol" || (typeof key === "object" && key !== null)) {
    throw new TypeError("a key that is compared by identity could never be looked up after a load");
  }
  return key;
}

function encode({ records, ranks }: RankedRecords<unknown, unknown>, { codec, hasCosts }: Encoding): Buffer {
  const has =
    (records.some(({ expiresAt }) => expiresAt !== Infinity) ? Has.Deadlines : 0) |
    (records.some(({ weight }) => weight !== undefined) ? Has.Weights : 0) |
    (hasCosts ? Has.Costs : 0);
  const encoded = codec.encode([
    records.map(({ key }) => checkKey(key)),
    records.map(({ value }) => value),
    records.some(({ tags }) => tags !== undefined) ? records.map(({ tags }) => tags ?? null) : null,
  ]);
  if (!ArrayBuffer.isView(encoded)) throw badArgument("Codec", "the result of encode", "a Uint8Array", encoded);
  const at = layOut(records.length, has);
  const length = at.encoded + encoded.length;
  if (length > MAX_FRAME_LENGTH) throw new RangeError(`it takes ${length} bytes, and the limit is ${MAX_FRAME_LENGTH}`);
  const payload = Buffer.alloc(length);
  const view = new DataView(payload.buffer, payload.byteOffset, length);
  view.setUint32(0, records.length, true);
  view.setUint8(4, has);
  records.forEach(({ expiresAt, ttl, weight, cost }, i) => {
    view.setUint32(HEAD_LENGTH + 4 * i, ranks[i], true);
    if (has & Has.Weights) view.setFloat64(at.weights + 8 * i, weight ?? 1, true);
    if (hasCosts) view.setFloat64(at.costs + 8 * i, cost ?? 1, true);
    if (has & Has.Deadlines) {
      view.setFloat64(at.deadlines + 8 * i, expiresAt ?? Infinity, true);
      view.setFloat64(at.lifetimes + 8 * i, ttl ?? Infinity, true);
    }
  });
  payload.set(encoded, at.encoded);
  if (!isSurelyReadable(codec, records, encoded.length)) checkReadable(encoded, records.length, codec);
  return payload;
}

/** A codec can write what it cannot read. `node:v8` does for very deep values, an Error in a cycle, and WebAssembly. */
function checkReadable(encoded: Uint8Array, count: number, codec: Codec): void {
  try {
    withStackToSpare(() => decodeColumns(encoded, count, codec));
  } catch (cause) {
    throw new Error(`the codec cannot read it back (${messageOf(cause)})`, { cause });
  }
}

/** How far `roughSize` looks into a value: enough for a body in a response, and little beside the cost of encoding. */
const SIZING_DEPTH = 3;
const SIZING_PROPERTIES = 16;

/** A guess at a value's encoded size, made before encoding. An array is judged by its first element. */
function roughSize(value: unknown, depth = SIZING_DEPTH): number {
  if (typeof value === "string") return value.length;
  if (typeof value !== "object" || value === null || depth === 0) return 4;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (Array.isArray(value)) return value.length * roughSize(value[0], depth - 1);
  let [size, seen] = [0, 0];
  for (const name in value) {
    size += roughSize((value as Record<string, unknown>)[name], depth - 1);
    if (++seen === SIZING_PROPERTIES) break;
  }
  return size;
}

function isOversized(records: readonly CacheRecord<unknown, unknown>[]): boolean {
  return records.reduce((size, { value }) => size + roughSize(value), 0) > 4 * FRAME_BYTES;
}

function unencodable(key: unknown, cause: unknown): SnapshotError {
  const name = typeof key === "string" ? JSON.stringify(key) : show(key);
  const message = `Cannot save the entry whose key is ${name}: ${messageOf(cause)}`;
  return new SnapshotError("CORBEL_SNAPSHOT_UNENCODABLE", message, { cause });
}

/**
 * One payload as a rule. A batch that is too big, or fails, is halved until it fits or the entry at fault is found. An
 * error is given in that entry's place.
 */
export function* encodeEntries(
  batch: RankedRecords<unknown, unknown>,
  encoding: Encoding,
): Generator<Buffer | SnapshotError> {
  const { records, ranks } = batch;
  let result: Buffer | SnapshotError | undefined;
  try {
    if (records.length === 1 || !isOversized(records)) result = encode(batch, encoding);
  } catch (cause) {
    if (records.length === 1) result = unencodable(records[0].key, cause);
  }
  if (result !== undefined) {
    yield result;
    return;
  }
  const half = records.length >> 1;
  yield* encodeEntries({ records: records.slice(0, half), ranks: ranks.slice(0, half) }, encoding);
  yield* encodeEntries({ records: records.slice(half), ranks: ranks.slice(half) }, encoding);
}

function decodeColumns(bytes: Uint8Array, count: number, codec: Codec): [unknown[], unknown[], string[][] | null] {
  const [keys, values, tags] = codec.decode(bytes) as [unknown[], unknown[], string[][] | null];
  if (![keys, values, tags ?? keys].every((column) => Array.isArray(column) && column.length === count)) {
    throw new RangeError(`it does not hold the ${count} entries that it claims`);
  }
  return [keys, values, tags];
}

function decode(payload: Buffer, { codec, hasCosts }: Encoding): RankedRecords<unknown, unknown> {
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  const count = view.getUint32(0, true);
  const has = view.getUint8(4);
  const at = layOut(count, has);
  const known = Has.Deadlines | Has.Weights | (hasCosts ? Has.Costs : 0);
  if (has > known || at.encoded > payload.length) throw new RangeError("its columns do not fit");
  const [keys, values, tags] = decodeColumns(payload.subarray(at.encoded), count, codec);
  const batch: RankedRecords<unknown, unknown> = { records: [], ranks: [] };
  for (let i = 0; i < count; i++) {
    const record: CacheRecord<unknown, unknown> = {
      key: keys[i],
      value: values[i],
      expiresAt: has & Has.Deadlines ? view.getFloat64(at.deadlines + 8 * i, true) : null,
      ttl: has & Has.Deadlines ? view.getFloat64(at.lifetimes + 8 * i, true) : undefined,
      weight: has & Has.Weights ? view.getFloat64(at.weights + 8 * i, true) : undefined,
      cost: has & Has.Costs ? view.getFloat64(at.costs + 8 * i, true) : undefined,
      tags: tags?.[i] ?? undefined,
    };
    batch.records.push(checkRecord(record, i));
    batch.ranks.push(view.getInt32(HEAD_LENGTH + 4 * i, true));
  }
  return batch;
}

export function decodeEntries(payload: Buffer, encoding: Encoding): RankedRecords<unknown, unknown> {
  try {
    return decode(payload, encoding);
  } catch (cause) {
    throw corrupt(`a frame of entries cannot be decoded (${messageOf(cause)})`, cause);
  }
}

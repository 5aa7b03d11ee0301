import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { badArgument, type Codec, checkBoolean, checkCodec, checkOptions, show } from "@corbel/core-utils/internal";
import type { Cache } from "../cache.js";
import type { Intake } from "../intake.js";
import { INTERNALS, type Internals } from "../internals.js";
import type { RankedRecords } from "../records.js";
import { ByteReader } from "./byte-reader.js";
import { structuredCodec } from "./codecs.js";
import { decodeEntries, encodeEntries, FRAME_BYTES } from "./entries-frame.js";
import { FrameKind, FrameReader, FrameWriter, prelude } from "./frames.js";
import { corrupt, SnapshotError } from "./snapshot-error.js";

export interface SnapshotOptions {
  /** How keys and values become bytes. A snapshot is read with the codec that wrote it. Default: `structuredCodec`. */
  codec?: Codec | undefined;
}

export interface LoadOptions extends SnapshotOptions {
  /** Weighs the entries afresh, and caps their deadlines by this cache's `ttl`. Default: false. */
  reapply?: boolean | undefined;
}

/** Entries in a frame. The cap bounds the stall when large values follow a run of small ones. */
const FIRST_BATCH = 4;
const LARGEST_BATCH = 1024;

/** A cache and the options, checked. */
export interface Snapshotting<K, V> {
  internals: Internals<K, V>;
  codec: Codec;
  reapply: boolean;
  /** If there is one, an entry that cannot be encoded is left out, and does not fail the save. */
  onUnencodable?: (error: SnapshotError) => void;
}

/** A save takes `reapply` too, so that one object of options serves both ways. */
export function prepare<K, V>(owner: string, cache: Cache<K, V>, options: LoadOptions): Snapshotting<K, V> {
  if (typeof cache?.[INTERNALS] !== "function") throw badArgument(owner, "cache", "a Cache", cache);
  const { codec = structuredCodec, reapply = false } = checkOptions(owner, options, ["codec", "reapply"]);
  return {
    internals: cache[INTERNALS](),
    codec: checkCodec(owner, codec),
    reapply: checkBoolean(owner, "reapply", reapply),
  };
}

/** Hands the snapshot's bytes to `consume`, making each piece only when it is asked for. Tells how many entries. */
export async function writeSnapshot<K, V>(
  { internals, codec, onUnencodable }: Snapshotting<K, V>,
  consume: (pieces: AsyncIterable<Buffer>) => Promise<void>,
): Promise<number> {
  const read = internals.read();
  const encoding = { codec, hasCosts: internals.hasCosts() };
  const writer = new FrameWriter();
  let count = 0;

  async function* pieces(): AsyncGenerator<Buffer> {
    yield Buffer.concat([prelude(encoding.hasCosts), writer.frame(FrameKind.Codec, Buffer.from(codec.name))]);
    for (let limit = FIRST_BATCH, done = false; !done; ) {
      const batch = read(limit);
      done = batch.done;
      if (batch.records.length === 0) {
        limit = LARGEST_BATCH;
        await setImmediate();
        continue;
      }
      let bytes = 0;
      count += batch.records.length;
      for (const result of encodeEntries(batch, encoding)) {
        if (result instanceof SnapshotError) {
          if (onUnencodable === undefined) throw result;
          onUnencodable(result);
          count--;
        } else {
          bytes += result.length;
          yield writer.frame(FrameKind.Entries, result);
        }
        await setImmediate();
      }
      limit = Math.min(LARGEST_BATCH, 2 * limit, Math.ceil((batch.records.length * FRAME_BYTES) / bytes));
    }
    const end = Buffer.alloc(4);
    end.writeUInt32LE(count);
    yield writer.frame(FrameKind.End, end);
  }

  await consume(pieces());
  return count;
}

async function readEntries<K, V>(
  frames: FrameReader,
  { internals, codec, reapply }: Snapshotting<K, V>,
): Promise<Intake<K, V>> {
  const encoding = { codec, hasCosts: (await frames.readPrelude()) > 1 };
  let { kind, payload } = await frames.readFrame();
  if (kind !== FrameKind.Codec) throw corrupt("it does not name its codec");
  if (payload.toString() !== codec.name) {
    const message = `The snapshot was written with the codec ${show(payload.toString())}, not ${show(codec.name)}`;
    throw new SnapshotError("CORBEL_SNAPSHOT_CODEC", `${message}; pass that one as the codec option`);
  }
  const intake = internals.intake({ isSnapshot: true, reapply });
  let count = 0;
  for (;;) {
    ({ kind, payload } = await frames.readFrame());
    if (kind !== FrameKind.Entries) break;
    const { records, ranks } = decodeEntries(payload, encoding) as RankedRecords<K, V>;
    for (let i = 0; i < records.length; i++) intake.add(records[i], ranks[i]);
    count += records.length;
  }
  if (kind !== FrameKind.End) throw corrupt(`it has a frame of the unknown kind ${kind}`);
  if (payload.length !== 4 || payload.readUInt32LE() !== count) {
    throw corrupt(`its end marker does not agree with the ${count} entries before it`);
  }
  await frames.expectEnd();
  return intake;
}

/** Reads and checks everything before it touches the cache. */
export async function readSnapshot<K, V>(
  snapshotting: Snapshotting<K, V>,
  source: AsyncIterable<Uint8Array>,
): Promise<number> {
  const bytes = new ByteReader(source);
  const intake = await readEntries(new FrameReader(bytes), snapshotting).finally(() => bytes.close());
  return intake.commit();
}

/**
 * Writes the entries that are live or within their stale windows to a stream, ends it, and tells how many.
 * The cache stays in use meanwhile: an
 * entry that is there throughout is saved once, and one added after the call is not.
 *
 * Rejects with a `SnapshotError` that names the key if an entry cannot be encoded or read back, and then destroys the stream.
 */
export async function save<K, V>(
  cache: Cache<K, V>,
  writable: NodeJS.WritableStream | WritableStream<Uint8Array>,
  options: SnapshotOptions = {},
): Promise<number> {
  const snapshotting = prepare("save", cache, options);
  const stream = writable instanceof WritableStream ? Writable.fromWeb(writable) : writable;
  if (typeof stream?.write !== "function") throw badArgument("save", "writable", "a writable stream", writable);
  return writeSnapshot(snapshotting, (pieces) => pipeline(pieces, stream));
}

/**
 * Adds a snapshot's entries to the cache, and tells how many. It keeps live entries that are already there, skips
 * those past its stale windows, and takes the most valuable where not all fit.
 *
 * Rejects with a `SnapshotError`, leaving the cache as it was, unless the whole snapshot is sound.
 */
export async function load<K, V>(
  cache: Cache<K, V>,
  readable: AsyncIterable<Uint8Array | string>,
  options: LoadOptions = {},
): Promise<number> {
  const snapshotting = prepare("load", cache, options);
  if (typeof readable?.[Symbol.asyncIterator] !== "function") {
    throw badArgument("load", "readable", "a readable stream", readable);
  }
  // Node types every stream as one that may give text. The reader refuses text when it meets it.
  return readSnapshot(snapshotting, readable as AsyncIterable<Uint8Array>);
}

/** The outer layer of a snapshot: magic, version and checksummed frames. docs/snapshots.md gives the whole format. */
import { crc32 } from "node:zlib";
import type { ByteReader } from "./byte-reader.js";
import { corrupt, SnapshotError } from "./snapshot-error.js";

/** As in PNG, the first byte is no text and the last would not survive a change of line ends. */
const MAGIC = /* @__PURE__ */ Buffer.from("\x89CORBEL\n", "latin1");
const VERSION = 2;
const PRELUDE_LENGTH = 12;

/** Kind (1), payload length (4), running checksum of the payloads (4), checksum of these nine bytes (4). */
const HEADER_LENGTH = 13;

export const MAX_FRAME_LENGTH = 2 ** 29;

export enum FrameKind {
  Codec = 1,
  Entries = 2,
  End = 3,
}

/** Version 2 only adds costs, so a snapshot without them says 1, and earlier releases can read it. */
export function prelude(hasCosts: boolean): Buffer {
  const bytes = Buffer.concat([MAGIC], PRELUDE_LENGTH);
  bytes.writeUInt32LE(hasCosts ? VERSION : 1, MAGIC.length);
  return bytes;
}

/** The checksum runs on from frame to frame, so that a frame that is lost, repeated or moved shows too. */
export class FrameWriter {
  #checksum = 0;

  frame(kind: FrameKind, payload: Uint8Array): Buffer {
    const header = Buffer.alloc(HEADER_LENGTH);
    this.#checksum = crc32(payload, this.#checksum);
    header.writeUInt8(kind, 0);
    header.writeUInt32LE(payload.length, 1);
    header.writeUInt32LE(this.#checksum, 5);
    header.writeUInt32LE(crc32(header.subarray(0, 9)), 9);
    return Buffer.concat([header, payload]);
  }
}

export class FrameReader {
  readonly #bytes: ByteReader;
  #checksum = 0;

  constructor(bytes: ByteReader) {
    this.#bytes = bytes;
  }

  /** Gives the version. */
  async readPrelude(): Promise<number> {
    const start = await this.#bytes.read(MAGIC.length);
    if (start.length === 0) throw new SnapshotError("CORBEL_SNAPSHOT_EMPTY", "The snapshot is empty");
    if (!start.equals(MAGIC.subarray(0, start.length))) {
      throw new SnapshotError("CORBEL_SNAPSHOT_FOREIGN", "This is not a Corbel snapshot: it does not begin as one");
    }
    const version = (await this.#readExactly(PRELUDE_LENGTH - MAGIC.length)).readUInt32LE();
    if (version === 0) throw corrupt("its format version is 0");
    if (version > VERSION) {
      const message = `The snapshot has format version ${version}, newer than the ${VERSION} that this release reads`;
      throw new SnapshotError("CORBEL_SNAPSHOT_NEWER", `${message}; upgrade @corbel/cache`);
    }
    return version;
  }

  async readFrame(): Promise<{ kind: FrameKind; payload: Buffer }> {
    const frame = `the frame at byte ${this.#bytes.position}`;
    const header = await this.#readExactly(HEADER_LENGTH);
    if (crc32(header.subarray(0, 9)) !== header.readUInt32LE(9))
      throw corrupt(`the header of ${frame} fails its checksum`);
    const length = header.readUInt32LE(1);
    if (length > MAX_FRAME_LENGTH)
      throw corrupt(`${frame} claims ${length} bytes, and the limit is ${MAX_FRAME_LENGTH}`);
    const payload = await this.#readExactly(length);
    this.#checksum = crc32(payload, this.#checksum);
    if (this.#checksum !== header.readUInt32LE(5)) throw corrupt(`${frame} fails its checksum`);
    return { kind: header.readUInt8(0), payload };
  }

  async expectEnd(): Promise<void> {
    if ((await this.#bytes.read(1)).length > 0) throw corrupt("there are bytes after its end marker");
  }

  async #readExactly(length: number): Promise<Buffer> {
    const bytes = await this.#bytes.read(length);
    if (bytes.length === length) return bytes;
    const message = `The snapshot is truncated: it stops after ${this.#bytes.position} bytes, before its end marker`;
    throw new SnapshotError("CORBEL_SNAPSHOT_TRUNCATED", message);
  }
}

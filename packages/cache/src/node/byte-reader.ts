import { badArgument } from "@corbel/core-utils/internal";

/** Cuts a stream of chunks into pieces of given lengths. It holds only bytes that have really arrived. */
export class ByteReader {
  /** How many bytes have been read. */
  position = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array(0);

  constructor(source: AsyncIterable<Uint8Array>) {
    this.#chunks = source[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or fewer if the stream ends first. */
  async read(length: number): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    let wanted = length;
    while (wanted > 0 && (this.#rest.length > 0 || (await this.#refill()))) {
      const piece = this.#rest.subarray(0, wanted);
      this.#rest = this.#rest.subarray(piece.length);
      wanted -= piece.length;
      // The source may use the same memory for its next chunk.
      pieces.push(wanted > 0 ? Buffer.from(piece) : piece);
    }
    this.position += length - wanted;
    return Buffer.concat(pieces);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #refill(): Promise<boolean> {
    const { done, value } = await this.#chunks.next();
    if (done) return false;
    if (!ArrayBuffer.isView(value)) throw badArgument("load", "each chunk of the stream", "bytes", value);
    this.#rest = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return true;
  }
}

/**
 * Turns a log's bytes into lines. Gzip and UTF-16 are recognised by content, and UTF-16 becomes UTF-8. From there on each
 * character of a line stands for one byte, so keys are compared byte for byte, with no guess about their encoding.
 */
import { isUtf8 } from "node:buffer";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "./input-error.js";

export const LONGEST_LINE: number = 2 ** 20;

/** A format is told from this many lines that are not blank, or from as many as hold `LONGEST_LINE` bytes. */
const SAMPLE_LINES = 100;

/** Compression and encoding are told from this many bytes. */
const SAMPLE_BYTES = 256;

const UTF8_MARK = "\xef\xbb\xbf";

/** The first bytes, in hexadecimal, of the files that are mistaken for logs. */
const UNREADABLE = [
  [/^504b0304/, "a zip archive or a workbook; unpack it, or save it as CSV"],
  [/^425a683[1-9]/, "bzip2; pipe it through bzcat"],
  [/^fd377a58/, "xz; pipe it through xzcat"],
  [/^28b52ffd/, "Zstandard; pipe it through zstdcat"],
] as const;

export type Chunks = AsyncIterable<Buffer>;

export interface Text {
  /** The first lines, blank ones included. */
  readonly sample: readonly string[];
  /** Every line, the sample's too, a batch at a time. */
  readonly lines: AsyncIterable<readonly string[]>;
}

/** `first`, and then what `rest` has left. */
async function* resume<T>(first: T, rest: AsyncIterator<T>): AsyncIterable<T> {
  yield first;
  yield* { [Symbol.asyncIterator]: () => rest };
}

/** The first bytes of a stream, and the whole stream. */
async function peek(source: Chunks): Promise<[start: Buffer, all: Chunks]> {
  const iterator = source[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < SAMPLE_BYTES) {
    const { done, value } = await iterator.next();
    if (done) break;
    start = Buffer.concat([start, value]);
  }
  return [start, resume(start, iterator)];
}

async function* decompressed(source: Chunks): Chunks {
  const [start, all] = await peek(source);
  const unreadable = UNREADABLE.find(([signature]) => signature.test(start.toString("hex", 0, 4)));
  if (unreadable) throw new InputError(`it is ${unreadable[1]}`);
  // A failure destroys the last stream, so it surfaces in the loop that reads it.
  yield* start[0] === 0x1f && start[1] === 0x8b ? pipeline(all, createGunzip(), () => {}) : all;
}

function utf16Order(start: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (start.length < 2) return undefined;
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  // Without a mark, the zero halves of ASCII characters show the order.
  const zero = start.subarray(0, SAMPLE_BYTES).indexOf(0);
  return zero === -1 ? undefined : zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

async function* withoutUtf16(source: Chunks): Chunks {
  const [start, all] = await peek(source);
  const order = utf16Order(start);
  if (order === undefined) return yield* all;
  const decoder = new TextDecoder(order, { fatal: true });
  for await (const chunk of all) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  decoder.decode();
}

/** On any line, because logs get concatenated. */
function withoutMark(line: string): string {
  return line.startsWith(UTF8_MARK) ? line.slice(UTF8_MARK.length) : line;
}

async function* splitLines(source: Chunks): AsyncGenerator<string[]> {
  let rest = "";
  let afterReturn = false;
  for await (const chunk of source) {
    if (chunk.length === 0) continue;
    if (chunk.includes(0)) throw new InputError("it is not text, or gzip of text: it holds zero bytes");
    const text = chunk.toString("latin1");
    const lines = (afterReturn && text[0] === "\n" ? text.slice(1) : text).split(/\r\n?|\n/);
    afterReturn = text.endsWith("\r");
    lines[0] = rest + lines[0];
    if (lines[0].length > LONGEST_LINE)
      throw new InputError("it has a line of over 1 MiB; it should have one request a line");
    rest = lines.pop() as string;
    yield lines.map(withoutMark);
  }
  if (rest !== "") yield [withoutMark(rest)];
}

export async function openText(source: Chunks): Promise<Text> {
  const batches = splitLines(withoutUtf16(decompressed(source)));
  const read: string[] = [];
  let [sampled, filled, bytes] = [0, 0, 0];
  while (filled < SAMPLE_LINES && bytes < LONGEST_LINE) {
    if (sampled === read.length) {
      const { done, value } = await batches.next();
      if (done) break;
      for (const line of value) read.push(line);
    } else {
      if (trim(read[sampled]) !== "") filled++;
      bytes += read[sampled++].length + 1;
    }
  }
  return { sample: read.slice(0, sampled), lines: resume(read, batches) };
}

/** Removes spaces and tabs alone: `String.trim` would also take the byte A0, which ends an "à" in UTF-8. */
export function trim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && (text[start] === " " || text[start] === "\t")) start++;
  while (start < end && (text[end - 1] === " " || text[end - 1] === "\t")) end--;
  return text.slice(start, end);
}

/** The characters that some bytes of a line spell, as UTF-8 if they can, and otherwise as Latin-1. */
export function decode(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, "latin1");
  return isUtf8(buffer) ? buffer.toString() : bytes;
}

/** Calls `visit` with each line that is not blank, trimmed, and its number. */
export async function forEachLine({ lines }: Text, visit: (line: string, number: number) => void): Promise<void> {
  let number = 0;
  for await (const batch of lines) {
    for (const line of batch) {
      number++;
      const trimmed = trim(line);
      if (trimmed !== "") visit(trimmed, number);
    }
  }
}

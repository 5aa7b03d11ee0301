/**
 * The common and combined formats of Apache and nginx:
 *
 *     host ident user [time] "GET /path?query HTTP/1.1" status bytes "referrer" "agent"
 *
 * Only the part from the time's bracket to the bytes is looked at, so fields added before or after it do no harm.
 */
import { Cache } from "../../index.js";
import { fingerprint } from "./fingerprint.js";
import { describeFields, type Fields, type Log, type Sink } from "./format.js";
import { InputError, quote } from "./input-error.js";
import { forEachLine, type Text } from "./text.js";

const REQUEST_START = /\][ \t]+"/;
// Old servers do not escape a quote in the request, so it ends where a status follows.
const REQUEST_END = /"[ \t]+(\d{3})[ \t]+(\d{1,15}|-)(?![^ \t])/;
const REQUEST = /^([A-Z][A-Z_-]*) +(?:[a-z]+:\/\/[^/? ]*)?(.*?)(?: HTTP\/[\d.]+)?$/;

/** How many keys' sizes are kept for their answers that have no body. */
const SIZES_KEPT = 250_000;

interface Line {
  request: string;
  status: string;
  bytes: number;
}

function parseLine(line: string): Line | undefined {
  const start = REQUEST_START.exec(line);
  if (start === null) return undefined;
  const rest = line.slice(start.index + start[0].length);
  const end = REQUEST_END.exec(rest);
  return end ? { request: rest.slice(0, end.index), status: end[1], bytes: Number(end[2]) || 0 } : undefined;
}

export function isAccessLine(line: string): boolean {
  return parseLine(line) !== undefined;
}

function checkField(option: string, given: string | undefined, known: readonly string[]): void {
  if (given === undefined || known.includes(given)) return;
  throw new InputError(`it is an access log, for which ${option} can be ${known.join(" or ")}, got ${quote(given)}`);
}

export function openAccessLog(text: Text, { key, size, cost }: Fields): Log {
  checkField("--key", key.join(" and ") || undefined, ["url", "path"]);
  checkField("--size", size, ["bytes"]);
  checkField("--cost", cost, ["bytes"]);
  const pathOnly = key[0] === "path";

  function read(sink: Sink): Promise<void> {
    const sizes = new Cache<number, number>({ max: SIZES_KEPT, policy: "lru" });
    return forEachLine(text, (line, number) => {
      const parsed = parseLine(line);
      if (parsed === undefined) return sink.skip(number, "is not in the common or combined format");
      const [, method, target] = REQUEST.exec(parsed.request) ?? [];
      if (method === undefined) return sink.skip(number, "has no HTTP request");
      const url = (pathOnly ? target.split("?", 1)[0] : target) || "/";
      // The answer had no body, but a cache that missed would have had to load one.
      const isBodiless = parsed.status === "304" || method === "HEAD";
      const id = fingerprint(url);
      const bytes = isBodiless ? (sizes.get(id) ?? parsed.bytes) : parsed.bytes;
      if (!isBodiless) sizes.set(id, bytes);
      sink.request(id, bytes, cost === undefined ? 1 : bytes);
    });
  }

  const description = describeFields("an access log", [pathOnly ? "path" : "path and query"], "bytes", cost);
  return { description, hasSizes: true, read };
}

/** JSON Lines: an object on each line. A field inside another is named by its path, as in `request.url`. */
import { describeFields, type Fields, type Log, type Sink } from "./format.js";
import { InputError, quote, quoteAll } from "./input-error.js";
import { recordTaker } from "./quantities.js";
import { decode, forEachLine, type Text, trim } from "./text.js";

type JsonObject = Record<string, unknown>;

/** Each matches a string too, so as to pass over what is inside it. */
const NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*/g;
const NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity/g;

/** The fields of an error's message go no deeper than this. */
const LISTED_DEPTH = 3;

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null;
}

function withQuotes(line: string, tokens: RegExp): string {
  return line.replace(tokens, (token) => (token.startsWith('"') ? token : `"${token}"`));
}

export function parseObject(line: string, mayMend = true): JsonObject | undefined {
  if (!line.startsWith("{")) return undefined;
  try {
    return JSON.parse(decode(line));
  } catch {
    // Python writes NaN and Infinity, which JSON lacks.
    return mayMend ? parseObject(withQuotes(line, NOT_FINITE), false) : undefined;
  }
}

/** A name may have dots of its own, as "http.url" has. */
function valueAt(value: unknown, path: string): unknown {
  if (!isObject(value)) return undefined;
  if (Object.hasOwn(value, path)) return value[path];
  for (let dot = path.indexOf("."); dot !== -1; dot = path.indexOf(".", dot + 1)) {
    const name = path.slice(0, dot);
    const found = Object.hasOwn(value, name) ? valueAt(value[name], path.slice(dot + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

function pathsIn(object: JsonObject, depth = 1): string[] {
  return Object.entries(object).flatMap(([name, value]) =>
    isObject(value) && !Array.isArray(value) && depth < LISTED_DEPTH
      ? pathsIn(value, depth + 1).map((path) => `${name}.${path}`)
      : name,
  );
}

export function listFields(lines: readonly string[]): string {
  return quoteAll([...new Set(lines.flatMap((line) => pathsIn(parseObject(line) ?? {})))]);
}

function keyAt(object: JsonObject, path: string, line: string): string {
  let value = valueAt(object, path);
  if (typeof value === "string") return value;
  // An id of 64 bits loses its last digits as a number, and would be taken for its neighbours.
  if (/\d{16}/.test(JSON.stringify(value) ?? "")) {
    value = valueAt(parseObject(withQuotes(line, NUMBER)), path);
  }
  return typeof value === "string" ? value : value === null ? "" : (JSON.stringify(value) ?? "");
}

export function openJsonLines(text: Text, fields: Fields): Log {
  const { key, size, cost } = fields;

  async function read(sink: Sink): Promise<void> {
    const take = recordTaker(fields, ".", sink);
    // Requests may begin after any number of other events, so a field is missing only once the log has ended.
    const unseen = new Set([...key, size, cost].filter((path) => path !== undefined));
    await forEachLine(text, (line, number) => {
      const object = parseObject(line);
      if (object === undefined) return sink.skip(number, "is not a JSON object");
      for (const path of unseen) if (valueAt(object, path) !== undefined) unseen.delete(path);
      const parts = key.map((path) => keyAt(object, path, line));
      take(number, parts, size && valueAt(object, size), cost && valueAt(object, cost));
    });
    for (const path of unseen) {
      const known = listFields(text.sample.map(trim));
      throw new InputError(`no line has the field ${quote(path)}${known && `; the first lines have ${known}`}`);
    }
  }

  const description = describeFields("JSON Lines", key.map(quote), size && quote(size), cost && quote(cost));
  return { description, hasSizes: size !== undefined, read };
}

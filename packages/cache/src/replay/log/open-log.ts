/** Tells a log's format from its first lines and from what the user said. */
import { isAccessLine, openAccessLog } from "./access-log.js";
import { fingerprint } from "./fingerprint.js";
import type { Fields, Log } from "./format.js";
import { InputError } from "./input-error.js";
import { listFields, openJsonLines, parseObject } from "./json-lines.js";
import { DELIMITERS, listColumns, shapesOf } from "./layout.js";
import { openTable } from "./table.js";
import { type Chunks, forEachLine, openText, type Text, trim } from "./text.js";

export const FORMATS = ["keys", "access", "csv", "tsv", "jsonl"] as const;
export type Format = (typeof FORMATS)[number];

/** Real logs have stray lines, so a format needs only this share of the sample. */
const ENOUGH = 0.5;

function openKeys(text: Text, warning?: string): Log {
  return {
    description: "plain keys, one a line",
    hasSizes: false,
    warning,
    read: (sink) => forEachLine(text, (line) => sink.request(fingerprint(line), 1, 1)),
  };
}

/** What `--key` could name, if the log seems to have fields. */
function choices(text: Text, lines: readonly string[], isJson: boolean): string | undefined {
  if (isJson) return `it looks like JSON Lines, with the fields ${listFields(lines)}`;
  const [shape] = shapesOf(text.sample);
  // Keys with a space in them are common, so those columns count only if the last holds numbers.
  const isLikely = shape.delimiter !== " " || lines.every((line) => /[ \t]\d+$/.test(line));
  if (shape.regularity < ENOUGH || !isLikely) return undefined;
  return `it looks like ${DELIMITERS.get(shape.delimiter)}, with the first row ${listColumns(shape)}`;
}

export async function openLog(source: Chunks, fields: Fields, format?: Format): Promise<Log> {
  const text = await openText(source);
  const lines = text.sample.map(trim).filter((line) => line !== "");
  if (format === "keys" || lines.length === 0) return openKeys(text);

  const mostly = (isOne: (line: string) => unknown): boolean =>
    lines.filter((line) => isOne(line)).length >= ENOUGH * lines.length;
  const isJson = format === undefined ? mostly(parseObject) : format === "jsonl";
  if (format === undefined ? !isJson && mostly(isAccessLine) : format === "access") return openAccessLog(text, fields);

  if (fields.key.length === 0) {
    const hint = choices(text, lines, isJson);
    if (format !== undefined || fields.size !== undefined || fields.cost !== undefined) {
      throw new InputError(`name the field that holds the key, with --key${hint ? `: ${hint}` : ""}`);
    }
    return openKeys(
      text,
      hint && `each whole line was taken as a key, but ${hint}. Name the key with --key, or pass --format keys.`,
    );
  }

  if (isJson) return openJsonLines(text, fields);
  if (format === undefined && /^(\[\s*(\{|$)|\{$)/.test(lines[0])) {
    throw new InputError("it is JSON, but not one object a line: convert it with jq -c, or jq -c '.[]' for an array");
  }
  return openTable(text, shapesOf(text.sample, format === "tsv" ? ["\t"] : undefined), fields);
}

import { parseArgs } from "node:util";
import { MAX_ENTRIES } from "../storage/slots.js";
import type { Fields } from "./log/format.js";
import { InputError, quote } from "./log/input-error.js";
import { FORMATS, type Format } from "./log/open-log.js";
import { bytesIn } from "./log/quantities.js";
import type { Unit } from "./simulation/trial.js";

export const USAGE: string = `Usage: corbel-replay FILE [options]

Replays a log of requests, and prints the hit ratio of both policies and of the optimum at each cache size.
FILE holds one key a line, or is a web server's access log, CSV, TSV or JSON Lines. It may be gzip, or - for
standard input.

  --sizes LIST    cache sizes, in entries (1000,10000) or in bytes (64MB,1GB); default: a range that suits the log
  --key FIELD     the column, by name or number, or the JSON field that holds the key; repeat it to join several
  --size FIELD    the one that holds an entry's size in bytes
  --cost FIELD    the one that holds what a miss costs, such as the time to load
  --format NAME   ${FORMATS.join(", ")}; default: told from the first lines
  --decimal MARK  point or comma, for numbers such as 1,234
  --svg FILE      also draws the curves
  -h, --help`;

const MOST_SIZES = 100;

export interface Arguments {
  file: string;
  fields: Fields;
  format: Format | undefined;
  /** Ascending. */
  sizes: number[] | undefined;
  /** Absent if the log decides. */
  unit: Unit | undefined;
  svg: string | undefined;
}

function parseSize(word: string, plainUnit: Unit): [size: number, unit: Unit] {
  // A leading zero is refused, so that 1,000 is not taken for two sizes.
  const [, digits = "", suffix] = /^([1-9][\d_]*(?:\.\d+)?|0\.\d+)([a-z]*)$/i.exec(word) ?? [];
  const number = Number(digits.replaceAll("_", ""));
  const unit = suffix ? "bytes" : plainUnit;
  const size = suffix ? Math.round(number * (bytesIn(suffix) ?? 0)) : digits.includes(".") ? 0 : number;
  if (size >= 1 && size <= (unit === "bytes" ? Number.MAX_SAFE_INTEGER : MAX_ENTRIES)) return [size, unit];
  const rule = `whole numbers from 1 to ${MAX_ENTRIES}, as in 1000,5000, or bytes, as in 64MB,1.5GB`;
  throw new InputError(`--sizes takes ${rule}; got ${quote(word)}`);
}

/** A size without a suffix is in `plainUnit`. */
function parseSizes(lists: readonly string[], plainUnit: Unit): Pick<Arguments, "sizes" | "unit"> {
  const words = lists
    .join(",")
    .replace(/(?<=\d)[\s,]+(?=[a-z])/gi, "")
    .split(/[\s,]+/);
  const parsed = words.filter((word) => word !== "").map((word) => parseSize(word, plainUnit));
  if (parsed.length === 0 || parsed.length > MOST_SIZES) throw new InputError(`--sizes takes 1 to ${MOST_SIZES} sizes`);
  const [[, unit]] = parsed;
  if (parsed.some(([, other]) => other !== unit)) throw new InputError("--sizes takes entries or bytes, but not both");
  return { sizes: [...new Set(parsed.map(([size]) => size))].sort((a, b) => a - b), unit };
}

function choose<Name extends string>(
  option: string,
  given: string | undefined,
  names: readonly Name[],
): Name | undefined {
  const name = names.find((candidate) => candidate === given?.toLowerCase());
  if (given === undefined || name !== undefined) return name;
  throw new InputError(`${option} takes one of ${names.join(", ")}; got ${quote(given)}`);
}

const isSizeWord = (word: string): boolean => /^([\d,_.]|[kmgt]?i?b)+$/i.test(word);

/** Gives `undefined` when help is asked for. */
export function parseArguments(args: string[]): Arguments | undefined {
  const { values, positionals } = parseArgs({
    args: args[0] === "--" ? args.slice(1) : args,
    allowPositionals: true,
    options: {
      sizes: { type: "string", multiple: true },
      key: { type: "string", multiple: true },
      size: { type: "string" },
      cost: { type: "string" },
      format: { type: "string" },
      decimal: { type: "string" },
      svg: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return undefined;
  const { key = [], size, cost, svg } = values;

  // In "--sizes 100 200" the later sizes arrive as positionals.
  const isSize = (word: string): boolean => values.sizes !== undefined && isSizeWord(word);
  const fileAt = Math.max(
    0,
    positionals.findIndex((word) => !isSize(word)),
  );
  const moreSizes = positionals.toSpliced(fileAt, 1);
  if (positionals.length === 0 || !moreSizes.every(isSize)) throw new InputError(`expected one file\n\n${USAGE}`);

  if ([...key, size, cost].includes("")) throw new InputError("--key, --size and --cost each take a field's name");
  if (size !== undefined && /^\d.*(b|,\d+)$/i.test(size) && isSizeWord(size)) {
    throw new InputError(`--size names a field of the log; for the size of the cache, write --sizes ${size}`);
  }
  const format = choose("--format", values.format, FORMATS);
  if (format === "keys" && (key[0] ?? size ?? cost) !== undefined) {
    throw new InputError("--format keys takes each whole line, so it cannot go with --key, --size or --cost");
  }
  const mark = choose("--decimal", values.decimal, ["point", "comma"]);
  const fields: Fields = { key, size, cost, decimal: mark && (mark === "point" ? "." : ",") };
  const { sizes, unit } = values.sizes
    ? parseSizes([...values.sizes, ...moreSizes], size === undefined ? "entries" : "bytes")
    : { sizes: undefined, unit: undefined };
  return { file: positionals[fileAt], fields, format, sizes, unit, svg };
}

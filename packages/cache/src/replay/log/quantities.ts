/** Sizes and costs as logs and spreadsheets write them: 1200, 1.2e3, 1,200, 1.200,5, 12 KB, 35ms. */
import { fingerprint } from "./fingerprint.js";
import type { Fields, Sink } from "./format.js";
import { InputError, quote } from "./input-error.js";

/** Each is 1,024 times the one before. */
export const BYTE_UNITS: readonly string[] = ["B", "KB", "MB", "GB", "TB"];

/** The bytes in a unit such as "MB" or "MiB", in any case. */
export function bytesIn(unit: string): number | undefined {
  const power = BYTE_UNITS.indexOf(unit.toUpperCase().replace(/(?<=[KMGT])IB$/, "B"));
  return power === -1 ? undefined : 1024 ** power;
}

const MILLISECONDS_IN = new Map([
  ["us", 0.001],
  ["µs", 0.001],
  ["ms", 1],
  ["s", 1000],
]);

const ABSENT = /^(-?|null|none|nan|n\/?a|#n\/a)$/i;
const QUANTITY = /^\+?([\d.,]+)(e[+-]?\d+)? ?([a-zµ]*)$/i;
const GROUPING_BLANK = /(?<=\d)[\s'’_](?=\d{3}(?!\d))/g;
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** The digits with `decimal` as their decimal mark, or NaN if the other mark does not stand between groups. */
function withDecimal(digits: string, decimal: string): string {
  const [whole, ...fraction] = digits.split(decimal);
  const isWhole = /^(\d*|[1-9]\d{0,2}([.,]\d{2,3})*[.,]\d{3})$/.test(whole);
  return isWhole ? [whole.replace(/[.,]/g, ""), ...fraction].join(".") : "NaN";
}

/** Reads the values of one field. */
export class Quantities {
  readonly #role: "size" | "cost";
  readonly #decimal: Fields["decimal"];
  readonly #likelyDecimal: Fields["decimal"];

  /** `likelyDecimal` is the mark that the file's format suggests, if it suggests one. */
  constructor(role: "size" | "cost", { decimal }: Fields, likelyDecimal: Fields["decimal"]) {
    this.#role = role;
    this.#decimal = decimal;
    this.#likelyDecimal = likelyDecimal;
  }

  /** Whether `text` could be a value, as a column's name could not. */
  static looksLikeOne(text: string): boolean {
    return /^[+-]?[.,]?\d/.test(text) || ABSENT.test(text);
  }

  /** Gives `undefined` for a value that is left out. Throws for one that is not a number, or might be either of two. */
  read(value: unknown, line: number): number | undefined {
    if (value === undefined || value === null) return undefined;
    const text = typeof value === "string" ? value.trim() : JSON.stringify(value);
    if (ABSENT.test(text)) return undefined;
    const number = typeof value === "number" || /^\d+$/.test(text) ? Number(value) : this.#parse(text, line);
    if (number >= 0 && number <= Number.MAX_SAFE_INTEGER) return number;
    throw new InputError(`the ${this.#role} on line ${line} must be a number from 0 to 2^53, got ${quote(text)}`);
  }

  #parse(text: string, line: number): number {
    const [, digits, exponent = "", unit] = QUANTITY.exec(text.replace(GROUPING_BLANK, "")) ?? [];
    if (digits === undefined) return Number.NaN;
    const decimal = this.#decimal ?? this.#decimalOf(digits, exponent + unit !== "");
    if (decimal === undefined) {
      const advice = "say which mark is the decimal one, with --decimal point or --decimal comma";
      throw new InputError(`the ${this.#role} on line ${line}, ${quote(text)}, can be read in two ways: ${advice}`);
    }
    const scale = unit === "" ? 1 : (bytesIn(unit) ?? (this.#role === "cost" ? MILLISECONDS_IN.get(unit) : undefined));
    return Number(withDecimal(digits, decimal) + exponent) * (scale ?? Number.NaN);
  }

  #decimalOf(digits: string, isScaled: boolean): string | undefined {
    if (EITHER_WAY.test(digits)) {
      // Bytes are whole, so in those a comma stands between groups and a point is odd. Elsewhere it is the reverse.
      const oddMark = this.#role === "size" && !isScaled ? "." : ",";
      return digits.includes(oddMark) ? undefined : this.#likelyDecimal;
    }
    const last = digits.match(/[.,]/g)?.at(-1) ?? ".";
    const isRepeated = digits.indexOf(last) !== digits.lastIndexOf(last);
    return isRepeated === (last === ".") ? "," : ".";
  }
}

/** Makes the function that hands a record's key, size and cost to `sink`, or says what it lacks. */
export function recordTaker(
  fields: Fields,
  likelyDecimal: Fields["decimal"],
  sink: Sink,
): (line: number, key: readonly string[], size: unknown, cost: unknown) => void {
  const sizes = new Quantities("size", fields, likelyDecimal);
  const costs = new Quantities("cost", fields, likelyDecimal);
  return (line, key, sizeValue, costValue) => {
    if (key.every((part) => part === "")) return sink.skip(line, "has no key");
    const size = fields.size === undefined ? 1 : sizes.read(sizeValue, line);
    const cost = fields.cost === undefined ? 1 : costs.read(costValue, line);
    if (size === undefined) sink.skip(line, "has no size");
    else if (cost === undefined) sink.skip(line, "has no cost");
    else sink.request(fingerprint(key.length === 1 ? key[0] : JSON.stringify(key)), size, cost);
  };
}

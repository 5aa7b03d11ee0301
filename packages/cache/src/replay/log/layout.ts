/** Finds how a table is laid out: its delimiter, its header below any title, and the columns that the user named. */
import { parse } from "csv-parse/sync";
import type { Fields } from "./format.js";
import { InputError, quote, quoteAll } from "./input-error.js";
import { Quantities } from "./quantities.js";
import { decode, trim } from "./text.js";

/** In order of preference. A key is likelier to hold a later one than an earlier one. */
export const DELIMITERS: ReadonlyMap<string, string> = new Map([
  ["\t", "TSV"],
  [",", "CSV"],
  [";", "CSV with semicolons"],
  ["|", "CSV with bars"],
  [" ", "columns between spaces"],
]);

export interface Shape {
  readonly delimiter: string;
  /** The cells of each line of the sample. */
  readonly rows: readonly string[][];
  /** The commonest number of cells in a line. */
  readonly width: number;
  /** The share of the lines that have that many. */
  readonly regularity: number;
}

export interface Layout {
  readonly delimiter: string;
  readonly width: number;
  /** The number of the first line that holds a request. */
  readonly firstLine: number;
  readonly header: readonly string[] | undefined;
  /** The columns' positions, from 0. */
  readonly key: readonly number[];
  readonly size: number | undefined;
  readonly cost: number | undefined;
}

/** Columns between spaces may be aligned with any number of them. */
export function normalise(line: string, delimiter: string): string {
  return delimiter === " " ? trim(line).replace(/[ \t]+/g, " ") : line;
}

/** A cell without the blanks around it, nor the quotes that those blanks hid from the parser. */
export function clean(cell: string): string {
  const trimmed = trim(cell);
  return trimmed !== cell && /^".*"$/.test(trimmed) ? trimmed.slice(1, -1).replaceAll('""', '"') : trimmed;
}

function cellsOf(line: string, delimiter: string): string[] {
  const text = normalise(line, delimiter);
  try {
    return (parse(text, { delimiter, relax_quotes: true })[0] ?? []).map(clean);
  } catch {
    // A quoted cell goes on in the next line.
    return text.split(delimiter).map(clean);
  }
}

const isFilled = (row: readonly string[]): boolean => row.some((cell) => cell !== "");

/** The sample as each delimiter would split it, the likeliest first. */
export function shapesOf(sample: readonly string[], delimiters: readonly string[] = [...DELIMITERS.keys()]): Shape[] {
  const shapes = delimiters.map((delimiter): Shape => {
    const rows = sample.map((line) => cellsOf(line, delimiter));
    const widths = rows.filter(isFilled).map((row) => row.length);
    const linesWith = (width: number): number => widths.filter((other) => other === width).length;
    const width = widths.toSorted((a, b) => linesWith(b) - linesWith(a) || b - a)[0] ?? 0;
    return { delimiter, rows, width, regularity: width > 1 ? linesWith(width) / widths.length : 0 };
  });
  // Spaces come last however regular they are, since a time with a date has one on every line.
  const rank = ({ delimiter, regularity }: Shape): number =>
    delimiter === " " ? Math.min(regularity, 0.5) : regularity;
  return shapes.sort((a, b) => rank(b) - rank(a));
}

/** The first row that is as wide as most: the header, if there is one. */
export function topRow({ rows, width }: Shape): number {
  return rows.findIndex(
    (row) => row.length === width && row.filter((cell) => cell !== "").length >= Math.min(width, 2),
  );
}

export function listColumns(shape: Shape): string {
  return quoteAll((shape.rows[topRow(shape)] ?? []).map(decode));
}

const fold = (name: string): string => name.normalize().trim().toLowerCase();
const isNumber = (name: string): boolean => /^\d+$/.test(name);

/** The positions of the columns called `name`, in exactly that case if there are such. */
function columnsNamed(header: readonly string[], name: string): number[] {
  const matching = (isMatch: (cell: string) => boolean): number[] =>
    header.flatMap((cell, position) => (isMatch(decode(cell)) ? position : []));
  const exact = matching((cell) => cell === name);
  return exact.length > 0 ? exact : matching((cell) => fold(cell) === fold(name));
}

function positionOf(name: string, header: readonly string[], width: number): number {
  if (isNumber(name)) {
    if (Number(name) >= 1 && Number(name) <= width) return Number(name) - 1;
    throw new InputError(`it has no column ${name}: its columns are numbered from 1 to ${width}`);
  }
  const positions = columnsNamed(header, name);
  if (positions.length === 1) return positions[0];
  const numbers = positions.map((position) => position + 1).join(" or ");
  throw new InputError(`it has several columns named ${quote(name)}: give a number instead, ${numbers}`);
}

/** The shape in which a row has all of `names`, and that row. */
function findHeader(shapes: readonly Shape[], names: readonly string[]): [Shape, number] {
  const has = (row: readonly string[], name: string): boolean => columnsNamed(row, name).length > 0;
  for (const shape of shapes) {
    // Spaces in the keys of a lone column do not make more columns.
    if (shape.delimiter === " " && !shape.rows.some((row) => row.length > 1 && has(row, names[0]))) continue;
    const headers = shape.rows.filter((row) => names.every((name) => has(row, name)));
    // A title may mention the name too, but it is seldom as wide as the table.
    const header = headers.find((row) => row.length === shape.width) ?? headers[0];
    if (header !== undefined) return [shape, shape.rows.indexOf(header)];
  }
  const top = shapes[0].rows[topRow(shapes[0])] ?? [];
  const missing = names.find((name) => !has(top, name)) ?? names[0];
  const advice = "Where there is no header, give a column's number";
  throw new InputError(
    `it has no column named ${quote(missing)}; its first row has ${listColumns(shapes[0])}. ${advice}`,
  );
}

/** With columns given by number, a header shows only by having a word above a column of numbers. */
function hasHeader(shape: Shape): boolean {
  const [top, ...others] = shape.rows.slice(topRow(shape)).filter((row) => row.length === shape.width);
  const isNumeric = (position: number): boolean => others.every((row) => Quantities.looksLikeOne(row[position]));
  return others.length > 0 && top.some((cell, position) => !Quantities.looksLikeOne(cell) && isNumeric(position));
}

export function findLayout(shapes: readonly Shape[], { key, size, cost }: Fields): Layout {
  const names = [...key, size, cost].filter((name) => name !== undefined).filter((name) => !isNumber(name));
  const [shape, top] = names.length > 0 ? findHeader(shapes, names) : [shapes[0], topRow(shapes[0])];
  const header = names.length > 0 || hasHeader(shape) ? shape.rows[top] : undefined;
  const width = header?.length ?? shape.width;
  const find = (name: string): number => positionOf(name, header ?? [], width);
  return {
    delimiter: shape.delimiter,
    width,
    firstLine: header ? top + 2 : 1,
    header,
    key: key.map(find),
    size: size === undefined ? undefined : find(size),
    cost: cost === undefined ? undefined : find(cost),
  };
}

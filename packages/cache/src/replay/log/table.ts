/** CSV, TSV and their like, through csv-parse. */
import { finished, pipeline } from "node:stream/promises";
import { CsvError, Parser } from "csv-parse";
import { describeFields, type Fields, type Log, type Sink } from "./format.js";
import { InputError, quote } from "./input-error.js";
import { clean, DELIMITERS, findLayout, type Layout, normalise, type Shape } from "./layout.js";
import { recordTaker } from "./quantities.js";
import { decode, LONGEST_LINE, type Text } from "./text.js";

/** A TSV file has no quoting unless a spreadsheet wrote it, and without that a key may begin with a lone quote. */
function usesQuotes({ sample }: Text, { delimiter }: Layout): boolean {
  return delimiter !== "\t" || sample.some((line) => /(^|\t)"[^"]*(""[^"]*)*"(\t|$)/.test(line));
}

/** The bytes from the first request on. The lines above it are left out, since a title need not be valid CSV. */
async function* bodyOf({ lines }: Text, { delimiter, firstLine }: Layout): AsyncGenerator<Buffer> {
  let toDrop = firstLine - 1;
  for await (const batch of lines) {
    const kept = batch.slice(toDrop).map((line) => `${normalise(line, delimiter)}\n`);
    toDrop = Math.max(0, toDrop - batch.length);
    yield Buffer.from(kept.join(""), "latin1");
  }
}

async function readTable(text: Text, layout: Layout, fields: Fields, sink: Sink): Promise<void> {
  const { delimiter, width, header, key, size, cost } = layout;
  // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
  const take = recordTaker(fields, delimiter === ";" ? undefined : ".", sink);
  const needed = 1 + Math.max(...key, size ?? 0, cost ?? 0);
  let line = layout.firstLine;

  function takeRow(row: string[]): void {
    const cells = row.map(clean);
    const filled = 1 + cells.findLastIndex((cell) => cell !== "");
    // Logs that were joined have a header each.
    if (filled === 0 || header?.every((name, position) => name === cells[position])) return;
    // Such a row has a delimiter too many or too few somewhere, so its cells may be in the wrong columns.
    if (filled > width || cells.length < (delimiter === " " ? width : needed)) {
      sink.skip(line, `does not have ${width} columns`);
      return;
    }
    const valueAt = (position: number | undefined): unknown => position !== undefined && decode(cells[position]);
    take(
      line,
      key.map((position) => cells[position]),
      valueAt(size),
      valueAt(cost),
    );
  }

  const parser = new Parser({
    delimiter,
    record_delimiter: "\n",
    encoding: "latin1",
    quote: usesQuotes(text, layout) ? '"' : false,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: LONGEST_LINE,
  });
  // The parser can tell each row's line, but that doubles its time.
  parser.on("data", (row: string[]) => {
    try {
      takeRow(row);
      line += row.reduce((lines, cell) => (cell.includes("\n") ? lines + cell.split("\n").length - 1 : lines), 1);
    } catch (error) {
      parser.destroy(error as Error);
    }
  });
  await pipeline(bodyOf(text, layout), parser).catch((error: unknown) => {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`a quote that opens in the row on line ${line} is not closed`);
  });
  await finished(parser);
}

export function openTable(text: Text, shapes: readonly Shape[], fields: Fields): Log {
  const layout = findLayout(shapes, fields);
  const { delimiter, header, key, size, cost } = layout;
  const name = (position: number): string => (header ? quote(decode(header[position])) : `column ${position + 1}`);
  const [sizeName, costName] = [size, cost].map((position) => (position === undefined ? position : name(position)));
  return {
    description: describeFields(
      layout.width === 1 ? "one column" : (DELIMITERS.get(delimiter) as string),
      key.map(name),
      sizeName,
      costName,
    ),
    hasSizes: size !== undefined,
    read: (sink) => readTable(text, layout, fields, sink),
  };
}

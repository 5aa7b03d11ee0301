import { mkdir, readFile, writeFile } from "node:fs/promises";
import { cpus, totalmem } from "node:os";
import type { LoadedSuite, RowResult } from "../harness/runner.js";
import { formatNumber, formatRatio, judge, typical } from "../harness/verdict.js";
import { drawParts, drawRatios } from "./charts.js";

const PAGES = new URL("../../docs/benchmarks/", import.meta.url);

function table(heading: string[], rows: string[][]): string {
  const write = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heading, heading.map(() => "---"), ...rows].map(write).join("\n");
}

function resultsTable(results: readonly RowResult[]): string {
  const rows = results.map((result) => {
    const { ours, against } = judge(result);
    const figure = (name: string): string => `${name} ${formatNumber(typical(result, name))}`;
    const others = [...result.samples.keys()].filter((name) => name !== "corbel" && name !== against?.peer);
    return [
      result.row.name,
      `${formatNumber(ours)} ${result.row.unit.label}`,
      against ? figure(against.peer) : "",
      against ? formatRatio(against) : "",
      others.map(figure).join("; "),
    ];
  });
  const heading = ["Work", "Corbel", "Against", "Ratio", "Others"];
  const used = (_: string, column: number): boolean => rows.some((row) => row[column] !== "");
  return table(
    heading.filter(used),
    rows.map((row) => row.filter(used)),
  );
}

function partsTable({ row, parts }: RowResult): string {
  const rows = Object.keys(parts.get("corbel") ?? {}).map((name) => [
    name,
    ...Array.from(parts.values(), (values) => `${values[name].toFixed(1)} ${row.unit.label}`),
  ]);
  return table(["", ...parts.keys()], rows);
}

/** Each note once, after the rows that carry it. */
function notes(results: readonly RowResult[]): string {
  const rowsByNote = new Map<string, string[]>();
  for (const { row } of results) {
    if (row.note !== undefined) rowsByNote.set(row.note, [...(rowsByNote.get(row.note) ?? []), row.name]);
  }
  return Array.from(rowsByNote, ([note, names]) => `- *${names.join("; ")}*: ${note}`).join("\n");
}

async function provenance(suite: LoadedSuite, results: readonly RowResult[]): Promise<string> {
  const rounds = Math.max(...results.map(({ samples }) => samples.get("corbel")?.length ?? 0));
  const versions = suite.peers.map(async (peer) => {
    const manifest = await readFile(new URL(`../node_modules/${peer}/package.json`, import.meta.url), "utf8");
    return `${peer} ${JSON.parse(manifest).version}`;
  });
  const software = [`Node ${process.versions.node}`, ...(await Promise.all(versions))].join(", ");
  const hardware = `${cpus().length} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `Written by \`pnpm bench ${suite.name}\`, as medians over ${rounds === 1 ? "one round" : `up to ${rounds} rounds`}, on ${hardware}, ${process.platform} ${process.arch}.
${software}. A ratio above 1 is in Corbel's favour, and the middle half of the passes fell in the range beside it; see [the method](../benchmarks.md).`;
}

/** Writes a suite's page and charts under docs/benchmarks. */
export async function writePage(suite: LoadedSuite, results: readonly RowResult[]): Promise<void> {
  await mkdir(PAGES, { recursive: true });
  const detailed = results.find(({ parts }) => parts.size > 0);
  const svg = detailed ? drawParts(suite.title, detailed) : drawRatios(suite.title, results);
  if (svg !== undefined) await writeFile(new URL(`${suite.name}.svg`, PAGES), svg);
  const sections = [
    `# ${suite.title}`,
    suite.method,
    resultsTable(results),
    notes(results),
    svg && `![${suite.title}](${suite.name}.svg)`,
    detailed && partsTable(detailed),
    await provenance(suite, results),
  ];
  await writeFile(new URL(`${suite.name}.md`, PAGES), `${sections.filter(Boolean).join("\n\n")}\n`);
}

/** Puts an outcome into words, tables and a chart. */
import { drawCurves } from "./chart/curve.js";
import { BYTE_UNITS } from "./log/quantities.js";
import type { Outcome } from "./simulation/simulation.js";
import type { Score, Unit } from "./simulation/trial.js";

/** Above this share of distinct keys the log was probably misread. */
const MOSTLY_DISTINCT = 0.9;

const COLUMN_WIDTH = 11;

export function count(value: number, noun?: string): string {
  return value.toLocaleString("en-US") + (noun === undefined ? "" : ` ${noun}${value === 1 ? "" : "s"}`);
}

function formatBytes(bytes: number): string {
  const power = BYTE_UNITS.findLastIndex((_, index) => bytes >= 1024 ** index);
  return `${Number((bytes / 1024 ** power).toFixed(2))}${BYTE_UNITS[power]}`;
}

function formatSize(size: number, unit: Unit): string {
  return unit === "bytes" ? formatBytes(size) : count(size);
}

interface Series {
  name: string;
  percents: number[];
}

function seriesOf({ points, total }: Outcome, measure: keyof Score): Series[] {
  return (["adaptive", "lru", "optimum"] as const).flatMap((name) => {
    const percents = points.flatMap(({ [name]: score }) =>
      score ? (100 * score[measure]) / (total[measure] || 1) : [],
    );
    return percents.length > 0 ? { name, percents } : [];
  });
}

/** Whether the optimum is only a ceiling. */
function isBounded({ unit }: Outcome, measure: keyof Score): boolean {
  return unit === "bytes" || measure === "cost";
}

function table(outcome: Outcome, measure: keyof Score): string[] {
  const series = seriesOf(outcome, measure);
  const write = (cells: string[]): string => cells.map((cell) => cell.padStart(COLUMN_WIDTH)).join("");
  const rows = outcome.points.map(({ size, holdsAll }, index) => {
    const cells = series.map(({ name, percents }) => {
      const sign = name === "optimum" && isBounded(outcome, measure) && !holdsAll ? "≤" : "";
      return `${sign}${percents[index].toFixed(2)}%`;
    });
    return write([formatSize(size, outcome.unit), ...cells]) + (holdsAll ? "  every key fits" : "");
  });
  const heading = `${measure === "hits" ? "Hit ratio" : "Cost saved"}, by size in ${outcome.unit}`;
  return ["", heading, write(["size", ...series.map(({ name }) => name)]), ...rows];
}

export function describeOutcome(outcome: Outcome, format: string, hasCosts: boolean): string {
  const { unit, total, seen } = outcome;
  const keys =
    count(seen.distinct, "distinct key") + (unit === "bytes" ? `, of ${formatBytes(seen.distinctBytes)} in all` : "");
  const isWhole = seen.requests === total.hits;
  return [
    count(total.hits, "request"),
    isWhole ? keys : `${keys}, in the first ${count(seen.requests)}; the optimum needs a log no longer than that`,
    `Read as ${format}`,
    ...table(outcome, "hits"),
    ...(hasCosts ? table(outcome, "cost") : []),
  ].join("\n");
}

export function warnOfDistinctKeys({ seen }: Outcome): string | undefined {
  if (seen.distinct <= MOSTLY_DISTINCT * seen.requests) return undefined;
  return (
    `nearly every key is distinct (${count(seen.distinct)} in ${count(seen.requests, "request")}), so no cache can hit often. ` +
    "If a key holds a time or a request's id, choose a narrower one with --key."
  );
}

/** Draws what the adaptive policy aims for: the cost saved if there are costs, and otherwise the hits. */
export function drawOutcome(outcome: Outcome, logName: string, hasCosts: boolean): string {
  const measure = hasCosts ? "cost" : "hits";
  return drawCurves({
    title: `${hasCosts ? "Cost saved on" : "Hit ratio of"} ${logName}`,
    axis: `cache size in ${outcome.unit}`,
    sizes: outcome.points.map(({ size }) => ({ size, label: formatSize(size, outcome.unit) })),
    series: seriesOf(outcome, measure).map(({ name, percents }) => ({
      name: name === "optimum" && isBounded(outcome, measure) ? "optimum, at most" : name,
      percents,
    })),
  });
}

import type { RowResult } from "./runner.js";

export interface Comparison {
  peer: string;
  /** How many times as good as the peer Corbel is: the median over the pairs of passes. */
  ratio: number;
  /** The range of the middle half of the pairs. Absent if there was one pair. */
  spread?: [low: number, high: number];
}

export interface Verdict {
  ours: number;
  /** With the best peer. Absent on a row without peers. */
  against?: Comparison;
}

export function formatNumber(value: number): string {
  return value >= 1000 ? Math.round(value).toLocaleString("en-US") : String(Number(value.toPrecision(3)));
}

export function formatRatio({ ratio, spread }: Comparison): string {
  const write = (value: number): string => (value < 10 ? value.toFixed(2) : formatNumber(value));
  return `${write(ratio)}×${spread ? ` (${spread.map(write).join("–")})` : ""}`;
}

/** Not the one in core-utils: a fault in what is measured must not reach the measuring. */
function quantile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below === above ? below : below + (above - below) * (place % 1);
}

/**
 * Corbel's median figure, or another contender's figure at the speed that the machine then had. The median of its own
 * passes might come from a slower spell than Corbel's, and contradict the ratio.
 */
export function typical(result: RowResult, contender: string): number {
  const median = (name: string): number => quantile(result.samples.get(name)?.flat() ?? [], 0.5);
  const { ratio } = compare(result, contender);
  if (ratio === 0 || !Number.isFinite(ratio)) return median(contender);
  return result.row.unit.better === "higher" ? median("corbel") / ratio : median("corbel") * ratio;
}

function compare({ row, samples }: RowResult, peer: string): Comparison {
  const ratioOf = (ours: number, theirs: number): number =>
    row.unit.better === "higher" ? ours / theirs : theirs / ours;
  const ratios = (samples.get("corbel") ?? []).flatMap((ours, round) => {
    const theirs = samples.get(peer)?.[round] ?? [];
    if (ours.length === theirs.length) return ours.map((value, pass) => ratioOf(value, theirs[pass]));
    return ratioOf(quantile(ours, 0.5), quantile(theirs, 0.5));
  });
  const spread: Comparison["spread"] = ratios.length > 1 ? [quantile(ratios, 0.25), quantile(ratios, 0.75)] : undefined;
  return { peer, ratio: quantile(ratios, 0.5), spread };
}

/** Compares Corbel with the best peer. */
export function judge(result: RowResult): Verdict {
  const [against] = [...result.samples.keys()]
    .filter((name) => result.row.against?.includes(name) ?? !name.startsWith("corbel"))
    .map((peer) => compare(result, peer))
    .sort((a, b) => a.ratio - b.ratio);
  return { ours: typical(result, "corbel"), against };
}

function describeTarget({ row: { target, unit } }: RowResult, { ours, against }: Verdict): string {
  const outcome = (met: boolean): string => (met ? "met" : "MISSED");
  if (target === undefined) return "";
  if ("ratio" in target) {
    return against ? `; target ${target.ratio.toFixed(2)}× ${outcome(against.ratio >= target.ratio)}` : "";
  }
  const [sign, met] = unit.better === "higher" ? ["≥", ours >= target.value] : ["≤", ours <= target.value];
  return `; target ${sign} ${formatNumber(target.value)} ${unit.label} ${outcome(met)}`;
}

/** One line for the terminal. */
export function summarise(result: RowResult): string {
  const verdict = judge(result);
  const values = Array.from(result.samples.keys(), (name) => `${name} ${formatNumber(typical(result, name))}`);
  const ratio = verdict.against ? `; ${formatRatio(verdict.against)} ${verdict.against.peer}` : "";
  return `${values.join(", ")} ${result.row.unit.label}${ratio}${describeTarget(result, verdict)}`;
}

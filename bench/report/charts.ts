import { ACCENT, chart, element, INK, line, MUTED, text } from "../../packages/cache/src/replay/chart/svg.js";
import type { RowResult } from "../harness/runner.js";
import { judge, typical } from "../harness/verdict.js";

const BEHIND = "#bc4c00";
const TOP = 64;

/** About the width of a character of the chart's font. */
const CHARACTER = 6.6;

/** The scale runs from 2^-2 to 2^4 times the best peer. A bar past either end is cut, and its label still tells. */
const [LEAST_POWER, MOST_POWER] = [-2, 4];

/** A bar for each row that has a peer: to the right where Corbel is better, on a logarithmic scale, with its spread. */
export function drawRatios(title: string, results: readonly RowResult[]): string | undefined {
  const bars = results.flatMap((result) => {
    const { against } = judge(result);
    return against === undefined ? [] : [{ name: result.row.name, ...against }];
  });
  if (bars.length === 0) return undefined;
  const left = 28 + CHARACTER * Math.max(...bars.map(({ name }) => name.length));
  const x = (power: number): number => left + 64 * (Math.min(MOST_POWER, Math.max(LEAST_POWER, power)) - LEAST_POWER);
  const bottom = TOP + 20 * bars.length;
  const parts: string[] = [];
  for (let power = LEAST_POWER; power <= MOST_POWER; power++) {
    parts.push(line(x(power), TOP - 4, x(power), bottom, power === 0 ? INK : undefined));
    parts.push(text(x(power), TOP - 10, `${2 ** power}×`, { "text-anchor": "middle" }));
  }
  bars.forEach(({ name, ratio, spread }, i) => {
    const [start, end] = [x(0), x(Math.log2(ratio))].sort((a, b) => a - b);
    const y = TOP + 20 * i;
    parts.push(text(left - 10, y + 13, name, { "text-anchor": "end" }));
    parts.push(
      element("rect", { x: start, y: y + 2, width: end - start, height: 14, fill: ratio < 1 ? BEHIND : ACCENT }),
    );
    const [low, high] = (spread ?? [ratio, ratio]).map((value) => x(Math.log2(value)));
    if (spread)
      parts.push(line(low, y + 9, high, y + 9, INK), ...[low, high].map((at) => line(at, y + 6, at, y + 12, INK)));
    parts.push(text(Math.max(end, high) + 5, y + 13, `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`));
  });
  return chart(`${title}: times as good as the peer in the table`, Math.ceil(x(MOST_POWER) + 60), bottom + 14, parts);
}

const COLOURS = [ACCENT, MUTED, "#d4a72c", BEHIND];

/** A group of bars, one for each contender, for each part of a row and for the whole. Values are percentages. */
export function drawParts(title: string, result: RowResult): string {
  const { row, parts: byContender } = result;
  const contenders = [...byContender.keys()];
  const groups = [...Object.keys(byContender.get("corbel") ?? {}), "mean"];
  const [left, bottom, barWidth] = [52, TOP + 240, 13];
  const groupWidth = barWidth * contenders.length + 15;
  const right = left + groupWidth * groups.length;
  const y = (percent: number): number => bottom - ((bottom - TOP) * percent) / 100;
  const parts: string[] = [];
  for (let percent = 0; percent <= 100; percent += 20) {
    parts.push(line(left, y(percent), right, y(percent)));
    parts.push(text(left - 6, y(percent) + 4, `${percent}${row.unit.label}`, { "text-anchor": "end" }));
  }
  groups.forEach((group, g) => {
    const transform = `translate(${left + groupWidth * (g + 0.6)} ${bottom + 14}) rotate(-35)`;
    parts.push(text(0, 0, group, { transform, "text-anchor": "end", "font-weight": group === "mean" ? 700 : 400 }));
  });
  contenders.forEach((contender, c) => {
    const fill = COLOURS[c % COLOURS.length];
    parts.push(element("rect", { x: left + 150 * c, y: 40, width: 10, height: 10, fill }));
    parts.push(text(left + 150 * c + 15, 49, `${contender} ${typical(result, contender).toFixed(1)}${row.unit.label}`));
    groups.forEach((group, g) => {
      const top = y(byContender.get(contender)?.[group] ?? typical(result, contender));
      parts.push(
        element("rect", {
          x: left + groupWidth * g + 8 + barWidth * c,
          y: top,
          width: barWidth - 1,
          height: bottom - top,
          fill,
        }),
      );
    });
  });
  return chart(title, right + 16, bottom + 86, parts);
}

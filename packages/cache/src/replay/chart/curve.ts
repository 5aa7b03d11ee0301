import { ACCENT, chart, element, INK, line, MUTED, text } from "./svg.js";

const [WIDTH, HEIGHT] = [720, 420];
const [LEFT, RIGHT, TOP, BOTTOM] = [60, 680, 56, 364];

/** Labels closer than this would run into each other. */
const LABEL_SPACING = 54;

const LEGEND_SPACING = 130;

/** In the order of the series. */
const STYLES = [{ stroke: ACCENT }, { stroke: MUTED }, { stroke: INK, "stroke-dasharray": "4 4" }] as const;

export interface Curves {
  readonly title: string;
  readonly axis: string;
  /** Ascending. */
  readonly sizes: readonly { size: number; label: string }[];
  /** Up to three, each with a percentage for each size. */
  readonly series: readonly { name: string; percents: readonly number[] }[];
}

/** Percentages against size, which is on a logarithmic scale. */
export function drawCurves({ title, axis, sizes, series }: Curves): string {
  const [least, most] = [sizes[0].size, sizes[sizes.length - 1].size];
  const x = (size: number): number =>
    LEFT + (RIGHT - LEFT) * (least === most ? 0.5 : Math.log(size / least) / Math.log(most / least));
  const y = (percent: number): number => BOTTOM - ((BOTTOM - TOP) * percent) / 100;
  const parts = [text((LEFT + RIGHT) / 2, HEIGHT - 14, axis, { "text-anchor": "middle" })];

  for (let percent = 0; percent <= 100; percent += 20) {
    parts.push(line(LEFT, y(percent), RIGHT, y(percent)));
    parts.push(text(LEFT - 8, y(percent) + 4, `${percent}%`, { "text-anchor": "end" }));
  }
  let labelled = -Infinity;
  for (const { size, label } of sizes) {
    if (x(size) - labelled < LABEL_SPACING) continue;
    labelled = x(size);
    parts.push(text(labelled, BOTTOM + 18, label, { "text-anchor": "middle" }));
  }
  series.forEach(({ name, percents }, index) => {
    const style = { fill: "none", "stroke-width": 2, ...STYLES[index] };
    const dots = percents.map((percent, at) => ({ cx: x(sizes[at].size), cy: y(percent) }));
    const legend = LEFT + LEGEND_SPACING * index;
    parts.push(
      element("polyline", {
        points: dots.map(({ cx, cy }) => `${cx.toFixed(1)},${cy.toFixed(1)}`).join(" "),
        ...style,
      }),
      ...dots.map((dot) => element("circle", { ...dot, r: 3, fill: style.stroke })),
      element("line", { x1: legend, y1: TOP - 14, x2: legend + 20, y2: TOP - 14, ...style }),
      text(legend + 26, TOP - 10, name),
    );
  });
  return chart(title, WIDTH, HEIGHT, parts);
}

/** The few pieces of SVG that the project's charts are made of. */

export const INK = "#24292f";
export const GRID = "#d8dee4";
export const ACCENT = "#0969da";
export const MUTED = "#8c959f";

/** Makes any text safe inside an element. XML has no way to write most control characters, so they are replaced. */
function escapeText(content: string): string {
  return content
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

type Attributes = Record<string, string | number>;

export function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    typeof value === "number" ? `${key}="${Number(value.toFixed(1))}"` : `${key}="${escapeText(value)}"`,
  );
  return `<${[name, ...written].join(" ")}>${escapeText(content)}</${name}>`;
}

export function text(x: number, y: number, content: string, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, content);
}

export function line(x1: number, y1: number, x2: number, y2: number, stroke = GRID): string {
  return element("line", { x1, y1, x2, y2, stroke });
}

/** A whole chart under its title. It has a background of its own, so that it reads on a dark page too. */
export function chart(title: string, width: number, height: number, parts: readonly string[]): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="${INK}">`,
    element("title", {}, title),
    element("rect", { width, height, fill: "#fff" }),
    text(16, 26, title, { "font-size": 15, "font-weight": 600 }),
    ...parts,
    "</svg>\n",
  ].join("\n");
}

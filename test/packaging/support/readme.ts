import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../../scripts/workspace.js";

/** Gives `project` the README's pnpm-workspace.yaml that has `setting`, with the README's placeholders filled in. */
export function configurePnpm(project, setting, replacements) {
  const blocks = readFileSync(join(root, "README.md"), "utf8").matchAll(/^```yaml\n(.*?)^```$/gms);
  const [, block] = [...blocks].find(([, text]) => text.includes(`${setting}:`));
  const filled = Object.entries(replacements).reduce((text, [from, to]) => text.replaceAll(from, to), block);
  writeFileSync(join(project, "pnpm-workspace.yaml"), filled);
}

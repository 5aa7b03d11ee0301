// Runs after tsup, in a package's folder. Its bundler of declarations turns `export type { SomeClass }` into an export of
// the class itself, which would compile in a user's code and be missing when it runs. This puts the `type` back.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));

for (const entry of Object.values(exports)) {
  if (typeof entry === "string") continue;
  const values = await import(pathToFileURL(entry.import.default).href);
  const mark = (item) => (item.startsWith("type ") || item.split(" ").at(-1) in values ? item : `type ${item}`);
  for (const path of [entry.import.types, entry.require.types]) {
    const text = readFileSync(path, "utf8");
    writeFileSync(
      path,
      text.replace(/(?<=^export \{ ).+(?= \})/gm, (list) => list.split(", ").map(mark).join(", ")),
    );
  }
}

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { transformSync } from "esbuild";
import { expect } from "vitest";
import { packages } from "../../../scripts/workspace.js";
import { run } from "./commands.js";

export const publicEntries = packages.flatMap(({ entries }) => entries).filter(({ kind }) => kind !== "internal");
export const rootEntries = publicEntries.filter(({ kind }) => kind === "root");

/** The two module systems, with the extensions that select them. */
export const formats = [
  { name: "import", format: "esm", source: "mts", script: "mjs" },
  { name: "require", format: "cjs", source: "cts", script: "cjs" },
];

const fileOf = ({ specifier }) => specifier.replace("@corbel/", "").replace("/", "-");

function sourcesFor(entries, programs) {
  const read = (name) => [name, readFileSync(new URL(`../${programs}/${name}.ts`, import.meta.url), "utf8")];
  const checks = `
    ${entries.map((entry, index) => `import { check as check${index} } from "./${fileOf(entry)}.js";`).join("\n")}
    import { runChecks } from "./harness.js";
    export const results = runChecks({ ${entries.map((entry, index) => `"${fileOf(entry)}": check${index}`)} });`;
  const main = `
    import { results } from "./checks.js";
    results.then((outcome) => console.log(JSON.stringify(outcome)));`;
  return [...["harness", ...entries.map(fileOf)].map(read), ["checks", checks], ["main", main]];
}

/**
 * Writes a program that uses `entries` into a new folder of a project, as TypeScript and JavaScript for both module
 * systems. It imports them under `prefix`. Its parts come from the folder `programs`.
 */
export function writeConsumer(folder, entries, prefix = "@corbel/", programs = "consumers") {
  mkdirSync(folder);
  for (const [name, text] of sourcesFor(entries, programs)) {
    for (const { format, source, script } of formats) {
      const code = text.replaceAll('"@corbel/', `"${prefix}`).replaceAll('.js";', `.${script}";`);
      writeFileSync(join(folder, `${name}.${source}`), code);
      writeFileSync(join(folder, `${name}.${script}`), transformSync(code, { loader: "ts", format }).code);
    }
  }
  return { folder, passing: Object.fromEntries(entries.map((entry) => [fileOf(entry), "ok"])) };
}

/** The same from the programs of an earlier release, which are never edited. An entry that has gone makes them fail. */
export function writeEarlierConsumer(folder, release, prefix) {
  const programs = `fixtures/consumers-${release}`;
  const names = readdirSync(new URL(`../${programs}`, import.meta.url)).map((file) => basename(file, ".ts"));
  const entries = names.filter((name) => name !== "harness").map((specifier) => ({ specifier }));
  return writeConsumer(folder, entries, prefix, programs);
}

/** Runs the program, which must pass every check and then end by itself. */
export async function expectToRun(consumer, { script }, [program, ...args] = [process.execPath], env = {}) {
  const output = await run(program, [...args, `main.${script}`], { cwd: consumer.folder, env });
  expect(JSON.parse(output)).toEqual(consumer.passing);
}

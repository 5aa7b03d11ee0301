// Builds the command corbel-replay as one file, in the working folder's dist/. It holds its own
// copy of the cache and of the CSV parser, so the library gains no dependency and no bundle gains any weight.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = new URL("../../", import.meta.url);

const { metafile, outputFiles } = await build({
  absWorkingDir: fileURLToPath(root),
  entryPoints: ["packages/cache/src/replay/main.ts"],
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20.15",
  metafile: true,
  write: false,
});

/** The licence of each third-party package in the bundle, which must travel with its code. */
function licences() {
  const folders = Object.keys(metafile.inputs).map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+\//.exec(path)?.[0]);
  return [...new Set(folders.filter(Boolean))].map((folder) => {
    const read = (name) => readFileSync(new URL(folder + name, root), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    return `\n/*! This file includes ${name} ${version}, under this licence:\n\n${read("LICENSE").trim()}\n*/\n`;
  });
}

writeFileSync("dist/corbel-replay.js", [outputFiles[0].text, ...licences()].join(""), { mode: 0o755 });

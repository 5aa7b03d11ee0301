// Version 0.1.0 of the packages, built from this repository's history.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { onTestFinished } from "vitest";
import { skipUnless } from "./requirements.js";

const RELEASE = "758644b";

const root = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Gives the exports of `entries`, such as "cache/redis". The packages named in `released` are as they were then, and the
 * others as they are now, as when a user has updated only some.
 */
export async function importReleased(context, entries, released) {
  const hasHistory = spawnSync("git", ["cat-file", "-e", `${RELEASE}^{commit}`], { cwd: root }).status === 0;
  skipUnless(context, hasHistory, `it needs the commit ${RELEASE}: run git fetch --unshallow`);
  const folder = mkdtempSync(join(tmpdir(), "corbel-released-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync("git", ["archive", "--output", join(folder, "source.tar"), RELEASE, "packages"], { cwd: root });
  execFileSync("tar", ["-xf", "source.tar"], { cwd: folder });

  const findSource = ({ path }) => {
    const [, name, entry = ""] = path.split("/");
    return { path: join(released.includes(name) ? folder : root, "packages", name, "src", entry, "index.ts") };
  };
  const outfile = join(folder, "released.mjs");
  await build({
    stdin: { contents: entries.map((entry) => `export * from "@corbel/${entry}";`).join("\n") },
    plugins: [{ name: "sources", setup: (plugin) => plugin.onResolve({ filter: /^@corbel\// }, findSource) }],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "es2022",
  });
  return import(pathToFileURL(outfile).href);
}

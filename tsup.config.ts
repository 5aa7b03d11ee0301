import { readFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";
import { rewriteDeclarations } from "./scripts/build/declarations.js";

/** The subpaths that the package in the working folder exports, without the leading "./". Its root is "". */
export function exportedSubpaths(): string[] {
  const manifest: { exports: Record<string, unknown> } = JSON.parse(readFileSync("package.json", "utf8"));
  return Object.keys(manifest.exports)
    .filter((subpath) => subpath !== "./package.json")
    .map((subpath) => subpath.slice(2));
}

/** esbuild imports a chunk for its effects alone. There are none, and a user's bundler warns that it drops the import. */
const BARE_IMPORT = /^import "\.\/chunk-\w+\.js";$/gm;

export const sharedOptions: Options = {
  format: ["esm", "cjs"],
  target: "es2022",
  // Entries of one package must share their classes, in CommonJS too. With `treeshake`, Rollup does that conversion.
  splitting: true,
  treeshake: true,
  plugins: [
    { name: "declarations", renderChunk: (code) => ({ code: rewriteDeclarations(code.replace(BARE_IMPORT, "")) }) },
  ],
  removeNodeProtocol: false,
  clean: true,
  // `pnpm typecheck` checks the source, so the build need not do it again for each package and format.
  dts: { banner: '/// <reference lib="esnext.disposable" />', compilerOptions: { noCheck: true } },
};

// Run from a package's folder. Its export "." is built from src/index.ts, and "./NAME" from src/NAME/index.ts.
export default defineConfig({
  ...sharedOptions,
  entry: Object.fromEntries(
    exportedSubpaths().map((subpath) => [subpath || "index", `src/${subpath || "."}/index.ts`]),
  ),
  tsconfig: "../../tsconfig.json",
});

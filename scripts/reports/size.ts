import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { type BuildOptions, build, type Plugin } from "esbuild";
import type { Entry, Package } from "../workspace.js";

/** In bytes. */
export interface Size {
  minified: number;
  gzipped: number;
}

async function bundle({ module, kind }: Entry, statement: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `${statement} ${JSON.stringify(module)};`, resolveDir: dirname(module) },
    bundle: true,
    format: "esm",
    target: "es2022",
    platform: kind === "root" ? "browser" : "node",
    // Without the workspace's `paths`, the other packages resolve to their builds too.
    tsconfigRaw: {},
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}

/** What `export CLAUSE from` a built entry adds to an application, with what it uses of the other packages. */
export function bundleOf(entry: Entry, clause: string): Promise<string> {
  return bundle(entry, `export ${clause} from`, { minify: true });
}

/** Has every file examined, as it is once anything in it is used. Node's own modules are left out. */
const everyFile: Plugin = {
  name: "every-file",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (path.startsWith("node:")) return { external: true, sideEffects: false };
      if (pluginData === everyFile) return undefined;
      const resolved = await bundler.resolve(path, { kind, resolveDir, pluginData: everyFile });
      return { path: resolved.path, errors: resolved.errors, sideEffects: true };
    });
  },
};

/** The statements of a built entry, and of all that it imports, which stay in a bundle although nothing uses them. */
export function bundleOfNothing(entry: Entry): Promise<string> {
  return bundle(entry, "import", { plugins: [everyFile], logLevel: "error" });
}

/** The classes that a built entry exports, by the name of the export. */
export async function classesOf({ module }: Entry): Promise<[name: string, type: new () => unknown][]> {
  const exported: Record<string, new () => unknown> = await import(pathToFileURL(module).href);
  // A test runner gives the exports in another order than Node does.
  const classes = Object.entries(exported).filter(
    ([, value]) => typeof value === "function" && /^class\b/.test(String(value)),
  );
  return classes.sort(([a], [b]) => (a < b ? -1 : 1));
}

async function measure(entry: Entry, clause: string): Promise<Size> {
  const bytes = Buffer.from(await bundleOf(entry, clause));
  return { minified: bytes.length, gzipped: gzipSync(bytes, { level: 9 }).length };
}

export function sizeReportPath({ folder }: Package): string {
  return join(folder, "size-report.json");
}

/** The size of each public entry whole, and of each of its classes alone, errors aside. */
export async function sizeReport({ entries }: Package): Promise<Record<string, Size>> {
  const report: Record<string, Size> = {};
  for (const entry of entries.filter(({ kind }) => kind !== "internal")) {
    report[entry.specifier] = await measure(entry, "*");
    for (const [name, type] of await classesOf(entry)) {
      if (type.prototype instanceof Error) continue;
      report[`{ ${name} } from ${entry.specifier}`] = await measure(entry, `{ ${name} }`);
    }
  }
  return report;
}

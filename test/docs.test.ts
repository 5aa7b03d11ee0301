import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { findExamples, root, withAssertions } from "./support/doc-examples.js";
import { serverFor } from "./support/redis.js";

// From there an example can import the libraries that Corbel plugs into, as well as those of the root.
const scratch = join(root, "integration/.scratch");
mkdirSync(scratch, { recursive: true });
const modules = mkdtempSync(join(scratch, "docs-"));
const workingFolder = mkdtempSync(join(tmpdir(), "corbel-docs-"));

// CORBEL_DOCS narrows the run to files whose path contains it.
const examples = findExamples()
  .filter(({ file }) => file.includes(process.env.CORBEL_DOCS ?? ""))
  .map((example) => ({ ...example, path: join(modules, `${example.file.replace(/\W/g, "_")}_${example.line}.ts`) }));

beforeAll(() => {
  for (const { path, code } of examples) writeFileSync(path, withAssertions(code));
  process.chdir(workingFolder);
});

afterAll(() => {
  process.chdir(root);
  for (const folder of [modules, workingFolder]) rmSync(folder, { recursive: true });
});

for (const { file, line, path, code } of examples) {
  test(`the example at ${file}:${line} runs`, async (context) => {
    if (code.includes("process.env.REDIS_URL")) {
      vi.stubEnv("REDIS_URL", (await serverFor(context)).url);
      onTestFinished(() => void vi.unstubAllEnvs());
    }
    await expect(import(path)).resolves.toBeDefined();
  });
}

test("the examples type-check", () => {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const relaxed = { noUnusedLocals: false, noUnusedParameters: false, typeRoots: [join(root, "node_modules/@types")] };
  const paths = examples.map(({ path }) => path);
  const program = ts.createProgram(paths, { ...options, ...relaxed });
  const problems = paths.flatMap((path) => program.getSemanticDiagnostics(program.getSourceFile(path)));
  expect(paths).not.toEqual([]);
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost(options))).toBe("");
});

// The packed packages on other runtimes and compilers than the workspace's own. docs/runtimes.md describes this.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { root } from "../../scripts/workspace.js";
import { browsers, locate, visit } from "./support/browsers.js";
import { run, scratchFolder } from "./support/commands.js";
import { expectToRun, formats, publicEntries, rootEntries, writeConsumer } from "./support/consumer.js";
import { serveProject } from "./support/site.js";
import { installTarballs, packAll } from "./support/tarballs.js";
import { toolFromNpm } from "./support/tools.js";
import { setups } from "./support/type-check.js";

const runtimes = [
  { title: "Node", name: "node", version: "20.15.0", args: [] },
  { title: "Node", name: "node", version: "26.10.0", args: [] },
  { title: "Bun", name: "bun", version: "1.5.0", args: ["--no-install"] },
  {
    title: "Deno",
    name: "deno",
    version: "2.9.6",
    args: ["run", "--cached-only", "--no-prompt", "--allow-read", "--allow-write", "--allow-env", "--allow-sys"],
  },
];

const compilers = ["5.6.3", "7.1.2"];

const scratch = scratchFolder();
const project = join(scratch, "project");
const env = { DENO_DIR: join(scratch, "deno"), DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
let portable;
let complete;

beforeAll(async () => {
  const tarballs = await packAll(scratch);
  await installTarballs(project, tarballs, Object.keys(tarballs));
  portable = writeConsumer(join(project, "src"), rootEntries);
  complete = writeConsumer(join(project, "server"), publicEntries);
});

describe.for(browsers)("$name", (browser) => {
  async function reportUnder(profile, extraScriptSource) {
    const { url, report } = await serveProject(project, extraScriptSource);
    return visit(browser, url, join(scratch, `${browser.name}-${profile}`), report);
  }

  test("runs every root entry under a policy that forbids eval", async () => {
    console.info(locate(browser).version);
    expect(await reportUnder("strict")).toEqual({
      results: portable.passing,
      evaluation: "EvalError",
      violations: ["eval in page.js"],
      uncaught: [],
    });
  });

  test("lets the page's own eval through once the policy allows it", async () => {
    expect(await reportUnder("lax", "'unsafe-eval'")).toMatchObject({ evaluation: "allowed", violations: [] });
  });
});

for (const { title, name, version, args } of runtimes) {
  describe(`${title} ${version}`, () => {
    let program;

    beforeAll(async () => {
      program = await toolFromNpm(name, version);
      expect(await run(program, ["--version"], { cwd: project, env })).toContain(version);
    });

    test.for(formats)("runs every entry with $name", (format) =>
      expectToRun(complete, format, [program, ...args], env),
    );

    if (name === "deno") {
      test("needs no permission for the root entries", () =>
        expectToRun(portable, formats[0], [program, "run", "--cached-only", "--no-prompt"], env));
    }
  });
}

describe.for(compilers)("TypeScript %s", (version) => {
  let tsc;

  beforeAll(async () => {
    tsc = await toolFromNpm("typescript", version, "tsc");
  });

  for (const { name, hasNodeTypes, compilerOptions } of setups.filter(({ name }) => name.startsWith("nodenext"))) {
    test(`accepts a consumer under ${name}`, async () => {
      const { folder } = hasNodeTypes ? complete : portable;
      const files = formats.map(({ source }) => `main.${source}`);
      writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
      expect(await run(tsc, [], { cwd: folder })).toBe("");
    });
  }
});

test("docs/runtimes.md names the versions that are tested", () => {
  const page = readFileSync(join(root, "docs/runtimes.md"), "utf8");
  for (const version of [...runtimes.map(({ version }) => version), ...compilers]) expect(page).toContain(version);
});

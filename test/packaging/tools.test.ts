// The packed packages inside the tools that users already run. The tests themselves are in tools/.
import { cpSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { classesOf } from "../../scripts/reports/size.js";
import { packages, root } from "../../scripts/workspace.js";
import { run, scratchFolder } from "./support/commands.js";
import { rootEntries, writeConsumer } from "./support/consumer.js";
import { installTarballs, packAll } from "./support/tarballs.js";

vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

const scratch = scratchFolder();
const project = join(scratch, "project");
const installed = (path) => realpathSync(join(root, path));

beforeAll(async () => {
  const tarballs = await packAll(scratch);
  await installTarballs(project, tarballs, Object.keys(tarballs));
  writeConsumer(join(project, "portable"), rootEntries);
  cpSync(new URL("tools", import.meta.url), join(project, "tools"), { recursive: true });
  symlinkSync(installed("node_modules/vue"), join(project, "node_modules/vue"));
});

/** A runner fails by its exit code, with all that it printed. This makes sure that it also found tests. */
async function expectToPass(args, passed) {
  const output = await run(process.execPath, args, { cwd: project });
  expect(Number(passed.exec(output)?.[1]), output).toBeGreaterThan(10);
}

test("there is a case for every class of the root entries", async () => {
  const require = createRequire(join(project, "package.json"));
  const load = (name) => require(`@corbel/${name}`);
  const { collections, others } = require("./tools/cases.cjs");
  const classes = (await Promise.all(packages.map(({ entries }) => classesOf(entries[0])))).flat();
  const names = classes.filter(([, type]) => !(type.prototype instanceof Error)).map(([name]) => name);
  expect(Object.keys({ ...collections(load), ...others(load) })).toEqual(expect.arrayContaining(names));
});

test("Jest with jsdom", () => {
  const config = {
    testEnvironment: installed("integration/node_modules/jest-environment-jsdom"),
    testMatch: ["**/tools/jest.cjs"],
    transform: {},
    cacheDirectory: join(scratch, "jest"),
    watchman: false,
  };
  const jest = installed("integration/node_modules/jest/bin/jest.js");
  return expectToPass([jest, "--json", "--config", JSON.stringify(config)], /"numPassedTests":(\d+)/);
});

test("Vitest", () => {
  writeFileSync(join(project, "vitest.config.mjs"), 'export default { test: { include: ["tools/vitest.mjs"] } };');
  const vitest = installed("node_modules/vitest/vitest.mjs");
  return expectToPass([vitest, "run", "--globals", "--reporter=json"], /"numPassedTests":(\d+)/);
});

test.for([
  ["node:assert", "node"],
  ["Vue", "vue"],
  ["import and require in one process", "mixed"],
])("%s", ([, file]) => expectToPass(["--test-reporter=tap", `tools/${file}.mjs`], /^# pass (\d+)/m));

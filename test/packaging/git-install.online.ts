// An install of this repository from a git URL, with npm and with pnpm. It gets the last commit, not the working tree.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { root } from "../../scripts/workspace.js";
import { run, scratchFolder } from "./support/commands.js";
import { expectToRun, formats, publicEntries, writeConsumer } from "./support/consumer.js";
import { expectLintersToPass, expectReplayToRun, testInstalled } from "./support/installed.js";
import { configurePnpm } from "./support/readme.js";
import { createProject } from "./support/tarballs.js";

const scratch = scratchFolder();
const clone = join(scratch, "corbel");
const project = join(scratch, "consumer");

// A repository of its own has a branch and a whole history, which a checkout in CI may lack.
beforeAll(async () => {
  const archive = join(scratch, "source.tar");
  const git = (...args) =>
    run("git", ["-c", "user.name=test", "-c", "user.email=test@localhost", ...args], { cwd: clone });
  await run("git", ["archive", "--prefix=corbel/", "--output", archive, "HEAD"], { cwd: root });
  await run("tar", ["-xf", archive], { cwd: scratch });
  await git("init");
  await git("add", "--all");
  await git("commit", "--no-gpg-sign", "--no-verify", "--message", "Copy the last commit");
});

describe("installed from git", () => {
  beforeAll(async () => {
    createProject(project, {});
    const args = ["install", "--no-audit", "--no-fund", `git+${pathToFileURL(clone)}`];
    await run("npm", args, { cwd: project, timeout: 800_000 });
  });

  testInstalled(project, "corbel/");

  test("it brings its build, and no source or dependency", () => {
    const visible = (folder) => readdirSync(join(project, folder)).filter((name) => !name.startsWith("."));
    expect(visible("node_modules")).toEqual(["corbel"]);
    expect(visible("node_modules/corbel").toSorted()).toEqual(["LICENSE", "README.md", "dist", "package.json"]);
  });

  test("it passes publint and attw", async () => {
    await run("tar", ["-czf", "../corbel.tgz", "corbel"], { cwd: join(project, "node_modules") });
    await expectLintersToPass(join(project, "corbel.tgz"));
  });
});

test("pnpm installs it from git with the README's setting", async () => {
  const folder = createProject(join(scratch, "pnpm"), {});
  const commit = (await run("git", ["rev-parse", "HEAD"], { cwd: clone })).trim();
  configurePnpm(folder, "onlyBuiltDependencies", { "/path/to/corbel": clone, COMMIT: commit });
  await run("pnpm", ["add", `git+${pathToFileURL(clone)}`], { cwd: folder, timeout: 280_000 });
  const consumer = writeConsumer(join(folder, "src"), publicEntries, "corbel/");
  for (const format of formats) await expectToRun(consumer, format);
  await expectReplayToRun(folder);
});

test("an install in a checkout does not build the bundle", async () => {
  await run("pnpm", ["install", "--frozen-lockfile", "--filter", "corbel"], { cwd: clone, timeout: 280_000 });
  expect(existsSync(join(clone, "node_modules/tsup"))).toBe(true);
  expect(existsSync(join(clone, "dist"))).toBe(false);
});

// What must hold of an installed Corbel, whether it came as packages or as the bundle from git.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { root } from "../../../scripts/workspace.js";
import { run } from "./commands.js";
import { expectToRun, formats, publicEntries, rootEntries, writeConsumer, writeEarlierConsumer } from "./consumer.js";
import { expectToTypeCheck, setups } from "./type-check.js";

export async function expectLintersToPass(tarball) {
  const { messages, pkg } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer } });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  await run(join(root, "node_modules/.bin/attw"), [tarball, "--no-definitely-typed"], { cwd: root });
}

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true }).filter((path) => /\.\w+$|LICENSE/.test(path));
}

function linesWithAny(path) {
  const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
  const lines = [];
  const visit = (node) => {
    if (node.kind === ts.SyntaxKind.AnyKeyword) lines.push(file.getLineAndCharacterOfPosition(node.end).line + 1);
    ts.forEachChild(node, visit);
  };
  visit(file);
  return lines.map((line) => `${path}:${line}`);
}

/** Evaluates an expression in `project`, where `load(subpath)` gives a promise of that entry. */
async function evaluate(project, prefix, { name }, expression) {
  const script = `
    const load = async (subpath) => ${name}(${JSON.stringify(prefix)} + subpath);
    (async () => console.log(JSON.stringify(${expression})))();`;
  return JSON.parse(await run(process.execPath, ["--eval", script], { cwd: project }));
}

export async function expectReplayToRun(project) {
  const rows = Array.from({ length: 20_000 }, (_, index) => `"/item,${(index * index) % 1999}",${100 + (index % 7)},2`);
  writeFileSync(join(project, "log.csv"), ["url,bytes,ms", ...rows].join("\n"));
  const args = "log.csv --key url --size bytes --cost ms --sizes 4KB,16KB,1MB".split(" ");
  const replay = () => run(join(project, "node_modules/.bin/corbel-replay"), args, { cwd: project });
  const output = await replay();
  expect(output).toMatch(/^20,000 requests\n1,000 distinct keys.*\nRead as CSV.*1MB( +95\.00%){3} +every key fits/s);
  expect(await replay()).toBe(output);
}

/** Adds the tests for a `project` that, by the time they run, has every public entry installed under `prefix`. */
export function testInstalled(project, prefix) {
  let portable;
  let complete;

  beforeAll(() => {
    portable = writeConsumer(join(project, "portable"), rootEntries, prefix);
    complete = writeConsumer(join(project, "complete"), publicEntries, prefix);
  });

  describe.for(formats)("with $name", (format) => {
    test("a consumer of every entry runs", () => expectToRun(complete, format));

    test("each entry has the exports of its source, and no default export", async () => {
      const subpaths = publicEntries.map(({ specifier }) => specifier.replace("@corbel/", ""));
      const listing = `await Promise.all(${JSON.stringify(subpaths)}.map((path) => load(path).then(Object.keys)))`;
      const installed = await evaluate(project, prefix, format, listing);
      for (const [index, { specifier }] of publicEntries.entries()) {
        expect(installed[index].toSorted(), specifier).toEqual(Object.keys(await import(specifier)).toSorted());
        expect(installed[index], specifier).not.toContain("default");
      }
    });

    test("classes have the names under which they are exported", async () => {
      const subpaths = publicEntries.map(({ specifier }) => specifier.replace("@corbel/", ""));
      const exported = `(await Promise.all(${JSON.stringify(subpaths)}.map(load))).flatMap(Object.entries)`;
      const names = `${exported}.filter(([, value]) => /^class/.test(value)).map(([name, type]) => [name, type.name])`;
      const pairs = await evaluate(project, prefix, format, names);
      expect(pairs).toContainEqual(["Deque", "Deque"]);
      expect(pairs.filter(([name, own]) => name !== own)).toEqual([]);
    });

    test("entries share their classes", async () => {
      const [inCache, inPubsub] = ["cache", "pubsub"].map(
        (name) => `(await load("${name}/redis")).RedisUnavailableError`,
      );
      const comparison = `[typeof ${inCache}, ${inCache} === ${inPubsub}]`;
      expect(await evaluate(project, prefix, format, comparison)).toEqual(["function", true]);
    });
  });

  for (const setup of setups) {
    test(`a consumer type-checks under ${setup.name}`, () => {
      expectToTypeCheck(project, setup.hasNodeTypes ? complete : portable, setup);
    });
  }

  test.for(["0.1.0"])("the programs written for %s still compile and run", async (release) => {
    const earlier = writeEarlierConsumer(join(project, release), release, prefix);
    for (const setup of setups.filter(({ name }) => name.endsWith("stricter options"))) {
      expectToTypeCheck(project, earlier, setup);
    }
    for (const format of formats) await expectToRun(earlier, format);
  });

  test("corbel-replay runs, and gives the same output each time", () => expectReplayToRun(project));

  test("only corbel-replay holds the CSV parser, and it has the licence", () => {
    const folder = join(project, "node_modules", prefix);
    const read = (path) => readFileSync(join(folder, path), "utf8");
    const holders = filesUnder(folder).filter((path) => read(path).includes("CsvError"));
    expect(holders).toEqual([expect.stringMatching(/dist\/corbel-replay\.js$/)]);
    expect(read(holders[0])).toContain(readFileSync(join(root, "node_modules/csv-parse/LICENSE"), "utf8").trim());
  });

  test("no declaration says any", () => {
    const folder = join(project, "node_modules", prefix);
    const declarations = filesUnder(folder).filter((path) => /\.d\.c?ts$/.test(path));
    expect(declarations.length).toBeGreaterThanOrEqual(2 * publicEntries.length);
    expect(declarations.flatMap((path) => linesWithAny(join(folder, path)))).toEqual([]);
  });
}

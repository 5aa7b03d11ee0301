import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { afterAll, describe, expect, test } from "vitest";
import { runRow, TWIN } from "./runner.js";
import { MILLION_PER_SECOND, MILLISECONDS } from "./suite.js";
import { formatRatio, judge } from "./verdict.js";

describe("a verdict", () => {
  const verdict = (unit, samples) => judge({ row: { unit }, samples: new Map(Object.entries(samples)) });

  test("pairs the passes, so a slow spell that falls on both sides leaves the ratio alone", () => {
    const samples = { corbel: [[20, 10, 10, 8]], slow: [[2, 1, 1, 1]], quick: [[10, 5, 5, 4]], "corbel, x": [[99]] };
    expect(verdict(MILLION_PER_SECOND, samples)).toEqual({
      ours: 10,
      against: { peer: "quick", ratio: 2, spread: [2, 2] },
    });
  });

  test("gives the median and the middle half, and no spread for one pair", () => {
    const { against } = verdict(MILLISECONDS, { corbel: [[1, 1, 1], [1], [1]], peer: [[1, 2, 3], [4], [40, 60]] });
    expect(formatRatio(against)).toBe("3.00× (2.00–4.00)");
    expect(formatRatio(verdict(MILLISECONDS, { corbel: [[4]], peer: [[2]] }).against)).toBe("0.50×");
  });
});

describe("a row", () => {
  const folder = mkdtempSync(join(tmpdir(), "corbel-harness-"));
  const [log, outfile] = ["log", "suite.mjs"].map((name) => join(folder, name));
  afterAll(() => rmSync(folder, { recursive: true }));

  const contents = `
    import { appendFileSync } from "node:fs";
    import { milliseconds } from "./measure.js";
    const logging = (letter, answer) => () =>
      milliseconds({ passes: 2, run: () => (appendFileSync(${JSON.stringify(log)}, letter), answer) });
    const contenders = { corbel: logging("c", 1), peer: logging("p", 1), wrong: logging("w", 2), dying: () => process.exit() };
    export const suite = { rows: [{ name: "work", contenders }] };`;
  const resolveDir = fileURLToPath(new URL(".", import.meta.url));
  buildSync({ stdin: { contents, resolveDir }, outfile, bundle: true, platform: "node", format: "esm" });
  const run = (names, rounds = 1, passes = 0) =>
    runRow(pathToFileURL(outfile).href, { name: "work" }, names, rounds, passes);

  test("alternates its contenders pass by pass, and another begins each round", async () => {
    writeFileSync(log, "");
    const { samples } = await run(["corbel", "peer"], 2);
    expect(readFileSync(log, "utf8")).toBe("cpcpcp" + "pcpcpc");
    expect(samples.get("peer").map((passes) => passes.length)).toEqual([2, 2]);
  });

  test("gets further rounds until it has enough passes", async () => {
    expect((await run(["corbel"], 1, 5)).samples.get("corbel").flat()).toHaveLength(6);
  });

  test("can set Corbel against itself", async () => {
    writeFileSync(log, "");
    expect([...(await run(["corbel", TWIN])).samples.keys()]).toEqual(["corbel", TWIN]);
    expect(readFileSync(log, "utf8")).toBe("cccccc");
  });

  test("fails if the answers differ, or a contender dies", async () => {
    await expect(run(["corbel", "wrong"])).rejects.toThrow('the answers to "work" differ: corbel 1, wrong 2');
    await expect(run(["corbel", "dying"])).rejects.toThrow('dying gave no result for "work"');
  });
});

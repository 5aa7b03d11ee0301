import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { afterAll, describe, expect, test } from "vitest";
import { dataPath } from "../../../../test/support/requirements.js";
import { parseArguments } from "./arguments.js";
import { replay } from "./replay.js";
import { describeOutcome } from "./report.js";

const replayText = (text, ...args) => replay(Readable.from([Buffer.from(text)]), parseArguments(["-", ...args]));

test("a log with sizes and costs gets a table for each, under a ceiling", async () => {
  const log = "k,bytes,ms\na,600,1\nb,600,5\nb,600,5\nc,600,1\na,600,8\n";
  const { outcome, format } = await replayText(log, ..."--key k --size bytes --cost ms --sizes 1KB,2KB".split(" "));
  expect(describeOutcome(outcome, format, true).split("\n")).toEqual([
    "5 requests",
    "3 distinct keys, of 1.76KB in all",
    'Read as CSV; key "k", size "bytes", cost "ms"',
    "",
    "Hit ratio, by size in bytes",
    "       size   adaptive        lru    optimum",
    "        1KB     20.00%     20.00%    ≤40.00%",
    "        2KB     40.00%     40.00%     40.00%  every key fits",
    "",
    "Cost saved, by size in bytes",
    "       size   adaptive        lru    optimum",
    "        1KB     25.00%     25.00%    ≤65.00%",
    "        2KB     65.00%     65.00%     65.00%  every key fits",
  ]);
});

test("skipped lines and keys that never repeat get warnings", async () => {
  expect((await replayText('{"k":1}\n{"k":2}\n{}\n', "--key", "k")).warnings).toEqual([
    "skipped 1 line; for one, line 3 has no key.",
    expect.stringContaining("nearly every key is distinct (2 in 2 requests)"),
  ]);
});

test("sizes in bytes need a log with sizes, and a log needs a request", async () => {
  await expect(replayText("a\n", "--sizes", "1MB")).rejects.toThrow("with --size");
  await expect(replayText("a\n", "--format", "access")).rejects.toThrow("no request: line 1 is not in the common");
});

test("LRU and the optimum give the reference figures of a real trace", async (context) => {
  const { outcome } = await replayText(readFileSync(dataPath(context, "traces/web07.txt.gz")), "--sizes", "1000");
  const percent = ({ hits }) => ((100 * hits) / outcome.total.hits).toFixed(2);
  expect([outcome.points[0].lru, outcome.points[0].optimum].map(percent)).toEqual(["50.41", "63.58"]);
});

describe("pnpm replay", () => {
  const folder = mkdtempSync(join(tmpdir(), "corbel-replay-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = (...args) =>
    spawnSync(process.execPath, ["--import=tsx", "scripts/replay.ts", ...args], {
      encoding: "utf8",
      env: { ...process.env, INIT_CWD: folder },
    });

  test("reads from the user's folder, and draws the curves with the file's name as text", () => {
    writeFileSync(join(folder, "<b>&.log"), "a\nb\na\nc\nb\na\n");
    const { stdout } = run("<b>&.log", "--sizes", "2,3", "--svg", "curve.svg");
    expect(stdout).toMatch(/^6 requests\n.*\n +2 +[\d.]+% +16\.67% +33\.33%\n +3( +50\.00%){3} +every key fits/s);
    expect(readFileSync(join(folder, "curve.svg"), "utf8")).toContain("Hit ratio of &#60;b&#62;&#38;.log");
  });

  test("a missing or empty file gets a plain message", () => {
    writeFileSync(join(folder, "empty.log"), "\n");
    expect([run("missing.log"), run("empty.log")]).toMatchObject([
      { status: 1, stderr: "corbel-replay: cannot read missing.log: there is no such file or folder\n" },
      { status: 1, stderr: "corbel-replay: empty.log is empty: it has no keys\n" },
    ]);
  });
});

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

test("the demo shows what it promises, and exits", async () => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--import=tsx", "examples/demo/main.ts"]);
  const hitRatio = (label) => Number(new RegExp(`${label} +([\\d.]+)%`).exec(stdout)[1]);
  expect(stderr).toBe("");
  expect(hitRatio("without the cache")).toBe(0);
  expect(hitRatio("warm cache")).toBeGreaterThan(hitRatio("cold cache"));
  expect(stdout).toContain("uncached product: 1 backend call\n");
  expect(stdout).toContain("from 100 to 80");
  expect(stdout).toContain("to 10 of 10 writes");
  expect(stdout).toContain("10 of 10 price notices");
  for (const phase of ["slow", "down", "recovered"]) {
    const [, served, requests, calls] = new RegExp(`backend ${phase} +(\\d+) of (\\d+).* (\\d+) +\\d+\n`)
      .exec(stdout)
      .map(Number);
    expect([served, calls < requests / 2]).toEqual([requests, true]);
  }
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as helpers from "./index.js";

const readme = readFileSync(new URL("../README.md", import.meta.url), "utf8");

/** The cells of each row of the table under `heading`. */
function rowsOf(heading) {
  const section = readme.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  const lines = section.split("\n").filter((line) => line.startsWith("|"));
  return lines.slice(2).map((line) => line.slice(2, -2).split(" | "));
}

const evaluate = (cell) => new Function("equals", `return ${cell.slice(1, -1)}`)(helpers.equals);

test.each(rowsOf("In plain JavaScript"))("%s", (_, code, result) => {
  expect(evaluate(code)).toStrictEqual(evaluate(result));
});

test("the table of helpers lists every export once", () => {
  const listed = rowsOf("Helpers").flatMap(([, names]) => names.match(/\w+/g));
  expect(listed.sort()).toEqual(Object.keys(helpers).sort());
});

// Compares the built packages with their committed reports.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { apiReport, apiReportPath, declaredValues } from "../../scripts/reports/api.js";
import { sizeReport, sizeReportPath } from "../../scripts/reports/size.js";
import { packages } from "../../scripts/workspace.js";

const ADVICE = "if the change is meant, run `pnpm reports` and commit the result";

/** Room for small fixes, and for zlib, whose output differs between versions of Node. */
const SIZE_TOLERANCE = 0.02;

describe.for(packages)("$name", (item) => {
  test("has the API in its report", () => {
    expect(apiReport(item), ADVICE).toBe(readFileSync(apiReportPath(item), "utf8"));
  });

  test("declares exactly the values that it exports", async () => {
    for (const entry of item.entries) {
      const exported = Object.keys(await import(entry.specifier));
      expect(declaredValues(entry).toSorted(), entry.specifier).toEqual(exported.toSorted());
    }
  });

  test("has the sizes in its report", async () => {
    const pinned = JSON.parse(readFileSync(sizeReportPath(item), "utf8"));
    const measured = await sizeReport(item);
    expect(Object.keys(measured), ADVICE).toEqual(Object.keys(pinned));
    for (const [specifier, size] of Object.entries(measured)) {
      for (const [measure, bytes] of Object.entries(size)) {
        const pin = pinned[specifier][measure];
        const change = `${specifier} went from ${pin} to ${bytes} bytes ${measure}: ${ADVICE}`;
        expect(Math.abs(bytes / pin - 1), change).toBeLessThanOrEqual(SIZE_TOLERANCE);
      }
    }
  });
});

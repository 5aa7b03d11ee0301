// Rewrites the API report and the size report of each package from its build, or of those whose folders are named.
import { writeFileSync } from "node:fs";
import { basename } from "node:path";
import { packages } from "../workspace.js";
import { apiReport, apiReportPath } from "./api.js";
import { type Size, sizeReport, sizeReportPath } from "./size.js";

const named = process.argv.slice(2);
const unknown = named.find((name) => !packages.some(({ folder }) => basename(folder) === name));
if (unknown !== undefined) throw new Error(`packages/ has no folder named ${JSON.stringify(unknown)}`);

const allSizes: Record<string, Size> = {};
for (const item of packages.filter(({ folder }) => named.length === 0 || named.includes(basename(folder)))) {
  const sizes = await sizeReport(item);
  writeFileSync(apiReportPath(item), apiReport(item));
  writeFileSync(sizeReportPath(item), `${JSON.stringify(sizes, null, 2)}\n`);
  Object.assign(allSizes, sizes);
}

console.table(allSizes);

import { parseArgs } from "node:util";
import { loadSuite, type RowResult, runRow, suiteNames, TWIN } from "./harness/runner.js";
import type { Row } from "./harness/suite.js";
import { judge, summarise } from "./harness/verdict.js";
import { writePage } from "./report/page.js";

const USAGE = `Usage: pnpm bench [SUITE...] [--rows PATTERN] [--only PATTERN] [--rounds N] [--passes N] [--self]

  SUITE     ${suiteNames().join(", ")}; default: all
  --rows    only the rows whose name matches
  --only    only Corbel and the peers whose name matches
  --rounds  how many processes each contender gets; default: 3
  --passes  adds rounds until each row has this many timed passes: slower, and steadier
  --self    checks the method: runs Corbel against itself, and fails if a ratio is off by more than 10%

A suite that runs whole rewrites its page and chart in docs/benchmarks.`;

const SELF_TOLERANCE = 1.1;

interface Plan {
  suites: string[];
  rows: RegExp | undefined;
  only: RegExp | undefined;
  rounds: number;
  passes: number;
  self: boolean;
}

function readPlan(): Plan {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rows: { type: "string" },
      only: { type: "string" },
      rounds: { type: "string", default: "3" },
      passes: { type: "string", default: "1" },
      self: { type: "boolean", default: false },
    },
  });
  const unknown = positionals.find((name) => !suiteNames().includes(name));
  if (unknown !== undefined) throw new Error(`there is no suite named ${JSON.stringify(unknown)}`);
  for (const name of ["rounds", "passes"] as const) {
    if (!/^[1-9]\d*$/.test(values[name])) throw new Error(`--${name} must be a positive integer, got ${values[name]}`);
  }
  const [rows, only] = [values.rows, values.only].map((text) => (text === undefined ? text : new RegExp(text, "i")));
  return {
    suites: positionals.length > 0 ? positionals : suiteNames(),
    rows,
    only,
    rounds: Number(values.rounds),
    passes: Number(values.passes),
    self: values.self,
  };
}

/** The row as the plan has it run, and its contenders. With some peers left out, a target says nothing. */
function lineUp(row: Row, { only, self }: Plan): [Row, string[]] {
  const names = Object.keys(row.contenders);
  if (self) return [{ ...row, target: undefined, against: [TWIN] }, ["corbel", TWIN]];
  if (only) return [{ ...row, target: undefined }, names.filter((name) => name === "corbel" || only.test(name))];
  return [row, names];
}

function checkAgainstSelf(result: RowResult): void {
  const ratio = judge(result).against?.ratio ?? Number.NaN;
  if (Math.max(ratio, 1 / ratio) <= SELF_TOLERANCE) return;
  console.log("    UNSTEADY: try --passes 15, or a quieter machine");
  process.exitCode = 1;
}

async function runSuite(name: string, plan: Plan): Promise<void> {
  const suite = await loadSuite(name);
  if (suite.unavailable !== undefined) return console.log(`[${name}] skipped: ${suite.unavailable}`);
  const rows = suite.rows.filter((row) => plan.rows?.test(row.name) ?? true);
  const results: RowResult[] = [];
  for (const row of rows) {
    console.log(`[${name} ${results.length + 1}/${rows.length}] ${row.name}`);
    const result = await runRow(suite.url, ...lineUp(row, plan), plan.rounds, plan.passes);
    console.log(`    ${summarise(result)}`);
    if (plan.self) checkAgainstSelf(result);
    results.push(result);
  }
  if (plan.rows !== undefined || plan.only !== undefined || plan.self) return;
  await writePage(suite, results);
  console.log(`[${name}] wrote docs/benchmarks/${name}.md`);
}

let plan: Plan;
try {
  plan = readPlan();
} catch (error) {
  console.error(process.argv.includes("--help") ? USAGE : `bench: ${(error as Error).message}\n\n${USAGE}`);
  process.exit(process.argv.includes("--help") ? 0 : 1);
}
for (const name of plan.suites) await runSuite(name, plan);

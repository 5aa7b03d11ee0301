import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { runRound } from "./round.js";
import type { Row, Suite } from "./suite.js";

const SUITES = new URL("../suites/", import.meta.url);
const COMPILED = new URL("../.scratch/", import.meta.url);

export interface LoadedSuite extends Suite {
  name: string;
  url: string;
}

export interface RowResult {
  row: Row;
  /** Each contender's figures, by round and then by pass. */
  samples: Map<string, number[][]>;
  /** Of the contenders that gave parts. */
  parts: Map<string, Record<string, number>>;
}

export function suiteNames(): string[] {
  return readdirSync(SUITES)
    .filter((file) => file.endsWith(".ts"))
    .map((file) => file.slice(0, -".ts".length));
}

/** Compiles a suite to plain JavaScript, so that no loader runs beside it and Corbel resolves to its built packages. */
export async function loadSuite(name: string): Promise<LoadedSuite> {
  const url = new URL(`${name}.mjs`, COMPILED).href;
  await build({
    entryPoints: [fileURLToPath(new URL(`${name}.ts`, SUITES))],
    outfile: fileURLToPath(url),
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    tsconfigRaw: {},
  });
  const { suite }: { suite: Suite } = await import(url);
  return { ...suite, name, url };
}

/** The name under which Corbel runs against itself. */
export const TWIN = "itself";

/**
 * Runs the contenders in `names`, in fresh processes for each round, since each process is optimised a little
 * differently. A row that is timed in passes gets further rounds until it has `leastPasses` of them.
 */
export async function runRow(
  suiteUrl: string,
  row: Row,
  names: string[],
  rounds: number,
  leastPasses = 0,
): Promise<RowResult> {
  const result: RowResult = { row, samples: new Map(names.map((name) => [name, []])), parts: new Map() };
  const programs = names.map((name) => (name === TWIN ? "corbel" : name));
  let passes = 0;
  for (let round = 0; round < Math.min(rounds, row.rounds ?? rounds) || (passes > 0 && passes < leastPasses); round++) {
    const measurements = await runRound(suiteUrl, row.name, programs, round);
    passes += measurements[0].factors?.length ?? 0;
    const answers = measurements.map(({ answer }) => answer);
    if (new Set(answers).size > 1) {
      const list = names.map((name, index) => `${name} ${answers[index]}`);
      throw new Error(`the answers to "${row.name}" differ: ${list.join(", ")}`);
    }
    measurements.forEach(({ value, factors = [1], parts }, index) => {
      result.samples.get(names[index])?.push(factors.map((factor) => value * factor));
      if (parts !== undefined) result.parts.set(names[index], parts);
    });
  }
  return result;
}

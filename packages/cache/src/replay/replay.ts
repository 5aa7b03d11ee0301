import type { Arguments } from "./arguments.js";
import { InputError } from "./log/input-error.js";
import { openLog } from "./log/open-log.js";
import type { Chunks } from "./log/text.js";
import { count, warnOfDistinctKeys } from "./report.js";
import { type Outcome, Simulation } from "./simulation/simulation.js";

const PROGRESS_STEP = 4096;

export interface Replayed {
  /** Absent if the log is empty. */
  outcome: Outcome | undefined;
  /** How the log was read. */
  format: string;
  warnings: string[];
}

/** Reads a log and simulates it. `onProgress` is told how many requests have been read, and of the caches' turns. */
export async function replay(
  source: Chunks,
  { fields, format, sizes, unit }: Arguments,
  onProgress?: (requests: number, turn?: string) => void,
): Promise<Replayed> {
  const log = await openLog(source, fields, format);
  const simulation: Simulation = new Simulation({
    unit: unit ?? (log.hasSizes ? "bytes" : "entries"),
    sizes,
    hasCosts: fields.cost !== undefined,
    onProgress: (done, all) => onProgress?.(simulation.total.hits, `size ${done + 1} of ${all}`),
  });
  let skipped = 0;
  let firstSkipped = "";
  await log.read({
    request(key, size, cost) {
      if (unit === "bytes" && !log.hasSizes) {
        throw new InputError(
          `--sizes is in bytes, so name the field that holds a size, with --size (it was read as ${log.description})`,
        );
      }
      simulation.add(key, size, cost);
      if (simulation.total.hits % PROGRESS_STEP === 0) onProgress?.(simulation.total.hits);
    },
    skip(line, reason) {
      if (skipped++ === 0) firstSkipped = `line ${line} ${reason}`;
    },
  });

  if (simulation.total.hits === 0) {
    if (skipped > 0) throw new InputError(`read as ${log.description}, it has no request: ${firstSkipped}`);
    return { outcome: undefined, format: log.description, warnings: [] };
  }
  const outcome = simulation.finish();
  const skips = skipped > 0 ? `skipped ${count(skipped, "line")}; for one, ${firstSkipped}.` : undefined;
  const warnings = [log.warning, skips, warnOfDistinctKeys(outcome)].filter((warning) => warning !== undefined);
  return { outcome, format: log.description, warnings };
}

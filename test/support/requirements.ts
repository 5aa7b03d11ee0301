import { join } from "node:path";

/** Skips the test with `message` when something it needs is missing. Under CORBEL_NO_SKIP, as in CI, it fails instead. */
export function skipUnless(context, available, message) {
  if (available) return;
  if (process.env.CORBEL_NO_SKIP) throw new Error(message);
  console.warn(`Skipped "${context.task.name}": ${message}`);
  context.skip(message);
}

/** The path of a file among the public data sets, which are not part of this repository. */
export function dataPath(context, ...parts) {
  const folder = process.env.CORBEL_DATA;
  skipUnless(context, folder, "set CORBEL_DATA to the folder that holds the public data sets (see docs/benchmarks.md)");
  return join(folder, ...parts);
}

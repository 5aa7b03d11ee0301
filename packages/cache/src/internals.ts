import type { Intake, IntakeOptions } from "./intake.js";
import type { RecordBatch } from "./records.js";
import type { Counters } from "./stats.js";

/** How snapshots and `memoize` reach into a cache. It is a registered symbol so that the ESM and CommonJS builds can be mixed. */
export const INTERNALS: unique symbol = Symbol.for("corbel.cache.internals");

export interface Internals<K, V> {
  readonly counters: Counters;
  readonly onError: (error: unknown) => void;
  hasCosts(): boolean;
  /** Starts a pass over the entries that are live or within their stale windows; see `readRecords`. */
  read(): (limit: number) => RecordBatch<K, V>;
  intake(options: IntakeOptions): Intake<K, V>;
}

import { access } from "node:fs/promises";
import { dirname } from "node:path";
import {
  checkOptionalFunction,
  checkOptions,
  checkPositive,
  detached,
  MAX_TIMER_DELAY,
  noop,
  unref,
} from "@corbel/core-utils/internal";
import type { Cache } from "../cache.js";
import { errorReporter } from "../options.js";
import { hasCode } from "./atomic-file.js";
import { absolutePath, loadFile, saveInTurn } from "./files.js";
import { SnapshotError } from "./snapshot-error.js";
import { type LoadOptions, prepare } from "./streams.js";

/** Of the entries that one save leaves out, this many are reported by name. */
const MOST_NAMED = 10;

export interface PersistOptions extends LoadOptions {
  /** Milliseconds from the end of one timed save to the next. Default: 60,000. `Infinity` for no timer. */
  interval?: number | undefined;
  /** Told when a timed save fails, and of entries that a save leaves out. Default: the cache's `onError`. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface Persistence {
  /** How many entries came from the file at the start. */
  readonly loaded: number;
  /** Saves now, and tells how many entries. */
  flush(): Promise<number>;
  /** Stops the timer and saves once more. If that fails it may be called again. The cache itself stays open. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/**
 * Loads the file if it exists, then saves the cache to it on a timer that does not keep the process alive.
 *
 * An entry that cannot be encoded is left out and reported, since keeping the old file would bring deleted data back.
 * If the file exists and cannot be read, this rejects and leaves it alone.
 */
export async function persist<K, V>(
  cache: Cache<K, V>,
  path: string | URL,
  options: PersistOptions = {},
): Promise<Persistence> {
  const {
    interval = 60_000,
    onError,
    codec,
    reapply,
  } = checkOptions("persist", options, ["interval", "onError", "codec", "reapply"]);
  checkPositive("persist", "interval", interval);
  checkOptionalFunction("persist", "onError", onError);
  const snapshotting = prepare("persist", cache, { codec, reapply });
  const report = onError === undefined ? snapshotting.internals.onError : errorReporter(onError);
  const file = absolutePath("persist", path);
  const loaded = await loadFile(cache, file, { codec, reapply }).catch(async (error: unknown) => {
    if (!hasCode(error, "ENOENT")) throw error;
    // A missing folder would otherwise show only at the first save.
    await access(dirname(file)).catch(report);
    return 0;
  });

  let timer: ReturnType<typeof setTimeout> | undefined;
  let closed = false;
  let closing: Promise<void> | undefined;

  async function flush(): Promise<number> {
    let leftOut = 0;
    const onUnencodable = (error: SnapshotError): void => {
      if (++leftOut <= MOST_NAMED) report(error);
    };
    const saved = await saveInTurn({ ...snapshotting, onUnencodable }, file);
    const message = `${leftOut - MOST_NAMED} more entries cannot be saved, and were left out of ${file}`;
    if (leftOut > MOST_NAMED) report(new SnapshotError("CORBEL_SNAPSHOT_UNENCODABLE", message));
    return saved;
  }

  function schedule(): void {
    if (closed || interval === Infinity) return;
    timer = unref(setTimeout(() => flush().catch(report).then(schedule), Math.min(interval, MAX_TIMER_DELAY)));
  }

  function close(): Promise<void> {
    clearTimeout(timer);
    closed = true;
    closing ??= flush().then(noop, (error: unknown) => {
      closing = undefined;
      throw error;
    });
    return closing;
  }

  detached(schedule);
  return { loaded, flush, close, [Symbol.asyncDispose]: close };
}

import { RedisUnavailableError } from "@corbel/pubsub/internal";

/** A refusal that goes on for this many milliseconds is reported again. */
const REPEAT_AFTER = 60_000;

/**
 * Gives the reporter for failures that callers can do without. Outages are left to the links, which report each once. A
 * lasting refusal, such as that of a Redis out of memory, is reported once a minute and not for each call.
 */
export function sparingly(report: (error: unknown) => void): (error: unknown) => void {
  const reportedAt = new Map<string, number>();
  return (error) => {
    if (error instanceof RedisUnavailableError) return;
    const reply = String((error as Error)?.message);
    const kind = /\b(OOM|NOPERM|MISCONF|NOREPLICAS|WRONGTYPE|ERR)\b/.exec(reply)?.[0] ?? "";
    const now = performance.now();
    if (kind !== "" && now < (reportedAt.get(kind) ?? -Infinity) + REPEAT_AFTER) return;
    reportedAt.set(kind, now);
    report(error);
  };
}

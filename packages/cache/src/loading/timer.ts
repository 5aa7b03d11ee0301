import { MAX_TIMER_DELAY } from "@corbel/core-utils/internal";

export type Timer = ReturnType<typeof setTimeout>;

/** No timer is started for a delay of more than 24 days, or where timers are forbidden, as at a Worker's module scope. */
export function startTimer(callback: () => void, delay: number): Timer | undefined {
  try {
    return delay > MAX_TIMER_DELAY ? undefined : setTimeout(callback, delay);
  } catch {
    return undefined;
  }
}

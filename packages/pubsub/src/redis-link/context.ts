import { AsyncResource } from "node:async_hooks";
import { detached as detachedFrom } from "@corbel/core-utils/internal";

/** Calls `work` outside every AsyncLocalStorage context, also on a Node that cannot be asked for its modules. */
export function detached<T>(work: () => T): T {
  return detachedFrom(work, new AsyncResource("CORBEL_REDIS"));
}

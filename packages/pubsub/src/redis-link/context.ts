import { AsyncResource } from "node:async_hooks";

/** The properties in which Node keeps the stores of AsyncLocalStorage: the first up to version 23, the second since. */
const STORES = ["kResourceStore", "context_frame"];

/**
 * Calls `work` outside every AsyncLocalStorage context. A socket, timer or promise keeps the context that it was made
 * in, so one that outlives a request, or serves many, would hold that request's memory and show it to the others.
 *
 * Node has no call for this. A resource made at import would do only if the import is not itself part of a request.
 */
export function detached<T>(work: () => T): T {
  const resource = new AsyncResource("CORBEL_REDIS");
  for (const key of Object.getOwnPropertySymbols(resource)) {
    if (STORES.includes(key.description ?? "")) Reflect.deleteProperty(resource, key);
  }
  return resource.runInAsyncScope(work);
}

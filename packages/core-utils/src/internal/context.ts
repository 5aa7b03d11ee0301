/**
 * Captures what every `AsyncLocalStorage` holds. A promise carries that by itself, so this is only for work that must
 * start in the same turn as somebody else's call. The module is asked for rather than imported, since browsers lack it.
 */

export interface Context {
  runInAsyncScope<R>(task: () => R): R;
}

type ContextClass = new (type: string) => Context;

interface Host {
  process?: { getBuiltinModule?(name: string): { AsyncResource?: ContextClass } | undefined };
}

/** False once it is known that the runtime has none. */
let Resource: ContextClass | false | undefined;

/** The current async context, if the runtime can enter it again synchronously. */
export function captureContext(): Context | undefined {
  Resource ??= (globalThis as Host).process?.getBuiltinModule?.("async_hooks")?.AsyncResource ?? false;
  return Resource ? new Resource("corbel") : undefined;
}

/** Runs `task` now, in `context` if it can be entered. Cloudflare's runtime refuses that of another request. */
export function runInContext<R>(context: Context | undefined, task: () => R): R {
  if (context === undefined) return task();
  let entered = false;
  try {
    return context.runInAsyncScope(() => {
      entered = true;
      return task();
    });
  } catch (error) {
    if (entered) throw error;
    return task();
  }
}

/** The properties in which Node keeps the stores of AsyncLocalStorage: the first up to version 23, the second since. */
const STORES = ["kResourceStore", "context_frame"];

/**
 * Calls `work` outside every AsyncLocalStorage context, on Node; elsewhere it just calls it. A socket, timer or promise
 * keeps the context that it was made in, so one that outlives a request, or serves many, would hold that request's memory
 * and show it to the others. Code that can import `AsyncResource` passes a new one.
 *
 * Node has no call for this. A resource made at import would do only if the import is not itself part of a request.
 */
export function detached<T>(work: () => T, context = captureContext()): T {
  for (const key of Object.getOwnPropertySymbols(context ?? {})) {
    if (STORES.includes(key.description ?? "")) Reflect.deleteProperty(context as Context, key);
  }
  return runInContext(context, work);
}

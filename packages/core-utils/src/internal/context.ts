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

/** Null once it is known that the runtime has none. */
let Resource: ContextClass | null | undefined;

/** The current async context, if the runtime can enter it again synchronously. */
export function captureContext(): Context | undefined {
  if (Resource === undefined) {
    Resource = (globalThis as Host).process?.getBuiltinModule?.("async_hooks")?.AsyncResource ?? null;
  }
  return Resource === null ? undefined : new Resource("corbel");
}

/** Runs `task` now, in `context` if there is one. */
export function runInContext<R>(context: Context | undefined, task: () => R): R {
  return context === undefined ? task() : context.runInAsyncScope(task);
}

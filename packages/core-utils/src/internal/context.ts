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

interface Resource {
  runInAsyncScope<R>(fn: () => R): R;
}

interface Host {
  process?: { getBuiltinModule?(name: string): { AsyncResource?: new (type: string) => Resource } | undefined };
}

/** Runs a function at once, in the async context that was captured. */
export type InContext = <R>(fn: () => R) => R;

/**
 * Captures what every `AsyncLocalStorage` holds now. A promise carries that by itself, so this is only for work that must
 * start in the same turn as somebody else's call. The module is asked for rather than imported, since browsers lack it.
 */
export function captureContext(): InContext {
  const AsyncResource = (globalThis as Host).process?.getBuiltinModule?.("async_hooks")?.AsyncResource;
  if (AsyncResource === undefined) return (fn) => fn();
  const resource = new AsyncResource("CorbelStream");
  return (fn) => resource.runInAsyncScope(fn);
}

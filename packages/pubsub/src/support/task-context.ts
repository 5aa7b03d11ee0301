import { captureContext, isWorkers } from "@corbel/core-utils/internal";

/** An asynchronous context in which to run a single task, which may start a microtask after it is given. */
export interface TaskContext {
  runInAsyncScope(task: () => void): void;
}

/**
 * Captures what `AsyncLocalStorage` holds, on any runtime. Where `captureContext` cannot, a promise does: its reaction
 * runs in the context in which it was attached. On workerd nothing else can reach another request, and a promise takes
 * the task to that request's I/O as well.
 */
export function captureTaskContext(): TaskContext {
  let context: TaskContext | false | undefined = !isWorkers() && captureContext();
  if (!context) {
    new Promise<() => void>((resolve) => {
      context = { runInAsyncScope: resolve };
    }).then((task) => task());
  }
  return context as TaskContext;
}

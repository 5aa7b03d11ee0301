// Shared by Corbel's own packages. Applications should not import it.

export * from "./abort.js";
export * from "./checks.js";
export * from "./codec.js";
export * from "./collection.js";
export * from "./context.js";
export * from "./indices.js";
export * from "./inspect.js";
export * from "./iterator.js";
export * from "./kind.js";
export * from "./large-map.js";
export * from "./opaque.js";
export * from "./promises.js";
export * from "./report.js";
export * from "./same-value.js";
export * from "./show.js";
export * from "./timers.js";
export * from "./unordered.js";
export * from "./workers.js";

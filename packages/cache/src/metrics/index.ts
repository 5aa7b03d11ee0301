export type { ReportedCache, ReportedCaches } from "./measures.js";
export { type OpenTelemetryMeter, reportToOpenTelemetry } from "./open-telemetry.js";
export { type PromClient, type PrometheusOptions, type PromRegistry, reportToPrometheus } from "./prometheus.js";

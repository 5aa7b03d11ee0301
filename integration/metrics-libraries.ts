// Each real library behind one shape. A scrape gives the figures by cache, and by result or the metric's short name.
import { reportToOpenTelemetry, reportToPrometheus } from "@corbel/cache/metrics";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import * as promClient from "prom-client";

class Reader extends MetricReader {
  async onShutdown() {}
  async onForceFlush() {}
}

function byCache(samples) {
  const caches = {};
  for (const [name, { cache, result }, value] of samples) caches[cache] = { ...caches[cache], [result ?? name]: value };
  return caches;
}

export const LIBRARIES = {
  OpenTelemetry() {
    const reader = new Reader();
    const meter = new MeterProvider({ readers: [reader] }).getMeter("test");
    async function scrape() {
      const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0];
      return byCache(
        metrics.flatMap(({ descriptor, dataPoints }) =>
          dataPoints.map(({ attributes, value }) => [descriptor.name.replace("corbel.cache.", ""), attributes, value]),
        ),
      );
    }
    return { report: (caches) => reportToOpenTelemetry(meter, caches), scrape };
  },
  Prometheus() {
    const registry = new promClient.Registry();
    const shortened = (name) => name.replace(/^corbel_cache_|(_seconds)?_total$/g, "");
    async function scrape() {
      const metrics = await registry.getMetricsAsJSON();
      return byCache(
        metrics.flatMap(({ name, values }) => values.map(({ labels, value }) => [shortened(name), labels, value])),
      );
    }
    return { report: (caches) => reportToPrometheus(promClient, caches, { registry }), scrape };
  },
};

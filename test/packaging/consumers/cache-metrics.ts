import { Cache } from "@corbel/cache";
import { type OpenTelemetryMeter, reportToOpenTelemetry } from "@corbel/cache/metrics";
import { same } from "./harness.js";

export async function check(): Promise<void> {
  const callbacks = new Set<Parameters<OpenTelemetryMeter<string>["addBatchObservableCallback"]>[0]>();
  const meter: OpenTelemetryMeter<string> = {
    createObservableCounter: (name) => name,
    createObservableGauge: (name) => name,
    addBatchObservableCallback: (callback) => callbacks.add(callback),
    removeBatchObservableCallback: (callback) => callbacks.delete(callback),
  };
  const stop = reportToOpenTelemetry(meter, { users: new Cache<number, number>().set(1, 1) });
  const observed = new Map<string, number>();
  for (const callback of callbacks) await callback({ observe: (name, value) => observed.set(name, value) });
  stop();
  same([observed.get("corbel.cache.entries"), callbacks.size], [1, 0]);
}

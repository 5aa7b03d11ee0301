import { badArgument } from "@corbel/core-utils/internal";
import { type Labels, MEASURES, type ReportedCaches, reportersFor } from "./measures.js";

interface InstrumentOptions {
  description: string;
  unit: string;
}

type Callback<Instrument> = (result: {
  observe(instrument: Instrument, value: number, attributes: Labels): void;
}) => Promise<void>;

/** The part of a `Meter` of `@opentelemetry/api` that is used. */
export interface OpenTelemetryMeter<Instrument> {
  createObservableCounter(name: string, options: InstrumentOptions): Instrument;
  createObservableGauge(name: string, options: InstrumentOptions): Instrument;
  addBatchObservableCallback(callback: Callback<Instrument>, instruments: Instrument[]): void;
  removeBatchObservableCallback(callback: Callback<Instrument>, instruments: Instrument[]): void;
}

/** Reports the caches as `corbel.cache.requests` and the like, each time the meter is read. Gives the function that stops that. */
export function reportToOpenTelemetry<Instrument>(
  meter: OpenTelemetryMeter<Instrument>,
  caches: ReportedCaches,
): () => void {
  if (typeof meter?.addBatchObservableCallback !== "function") {
    throw badArgument("reportToOpenTelemetry", "meter", "an OpenTelemetry Meter", meter);
  }
  const reporters = reportersFor("reportToOpenTelemetry", caches);
  const instruments = MEASURES.map(({ name, kind, description, isSeconds }) => {
    const create = kind === "counter" ? meter.createObservableCounter : meter.createObservableGauge;
    return create.call(meter, `corbel.cache.${name}`, { description, unit: isSeconds ? "s" : "" });
  });
  const observe: Callback<Instrument> = async (result) => {
    for (const reporter of reporters) {
      const reading = await reporter.read();
      for (const [i, measure] of MEASURES.entries()) {
        for (const [labels, value] of reporter.samples(measure, reading)) result.observe(instruments[i], value, labels);
      }
    }
  };
  meter.addBatchObservableCallback(observe, instruments);
  return () => meter.removeBatchObservableCallback(observe, instruments);
}

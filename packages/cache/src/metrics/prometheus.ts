import { badArgument, checkOptions, show } from "@corbel/core-utils/internal";
import { type Labels, MEASURES, type Measure, type ReportedCaches, type Reporter, reportersFor } from "./measures.js";

const OWNER = "reportToPrometheus";

/** The part of a `Registry` of prom-client that is used. */
export interface PromRegistry {
  getSingleMetric(name: string): unknown;
  registerMetric(metric: never): void;
  removeSingleMetric(name: string): void;
}

interface Metric {
  reset(): void;
  inc(labels: Labels, value: number): void;
}

type MetricClass = new (configuration: {
  name: string;
  help: string;
  labelNames: string[];
  registers: never[];
  collect(): Promise<void>;
}) => Metric;

/** The part of the module `prom-client` that is used. */
export interface PromClient {
  readonly Counter: MetricClass;
  readonly Gauge: MetricClass;
  readonly register: PromRegistry;
}

export interface PrometheusOptions {
  /** Default: prom-client's global one. */
  registry?: PromRegistry | undefined;
}

/** A registry takes a name once, so all calls share its metrics. They find each other through this property of those. */
const REPORTERS = Symbol.for("corbel.cache.reporters");

function nameOf({ name, kind, isSeconds }: Measure): string {
  return `corbel_cache_${name}${isSeconds ? "_seconds" : ""}${kind === "counter" ? "_total" : ""}`;
}

function reportersIn(registry: PromRegistry): Map<string, Reporter> | undefined {
  return (registry.getSingleMetric(nameOf(MEASURES[0])) as { [REPORTERS]?: Map<string, Reporter> } | undefined)?.[
    REPORTERS
  ];
}

function register(client: PromClient, registry: PromRegistry): Map<string, Reporter> {
  const reporters = new Map<string, Reporter>();
  const taken = MEASURES.map(nameOf).find((name) => registry.getSingleMetric(name) !== undefined);
  if (taken !== undefined) throw new Error(`${OWNER}: the registry has another metric named ${taken}`);
  for (const measure of MEASURES) {
    const metric = new (measure.kind === "counter" ? client.Counter : client.Gauge)({
      name: nameOf(measure),
      help: measure.description,
      labelNames: measure.name === "requests" ? ["cache", "result"] : ["cache"],
      registers: [],
      async collect() {
        const samples = await Promise.all(
          Array.from(reporters.values(), async (each) => each.samples(measure, await each.read())),
        );
        metric.reset();
        for (const [labels, value] of samples.flat()) metric.inc(labels, value);
      },
    });
    registry.registerMetric(Object.assign(metric, { [REPORTERS]: reporters }) as never);
  }
  return reporters;
}

/**
 * Reports the caches as `corbel_cache_requests_total` and the like, each time the registry is scraped. Gives the function
 * that stops that. It may be called again for further caches.
 *
 * @throws RangeError if the registry has a cache of one of these names already.
 */
export function reportToPrometheus(
  client: PromClient,
  caches: ReportedCaches,
  options: PrometheusOptions = {},
): () => void {
  if (typeof client?.Counter !== "function") throw badArgument(OWNER, "client", "the module prom-client", client);
  const { registry = client.register } = checkOptions(OWNER, options, ["registry"]);
  if (typeof registry?.registerMetric !== "function") throw badArgument(OWNER, "registry", "a Registry", registry);
  const own = reportersFor(OWNER, caches);
  const all = reportersIn(registry) ?? register(client, registry);
  const twin = own.find(({ name }) => all.has(name));
  if (twin !== undefined) throw new RangeError(`${OWNER}: the registry has a cache named ${show(twin.name)} already`);
  for (const reporter of own) all.set(reporter.name, reporter);
  return () => {
    for (const reporter of own) if (all.get(reporter.name) === reporter) all.delete(reporter.name);
    if (all.size > 0 || reportersIn(registry) !== all) return;
    for (const measure of MEASURES) registry.removeSingleMetric(nameOf(measure));
  };
}

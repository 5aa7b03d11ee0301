/** What one contender measured. Contenders on a row must agree on `answer`, which shows that they did the same work. */
export interface Measurement {
  value: number;
  answer?: number | string;
  /** Each timed pass's figure, as a multiple of `value`. Without them a round gives one ratio, and not one a pass. */
  factors?: number[];
  /** The percentages that the value is the mean of, by name. They get a table, and replace the page's chart of ratios. */
  parts?: Record<string, number>;
}

export interface Unit {
  label: string;
  better: "higher" | "lower";
}

export const MILLION_PER_SECOND: Unit = { label: "M/s", better: "higher" };
export const THOUSAND_PER_SECOND: Unit = { label: "k/s", better: "higher" };
export const MILLISECONDS: Unit = { label: "ms", better: "lower" };
export const BYTES: Unit = { label: "bytes", better: "lower" };
export const HIT_RATIO: Unit = { label: "%", better: "higher" };

/** Corbel should be `ratio` times as good as the best peer, or reach `value`. Only the terminal shows it. */
export type Target = { ratio: number } | { value: number };

export interface Row {
  name: string;
  unit: Unit;
  /** Each runs in a process of its own. The one named "corbel" is judged; "corbel, VARIANT" is only shown. */
  contenders: Record<string, () => Promise<Measurement>>;
  /** The peers that the ratio is taken against. Default: all of them. */
  against?: string[];
  target?: Target;
  /** Fewer rounds than the default, for a row that is slow or that always gives the same figure. */
  rounds?: number;
  /** Printed under the table. */
  note?: string;
}

/** Each file in `bench/suites` exports one as `suite`. Files that suites share go in subfolders. */
export interface Suite {
  title: string;
  /** Markdown: what the rows do. */
  method: string;
  /** The npm packages whose versions are reported. */
  peers: string[];
  /** Why the suite cannot run here, if it cannot. */
  unavailable?: string;
  rows: Row[];
}

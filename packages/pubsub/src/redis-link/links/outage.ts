import { RedisUnavailableError } from "../errors.js";
import { isRefusal, Redirected } from "../faults.js";
import type { Reporter } from "../reporter.js";

/** Makes one report of one outage, which lasts from the loss of any link of a cache or topic until all are back. */
export class Outage {
  readonly #report: Reporter;
  readonly #linksDown = new Set<object>();
  /** What has been reported in this outage: the messages of refusals, and "" for the outage itself. */
  readonly #told = new Set<string>();

  constructor(report: Reporter) {
    this.#report = report;
  }

  down(link: object): void {
    this.#linksDown.add(link);
  }

  /** Also for a link that is closed. */
  up(link: object): void {
    this.#linksDown.delete(link);
    if (this.#linksDown.size === 0) this.#told.clear();
  }

  /** Passes on any error but a further sign of the outage, or a redirection, which is none. */
  readonly report: Reporter = (error) => {
    if (error instanceof RedisUnavailableError) this.reportOnce(error);
    else this.#report(error);
  };

  /** For why a link is down. A refusal is told even in the middle of an outage, as waiting will not mend it. */
  reportOnce(error: Error): void {
    const subject = isRefusal(error) ? error.message : "";
    if (error instanceof Redirected || this.#told.has(subject)) return;
    if (this.#linksDown.size > 0) this.#told.add(subject).add("");
    this.#report(error);
  }
}

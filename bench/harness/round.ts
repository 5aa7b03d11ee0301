/**
 * One round of a row: a fresh process for each contender, all alive together and only one at work.
 *
 * On a shared machine the speed of a core changes by a factor of two within a second, and each core's separately. So the
 * processes take turns pass by pass, on one core, and a pass is compared with the passes that ran right beside it.
 */
import { type ChildProcess, fork, spawnSync } from "node:child_process";
import { on } from "node:events";
import { availableParallelism } from "node:os";
import type { Measurement } from "./suite.js";

class Contender {
  measurement: Measurement | undefined;
  readonly #description: string;
  readonly #child: ChildProcess;
  readonly #messages: AsyncIterator<{ measurement?: Measurement }[]>;
  #turns = 0;

  constructor(suiteUrl: string, row: string, name: string) {
    this.#description = `${name} gave no result for "${row}"`;
    this.#child = fork(new URL("contender.mjs", import.meta.url), [suiteUrl, row, name], {
      execArgv: ["--expose-gc", "--max-old-space-size=4096"],
      serialization: "advanced",
    });
    this.#messages = on(this.#child, "message", { close: ["close"] });
  }

  /** Resolves once the process is waiting for a turn, or has given its result and ended. */
  async idle(): Promise<void> {
    const { done, value } = await this.#messages.next();
    if (done) throw new Error(this.#description);
    this.measurement = value[0].measurement;
    if (this.measurement !== undefined) await this.#messages.next();
  }

  async takeTurn(): Promise<void> {
    // The first turn is for setting up, and a server that starts in it must not inherit the core.
    if (this.#turns++ === 1) this.#pin();
    this.#child.send({});
    await this.idle();
  }

  stop(): void {
    if (this.#child.connected) this.#child.disconnect();
  }

  /** Only the main thread: the collector and the compiler keep every core. Without `taskset` this does nothing. */
  #pin(): void {
    spawnSync("taskset", ["--pid", "--cpu-list", `${availableParallelism() - 1}`, `${this.#child.pid}`]);
  }
}

/** Gives a measurement for each name. The contender at index `first`, counted in a circle, begins. */
export async function runRound(suiteUrl: string, row: string, names: string[], first: number): Promise<Measurement[]> {
  const contenders = names.map((name) => new Contender(suiteUrl, row, name));
  try {
    await Promise.all(contenders.map((contender) => contender.idle()));
    for (let turn = first; contenders.some(({ measurement }) => measurement === undefined); turn++) {
      const contender = contenders[turn % contenders.length];
      if (contender.measurement === undefined) await contender.takeTurn();
    }
  } finally {
    for (const contender of contenders) contender.stop();
  }
  return contenders.map(({ measurement }) => measurement as Measurement);
}

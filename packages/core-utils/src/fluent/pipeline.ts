/**
 * Most verbs of a chain keep, drop or replace one element at a time. Neighbouring ones are run together, in one loop
 * for each element, because an iterator between each two would cost several times as much as the verbs themselves.
 */
import { isList } from "../iterables/input.js";

type Callback = (item: never, index: number) => unknown;

/** Gives the stage's callback. It is called anew for each reading, so the callback may keep state. */
export type Stage = () => { filter?: Callback; map?: Callback };

/** A filter, a map, or a filter and the map after it. */
interface RunningStage {
  readonly filter: Callback | undefined;
  map: Callback | undefined;
  filtered: number;
  mapped: number;
}

/** Room for results is made at once up to this many, which saves growing the array. */
const MOST_RESERVED = 0x10_0000;

/** Takes `item` through the stages. If no filter drops it, it stores the result in `output[at]` and gives true. */
function pass(stages: RunningStage[], item: unknown, output: unknown[], at: number): boolean {
  let value = item;
  for (let position = 0; position < stages.length; position++) {
    const stage = stages[position];
    const { filter, map } = stage;
    if (filter !== undefined && !filter(value as never, stage.filtered++)) return false;
    if (map !== undefined) value = map(value as never, stage.mapped++);
  }
  output[at] = value;
  return true;
}

export class Pipeline<T> implements Iterable<T> {
  readonly #source: Iterable<unknown>;
  readonly #stages: Stage[];

  /** The elements of `source` after one more stage. */
  constructor(source: Iterable<unknown>, stage: Stage) {
    this.#source = source instanceof Pipeline ? source.#source : source;
    this.#stages = source instanceof Pipeline ? [...source.#stages, stage] : [stage];
  }

  *[Symbol.iterator](): Iterator<T> {
    const stages = this.#start();
    const output: T[] = [];
    for (const item of this.#source) if (pass(stages, item, output, 0)) yield output[0];
  }

  toArray(): T[] {
    const source = this.#source;
    if (!isList(source)) return [...this];
    const stages = this.#start();
    const values = new Array<T>(Math.min(source.length, MOST_RESERVED));
    let kept = 0;
    for (let index = 0; index < source.length; index++) if (pass(stages, source[index], values, kept)) kept++;
    values.length = kept;
    return values;
  }

  #start(): RunningStage[] {
    const running: RunningStage[] = [];
    for (const stage of this.#stages) {
      const { filter, map } = stage();
      const previous = running.at(-1);
      if (filter === undefined && previous !== undefined && previous.map === undefined) previous.map = map;
      else running.push({ filter, map, filtered: 0, mapped: 0 });
    }
    return running;
  }
}

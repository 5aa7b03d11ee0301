import { createRequire } from "node:module";
import { millionPerSecond } from "../../harness/measure.js";
import { type Measurement, MILLION_PER_SECOND, type Row } from "../../harness/suite.js";

const COUNT = 1_000_000;
const CLONES = 2000;

interface Cloneable {
  set(key: number, value: number): unknown;
  clone(): Cloneable;
  readonly size: number;
}

/** Each clone is made from the last and then gains a key, as the versions of a document would. */
function cloneAndSet(original: Cloneable): Promise<Measurement> {
  for (let key = 0; key < COUNT; key++) original.set(2 * key, key);
  return millionPerSecond(CLONES, {
    passes: 11,
    run() {
      let latest = original;
      for (let turn = 0; turn < CLONES; turn++) {
        latest = latest.clone();
        latest.set(2 * ((turn * 7919) % COUNT) + 1, turn);
      }
      return latest.size - original.size;
    },
  });
}

export const cloneRow: Row = {
  name: "SortedMap: clone, then set, 1,000,000",
  unit: MILLION_PER_SECOND,
  rounds: 1,
  target: { ratio: 1 },
  contenders: {
    corbel: async () => cloneAndSet(new (await import("@corbel/sorted-map")).SortedMap<number, number>()),
    "sorted-btree"() {
      const { default: BTree }: typeof import("sorted-btree") = createRequire(import.meta.url)("sorted-btree");
      return cloneAndSet(new BTree<number, number>(undefined, (a, b) => a - b));
    },
  },
};

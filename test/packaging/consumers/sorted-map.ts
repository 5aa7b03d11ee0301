import { HashMap, OrderedMap, OrderedSet, SortedMap, SortedSet } from "@corbel/sorted-map";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  const squares = new SortedMap<number, number>();
  for (let key = 9998; key >= 0; key -= 2) squares.set(key, key * key);
  same([squares.floor(5), squares.rank(5000), squares.countRange({ gte: 10, lt: 20 })], [[4, 16], 2500, 5]);
  // @ts-expect-error: not a number
  await fails(() => squares.set("one", 1), TypeError);

  const snapshot = squares.clone();
  snapshot.deleteRange({ gt: 2, lt: undefined });
  same([snapshot.size, squares.size], [2, 5000]);

  const ordered = new OrderedMap<string, number>().set("10", 1).set("2", 2);
  same(ordered.stringify(), '{"10":1,"2":2}');

  const byPoint = new HashMap<number[], string>({ hash: undefined }).set([1, 2], "here");
  same(byPoint.get([1, 2]), "here");

  // What these two types ask for depends on the consumer's `lib`.
  const maps: ReadonlyMap<unknown, unknown>[] = [squares, ordered, byPoint];
  const sets: ReadonlySet<string>[] = [SortedSet.from(["b", "a"]), new OrderedSet(["b", "a"])];
  same(
    maps.map((map) => new Map(map).size),
    [5000, 2, 1],
  );
  same(
    sets.map((set) => [...set.keys()].join()),
    ["a,b", "b,a"],
  );
}

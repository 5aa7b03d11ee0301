import fc from "fast-check";
import { expect, it } from "vitest";
import { HashMap, OrderedSet, SortedMap, SortedSet } from "./index.js";

const lower = (text) => text.toLowerCase();
const ignoringCase = (a, b) => lower(a).localeCompare(lower(b));
const ignoringSuffix = (a, b) => a.charCodeAt(0) - b.charCodeAt(0);
const paired = (values) => values.map((value) => [value, 0]);

/** How to make each kind of set, and, if it is loose, what it reduces a value to. */
const sets = [
  { make: (values) => new OrderedSet(values) },
  { make: (values) => SortedSet.from(values) },
  { make: (values) => SortedSet.from(values, ignoringCase), essence: lower },
  { make: (values) => SortedSet.from(values, ignoringSuffix), essence: (text) => text[0] },
];
const operands = [
  ...sets,
  { make: (values) => new Set(values) },
  { make: (values) => SortedMap.from(paired(values), ignoringCase), essence: lower },
  {
    make: (values) => HashMap.from(paired(values), { hash: () => 0, equals: (a, b) => lower(a) === lower(b) }),
    essence: lower,
  },
];

it("goes by one rule in every method, whichever set is larger", () => {
  const values = fc.array(fc.constantFrom("a", "A", "a2", "b", "B", "B2", "c"), { maxLength: 6 });
  const run = (first, second, a, b) => {
    const [left, right] = [first.make(a), second.make(b)];
    const essence = first.essence ?? second.essence ?? String;
    const [mine, theirs] = [[...left], [...right.keys()]];
    const without = (side, other) => side.filter((value) => !other.map(essence).includes(essence(value)));
    const [onlyMine, onlyTheirs] = [without(mine, theirs), without(theirs, mine)];
    expect([...left.union(right)]).toEqual([...mine, ...onlyTheirs]);
    expect(left.intersection(right)).toEqual(new Set(mine.filter((value) => !onlyMine.includes(value))));
    expect([...left.difference(right)]).toEqual(onlyMine);
    expect([...left.symmetricDifference(right)]).toEqual([...onlyMine, ...onlyTheirs]);
    expect([left.isSubsetOf(right), left.isSupersetOf(right), left.isDisjointFrom(right)]).toEqual([
      onlyMine.length === 0,
      onlyTheirs.length === 0,
      onlyMine.length === mine.length,
    ]);
  };
  fc.assert(fc.property(fc.constantFrom(...sets), fc.constantFrom(...operands), values, values, run), {
    numRuns: 1000,
  });
});

it("takes Dates by their time", () => {
  const days = SortedSet.from([new Date(0)]);
  const other = new Set([new Date(0), new Date(1)]);
  expect([days.isSubsetOf(other), days.isDisjointFrom(other), days.difference(other).size]).toEqual([true, false, 0]);
});

it("gives an intersection in the order of the smaller set", () => {
  const loose = SortedSet.from(["a", "b", "c"], ignoringCase);
  expect([...loose.intersection(new Set(["C", "A"]))]).toEqual(["c", "a"]);
  expect([...new OrderedSet(["C", "x", "y", "A"]).intersection(loose)]).toEqual(["A", "C"]);
});

it("passes over values that the comparator cannot take, and does not list an endless set", () => {
  const loose = SortedSet.from(["a", "b"], ignoringCase);
  expect([...loose.difference(new Set([1, null, "A"]))]).toEqual(["b"]);
  const endless = { size: Infinity, has: () => true, keys: expect.unreachable };
  expect([loose.isSubsetOf(endless), loose.isSupersetOf(endless), loose.intersection(endless).size]).toEqual([
    true,
    false,
    2,
  ]);
});

import { expectTypeOf, it } from "vitest";
import {
  addAll,
  BitSet,
  Categories,
  type CategorySet,
  CompressedBitSet,
  RangeSet,
  setIntersection,
  setSymmetricDifference,
  setUnion,
} from "./index.js";

it("types category names as literals", () => {
  const roles = new Categories(["read", "write"]);
  expectTypeOf(roles.of("read")).toEqualTypeOf<CategorySet<"read" | "write">>();
  expectTypeOf(roles.all.toArray()).toEqualTypeOf<("read" | "write")[]>();
  const input = String(1);
  if (roles.has(input)) expectTypeOf(input).toEqualTypeOf<"read" | "write">();
  // @ts-expect-error The name was not declared.
  roles.of("admin");
  // @ts-expect-error Nor can it be asked for.
  roles.all.has("admin");
  // @ts-expect-error The set is of other categories.
  roles.all.union(new Categories(["red"]).all);
  // @ts-expect-error The sets are immutable.
  roles.all.unionInPlace(roles.none);
});

it("keeps BitSet and RangeSet apart", () => {
  expectTypeOf(new BitSet().add(1).union(new BitSet())).toEqualTypeOf<BitSet>();
  expectTypeOf(new BitSet().min()).toEqualTypeOf<number | undefined>();
  expectTypeOf([...new RangeSet([1, [2, 3]]).ranges()]).toEqualTypeOf<[start: number, end: number][]>();
  // @ts-expect-error The operand is of another class.
  new BitSet().union(new RangeSet());
});

it("gives CompressedBitSet the members of BitSet, and keeps the two apart", () => {
  expectTypeOf<keyof CompressedBitSet>().toEqualTypeOf<keyof BitSet>();
  expectTypeOf(new CompressedBitSet().nextAbsent(0)).toEqualTypeOf<number>();
  // @ts-expect-error The operand is of another class.
  new CompressedBitSet().union(new BitSet());
});

it("carries element types through the algebra for native Sets", () => {
  const numbers: ReadonlySet<number> = new Set([1]);
  expectTypeOf(setUnion(numbers, [2])).toEqualTypeOf<Set<number>>();
  expectTypeOf(setIntersection(numbers, new Set(["a"]))).toEqualTypeOf<Set<number>>();
  expectTypeOf(setSymmetricDifference(numbers, new Set(["a"]))).toEqualTypeOf<Set<number | string>>();
  // @ts-expect-error The target is read-only.
  addAll(numbers, [2]);
  // @ts-expect-error The values are of another type.
  addAll(new Set([1]), ["a"]);
});

import { BitSet, Categories, CompressedBitSet, RangeSet, RoaringFormatError, setIntersection } from "@corbel/bitset";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  const bits = new BitSet([1, 70_000, 2 ** 20]);
  bits.addRange(10, 13);
  same([...bits], [1, 10, 11, 12, 70_000, 2 ** 20]);
  same([...bits.intersection(new BitSet([11, 13, 70_000]))], [11, 70_000]);
  same(BitSet.fromBytes(bits.toBytes()).equals(bits), true);

  const ids = new CompressedBitSet([2 ** 32 - 1, 7]).addRange(100, 200_000);
  same([ids.size, ids.nextAbsent(100), ids.intersectionSize(new CompressedBitSet(bits))], [199_902, 200_000, 1]);
  same(CompressedBitSet.fromBytes(ids.toBytes()).equals(ids), true);
  await fails(() => CompressedBitSet.fromBytes(ids.toBytes().subarray(0, 20)), RoaringFormatError);

  const roles = new Categories(["read", "write", "admin"]);
  same(roles.of("write").with("read").toArray(), ["read", "write"]);
  // @ts-expect-error: not one of the names
  await fails(() => roles.of("owner"), RangeError);

  const ranges = new RangeSet();
  ranges.addRange(0, 5);
  ranges.addRange(5, 9);
  same([...ranges.ranges()], [[0, 9]]);
  same([ranges.rangeAt(3), ranges.previous(20)], [[0, 9], 8]);

  same(setIntersection(new Set([1, 2]), new Set([2, 3])), [2]);
}

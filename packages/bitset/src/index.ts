export { BitSet } from "./bit-set.js";
export { Categories } from "./categories.js";
export type { CategorySet } from "./category-set.js";
export { CompressedBitSet } from "./compressed/compressed-bit-set.js";
export { RoaringFormatError } from "./compressed/portable-format.js";
export {
  addAll,
  deleteAll,
  isSubset,
  overlaps,
  setDifference,
  setIntersection,
  setSymmetricDifference,
  setUnion,
} from "./native-sets.js";
export { RangeSet } from "./range-set.js";

export { HashMap, type HashMapOptions } from "./hash-map.js";
export { type MergeOptions, OrderedMap } from "./ordered-map.js";
export { OrderedSet } from "./ordered-set.js";
export type { SetLike } from "./overlap.js";
export { SortedMap } from "./sorted-map.js";
export { SortedSet } from "./sorted-set.js";
export type { Bounds, RangeOptions } from "./tree/bounds.js";

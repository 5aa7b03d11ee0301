export { insertAt, removeFirst, removeFirstWhere, repeat, replace, resize, times } from "./build/build.js";
export { range, rangeRight } from "./build/range.js";
export { flattenDeep, interleave, permutations } from "./combine/combine.js";
export { unzip, zip } from "./combine/zip.js";
export {
  everyConcurrent,
  filterConcurrent,
  forEachConcurrent,
  groupByConcurrent,
  mapConcurrent,
  type ReduceConcurrentOptions,
  reduceConcurrent,
  someConcurrent,
} from "./concurrent/concurrent.js";
export { Limiter } from "./concurrent/limiter.js";
export type { ConcurrentCall, ConcurrentOptions } from "./concurrent/options.js";
export { type StreamConcurrentOptions, streamConcurrent } from "./concurrent/stream.js";
export { arraysEqual, equals } from "./equality/equals.js";
export { hash } from "./equality/hash.js";
export { hashBytes, hashString } from "./equality/hash-primitives.js";
export { type Chain, chain } from "./fluent/chain.js";
export { after, before, flip, once } from "./functions/calls.js";
export { type DebounceOptions, debounce, type Paced, type ThrottleOptions, throttle } from "./functions/pace.js";
export { type RetryAttempt, RetryError, type RetryOptions, retry } from "./functions/retry.js";
export { isSettled, type PromiseState, trackPromise } from "./functions/settled.js";
export { sleep } from "./functions/sleep.js";
export { consecutiveRanges, countBy, frequencies, groupBy, keyBy, toMap, zipToMap } from "./group/group.js";
export { findKey, omit, omitBy, pick, pickBy, uniqueByValue, uniqueValues } from "./maps/select-entries.js";
export { invert, mapKeys, mapValues, mergeMaps } from "./maps/transform-entries.js";
export {
  compactInPlace,
  filterInPlace,
  partitionInPlace,
  shuffleInPlace,
  uniqueInPlace,
} from "./no-allocation/in-place.js";
export {
  countByInto,
  filterInto,
  filterMapInto,
  findIndicesInto,
  groupByInto,
  mapInto,
  takeAtInto,
} from "./no-allocation/into.js";
export { type Description, describe } from "./numbers/describe.js";
export { max, maxBy, min, minBy, minMax, minMaxBy } from "./numbers/extremes.js";
export { median, quantile } from "./numbers/quantile.js";
export { clamp, inRange, parseNumber } from "./numbers/scalars.js";
export { mean, product, sum, sumBy } from "./numbers/sums.js";
export {
  byKey,
  type Comparator,
  compareArrays,
  fromLess,
  naturalOrder,
  type Orderable,
  reverseOrder,
} from "./order/comparators.js";
export { sample, sampleOne, shuffle } from "./random/random.js";
export { endsWith, startsWith, stripPrefix, stripSuffix, trim, trimEnd, trimStart } from "./runs/edges.js";
export {
  countRuns,
  cut,
  fields,
  indexOfRun,
  joinWith,
  lastIndexOfRun,
  replaceRun,
  type SplitOnOptions,
  splitOn,
} from "./runs/runs.js";
export {
  count,
  countWhere,
  exactlyOne,
  findIndices,
  includesAll,
  includesAny,
  indexOfAny,
  indicesOf,
  isUnique,
  lastIndexOfAny,
  none,
} from "./search/search.js";
export { compact, filterMap, pluck, reject, without } from "./select/select.js";
export {
  diff,
  difference,
  differenceBy,
  differenceWith,
  duplicates,
  duplicatesWithIndex,
  intersection,
  intersectionBy,
  union,
  unique,
  uniqueBy,
} from "./sets/sets.js";
export {
  drop,
  dropRight,
  dropRightWhile,
  dropWhile,
  first,
  last,
  take,
  takeRight,
  takeRightWhile,
  takeWhile,
} from "./slice/ends.js";
export { sliceAt, splitAt, takeAt } from "./slice/positions.js";
export { sortBy } from "./sorted/sort-by.js";
export { binarySearch, insertSorted, isSorted, lowerBound, upperBound } from "./sorted/sorted.js";
export { chunk } from "./split/chunk.js";
export { chunkBy, partition, splitBetween, windows } from "./split/split.js";
export { bracketPartner, checkBrackets, isClosingBracket, isOpeningBracket } from "./strings/brackets.js";
export { camelCase, capitalize, equalFold, kebabCase, snakeCase, words } from "./strings/case.js";
export { padCenter, reverseString, unwrap, wrap, wrapEach } from "./strings/text.js";

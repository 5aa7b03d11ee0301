/**
 * Small values are compared by plain recursion. Once one proves deep or large, pairs of containers are remembered, so
 * that cycles end and shared parts are read once, and pairs too deep for the stack wait in a list.
 *
 * Set members and Map keys that are objects are paired up by their hashes. Only where several share a hash is there a
 * choice, and then the first that is equal will do, because equality is transitive.
 */
import { collectionKind } from "../internal/kind.js";
import { sameValueZero } from "../internal/same-value.js";
import { checkIndexed } from "../iterables/input.js";
import { Assumptions } from "./assumptions.js";
import { hashTracked, type KnownHashes, RECURSION_DEPTH, UNTRACKED_CHILDREN } from "./hash.js";
import { type Binary, type Custom, elementsOf, isContainer, isObject, type Kind, kindOf, tagOf } from "./kinds.js";

interface Comparison {
  /** Children that may still be read before pairs are remembered. */
  budget: number;
  assumed: Assumptions | undefined;
  postponed: [object, object][] | undefined;
  hashes: KnownHashes | undefined;
}

/**
 * Whether two values have the same content, at any depth and through cycles. O(n), but quadratic in the number of
 * different members of one Set, or keys of one Map, that {@link hash} cannot tell apart.
 *
 * - Primitives compare as in a `Map`: NaN equals itself, and 0 equals -0.
 * - Arrays, Dates, typed arrays of one type, DataViews and buffers compare by content.
 * - So do plain objects (their own enumerable string keys), Maps and Sets, in any order.
 * - An `equals()` method wins. It is asked only about an object that has one too, of the same or a related class.
 * - Any other object equals only itself.
 *
 * @example
 * ```ts
 * equals({ tags: new Set(["a", "b"]), at: new Date(0) }, { at: new Date(0), tags: new Set(["b", "a"]) }); // => true
 * equals([1, 2], [2, 1]); // => false
 * ```
 */
export function equals(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!isObject(a) || !isObject(b)) return sameValueZero(a, b);
  return settle(a, b, { budget: UNTRACKED_CHILDREN, assumed: undefined, postponed: undefined, hashes: undefined });
}

/**
 * Whether two arrays have the same length and equal elements in order. Elements compare as in a `Map`, or by `same`.
 *
 * @example
 * ```ts
 * arraysEqual([1, NaN], Float64Array.of(1, NaN)); // => true
 * arraysEqual([[1], [2]], [[1], [2]], equals); // => true
 * ```
 */
export function arraysEqual<A, B = A>(
  a: ArrayLike<A>,
  b: ArrayLike<B>,
  same: (a: A, b: B) => boolean = sameValueZero,
): boolean {
  if (checkIndexed("arraysEqual", "a", a).length !== checkIndexed("arraysEqual", "b", b).length) return false;
  for (let index = 0; index < a.length; index++) {
    if (!same(a[index], b[index])) return false;
  }
  return true;
}

/** Compares `a` with `b`, and then every pair that was postponed on the way. */
function settle(a: object, b: object, comparison: Comparison): boolean {
  if (!sameObjects(a, b, comparison, 0)) return false;
  for (let pair = comparison.postponed?.pop(); pair !== undefined; pair = comparison.postponed?.pop()) {
    if (!sameObjects(pair[0], pair[1], comparison, 0)) return false;
  }
  return true;
}

function same(a: unknown, b: unknown, comparison: Comparison, depth: number): boolean {
  if (a === b) return true;
  return isObject(a) && isObject(b) ? sameObjects(a, b, comparison, depth + 1) : sameValueZero(a, b);
}

function sameObjects(a: object, b: object, comparison: Comparison, depth: number): boolean {
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return false;
  if (!isContainer(kind)) return sameLeaves(a, b, kind);
  if (depth > RECURSION_DEPTH) {
    comparison.budget = 0;
    comparison.postponed ??= [];
    comparison.postponed.push([a, b]);
    return true;
  }
  if (comparison.budget <= 0) {
    comparison.assumed ??= new Assumptions();
    if (!comparison.assumed.add(a, b)) return true;
  }
  if (kind === "array") return sameArrays(a as unknown[], b as unknown[], comparison, depth);
  if (kind === "record") return sameRecords(a as Fields, b as Fields, comparison, depth);
  if (kind === "set") return sameSets(a as Set<unknown>, b as Set<unknown>, comparison, depth);
  return sameMaps(a as Map<unknown, unknown>, b as Map<unknown, unknown>, comparison, depth);
}

function sameLeaves(a: object, b: object, kind: Kind): boolean {
  if (kind === "date") return sameValueZero((a as Date).getTime(), (b as Date).getTime());
  if (kind === "binary") return tagOf(a) === tagOf(b) && arraysEqual(elementsOf(a as Binary), elementsOf(b as Binary));
  if (kind === "custom") return areRelated(a as Custom, b as Custom) && Boolean((a as Custom).equals(b));
  return a === b;
}

/** An `equals` method usually takes its argument's class for granted, and may throw on a stranger. */
function areRelated(a: Custom, b: Custom): boolean {
  if (a.equals === b.equals || inheritsFromClassOf(a, b) || inheritsFromClassOf(b, a)) return true;
  const kind = collectionKind(a);
  return kind !== undefined && kind === collectionKind(b);
}

function inheritsFromClassOf(value: object, other: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(other);
  return prototype === null || Object.prototype.isPrototypeOf.call(prototype, value);
}

function sameArrays(a: unknown[], b: unknown[], comparison: Comparison, depth: number): boolean {
  if (a.length !== b.length) return false;
  comparison.budget -= a.length;
  for (let index = 0; index < a.length; index++) {
    if (!same(a[index], b[index], comparison, depth)) return false;
  }
  return true;
}

type Fields = Record<string, unknown>;

function sameRecords(a: Fields, b: Fields, comparison: Comparison, depth: number): boolean {
  const keys = Object.keys(a);
  const otherKeys = Object.keys(b);
  if (keys.length !== otherKeys.length) return false;
  comparison.budget -= keys.length;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (key !== otherKeys[index] && !Object.prototype.propertyIsEnumerable.call(b, key)) return false;
    if (!same(a[key], b[key], comparison, depth)) return false;
  }
  return true;
}

function sameSets(a: Set<unknown>, b: Set<unknown>, comparison: Comparison, depth: number): boolean {
  if (a.size !== b.size) return false;
  comparison.budget -= a.size;
  const onlyInA = [...a].filter((member) => !b.has(member));
  if (onlyInA.length === 0) return true;
  const onlyInB = [...b].filter((member) => !a.has(member));
  return onlyInA.every(isObject) && onlyInB.every(isObject) && pairUp(onlyInA, onlyInB, comparison, depth);
}

function sameMaps(a: Map<unknown, unknown>, b: Map<unknown, unknown>, comparison: Comparison, depth: number): boolean {
  if (a.size !== b.size) return false;
  comparison.budget -= a.size;
  const withObjectKeys: object[] = [];
  for (const [key, value] of a) {
    if (isObject(key)) withObjectKeys.push([key, value]);
    else if (!b.has(key) || !same(value, b.get(key), comparison, depth)) return false;
  }
  if (withObjectKeys.length === 0) return true;
  const others = [...b].filter(([key]) => isObject(key));
  return others.length === withObjectKeys.length && pairUp(withObjectKeys, others, comparison, depth);
}

/** Whether each of `left` equals a different one of `right`, which is as long. */
function pairUp(left: object[], right: object[], comparison: Comparison, depth: number): boolean {
  if (left.length === 1) return same(left[0], right[0], comparison, depth);
  comparison.hashes ??= new Map();
  const byHash = new Map<number, object[]>();
  // Candidates are tried from the end, so members in the same order meet at the first try.
  for (const member of right.reverse()) {
    const digest = hashTracked(member, comparison.hashes);
    const bucket = byHash.get(digest);
    if (bucket === undefined) byHash.set(digest, [member]);
    else bucket.push(member);
  }
  for (const member of left) {
    const candidates = byHash.get(hashTracked(member, comparison.hashes)) ?? [];
    const hasChoice = candidates.length > 1;
    const match = candidates.findLastIndex((candidate) =>
      hasChoice ? tryPair(member, candidate, comparison) : same(member, candidate, comparison, depth),
    );
    if (match < 0) return false;
    candidates.splice(match, 1);
  }
  return true;
}

/** Compares a pair to the end, leaving no trace if they differ. */
function tryPair(a: object, b: object, comparison: Comparison): boolean {
  comparison.assumed ??= new Assumptions();
  const { assumed, hashes } = comparison;
  return assumed.attempt(() => settle(a, b, { budget: 0, assumed, postponed: undefined, hashes }));
}

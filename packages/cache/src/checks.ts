import { badArgument, checkPositive, checkString } from "@corbel/core-utils/internal";

export function checkTtl(ttl: number): number {
  return checkPositive("Cache", "ttl", ttl);
}

/** Weights are integers so that their running total stays exact. */
export function checkWeight(weight: number): number {
  if (Number.isSafeInteger(weight) && weight >= 0) return weight;
  throw badArgument("Cache", "weight", "a non-negative integer", weight, "number");
}

export function checkCost(cost: number): number {
  if (typeof cost === "number" && cost > 0 && cost < Infinity) return cost;
  throw badArgument("Cache", "cost", "a finite positive number", cost, "number");
}

/** A copy without repeats, or `undefined` for no tags. */
export function checkTags(tags: readonly string[] | undefined): readonly string[] | undefined {
  if (tags === undefined) return undefined;
  if (!Array.isArray(tags)) throw badArgument("Cache", "tags", "an array of strings", tags);
  for (const tag of tags) checkString("Cache", "each tag", tag);
  if (tags.length === 0) return undefined;
  return tags.length === 1 ? [tags[0]] : [...new Set(tags)];
}

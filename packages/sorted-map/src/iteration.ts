import { checkFunction } from "@corbel/core-utils/internal";

/** What an iterator gives for each entry. "keyTwice" is the `[key, key]` of `Set.prototype.entries`. */
export type Part = "key" | "value" | "entry" | "keyTwice";

export function partOf(key: unknown, value: unknown, part: Part): unknown {
  if (part === "entry") return [key, value];
  if (part === "key") return key;
  return part === "value" ? value : [key, key];
}

/** Checks the callback of a `forEach` and gives it its `this`. V8 inlines a plain call, but not one through `call`. */
export function bindCallback<Args extends unknown[]>(
  owner: string,
  callback: (...args: Args) => void,
  thisArg: unknown,
): (...args: Args) => void {
  checkFunction(owner, "callback", callback);
  return thisArg === undefined ? callback : callback.bind(thisArg);
}

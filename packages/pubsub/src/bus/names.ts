import { badArgument } from "@corbel/core-utils/internal";

export function isName(name: unknown): name is PropertyKey {
  return typeof name === "string" || typeof name === "symbol" || typeof name === "number";
}

export function badName(owner: string, name: unknown, what = "name"): Error {
  return badArgument(owner, what, "a string, a number or a symbol", name);
}

export function checkName(owner: string, name: unknown, what?: string): PropertyKey {
  if (isName(name)) return name;
  throw badName(owner, name, what);
}

/** One form for each name, to compare names or to key a `Map` by them: `1` and `"1"` are one name. */
export function toKey(name: PropertyKey): string | symbol {
  return typeof name === "number" ? String(name) : name;
}

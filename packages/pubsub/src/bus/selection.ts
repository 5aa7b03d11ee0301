import { badArgument, checkString } from "@corbel/core-utils/internal";
import { checkReceiveOptions, RECEIVE_OPTIONS } from "../options.js";
import type { Subscriber } from "../subscribers/subscriber.js";
import { checkName, toKey } from "./names.js";

/** The events that a subscriber to several takes: some names, a prefix, or with neither, all. */
export interface Selection {
  /** Each once, as `toKey` gives it. */
  readonly names: readonly (string | symbol)[] | undefined;
  readonly prefix: string | undefined;
  /** Rises with each selection that is made, and so gives the order in which their subscribers joined. */
  readonly order: number;
}

let made = 0;

/** Whether a subscriber's target is a selection. Otherwise it is a name, and the subscriber gets bare payloads. */
export function isSelection(target: unknown): target is Selection {
  return typeof target === "object";
}

export function takesEverything({ target }: Subscriber): boolean {
  return isSelection(target) && (target.names ?? target.prefix) === undefined;
}

/** Takes the selection out of the options of `subscribeAll` and its kin. `own` names the options of the verb. */
export function readSelection<Options extends object>(
  owner: string,
  options: Options | undefined,
  ...own: string[]
): [selection: Selection, rest: Options | undefined] {
  if (options === undefined) return [{ names: undefined, prefix: undefined, order: made++ }, undefined];
  checkReceiveOptions(owner, options, ...own, "names", "prefix");
  const given = options as Record<string, unknown>;
  const { names, prefix } = given;
  if (prefix !== undefined) checkString(owner, "prefix", prefix as string);
  if (names !== undefined && !Array.isArray(names)) throw badArgument(owner, "names", "an array", names);
  if (names !== undefined && prefix !== undefined) throw new TypeError(`${owner}: give names or prefix, not both`);
  const keys = names && Array.from(names, (name) => toKey(checkName(owner, name, "each of names")));
  // Read by name and not spread, since an option may be inherited.
  const rest = Object.fromEntries([...RECEIVE_OPTIONS, ...own].map((option) => [option, given[option]]));
  return [{ names: keys && [...new Set(keys)], prefix: prefix as string | undefined, order: made++ }, rest as Options];
}

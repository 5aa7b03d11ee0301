/**
 * Tells a tie from a value that has no order, when a comparator gives NaN.
 *
 * `a - b` gives NaN for two equal infinities, which is a tie, and also for a NaN or a missing field, which would tie with
 * everything. Either kind gives NaN against itself, but only the second does so against an ordinary value.
 */
import { badArgument } from "./checks.js";
import { show } from "./show.js";

type Compare<T> = (a: T, b: T) => number;
type Noun = "key" | "element";

/** Tries the comparator on a value that has no other to be compared with. Throws a TypeError if either is bad. */
export function checkComparable<T>(owner: string, noun: Noun, compare: Compare<T>, value: T): void {
  const order: unknown = compare(value, value);
  if (typeof order !== "number") throw badArgument(owner, "the result of compare", "a number", order);
  if (Number.isNaN(order) && failsAgainstStandIn(compare, value)) throw noOrder(owner, noun, value);
}

/** For two values for which `compare` gave NaN: throws a TypeError unless they tie. `held` was accepted earlier. */
export function checkTie<T>(owner: string, noun: Noun, compare: Compare<T>, value: T, held: T): void {
  const heldIsOrdinary = !Number.isNaN(compare(held, held));
  if (Number.isNaN(compare(value, value))) {
    if (heldIsOrdinary || failsAgainstStandIn(compare, value)) throw noOrder(owner, noun, value);
  } else if (!heldIsOrdinary) {
    throw noOrder(owner, `earlier ${noun}`, held);
  }
}

function noOrder(owner: string, noun: string, value: unknown): TypeError {
  const isObject = typeof value === "object" && value !== null;
  const detail = isObject ? `(${show(value)}): is a field that it reads NaN or missing?` : show(value);
  return new TypeError(`${owner}: compare gives no order for the ${noun} ${detail}`);
}

/** Where no ordinary value is at hand, one is made from `value` itself. */
function failsAgainstStandIn<T>(compare: Compare<T>, value: T): boolean {
  try {
    const standIn = (zeroFor(value) ?? withFields(value, zeroFor)) as T | undefined;
    if (standIn === undefined || !Number.isNaN(compare(value, standIn)) || compare(standIn, standIn) !== 0)
      return false;
    // Under `a.rank - b.rank || a.due - b.due`, a value with no `due` still has an order.
    const neighbour = withFields(value, (field) => zeroFor(field) ?? nextTo(field)) as T | undefined;
    return neighbour === undefined || !compare(value, neighbour);
  } catch {
    // A comparator that reads private fields, or looks its arguments up, cannot take a stand-in. That proves nothing.
    return false;
  }
}

/** An ordinary value in the stead of NaN, `undefined` or an invalid Date. */
function zeroFor(value: unknown): number | Date | undefined {
  if (value === undefined || Number.isNaN(value)) return 0;
  return value instanceof Date && Number.isNaN(value.getTime()) ? new Date(0) : undefined;
}

/** Another value of the same type, for the types that comparators mostly read. */
function nextTo(value: unknown): unknown {
  if (typeof value === "number") return value === 0 ? 1 : 0;
  if (typeof value === "string") return `${value}0`;
  return value instanceof Date ? new Date(value.getTime() + 1) : undefined;
}

/** An object that inherits from `value`, and overrides those of its fields that `change` knows, if it has any. */
function withFields(value: unknown, change: (field: unknown) => unknown): object | undefined {
  if (typeof value !== "object") return undefined;
  let standIn: object | undefined;
  for (const name in value) {
    const field = change((value as Record<string, unknown>)[name]);
    if (field !== undefined) standIn = Object.defineProperty(standIn ?? Object.create(value), name, { value: field });
  }
  return standIn;
}

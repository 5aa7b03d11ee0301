/**
 * Argument checks. Every message reads "OWNER: NAME must be RULE, got VALUE", where the owner is the class, method or
 * function that was called. A value of the wrong type gives a TypeError, and one out of range a RangeError.
 */
import { show } from "./show.js";

/** The error for a value that breaks `rule`: a RangeError if its `typeof` is `expectedType`, else a TypeError. */
export function badArgument(owner: string, name: string, rule: string, value: unknown, expectedType?: string): Error {
  const message = `${owner}: ${name} must be ${rule}, got ${show(value)}`;
  return typeof value === expectedType ? new RangeError(message) : new TypeError(message);
}

export function checkPositiveInteger(owner: string, name: string, value: number): number {
  if (Number.isInteger(value) && value > 0) return value;
  throw badArgument(owner, name, "a positive integer", value, "number");
}

export function checkNonNegativeInteger(owner: string, name: string, value: number): number {
  if (Number.isInteger(value) && value >= 0) return value;
  throw badArgument(owner, name, "a non-negative integer", value, "number");
}

/** A positive integer, or `Infinity` for no limit. */
export function checkLimit(owner: string, name: string, value: number): number {
  return value === Infinity ? value : checkPositiveInteger(owner, name, value);
}

/** Above zero; `Infinity` passes. */
export function checkPositive(owner: string, name: string, value: number): number {
  if (typeof value === "number" && value > 0) return value;
  throw badArgument(owner, name, "a positive number", value, "number");
}

/** Zero or more; `Infinity` passes. */
export function checkNonNegative(owner: string, name: string, value: number): number {
  if (typeof value === "number" && value >= 0) return value;
  throw badArgument(owner, name, "a non-negative number", value, "number");
}

export function checkFunction<F>(owner: string, name: string, value: F): F {
  if (typeof value === "function") return value;
  throw badArgument(owner, name, "a function", value);
}

export function checkOptionalFunction<F>(owner: string, name: string, value: F): F {
  return value === undefined ? value : checkFunction(owner, name, value);
}

export function checkBoolean(owner: string, name: string, value: boolean): boolean {
  if (typeof value === "boolean") return value;
  throw badArgument(owner, name, "true or false", value);
}

export function checkString(owner: string, name: string, value: string): string {
  if (typeof value === "string") return value;
  throw badArgument(owner, name, "a string", value);
}

export function checkOneOf<T extends string>(owner: string, name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw badArgument(owner, name, `one of ${choices.map(show).join(", ")}`, value, "string");
}

export function checkIterable<T extends Iterable<unknown>>(owner: string, name: string, value: T): T {
  if (typeof value?.[Symbol.iterator] === "function") return value;
  throw badArgument(owner, name, "iterable", value);
}

/** An `AbortSignal` or `undefined`. It goes by shape, so that a signal from another realm passes. */
export function checkSignal(owner: string, signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || typeof signal?.addEventListener === "function") return signal;
  throw badArgument(owner, "signal", "an AbortSignal", signal);
}

/** An options object. With `known`, a misspelt name is refused rather than ignored. */
export function checkOptions<T extends object>(owner: string, options: T, known?: readonly string[]): T {
  if (typeof options !== "object" || options === null) throw badArgument(owner, "options", "an object", options);
  if (known === undefined) return options;
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) {
      throw new TypeError(`${owner}: unknown option ${show(name)}; the options are ${known.join(", ")}`);
    }
  }
  return options;
}

/** As {@link checkOptions}, for options that include `signal`. A signal in their place has no keys, and would be ignored. */
export function checkAbortableOptions<T extends object>(owner: string, options: T, known: readonly string[]): T {
  if ("aborted" in checkOptions(owner, options, known)) throw new TypeError(`${owner}: pass the signal as { signal }`);
  return options;
}

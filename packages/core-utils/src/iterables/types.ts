/** The element type of an iterable. */
export type ElementOf<I> = I extends Iterable<infer T> ? T : never;

/** `T` without the falsy values that a type can name. */
export type Truthy<T> = Exclude<T, false | 0 | 0n | "" | null | undefined>;

/** What is left of `T` when a guard for `S` says no. A guard that covers all of `T` tells nothing about the rest. */
export type Rejected<T, S> = [Exclude<T, S>] extends [never] ? T : Exclude<T, S>;

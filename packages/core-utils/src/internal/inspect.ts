import { Opaque } from "./opaque.js";

/** The method that `console.log` calls in Node, Deno and Bun. Extend {@link Printable} rather than use it as a key. */
export const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom");

export interface InspectOptions {
  depth?: number | null;
  maxArrayLength?: number | null;
}

export type Inspect = (value: unknown, options: InspectOptions) => string;

/** The arguments of an `[INSPECT]` method. */
export type InspectArguments = [depth: number, options: InspectOptions, inspect: Inspect];

/** An object with its own way of printing. */
export interface Printable extends Opaque {
  /**
   * What `console.log` shows: the text, or a value to print in its place.
   * @internal
   */
  corbelInspect(args: InspectArguments): unknown;
}

function printableClass(): abstract new () => Printable {
  abstract class Printable extends Opaque {
    abstract corbelInspect(args: InspectArguments): unknown;

    [INSPECT](...args: InspectArguments): unknown {
      return this.corbelInspect(args);
    }
  }
  return Printable;
}

/** The one class with `INSPECT` as a key. It is made in a function, as esbuild never drops a class with a computed key. */
export const Printable: abstract new () => Printable = /* @__PURE__ */ printableClass();

/** Collections that are being printed, outermost first, so that one that contains itself ends. */
const printing: object[] = [];

function render<T>(
  name: string,
  collection: { readonly size: number },
  items: Iterable<T>,
  [depth, options, inspect]: InspectArguments,
  print: (shown: T[], show: (value: unknown) => string) => string,
): string {
  if (depth !== null && depth < 0) return `[${name}]`;
  if (printing.includes(collection)) return `[Circular ${name}]`;
  const limit = options.maxArrayLength ?? Infinity;
  const shown: T[] = [];
  let more = false;
  for (const item of items) {
    more = shown.length >= limit;
    if (more) break;
    shown.push(item);
  }
  printing.push(collection);
  try {
    const body = print(shown, (value) => inspect(value, { ...options, depth }));
    return `${name}(${collection.size}) ${body}${more ? ` ... ${collection.size - shown.length} more` : ""}`;
  } finally {
    printing.pop();
  }
}

/**
 * Prints as `Deque(2) [ 1, 2 ]`, reading no more elements than are shown. A cycle is known by `collection`, so to show
 * something other than its elements, pass that as `items`.
 */
export function inspectItems(
  name: string,
  collection: Iterable<unknown> & { readonly size: number },
  args: InspectArguments,
  items: Iterable<unknown> = collection,
): string {
  return render(name, collection, items, args, (shown, show) => show(shown));
}

/** Prints as `SortedMap(1) { 'a' => 1 }`, reading no more entries than are shown. */
export function inspectEntries(
  name: string,
  collection: Iterable<readonly [unknown, unknown]> & { readonly size: number },
  args: InspectArguments,
  entries: Iterable<readonly [unknown, unknown]> = collection,
): string {
  return render(name, collection, entries, args, (shown, show) => show(new Map(shown)).replace(/^Map(\(\d+\))? /, ""));
}

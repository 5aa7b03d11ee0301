import { badArgument, checkIterable, checkString } from "../internal/checks.js";
import { checkLength } from "../iterables/input.js";
import { graphemes } from "./graphemes.js";

/**
 * Pads both sides with `fill` up to `width` graphemes. An odd one goes on the right.
 *
 * @throws RangeError if `width` is negative or fractional, or `fill` is empty.
 * @example
 * ```ts
 * padCenter("é", 4, "*"); // => "*é**"
 * ```
 */
export function padCenter(text: string, width: number, fill = " "): string {
  const missing = checkLength("padCenter", "width", width) - graphemes(checkString("padCenter", "text", text)).length;
  const pattern = graphemes(checkString("padCenter", "fill", fill));
  if (pattern.length === 0) throw badArgument("padCenter", "fill", "at least one character", fill, "string");
  if (missing <= 0) return text;
  const padding = (length: number): string =>
    fill.repeat(Math.floor(length / pattern.length)) + pattern.slice(0, length % pattern.length).join("");
  return padding(Math.floor(missing / 2)) + text + padding(Math.ceil(missing / 2));
}

function checkEnds(owner: string, prefix: string, suffix: string): void {
  checkString(owner, "prefix", prefix);
  checkString(owner, "suffix", suffix);
}

/**
 * The text between `prefix` and `suffix`, which defaults to the prefix. Nothing is escaped.
 *
 * @example
 * ```ts
 * wrap("bold", "**"); // => "**bold**"
 * wrap("x", "(", ")"); // => "(x)"
 * ```
 */
export function wrap(text: string, prefix: string, suffix = prefix): string {
  checkEnds("wrap", prefix, suffix);
  return prefix + checkString("wrap", "text", text) + suffix;
}

/**
 * Undoes {@link wrap} once. A text that lacks either end is returned as it is.
 *
 * @example
 * ```ts
 * unwrap("((x))", "(", ")"); // => "(x)"
 * unwrap("*", "*"); // => "*"
 * ```
 */
export function unwrap(text: string, prefix: string, suffix = prefix): string {
  checkEnds("unwrap", prefix, suffix);
  const end = checkString("unwrap", "text", text).length - suffix.length;
  return end >= prefix.length && text.startsWith(prefix) && text.endsWith(suffix)
    ? text.slice(prefix.length, end)
    : text;
}

/**
 * {@link wrap} for each of several texts.
 *
 * @example
 * ```ts
 * wrapEach(["a", "b"], "[", "]"); // => ["[a]", "[b]"]
 * ```
 */
export function wrapEach(texts: Iterable<string>, prefix: string, suffix = prefix): string[] {
  checkEnds("wrapEach", prefix, suffix);
  return Array.from(
    checkIterable("wrapEach", "texts", texts),
    (text) => prefix + checkString("wrapEach", "each text", text) + suffix,
  );
}

/**
 * The graphemes in reverse order, so that accents, flags and joined emoji stay whole.
 *
 * @example
 * ```ts
 * reverseString("noe\u0308l 🇫🇷"); // => "🇫🇷 le\u0308on"
 * ```
 */
export function reverseString(text: string): string {
  return graphemes(checkString("reverseString", "text", text))
    .reverse()
    .join("");
}

import { badArgument, checkString } from "../internal/checks.js";

const ASCII_PAIRS = "()[]{}";

/** Opening brackets at even positions, each followed by its partner. */
function readPairs(owner: string, pairs: string): string[] {
  const brackets = [...checkString(owner, "pairs", pairs)];
  if (brackets.length % 2 === 0) return brackets;
  throw badArgument(owner, "pairs", "an even number of characters", pairs, "string");
}

function isOnSide(owner: string, character: string, pairs: string, side: 0 | 1): boolean {
  checkString(owner, "character", character);
  return readPairs(owner, pairs).some((bracket, position) => bracket === character && position % 2 === side);
}

/**
 * The index of the first fault in how brackets nest, or `undefined` if there is none. That is the first closing bracket
 * that does not match, or else the first opening bracket that is never closed. `pairs` lists each opening bracket
 * followed by its closing one, and is "()[]{}" by default. It knows nothing of escapes or string literals.
 *
 * @throws RangeError if `pairs` has an odd number of characters.
 * @example
 * ```ts
 * checkBrackets("f(a[0], {})"); // => undefined
 * checkBrackets("f(a[0)]"); // => 5
 * checkBrackets("a «b", "«»"); // => 2
 * ```
 */
export function checkBrackets(text: string, pairs: string = ASCII_PAIRS): number | undefined {
  const brackets = readPairs("checkBrackets", pairs);
  const awaited: string[] = [];
  let outermost = 0;
  let index = 0;
  for (const character of checkString("checkBrackets", "text", text)) {
    const position = brackets.indexOf(character);
    if (character === awaited.at(-1)) awaited.pop();
    else if (position % 2 === 1) return index;
    else if (position >= 0 && awaited.push(brackets[position + 1]) === 1) outermost = index;
    index += character.length;
  }
  return awaited.length > 0 ? outermost : undefined;
}

/**
 * The bracket that closes or opens `character`, or `undefined` if it is none. `pairs` is as for {@link checkBrackets}.
 *
 * @throws RangeError if `pairs` has an odd number of characters.
 * @example
 * ```ts
 * [bracketPartner("("), bracketPartner("]"), bracketPartner("a")]; // => [")", "[", undefined]
 * bracketPartner("«", "«»"); // => "»"
 * ```
 */
export function bracketPartner(character: string, pairs: string = ASCII_PAIRS): string | undefined {
  const brackets = readPairs("bracketPartner", pairs);
  const position = brackets.indexOf(checkString("bracketPartner", "character", character));
  return position < 0 ? undefined : brackets[position ^ 1];
}

/**
 * Whether `character` is the first of one of `pairs`, which is as for {@link checkBrackets}.
 *
 * @throws RangeError if `pairs` has an odd number of characters.
 * @example
 * ```ts
 * [isOpeningBracket("{"), isOpeningBracket("}"), isOpeningBracket("<", "<>")]; // => [true, false, true]
 * ```
 */
export function isOpeningBracket(character: string, pairs: string = ASCII_PAIRS): boolean {
  return isOnSide("isOpeningBracket", character, pairs, 0);
}

/**
 * Whether `character` is the second of one of `pairs`, which is as for {@link checkBrackets}. A quotation mark that is its
 * own partner both opens and closes.
 *
 * @throws RangeError if `pairs` has an odd number of characters.
 * @example
 * ```ts
 * [isClosingBracket("}"), isClosingBracket("{"), isClosingBracket("'", "''")]; // => [true, false, true]
 * ```
 */
export function isClosingBracket(character: string, pairs: string = ASCII_PAIRS): boolean {
  return isOnSide("isClosingBracket", character, pairs, 1);
}

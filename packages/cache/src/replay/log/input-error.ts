/** A fault in the user's file or arguments, which needs a message and no stack trace. */
export class InputError extends Error {}

const LONGEST_QUOTE = 60;

/** A user's text for a message: short, and with nothing that a terminal would obey. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return JSON.stringify(short).replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd");
}

const MOST_NAMES = 20;

export function quoteAll(names: readonly string[]): string {
  return [...names.slice(0, MOST_NAMES).map(quote), ...(names.length > MOST_NAMES ? ["..."] : [])].join(", ");
}

/** The forms of an entry and of a message on the bus. docs/redis-formats.md describes them, and scripts.ts shares them. */
import { show } from "@corbel/core-utils/internal";
import { type Endpoint, LARGEST_VALUE, RedisDecodeError, startsWith } from "@corbel/pubsub/internal";
import { OWNER } from "./options.js";

const NEWLINE = 10;
const NO_TAGS = /* @__PURE__ */ Buffer.from("[]\n");
const MESSAGE_VERSION = 1;
const KINDS = ["keys", "loaded", "tags", "clear"] as const;

/** Longer lifetimes, of some 30,000 years, are stored as none: a deadline must stay exact as a Lua number. */
const LONGEST_TTL = 1e15;

/** A longer stale window, of some 300 years, is cut to this, since it is counted back from the entry's end in Redis. */
const LONGEST_GRACE = 1e13;

/**
 * An entry that is kept past its deadline says for how long in a first, made-up tag, and marks that with a space at the
 * end of the line. No index lists that tag, so to a release without stale windows the entry is a plain miss.
 */
const GRACE_TAG = "corbel:stale:";
const SPACE = 32;

export interface Found<V> {
  readonly value: V;
  readonly tags: readonly string[];
  /** The time that it has left, or had when it was read. It is 0 or less once it has expired. */
  readonly ttl: number;
  /** For how long Redis keeps it after that. */
  readonly grace: number;
}

/** An entry that is about to be stored. Its value has been through the codec, so it is what any process will read. */
export interface Sealed<V> extends Found<V> {
  readonly bytes: Buffer;
  /** Its lifetime in Redis, as the scripts take it. */
  readonly redisTtl: string;
}

export interface Change {
  readonly sender: string;
  /** "keys" were set or deleted. For "loaded" keys a lease has ended with a value, and for "released" ones without. */
  readonly kind: (typeof KINDS)[number] | "released";
  readonly names: readonly string[];
}

function parseList(json: string): unknown[] {
  try {
    const list: unknown = JSON.parse(json);
    return Array.isArray(list) ? list : [undefined];
  } catch {
    return [undefined];
  }
}

function areStrings(list: unknown[]): list is string[] {
  return list.every((item) => typeof item === "string");
}

export function tagLine(tags: readonly string[]): string {
  return `${JSON.stringify(tags)}\n`;
}

/** Throws what the codec throws, or a RedisDecodeError for a value that it cannot read back. */
export function sealEntry<V>(
  { envelope }: Endpoint,
  key: string,
  { value, tags, ttl, grace: wanted }: Found<V>,
): Sealed<V> {
  const isEndless = ttl > LONGEST_TTL;
  const grace = isEndless ? 0 : Math.ceil(Math.min(wanted, LONGEST_GRACE));
  const line = grace === 0 ? tagLine(tags) : `${JSON.stringify([GRACE_TAG + grace, ...tags])} \n`;
  const sealed = envelope.seal(value, LARGEST_VALUE);
  const bytes = Buffer.concat([line.length === NO_TAGS.length ? NO_TAGS : Buffer.from(line), sealed]);
  const redisTtl = isEndless ? "" : String(Math.ceil(ttl) + grace);
  return { value: envelope.readBack(sealed, key) as V, tags, ttl, grace, bytes, redisTtl };
}

/** `redisTtl` is the time that Redis will keep it for. Throws a RedisDecodeError. */
export function parseEntry<V>({ envelope }: Endpoint, key: string, bytes: Buffer, redisTtl: number): Found<V> {
  if (startsWith(bytes, 0, NO_TAGS)) {
    return { value: envelope.open(bytes, NO_TAGS.length, key) as V, tags: [], ttl: redisTtl, grace: 0 };
  }
  const end = bytes.indexOf(NEWLINE);
  const tags = parseList(bytes.toString("utf8", 0, Math.max(end, 0)));
  const grace = bytes[end - 1] === SPACE ? Number(String(tags.shift()).slice(GRACE_TAG.length)) : 0;
  if (!areStrings(tags) || Number.isNaN(grace)) {
    throw new RedisDecodeError(`${OWNER}: cannot decode the value of ${show(key)}: it does not start with its tags`);
  }
  return { value: envelope.open(bytes, end + 1, key) as V, tags, ttl: redisTtl - grace, grace };
}

/** How every message of this sender begins. */
export function messageStart(sender: string): Buffer {
  return Buffer.from(`[${MESSAGE_VERSION},${JSON.stringify(sender)},`);
}

/** Throws a RedisDecodeError. */
export function parseChange(message: Buffer): Change {
  const [version, ...words] = parseList(message.toString());
  const kind = KINDS.find((known) => known === words[1]);
  if (version !== MESSAGE_VERSION || kind === undefined || !areStrings(words)) {
    throw new RedisDecodeError(`${OWNER}: cannot decode the invalidation ${show(message.toString("utf8", 0, 100))}`);
  }
  const [sender, , ...names] = words;
  return { sender, kind: kind === "loaded" && names[0] === names[1] ? "released" : kind, names };
}

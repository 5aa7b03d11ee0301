/**
 * Hashes for keys, drawn at random for each process so that keys chosen by a client cannot force collisions.
 *
 * Text goes through pair-multiply hashing (Thorup, "High Speed Hashing for Integers and Strings", 2015): each position
 * has a secret of its own, so no two texts collide under every seed, as they can with a seeded MurmurHash or FNV.
 */

/** Texts are hashed in chunks of this many code units. */
const CHUNK_LENGTH = 512;

/** Where the seed is among the secrets. */
const SEED = CHUNK_LENGTH;

/** One for each position in a chunk, and the seed. They are drawn on first use: some runtimes forbid it at import. */
const secrets = /* @__PURE__ */ new Int32Array(SEED + 1);
const double = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(double.buffer);
/** A chunk as bytes, and a word of padding. */
const words = /* @__PURE__ */ new Int32Array(CHUNK_LENGTH / 4 + 1);
const bytes = /* @__PURE__ */ new Uint8Array(words.buffer);
/** Some test environments have none. */
let encoder: InstanceType<typeof TextEncoder> | undefined;

/** Whether the secrets are stand-ins; see `seedHashes`. */
let areWeak = false;

/**
 * Draws the secrets, once. A `seed` makes them, and so every eviction, the same in each run: that is for simulations.
 *
 * Cloudflare's runtime has no secure randomness at module scope, where Workers make their caches. `Math.random` stands in
 * there, and the result is false until `strengthenHashes` has succeeded.
 */
export function seedHashes(seed?: number): boolean {
  if (secrets[SEED] !== 0) return !areWeak;
  if (typeof TextEncoder === "function") encoder = new TextEncoder();
  if (seed !== undefined) secrets.set(secrets.map((_, i) => mix(mix(seed) + i + 1)));
  else areWeak = !drawSecrets();
  if (areWeak) secrets.set(secrets.map(() => Math.random() * 2 ** 32));
  secrets[SEED] |= 1;
  return !areWeak;
}

/** Tries to replace stand-in secrets. If that works, every hash has changed. */
export function strengthenHashes(): boolean {
  areWeak = !drawSecrets();
  secrets[SEED] |= 1;
  return !areWeak;
}

function drawSecrets(): boolean {
  try {
    crypto.getRandomValues(secrets);
    return true;
  } catch {
    return false;
  }
}

/** A bijection in which every bit of the input reaches every bit of the output (the MurmurHash3 finaliser). */
function mix(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

export function hashInteger(key: number): number {
  return mix(Math.imul(key, secrets[SEED]));
}

export function hashDouble(key: number): number {
  double[0] = key;
  return hashInteger(hashInteger(halves[0]) ^ halves[1]);
}

/** For a text of at most `CHUNK_LENGTH` code units. It is the quickest for short ones. */
export function hashBlock(text: string): number {
  const table = secrets;
  const length = text.length;
  let sum = Math.imul(length, table[SEED]);
  let i = 1;
  for (; i < length; i += 2) {
    sum = (sum + Math.imul(text.charCodeAt(i - 1) + table[i - 1], text.charCodeAt(i) + table[i])) | 0;
  }
  if (i === length) sum = (sum + Math.imul(text.charCodeAt(i - 1), table[i])) | 0;
  return mix(sum);
}

/** For a text of any length. */
export function hashText(text: string): number {
  let hash = 0;
  for (let start = 0; start < text.length; start += CHUNK_LENGTH) {
    const chunk = text.length <= CHUNK_LENGTH ? text : text.slice(start, start + CHUNK_LENGTH);
    hash = hashInteger(hash ^ hashChunk(chunk));
  }
  return hash;
}

/** The engine copies ASCII to bytes far faster than a script reads characters, and a word holds four of them. */
function hashChunk(text: string): number {
  const { length } = text;
  // Other text may not survive encoding: every lone surrogate becomes the same bytes.
  const copied = encoder?.encodeInto(text, bytes);
  if (copied?.read !== length || copied.written !== length) return hashBlock(text);
  const last = length >> 2;
  for (let i = length; i < 4 * (last + 1); i++) bytes[i] = 0;
  let sum = Math.imul(length, secrets[SEED]);
  for (let i = 0; i <= last; i++) {
    const word = words[i];
    sum = (sum + Math.imul((word & 0xffff) + secrets[2 * i], (word >>> 16) + secrets[2 * i + 1])) | 0;
  }
  return mix(sum);
}

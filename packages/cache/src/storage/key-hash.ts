/**
 * Hashes for keys, drawn at random for each process so that keys chosen by a client cannot force collisions.
 *
 * Text goes through pair-multiply hashing (Thorup, "High Speed Hashing for Integers and Strings", 2015): each position
 * has a secret of its own, so no two texts collide under every seed, as they can with a seeded MurmurHash or FNV.
 */

/** Texts are hashed in blocks of this many code units. */
export const BLOCK_LENGTH = 64;

/** One for each position in a block, and the seed. They are drawn on first use: some runtimes forbid it at import. */
const secrets = /* @__PURE__ */ new Int32Array(BLOCK_LENGTH + 1);
const double = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(double.buffer);

/** Draws the secrets, once. A `seed` makes them, and so every eviction, the same in each run: that is for simulations. */
export function seedHashes(seed?: number): void {
  if (secrets[BLOCK_LENGTH] !== 0) return;
  if (seed === undefined) crypto.getRandomValues(secrets);
  else secrets.set(secrets.map((_, i) => mix(mix(seed) + i + 1)));
  secrets[BLOCK_LENGTH] |= 1;
}

/** A bijection in which every bit of the input reaches every bit of the output (the MurmurHash3 finaliser). */
function mix(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

export function hashInteger(key: number): number {
  return mix(Math.imul(key, secrets[BLOCK_LENGTH]));
}

export function hashDouble(key: number): number {
  double[0] = key;
  return hashInteger(hashInteger(halves[0]) ^ halves[1]);
}

/** For a text of at most `BLOCK_LENGTH` code units. */
export function hashBlock(text: string): number {
  const table = secrets;
  const length = text.length;
  let sum = Math.imul(length, table[BLOCK_LENGTH]);
  let i = 1;
  for (; i < length; i += 2) {
    sum = (sum + Math.imul(text.charCodeAt(i - 1) + table[i - 1], text.charCodeAt(i) + table[i])) | 0;
  }
  if (i === length) sum = (sum + Math.imul(text.charCodeAt(i - 1), table[i])) | 0;
  return mix(sum);
}

export function hashText(text: string): number {
  let hash = 0;
  for (let start = 0; start < text.length; start += BLOCK_LENGTH) {
    hash = hashInteger(hash ^ hashBlock(text.slice(start, start + BLOCK_LENGTH)));
  }
  return hash;
}

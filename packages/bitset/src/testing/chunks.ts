import fc from "fast-check";

export const CHUNK = 65_536;

/** Gives integers below a limit, the same for the same seed. */
export function randomBelow(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

const scattered = (count) => (flags, below) => {
  for (let left = count; left > 0; left--) flags[below(CHUNK)] = 1;
};
const runs = (count, longest) => (flags, below) => {
  for (let left = count; left > 0; left--) {
    const start = below(CHUNK);
    flags.fill(1, start, start + 1 + below(longest));
  }
};
const periodic = (count, length, period) => (flags) => {
  for (let run = 0; run < count; run++) flags.fill(1, run * period, run * period + length);
};

/** Ways to fill a chunk's flags, which between them reach every form of container and each side of every threshold. */
export const SHAPES = {
  empty: () => {},
  ends: (flags) => flags.fill(1).fill(0, 1, -1),
  few: scattered(6),
  sparse: scattered(300),
  crowded: scattered(3500),
  longestArray: periodic(4096, 1, 16),
  leastBitmap: periodic(4097, 1, 15),
  dense: scattered(40_000),
  shortRuns: runs(12, 20),
  manyRuns: runs(900, 12),
  longRuns: runs(5, 20_000),
  mostRuns: periodic(2047, 3, 32),
  tooManyRuns: periodic(2048, 3, 32),
  holed: (flags, below) => flags.fill(1).set([0], below(CHUNK)),
  full: (flags) => flags.fill(1),
};

/** A byte for each integer of as many chunks as there are `shapes`: 1 if it is present. */
export function flagsOf(shapes, seed) {
  const flags = new Uint8Array(shapes.length * CHUNK);
  const below = randomBelow(seed);
  for (const [key, shape] of shapes.entries()) SHAPES[shape](flags.subarray(key * CHUNK, (key + 1) * CHUNK), below);
  return flags;
}

export function valuesOf(flags, base = 0) {
  const values = [];
  for (let index = 0; index < flags.length; index++) if (flags[index] === 1) values.push(base + index);
  return values;
}

export const shape = fc.noBias(fc.constantFrom(...Object.keys(SHAPES)));

/** Quicker than a deep comparison, and with a short message. */
export function assertSameValues(actual, expected, label = "values") {
  let index = 0;
  while (index < expected.length && actual[index] === expected[index]) index++;
  if (index === expected.length && actual.length === index) return;
  throw new Error(`${label}: at ${index} of ${expected.length}, expected ${expected[index]}, got ${actual[index]}`);
}

import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { vi } from "vitest";
import { Cache } from "../index.js";

/** A cache on a clock that the test moves, with every removal and error recorded. */
export function watchedCache(options = {}) {
  const time = { now: 0 };
  const removed = [];
  const errors = [];
  const cache = new Cache({
    clock: () => time.now,
    sweepInterval: Infinity,
    onRemove: (...removal) => removed.push(removal),
    onError: (error) => errors.push(error),
    ...options,
  });
  return { cache, time, removed, errors };
}

/** A loader whose calls the test settles by hand. */
export function manualLoader() {
  const calls = [];
  const loader = (key, { signal, stale }) =>
    new Promise((resolve, reject) => calls.push({ key, signal, stale, resolve, reject }));
  return { loader, calls };
}

/** Lets every pending promise reaction run. */
export const settled = () => new Promise(setImmediate);

/** Runs a module that may import `@corbel/*` in a Node process of its own. */
export function startScript(source, ...args) {
  return spawn(process.execPath, ["--import=tsx", "--input-type=module", "--eval", source, ...args], {
    cwd: fileURLToPath(new URL("../../../..", import.meta.url)),
    stdio: ["ignore", "pipe", "inherit"],
  });
}

/** The hashes' secrets decide which ghosts collide. Fixing them before the first cache is made makes hit ratios repeatable. */
export function seedHashesRepeatably() {
  vi.spyOn(crypto, "getRandomValues").mockImplementation((array) => {
    array.set(fc.sample(fc.noBias(fc.integer()), { numRuns: array.length, seed: 1 }));
    return array;
  });
}

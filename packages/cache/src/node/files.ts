import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { badArgument, noop } from "@corbel/core-utils/internal";
import type { Cache } from "../cache.js";
import { replaceFile } from "./atomic-file.js";
import { SnapshotError } from "./snapshot-error.js";
import {
  type LoadOptions,
  prepare,
  readSnapshot,
  type SnapshotOptions,
  type Snapshotting,
  writeSnapshot,
} from "./streams.js";

const READ_CHUNK = 256 * 1024;

/** The last save queued for each path. Saves take turns, so that the one that was called last is the one that stays. */
const lastSaves = /* @__PURE__ */ new Map<string, Promise<unknown>>();

export function absolutePath(owner: string, path: string | URL): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path === "string" && path !== "") return resolve(path);
  throw badArgument(owner, "path", "a file's path or URL", path, "string");
}

/**
 * Saves the cache to a file, and tells how many entries it wrote. Whatever goes wrong, and whenever the process dies,
 * the path holds a whole snapshot or what it held before. A new file has mode 0600. The folder must exist.
 */
export async function saveFile<K, V>(
  cache: Cache<K, V>,
  path: string | URL,
  options: SnapshotOptions = {},
): Promise<number> {
  return saveInTurn(prepare("saveFile", cache, options), absolutePath("saveFile", path));
}

export async function saveInTurn<K, V>(snapshotting: Snapshotting<K, V>, file: string): Promise<number> {
  const run = (): Promise<number> => writeSnapshot(snapshotting, (pieces) => replaceFile(file, pieces));
  const saving = lastSaves.get(file)?.then(run) ?? run();
  const turn = saving.catch(noop);
  lastSaves.set(file, turn);
  try {
    return await saving;
  } finally {
    if (lastSaves.get(file) === turn) lastSaves.delete(file);
  }
}

/** As `load`, from a file. A missing file rejects with Node's `ENOENT`. */
export async function loadFile<K, V>(
  cache: Cache<K, V>,
  path: string | URL,
  options: LoadOptions = {},
): Promise<number> {
  const snapshotting = prepare("loadFile", cache, options);
  const file = absolutePath("loadFile", path);
  try {
    return await readSnapshot(snapshotting, createReadStream(file, { highWaterMark: READ_CHUNK }));
  } catch (error) {
    if (error instanceof SnapshotError) error.message += ` (${file})`;
    throw error;
  }
}

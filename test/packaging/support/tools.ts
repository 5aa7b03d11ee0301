import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { run } from "./commands.js";
import { createProject } from "./tarballs.js";

const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "corbel");

/** The path of a program from an npm package, which is installed into the user's cache folder on first use. */
export async function toolFromNpm(name, version, program = name) {
  const folder = join(cache, `${name}-${version}-${process.platform}-${process.arch}`);
  const path = join(folder, "node_modules/.bin", program);
  if (existsSync(path)) return path;

  // Renamed once it is whole, so that an interrupted install is never taken for a finished one.
  mkdirSync(cache, { recursive: true });
  const partial = mkdtempSync(`${folder}-partial-`);
  try {
    // These packages put their binary in place with an install script.
    createProject(partial, { dependencies: { [name]: version }, allowScripts: { [name]: true } });
    await run("npm", ["install", "--no-audit", "--no-fund"], { cwd: partial, timeout: 600_000 });
    // Another test file may have installed it meanwhile, and be running it.
    if (existsSync(path)) return path;
    rmSync(folder, { recursive: true, force: true });
    renameSync(partial, folder);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return path;
}

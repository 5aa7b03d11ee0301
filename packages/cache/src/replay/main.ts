#!/usr/bin/env node
/** The command `corbel-replay`, which helps to size a cache from a log of its requests. See `USAGE`. */
import { createReadStream } from "node:fs";
import { access, stat, writeFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { seedHashes } from "../storage/key-hash.js";
import { type Arguments, parseArguments, USAGE } from "./arguments.js";
import { InputError } from "./log/input-error.js";
import { Progress } from "./progress.js";
import { type Replayed, replay } from "./replay.js";
import { count, describeOutcome, drawOutcome } from "./report.js";

/** With the same hashes, the same log gives the same evictions. */
const SEED = 1;

const REASONS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["Z_BUF_ERROR", "its gzip data is cut short"],
  ["Z_DATA_ERROR", "its gzip data is damaged"],
  ["ERR_ENCODING_INVALID_ENCODED_DATA", "it is not text, or is damaged UTF-16"],
]);

function failedTo(action: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    throw new InputError(`cannot ${action}: ${REASONS.get(error.code ?? "") ?? error.message}`);
  };
}

/** Before the replay, which may be long. */
async function checkOutput(svg: string, file: string): Promise<void> {
  await access(dirname(svg)).catch(failedTo(`write ${svg}`));
  const [output, log] = await Promise.all([svg, file].map((path) => stat(path).catch(() => undefined)));
  if (output?.isDirectory()) throw new InputError(`cannot write ${svg}: it is a folder`);
  if (output && output.ino === log?.ino && output.dev === log.dev) throw new InputError("--svg names the log itself");
}

async function replayFile(args: Arguments): Promise<Replayed> {
  const totalBytes = args.file === "-" ? 0 : (await stat(args.file)).size;
  const stream = args.file === "-" ? process.stdin : createReadStream(args.file);
  const progress = new Progress();
  const share = (): string =>
    totalBytes > 0 ? `, ${Math.floor((100 * stream.bytesRead) / totalBytes)}% of the file` : "";
  try {
    return await replay(stream, args, (requests, turn) =>
      progress.show(() => `${count(requests, "request")}${share()}${turn ? `, replaying ${turn}` : ""}`),
    );
  } finally {
    progress.clear();
    // A pipe that is still open would keep the process waiting after an error.
    stream.destroy();
  }
}

async function main(): Promise<void> {
  const args = parseArguments(process.argv.slice(2));
  if (args === undefined) return console.log(USAGE);
  const { file, svg } = args;
  const hasCosts = args.fields.cost !== undefined;
  if (svg !== undefined) await checkOutput(svg, file);
  seedHashes(SEED);
  const { outcome, format, warnings } = await replayFile(args).catch(failedTo(`read ${file}`));
  if (outcome === undefined) throw new InputError(`${file} is empty: it has no keys`);
  console.log(describeOutcome(outcome, format, hasCosts));
  for (const warning of warnings) console.error(`\nWarning: ${warning}`);
  if (svg === undefined) return;
  await writeFile(svg, drawOutcome(outcome, basename(file), hasCosts)).catch(failedTo(`write ${svg}`));
  console.log(`\nWrote ${svg}`);
}

await main().catch((error: NodeJS.ErrnoException) => {
  if (!(error instanceof InputError || error.code?.startsWith("ERR_PARSE_ARGS"))) throw error;
  console.error(`corbel-replay: ${error.message}`);
  process.exitCode = 1;
});

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { buildSync } from "esbuild";
import { onTestFinished } from "vitest";
import { toolFromNpm } from "./tools.js";

export const WORKERD_VERSION = "1.20261211.1";

/** The path of the binary itself, since a launcher would not hand it the descriptor on which it tells its port. */
export async function findWorkerd() {
  return createRequire(await toolFromNpm("workerd", WORKERD_VERSION))("workerd").default;
}

// The service "internet" is where a Worker's own requests go. It allows no address.
const configWith = (flags) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [(name = "main", esModule = embed "main.js")],
      compatibilityDate = "2025-09-01",
      compatibilityFlags = ${JSON.stringify(flags)},
    )),
    (name = "internet", network = (allow = [])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;

const PATIENCE = 20_000;

/**
 * Bundles a Worker in `project`, as Wrangler would, and serves it on loopback until the test ends, with the compatibility
 * `flags`. Gives a function that makes one request and resolves to its JSON.
 */
export async function startWorker(workerd, project, source, flags = []) {
  const folder = mkdtempSync(join(project, "worker-"));
  buildSync({
    stdin: { contents: source, resolveDir: folder },
    outfile: join(folder, "main.js"),
    bundle: true,
    format: "esm",
    conditions: ["workerd", "worker"],
    external: ["cloudflare:workers", "node:*"],
  });
  writeFileSync(join(folder, "config.capnp"), configWith(flags));

  const options = { cwd: folder, stdio: ["ignore", "ignore", "pipe", "pipe"] };
  const server = spawn(workerd, ["serve", "config.capnp", "--verbose", "--control-fd=3"], options);
  let log = "";
  server.stderr.on("data", (text) => {
    log += text;
  });
  const closed = once(server, "close");
  onTestFinished(async () => {
    server.kill("SIGKILL");
    await closed;
  });
  const [listening] = await Promise.race([once(createInterface(server.stdio[3]), "line"), closed.then(() => [])]);
  if (listening === undefined) throw new Error(`workerd did not start:\n${log}`);

  return async (path, body = {}) => {
    const request = { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(PATIENCE) };
    const response = await fetch(`http://127.0.0.1:${JSON.parse(listening).port}/${path}`, request);
    if (!response.ok) throw new Error(`/${path} gave status ${response.status}:\n${log}`);
    return response.json();
  };
}

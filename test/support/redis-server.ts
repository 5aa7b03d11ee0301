// A throwaway redis-server on a free loopback port, for tests, benchmarks and examples.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const REDIS_MISSING = "install redis-server (apt-get install redis-server, or brew install redis)";

const HOST = "127.0.0.1";

/** Below the ports that systems hand to outgoing connections, one of which could take ours during a restart. */
const PORTS = [10_000, 20_000] as const;

const START_ATTEMPTS = 10;

type Argument = string | number | Buffer;

export interface RedisServer {
  readonly host: string;
  readonly port: number;
  readonly url: string;
  /** Sends a command on a fresh connection, so that earlier faults do not affect it. */
  call<Reply = string>(command: string, ...args: Argument[]): Promise<Reply>;
  callBuffer(command: string, ...args: Argument[]): Promise<unknown>;
  /** Suspends the process: its connections stay open, and nothing is answered. */
  freeze(): void;
  thaw(): void;
  /** Ends the process with no chance to save. */
  kill(): Promise<void>;
  /** Kills it if it runs, and starts it again with the same port and folder. */
  restart(): Promise<void>;
  /** Kills it and removes its files, as the end of this process does too. */
  stop(): Promise<void>;
}

let installed: boolean | undefined;

export function hasRedisServer(): boolean {
  installed ??= spawnSync("redis-server", ["--version"]).status === 0;
  return installed;
}

const running = new Set<() => void>();

function cleanUpAll(): void {
  for (const cleanUp of running) cleanUp();
}

/** Resolves once the server's own log says that it is listening, so that another's port is never mistaken for its. */
function launch(port: number, folder: string, settings: readonly string[]): Promise<ChildProcess> {
  const isSentinel = settings.includes("--sentinel");
  const own = ["--bind", HOST, "--port", String(port), "--dir", folder];
  // A Sentinel needs a file to keep its state in.
  const args = isSentinel ? [join(folder, "sentinel.conf"), ...own, ...settings] : [...own, "--save", "", ...settings];
  if (isSentinel) writeFileSync(args[0], "", { flag: "a" });
  const child = spawn("redis-server", args, { stdio: ["ignore", "pipe", "pipe"] });
  const cleanUp = (): void => {
    child.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  };
  running.add(cleanUp);
  if (running.size === 1) process.on("exit", cleanUpAll);
  return new Promise((resolve, reject) => {
    let log = "";
    const read = (text: Buffer): void => {
      log = log.slice(-2000) + text;
      if (/ready to accept connections|sentinel id is/i.test(log)) resolve(child);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", reject).on("close", () => {
      running.delete(cleanUp);
      if (running.size === 0) process.off("exit", cleanUpAll);
      reject(new Error(`redis-server did not start:\n${log}`));
    });
  });
}

async function launchOnFreePort(folder: string, settings: readonly string[]): Promise<[number, ChildProcess]> {
  for (let attempt = 1; ; attempt++) {
    const port = randomInt(...PORTS);
    try {
      return [port, await launch(port, folder, settings)];
    } catch (error) {
      if (attempt < START_ATTEMPTS && /already in use/i.test(String(error))) continue;
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
  }
}

async function send(port: number, method: "call" | "callBuffer", command: string, args: Argument[]): Promise<unknown> {
  const { Redis } = await import("ioredis-5");
  const quiet = { enableReadyCheck: false, disableClientInfo: true, retryStrategy: null, disconnectTimeout: 0 };
  const admin = new Redis({ host: HOST, port, lazyConnect: true, ...quiet }).on("error", () => {});
  try {
    await admin.connect();
    return await admin[method](command, args);
  } finally {
    admin.disconnect();
  }
}

/** `settings` are more arguments for redis-server. Without any, it keeps nothing over a restart. */
export async function startRedis(settings: readonly string[] = []): Promise<RedisServer> {
  if (!hasRedisServer()) throw new Error(`Cannot start Redis: ${REDIS_MISSING}`);
  const folder = mkdtempSync(join(tmpdir(), "corbel-redis-"));
  let [port, child] = await launchOnFreePort(folder, settings);
  const kill = async (): Promise<void> => {
    if (child.kill("SIGKILL")) await once(child, "close");
  };
  return {
    host: HOST,
    port,
    url: `redis://${HOST}:${port}`,
    call: <Reply>(command: string, ...args: Argument[]) => send(port, "call", command, args) as Promise<Reply>,
    callBuffer: (command, ...args) => send(port, "callBuffer", command, args),
    freeze: () => void child.kill("SIGSTOP"),
    thaw: () => void child.kill("SIGCONT"),
    kill,
    async restart() {
      await kill();
      child = await launch(port, folder, settings);
    },
    async stop() {
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

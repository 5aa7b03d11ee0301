import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const CHROMIUM_FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-dev-shm-usage",
  "--no-first-run",
  "--enable-logging=stderr",
  // Nothing but the test's own server is needed, or reachable.
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  // Chromium does not start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/** Firefox may look up no name, and its proxy for all but loopback is the test's own server, which forwards nothing. */
function firefoxPreferences({ hostname, port }) {
  const preferences = {
    "network.dns.disabled": true,
    "network.trr.mode": 5,
    "network.proxy.type": 1,
    "network.proxy.http": hostname,
    "network.proxy.http_port": Number(port),
    "network.proxy.ssl": hostname,
    "network.proxy.ssl_port": Number(port),
    "network.proxy.allow_bypass": false,
    "network.proxy.failover_direct": false,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "datareporting.policy.dataSubmissionEnabled": false,
    "browser.shell.checkDefaultBrowser": false,
    "browser.startup.homepage_override.mstone": "ignore",
  };
  return Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
}

/** `prepare` sets up a profile folder, and gives the arguments that go before the address. */
export const browsers = [
  {
    name: "Chromium",
    variable: "CORBEL_CHROMIUM",
    programs: ["chromium", "google-chrome", "chromium-browser"],
    prepare: (profile) => [...CHROMIUM_FLAGS, `--user-data-dir=${profile}`],
  },
  {
    name: "Firefox",
    variable: "CORBEL_FIREFOX",
    programs: ["firefox-esr", "firefox"],
    prepare(profile, url) {
      writeFileSync(join(profile, "user.js"), firefoxPreferences(new URL(url)).join(""));
      return ["--headless", "--no-remote", "--profile", profile];
    },
  },
];

const PATIENCE = 120_000;

export function locate({ name, variable, programs }) {
  for (const program of process.env[variable] ? [process.env[variable]] : programs) {
    const { status, stdout } = spawnSync(program, ["--version"], { encoding: "utf8" });
    if (status === 0) return { program, version: stdout.trim() };
  }
  throw new Error(`${name} was not found: install it (apt-get install ${programs[0]}), or set ${variable} to its path`);
}

/** Keeps `url` open until `outcome` settles, and gives that. `profile` is a new folder for the browser's files. */
export async function visit(kind, url, profile, outcome) {
  mkdirSync(profile);
  const env = { ...process.env, HOME: profile, TMPDIR: profile };
  // In a process group of its own, so that its helper processes end with it.
  const options = { detached: true, env, stdio: ["ignore", "ignore", "pipe"] };
  const browser = spawn(locate(kind).program, [...kind.prepare(profile, url), url], options);
  let log = "";
  browser.stderr.on("data", (text) => {
    log += text;
  });
  const exit = once(browser, "exit");
  const failure = Promise.race([
    exit.then(() => `${kind.name} ended before the page reported`),
    once(AbortSignal.timeout(PATIENCE), "abort").then(() => `The page did not report within ${PATIENCE} ms`),
  ]).then((reason) => Promise.reject(new Error(`${reason}:\n${log}`)));
  try {
    return await Promise.race([outcome, failure]);
  } finally {
    if (browser.exitCode === null && browser.signalCode === null) process.kill(-browser.pid, "SIGKILL");
    await exit;
  }
}

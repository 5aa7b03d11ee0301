// The built packages, packed and installed outside the checkout as a user gets them from a registry.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { packages } from "../../scripts/workspace.js";
import { clientFor, eventually, latestClients, PATIENT, serverFor } from "../support/redis.js";
import { run, scratchFolder } from "./support/commands.js";
import { expectToRun, formats, publicEntries, writeConsumer } from "./support/consumer.js";
import { expectLintersToPass, expectReplayToRun, filesUnder, testInstalled } from "./support/installed.js";
import { configurePnpm } from "./support/readme.js";
import { createProject, installTarballs, packAll } from "./support/tarballs.js";

vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

const scratch = scratchFolder();
let tarballs;

beforeAll(async () => {
  tarballs = await packAll(scratch);
});

describe.for(packages)("$name", ({ name, entries }) => {
  test("passes publint and attw", () => expectLintersToPass(tarballs[name]));

  test("works with only its own dependencies", async () => {
    // Nested, so that a package cannot reach what only its dependencies declare.
    const project = await installTarballs(join(scratch, name), tarballs, [name], ["--install-strategy=nested"]);
    const lock = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    const installed = Object.keys(lock.packages).map((path) => path.split("node_modules/").at(-1));
    expect(installed.filter((item) => item !== "" && !(item in tarballs))).toEqual([]);
    expect(readdirSync(join(project, "node_modules/@corbel"))).toHaveLength(1);

    const imported = entries.filter(({ kind }) => kind !== "internal");
    const consumer = writeConsumer(join(project, "src"), imported);
    for (const format of formats) await expectToRun(consumer, format);
  });
});

test("pnpm installs the tarballs with the README's overrides", async () => {
  const project = createProject(join(scratch, "pnpm"), {});
  configurePnpm(project, "overrides", { "/path/to/tarballs": scratch });
  const offline = ["--offline", "--store-dir", join(scratch, "store")];
  await run("pnpm", ["add", ...offline, tarballs["@corbel/cache"]], { cwd: project });
  const entries = publicEntries.filter(({ specifier }) => specifier.startsWith("@corbel/cache"));
  const consumer = writeConsumer(join(project, "src"), entries);
  for (const format of formats) await expectToRun(consumer, format);
  await expectReplayToRun(project);
});

describe("all the packages together", () => {
  const project = join(scratch, "together");

  beforeAll(() => installTarballs(project, tarballs, Object.keys(tarballs)));

  testInstalled(project, "@corbel/");

  test.for(packages)("$name holds its build, its README and its licence, and no more", ({ name }) => {
    const files = filesUnder(join(project, "node_modules", name));
    const others = files.filter((path) => !/^((bin|dist)\/[\w-]+\.(c?js|d\.c?ts)|CHANGELOG\.md)$/.test(path));
    expect(others.toSorted()).toEqual(["LICENSE", "README.md", "package.json"]);
  });

  test.for(latestClients)("the Redis entries work with a client from $name", async (kind, context) => {
    const require = createRequire(join(project, "package.json"));
    const redis = await clientFor(kind, await serverFor(context));
    const connect = async (type, options) => {
      const connected = await type.connect({ redis, timeout: PATIENT, ...options });
      onTestFinished(() => connected.close());
      return connected;
    };

    const { TieredCache } = require("@corbel/cache/redis");
    await (await connect(TieredCache, { namespace: "users" })).set("ada", { born: 1815 });
    expect(await (await connect(TieredCache, { namespace: "users" })).get("ada")).toEqual({ born: 1815 });

    const topic = await connect(require("@corbel/pubsub/redis").RedisTopic, { name: "orders" });
    const heard = [];
    topic.subscribe((message) => heard.push(message));
    await topic.publish(7);
    await eventually(() => expect(heard).toEqual([7]));
    await topic.close();
    await expect(topic.publish(8)).rejects.toBeInstanceOf(require("@corbel/pubsub").TopicClosedError);
  });
});

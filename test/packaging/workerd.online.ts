// The packed packages in Cloudflare's runtime, where timers, signals and I/O end with the request that made them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { root } from "../../scripts/workspace.js";
import { scratchFolder } from "./support/commands.js";
import { rootEntries, writeConsumer } from "./support/consumer.js";
import { installTarballs, packAll } from "./support/tarballs.js";
import { findWorkerd, startWorker, WORKERD_VERSION } from "./support/workerd.js";

const scratch = scratchFolder();
const project = join(scratch, "project");
const page = readFileSync(join(root, "docs/runtimes.md"), "utf8");
const eventually = (check) => vi.waitFor(check, { timeout: 10_000 });
let workerd;
let portable;

beforeAll(async () => {
  workerd = await findWorkerd();
  const tarballs = await packAll(scratch);
  await installTarballs(project, tarballs, Object.keys(tarballs));
  portable = writeConsumer(join(project, "src"), rootEntries);
});

describe(`workerd ${WORKERD_VERSION}`, () => {
  const source = readFileSync(new URL("workers/worker.js", import.meta.url), "utf8");
  let request;
  const hasStarted = (value) => eventually(async () => expect(await request("started")).toContain(value));

  beforeEach(async () => {
    request = await startWorker(workerd, project, source);
  });

  test("runs every root entry", async () => {
    expect(await request("consumers")).toEqual(portable.passing);
  });

  test("what was stored at module scope is found in later requests, as the cache grows", async () => {
    for (let from = 0; from < 900; from += 300) {
      expect(await request("readSeeded")).toEqual([[0, 1, 2, 3, 4], 8]);
      expect(await request("fill", { from, to: from + 300 })).toBe(from + 305);
    }
  });

  test("a HashMap finds the keys of earlier requests", async () => {
    for (const visits of [1, 2]) expect(await request("visit", { x: 1, y: "two" })).toBe(visits);
    expect(await request("visit", { x: 0, y: "origin" })).toBe(11);
  });

  test("a topic carries a message from one request to the next", async () => {
    await request("publish", { message: "hello" });
    expect(await request("lastMessage")).toBe("hello");
  });

  test("expiry goes on after the request that set the sweep's timer has ended", async () => {
    for (const key of ["first", "second"]) {
      await request("setExpiring", { key });
      await sleep(100);
    }
    await eventually(async () => {
      const expired = await request("setExpiring", { key: Math.random(), stay: 100 });
      expect(expired).toEqual(expect.arrayContaining(["first", "second"]));
    });
  });

  test("requests that overlap share one load", async () => {
    const first = request("load", { cache: "plain", key: "k", value: "first", after: 1000 });
    await hasStarted("first");
    expect(await request("load", { cache: "plain", key: "k", value: "second" })).toBe("first");
    expect([await first, await request("started")]).toEqual(["first", ["first"]]);
  });

  test("with loadTimeout, a key recovers from a load that died with its request", async () => {
    await request("abandonLoad", { cache: "timed", key: "k", value: "lost", after: 100 });
    await sleep(400);
    expect(await request("load", { cache: "timed", key: "k", value: "found" })).toBe("found");
  });

  test.for([0, 700])("with no options, a key recovers from a load that died %i ms before", async (delay) => {
    await request("abandonLoad", { cache: "plain", key: "k", value: "lost", after: 100 });
    await sleep(delay);
    expect(await request("load", { cache: "plain", key: "k", value: "found" })).toBe("found");
  });

  test("one request can delete a key that another was loading", async () => {
    await request("abandonLoad", { cache: "plain", key: "k", value: "lost", after: 100 });
    await request("delete", { cache: "plain", key: "k" });
    expect(await request("load", { cache: "plain", key: "k", value: "found" })).toBe("found");
  });

  test("with waitUntil, a refresh outlives the request that began it", async () => {
    await request("load", { cache: "kept", key: "k", value: "old" });
    await sleep(100);
    expect(await request("load", { cache: "kept", key: "k", value: "new", after: 100 })).toBe("old");
    await eventually(async () =>
      expect(await request("load", { cache: "kept", key: "k", value: "later" })).not.toBe("old"),
    );
    expect((await request("started")).slice(0, 2)).toEqual(["old", "new"]);
  });
});

test("the Worker in docs/runtimes.md loads a path once", async () => {
  const request = await startWorker(workerd, project, /^```js\n(.*?)^```$/ms.exec(page)[1]);
  const first = await request("a");
  expect(await request("a")).toEqual(first);
  expect(await request("b")).not.toEqual(first);
});

test("docs/runtimes.md names the version that is tested", () => {
  expect(page).toContain(WORKERD_VERSION);
});

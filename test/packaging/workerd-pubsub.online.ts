// Topics and a bus at a Worker's module scope, used from requests that overlap and end.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { root } from "../../scripts/workspace.js";
import { findWorkerd, startWorker } from "./support/workerd.js";

// Inside the workspace, the bundler resolves the packages to their sources.
mkdirSync(join(root, ".scratch"), { recursive: true });
const project = mkdtempSync(join(root, ".scratch/workerd-"));
const source = readFileSync(new URL("workers/pubsub.js", import.meta.url), "utf8");
let workerd;

beforeAll(async () => {
  workerd = await findWorkerd();
});

afterAll(() => rmSync(project, { recursive: true }));

const start = (flags) => startWorker(workerd, project, source, flags);

describe.for([[[]], [["nodejs_compat"]]])("with the flags %j", ([flags]) => {
  test.for(["orderAndLeave", "orderAndStay"])(
    "a listener serves each request within that request: %s",
    async (route) => {
      const ask = await start(flags);
      const tenants = ["a", "b", "c"];
      for (const _ of ["first round", "second round"]) {
        await Promise.all(tenants.map((from) => ask(`${route}/${from}`)));
        const log = (await ask("log")).sort((one, other) => one.from?.localeCompare(other.from));
        expect(log).toEqual(tenants.map((from) => ({ from, as: flags.length > 0 ? from : null })));
      }
    },
  );

  test("a handler's call that died with its request holds up no later message", async () => {
    const ask = await start(flags);
    await ask("auditAndForget/a");
    await ask("audit/b");
    expect(await ask("log")).toEqual(["b"]);
  });

  test("messages of finished requests are replayed", async () => {
    const ask = await start(flags);
    const seen = [await ask("recent/a"), await ask("recent/b"), await ask("recent/c")];
    expect([...seen, await ask("log")]).toEqual([["module scope"], ["module scope", "a"], ["a", "b"], []]);
  });

  test("a sender waits until another request makes room", async () => {
    const ask = await start(flags);
    await ask("send/a");
    const sent = ask("send/b");
    await setTimeout(200);
    expect([await ask("read"), await sent, await ask("read"), await ask("log")]).toEqual(["a", null, "b", []]);
  });
});

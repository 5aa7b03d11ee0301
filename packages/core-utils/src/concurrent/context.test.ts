import { AsyncLocalStorage } from "node:async_hooks";
import { EventEmitter, on } from "node:events";
import { setImmediate as turn } from "node:timers/promises";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import * as helpers from "../index.js";
import { forEachConcurrent, Limiter, range, streamConcurrent } from "../index.js";

const tenant = new AsyncLocalStorage();
afterAll(() => tenant.disable());

const promised = Object.values(helpers).filter(({ name }) => /^(?!stream).*Concurrent$/.test(name));

test.each(promised)("$name runs each call as its caller, behind a limiter that another resizes", async (helper) => {
  const [limiter, seen] = [new Limiter(1), { a: new Set(), b: new Set() }];
  const runs = ["a", "b"].map((name) => {
    const fn = () => turn(seen[name].add(tenant.getStore()) && helper.name === "everyConcurrent");
    return tenant.run(name, () => helper(range(8), fn, { limiter }));
  });
  tenant.run("admin", () => limiter.resize(5));
  await Promise.all(runs);
  expect(seen).toEqual({ a: new Set(["a"]), b: new Set(["b"]) });
});

test("calls do not run as whoever fed the source", async () => {
  const [emitter, seen] = [new EventEmitter(), []];
  const source = on(emitter, "job", { close: ["end"] });
  const done = tenant.run("worker", () => forEachConcurrent(source, () => seen.push(tenant.getStore())));
  for (const name of ["a", "b"]) await tenant.run(name, () => turn(emitter.emit("job")));
  emitter.emit("end");
  await done;
  expect(seen).toEqual(["worker", "worker"]);
});

test.runIf(process.getBuiltinModule).each([["maker"], [undefined]])(
  "a stream made as %s runs its calls so, whoever reads it",
  async (maker) => {
    const stream = tenant.run(maker, () => streamConcurrent(range(3), () => tenant.getStore(), { concurrency: 1 }));
    const reads = ["a", "b", "c"].map((name) => () => tenant.run(name, () => stream.next()));
    for (const read of reads) expect(await read()).toEqual({ done: false, value: maker });
  },
);

test("a stream works where there are no async contexts", async () => {
  vi.resetModules();
  const fresh = await import("./stream.js");
  vi.stubGlobal("process", undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  const stream = fresh.streamConcurrent([1], (n) => n + 1);
  vi.unstubAllGlobals();
  expect(await stream.next()).toEqual({ done: false, value: 2 });
});

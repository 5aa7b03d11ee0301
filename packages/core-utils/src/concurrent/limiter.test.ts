import { AsyncLocalStorage } from "node:async_hooks";
import { getEventListeners } from "node:events";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { filterInPlace, forEachConcurrent, Limiter, mapConcurrent, range, times } from "../index.js";
import { deferred } from "../internal/promises.js";

test("it agrees with a queue under any mix of calls, endings, aborts and resizes", async () => {
  const steps = fc.array(fc.tuple(fc.constantFrom("run", "run", "resolve", "reject", "abort", "resize"), fc.nat()), {
    maxLength: 40,
    size: "max",
  });
  const law = async (initial, script) => {
    let concurrency = initial;
    let idle = true;
    const limiter = new Limiter(concurrency);
    const [jobs, running, waiting] = [[], [], []];
    for (const [action, choice] of script) {
      if (action === "run") {
        const job = { ...deferred(), controller: new AbortController() };
        const fn = () => {
          job.started = true;
          return job.promise;
        };
        limiter
          .run(fn, { signal: job.controller.signal })
          .catch((error) => error)
          .then((outcome) => Object.assign(job, { outcome }));
        jobs.push(job);
        waiting.push(job);
        if (idle) {
          limiter.idle().then(() => {
            idle = true;
          });
        }
        idle = false;
      } else if (action === "resize") {
        concurrency = 1 + (choice % 4);
        limiter.resize(concurrency);
      } else if (action === "abort" && jobs.length > 0) {
        const job = jobs[choice % jobs.length];
        job.controller.abort("abort");
        job.expected ??= "abort";
        filterInPlace(waiting, (other) => other !== job);
      } else if (running.length > 0) {
        const [job] = running.splice(choice % running.length, 1);
        job[action](action);
        job.expected ??= action;
      }
      for (const job of waiting.splice(0, Math.max(concurrency - running.length, 0)))
        running.push(Object.assign(job, { due: true }));
      await turn();
      expect([limiter.active, limiter.pending, idle]).toEqual([running.length, waiting.length, running.length === 0]);
      expect(jobs.map((job) => [job.started, job.outcome])).toEqual(jobs.map((job) => [job.due, job.expected]));
    }
  };
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 3 }), steps, law), { numRuns: 100 });
});

test("a synchronous throw rejects and frees the slot, and a long queue does not deepen the stack", async () => {
  const limiter = new Limiter(1);
  const failing = limiter.run(() => expect.unreachable("sync"));
  const queued = Promise.all(times(20_000, (n) => limiter.run(() => n)));
  await expect(failing).rejects.toThrow("sync");
  expect(await queued).toEqual(range(20_000));
});

test("a waiting call keeps its caller's async context", async () => {
  const [storage, limiter] = [new AsyncLocalStorage(), new Limiter(1)];
  const read = async () => storage.getStore();
  const direct = range(3).map((id) => storage.run(id, () => limiter.run(read)));
  const mapped = ["a", "b"].map((id) => storage.run(id, () => mapConcurrent(range(2), read, { limiter })));
  expect(await Promise.all([...direct, ...mapped])).toEqual([0, 1, 2, ["a", "a"], ["b", "b"]]);
  storage.disable();
});

test("wrap passes on this and the arguments, through the limit", async () => {
  const limiter = new Limiter(1);
  const self = {
    method: limiter.wrap(function (...args) {
      return [this, args];
    }),
  };
  const calls = [self.method(1, 2), self.method()];
  expect(limiter.pending).toBe(1);
  expect(await Promise.all(calls)).toEqual([
    [self, [1, 2]],
    [self, []],
  ]);
});

test("an aborted signal starts nothing, and no listener stays behind", async () => {
  const [limiter, { signal }, fn] = [new Limiter(1), new AbortController(), vi.fn()];
  await expect(limiter.run(fn, { signal: AbortSignal.abort("early") })).rejects.toBe("early");
  expect(fn).not.toHaveBeenCalled();
  await Promise.all(times(20, () => limiter.run(fn, { signal })));
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("a call made just after a resize starts behind those that were waiting", async () => {
  const [limiter, started] = [new Limiter(1), []];
  const run = (n) => limiter.run(() => turn(started.push(n)));
  const calls = [run(0), run(1), run(2)];
  limiter.resize(Infinity);
  await Promise.all([...calls, run(3)]);
  expect(started).toEqual([0, 1, 2, 3]);
});

test("a running helper follows its limiter's size, up to its own concurrency", async () => {
  const [limiter, calls] = [new Limiter(1), []];
  forEachConcurrent(range(99), () => new Promise((resolve) => calls.push(resolve)), { limiter, concurrency: 5 });
  const resizeTo = async (concurrency, ended = []) => {
    limiter.resize(concurrency);
    for (const index of ended) calls[index]();
    await turn();
    return [limiter.active, limiter.pending];
  };
  expect(await resizeTo(3)).toEqual([3, 0]);
  expect(await resizeTo(9)).toEqual([5, 0]);
  expect(await resizeTo(2, [0, 1, 2, 3])).toEqual([2, 0]);
  expect(calls).toHaveLength(6);
});

test("a long-lived limiter keeps nothing of a helper that has ended", async () => {
  const limiter = new Limiter(1);
  const run = async (fn) => {
    await forEachConcurrent([1], fn, { limiter });
    return new WeakRef(fn);
  };
  const held = await run(async () => {});
  await turn();
  gc();
  expect([held.deref(), limiter.active]).toEqual([undefined, 0]);
});

test("idle waits for follow-up calls, passes over failures and leaves the limiter open", async () => {
  const [limiter, done, { signal }] = [new Limiter(1), [], new AbortController()];
  const step = async (name) => done.push(await limiter.run(() => turn(name), { signal }));
  limiter.run(() => Promise.reject("failed")).catch((error) => done.push(error));
  limiter.run(() => void step("from inside").then(() => step("from then")));
  await limiter.idle({ signal });
  expect(done).toEqual(["failed", "from inside", "from then"]);
  expect(getEventListeners(signal, "abort")).toEqual([]);
  await limiter.idle();
  expect(await limiter.run(() => "open")).toBe("open");
});

test("an abort ends the wait for idle, and not the work", async () => {
  const [limiter, controller, work] = [new Limiter(1), new AbortController(), deferred()];
  const call = limiter.run(() => work.promise);
  const [aborted, patient] = [limiter.idle({ signal: controller.signal }), limiter.idle()];
  controller.abort("enough");
  await expect(aborted).rejects.toBe("enough");
  work.resolve("done");
  expect(await Promise.all([call, patient])).toEqual(["done", undefined]);
  await expect(limiter.idle({ signal: controller.signal })).rejects.toBe("enough");
});

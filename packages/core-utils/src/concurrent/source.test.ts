import { getEventListeners } from "node:events";
import { Readable } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import * as helpers from "../index.js";
import { Limiter, mapConcurrent, range, sleep, streamConcurrent } from "../index.js";
import { counter } from "../testing/laws.js";

const same = (n) => n;
const promised = Object.values(helpers).filter(({ name }) => /^(?!stream).*Concurrent$/.test(name));

describe.each(promised)("$name closes its source unread", (helper) => {
  test.each([
    ["a signal that has already aborted", same, { signal: AbortSignal.abort(new Error("early")) }, "early"],
    ["a bad option", same, { concurrency: 0 }, "concurrency must be"],
    ["a bad function", null, {}, "fn must be"],
  ])("for %s", async (_, fn, options, message) => {
    const source = counter();
    await expect(helper(source, fn, options)).rejects.toThrow(message);
    expect(source).toMatchObject({ pulled: 0, closed: 1 });
  });
});

describe.each([
  ["before its first read", 0],
  ["after a read", 1],
])("a stream closes its source once when left %s", (_, reads) => {
  test.each([
    ["return", (stream) => stream.return()],
    ["throw", (stream) => expect(stream.throw("thrown")).rejects.toBe("thrown")],
    ["an abort", (_, controller) => controller.abort()],
  ])("by %s", async (_, leave) => {
    const [source, controller] = [counter(), new AbortController()];
    const stream = streamConcurrent(source, same, { concurrency: 1, signal: controller.signal });
    if (reads > 0) await stream.next();
    await leave(stream, controller);
    await turn();
    expect([source.pulled, source.closed, getEventListeners(controller.signal, "abort")]).toEqual([reads, 1, []]);
    await stream.return();
    expect([await stream.next(), source.closed]).toEqual([{ done: true, value: undefined }, 1]);
  });
});

test("a stream with an aborted signal or a bad option closes its source at once", async () => {
  const [first, second] = [counter(), counter()];
  const stream = streamConcurrent(first, same, { signal: AbortSignal.abort("early") });
  expect(() => streamConcurrent(second, same, { ordered: 1 })).toThrow("ordered must be true or false");
  expect([first.closed, second.closed]).toEqual([1, 1]);
  await expect(stream.next()).rejects.toBe("early");
  expect(first).toMatchObject({ pulled: 0, closed: 1 });
});

test("throwing into a stream aborts a read that is waiting", async () => {
  const source = counter();
  const stream = streamConcurrent(source, (_, { signal }) => sleep(Infinity, { signal }));
  const read = stream.next();
  await expect(stream.throw("thrown")).rejects.toBe("thrown");
  expect([(await read).done, source.closed]).toEqual([true, 1]);
});

test("leaving an unread pipeline closes and awaits what is at its head", async () => {
  const cancelled = vi.fn();
  const web = new ReadableStream({ cancel: () => turn().then(cancelled) });
  const node = Readable.from([1]);
  for (const head of [node, web]) await streamConcurrent(streamConcurrent(head, same), same).return();
  expect([node.destroyed, cancelled.mock.calls.length]).toEqual([true, 1]);
});

test("a failure to close does not hide the reason for leaving", async () => {
  const source = Object.assign(counter(), { return: () => expect.unreachable("close") });
  await expect(mapConcurrent(source, same, { signal: AbortSignal.abort("early") })).rejects.toBe("early");
  await expect(streamConcurrent(source, same).throw("thrown")).rejects.toBe("thrown");
});

function* failingAfter(count) {
  yield* range(count);
  throw "source";
}

async function* asAsync(items) {
  yield* items;
}

async function readToFailure(stream) {
  const seen = [];
  try {
    for await (const result of stream) seen.push(result);
  } catch (error) {
    return { seen, error };
  }
  return { seen };
}

test("a stream hands over everything that its source gave before failing", async () => {
  const options = fc.record({
    concurrency: fc.constantFrom(1, 3, Infinity),
    limiter: fc.constantFrom(0, 1, 2).map((budget) => (budget === 0 ? undefined : new Limiter(budget))),
    ordered: fc.boolean(),
    stopOnError: fc.boolean(),
  });
  const law = async (scheduler, count, form, options) => {
    const fn = (n, { signal }) => scheduler.schedule(Promise.resolve()).then(() => (signal.aborted ? "aborted" : n));
    const stream = streamConcurrent(form(failingAfter(count)), fn, options);
    const { seen, error } = await scheduler.waitFor(readToFailure(stream));
    expect(options.ordered ? seen : seen.toSorted()).toEqual(range(count));
    expect(options.stopOnError ? [error] : error.errors).toEqual(["source"]);
  };
  await fc.assert(fc.asyncProperty(fc.scheduler(), fc.nat(8), fc.constantFrom(same, asAsync), options, law));
});

test("a call that fails after the source did is the failure that a stream reports", async () => {
  const fn = (n) => turn().then(() => (n === 1 ? Promise.reject("call") : n));
  expect(await readToFailure(streamConcurrent(failingAfter(3), fn))).toEqual({ seen: [0], error: "call" });
});

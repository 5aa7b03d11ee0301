import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { isSettled, trackPromise } from "../index.js";
import { deferred } from "../internal/promises.js";

test.each([
  ["resolve", { status: "fulfilled", value: undefined }],
  ["reject", { status: "rejected", reason: undefined }],
])("a promise is pending until its %s", async (settle, expected) => {
  const work = deferred();
  const state = trackPromise(work.promise);
  expect([await isSettled(work.promise), state()]).toStrictEqual([false, { status: "pending" }]);
  work[settle](undefined);
  expect([await isSettled(work.promise), state()]).toStrictEqual([true, expected]);
});

test("a promise that settled earlier is known at the first asking, from any realm", async () => {
  const promises = [Promise.resolve(), Promise.reject("down"), runInNewContext("Promise.resolve()")];
  expect(await Promise.all(promises.map(isSettled))).toEqual([true, true, true]);
});

test("one that follows a pending promise is pending", async () => {
  expect(await isSettled(new Promise((resolve) => resolve(deferred().promise)))).toBe(false);
});

test("polling adds no more callbacks", async () => {
  const { promise } = deferred();
  const then = vi.spyOn(promise, "then");
  for (let poll = 0; poll < 5; poll++) await isSettled(promise);
  expect(then).toHaveBeenCalledTimes(1);
});

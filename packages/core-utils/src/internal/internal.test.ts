import { getEventListeners } from "node:events";
import { expect, test, vi } from "vitest";
import { LargeMap, onAbort, runInContext } from "./index.js";

test("keys past what one Map holds spill into others", () => {
  const map = new LargeMap(2);
  for (let i = 0; i < 7; i++) map.add(i, i);
  map.delete(0);
  map.delete(5);
  map.add(7, 7);
  expect(Array.from({ length: 8 }, (_, i) => map.get(i))).toEqual([undefined, 1, 2, 3, 4, undefined, 6, 7]);
});

test("callbacks on one signal share a listener, which goes with the last of them", () => {
  const controller = new AbortController();
  const listeners = () => getEventListeners(controller.signal, "abort").length;
  const callback = vi.fn();
  const stops = Array.from({ length: 20 }, () => onAbort(controller.signal, callback));
  expect(listeners()).toBe(1);
  for (const stop of stops) stop();
  expect(listeners()).toBe(0);
  onAbort(controller.signal, callback);
  onAbort(controller.signal, callback);
  controller.abort();
  expect([callback.mock.calls.length, listeners()]).toEqual([2, 0]);
});

test("a task runs once, whether its context refuses it or it throws itself", () => {
  expect(runInContext({ runInAsyncScope: () => expect.unreachable("refused") }, () => "ran")).toBe("ran");
  const failing = vi.fn(() => expect.unreachable("own"));
  expect(() => runInContext({ runInAsyncScope: (task) => task() }, failing)).toThrow("own");
  expect(failing).toHaveBeenCalledTimes(1);
});

import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Watchdog } from "./watchdog.js";

let overdue, watchdog;

beforeEach(() => {
  vi.useFakeTimers();
  overdue = vi.fn(() => watchdog.limitTo(Infinity));
  watchdog = new Watchdog(overdue);
  watchdog.limitTo(1000);
});

afterEach(() => vi.useRealTimers());

test.each([0, 1, 50, 99, 100, 250])("a command sent %i ms after another is overdue within the last tenth", (delay) => {
  watchdog.sent();
  vi.advanceTimersByTime(delay);
  watchdog.sent();
  watchdog.answered();
  vi.advanceTimersByTime(899);
  expect(overdue).not.toHaveBeenCalled();
  vi.advanceTimersByTime(101);
  expect(overdue).toHaveBeenCalledOnce();
});

test("a burst that is being worked through is no stall, but a trickle of replies is", () => {
  const answerEachTick = (count, ticks) => {
    for (let tick = 0; tick < ticks; tick++) {
      for (let i = 0; i < count; i++) watchdog.answered();
      vi.advanceTimersByTime(100);
    }
  };
  for (let i = 0; i < 100_000; i++) watchdog.sent();
  answerEachTick(1000, 50);
  expect(overdue).not.toHaveBeenCalled();
  answerEachTick(1, 11);
  expect(overdue).toHaveBeenCalledOnce();
});

test("no timer runs while nothing is pending", () => {
  watchdog.sent();
  watchdog.answered();
  vi.advanceTimersByTime(100);
  expect(vi.getTimerCount()).toBe(0);
});

test("a wait goes on being counted when the timeout is changed", () => {
  watchdog.sent();
  vi.advanceTimersByTime(1000);
  watchdog.limitTo(3000);
  vi.advanceTimersByTime(1700);
  expect(overdue).toHaveBeenCalledOnce();
  vi.advanceTimersByTime(300);
  expect(overdue).toHaveBeenCalledTimes(2);
  expect(overdue.mock.lastCall[0]).toBeGreaterThanOrEqual(3000);
});

test("a pause does not count", async () => {
  watchdog.sent();
  watchdog.pauseFor(new Promise((resolve) => setTimeout(resolve, 5050)));
  await vi.advanceTimersByTimeAsync(5900);
  expect(overdue).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(100);
  expect(overdue).toHaveBeenCalledOnce();
});

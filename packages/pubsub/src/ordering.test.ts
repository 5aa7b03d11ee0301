import fc from "fast-check";
import { expect, it } from "vitest";
import { EventBus, Topic, TopicClosedError, TopicFullError } from "./index.js";
import { range, settle, track } from "./testing/helpers.js";

const overflow = fc.constantFrom("wait", "wait", "drop-oldest", "drop-newest");
const buffer = fc.integer({ min: 1, max: 3 });
const name = fc.constantFrom("a", "b");
const rarely = fc.constantFrom(false, false, false, true);

const scenario = fc.record({
  paused: fc.boolean(),
  buffer,
  closeEarly: rarely,
  subscribers: fc.array(
    fc.record({
      kind: fc.constantFrom("subscribe", "listen", "stream"),
      name: fc.constantFrom("a", "b", "all"),
      buffer,
      overflow,
      concurrency: fc.integer({ min: 1, max: 3 }),
      every: fc.constantFrom(1, 1, 2),
      fails: rarely,
      leaves: rarely,
    }),
    { minLength: 1, maxLength: 4 },
  ),
  producers: fc.array(
    fc.array(
      fc.record({
        name,
        verb: fc.constantFrom("publish", "send", "send"),
        aborts: rarely,
        echo: fc.option(fc.record({ name, verb: fc.constantFrom("publish", "send") }), { freq: 2 }),
      }),
      { maxLength: 8 },
    ),
    { minLength: 1, maxLength: 4 },
  ),
});

/** A topic and a bus behind one shape. On the topic, every name is the same name. */
const subjects = {
  Topic(options) {
    const topic = new Topic(options);
    return { root: topic, key: () => "all", at: () => topic };
  },
  EventBus(options) {
    const bus = new EventBus(options);
    const unwrap = (use) => use && ((event) => use(event.payload));
    const unwrapped = (settings) => ({ ...settings, filter: unwrap(settings?.filter) });
    const all = {
      subscribe: (handler, settings) => bus.subscribeAll(unwrap(handler), unwrapped(settings)),
      listen: (handler, settings) => bus.listenAll(unwrap(handler), unwrapped(settings)),
      stream: (settings) => bus.streamAll(unwrapped(settings)),
    };
    return { root: bus, key: (event) => event, at: (event) => (event === "all" ? all : bus.topic(event)) };
  },
};

/** Runs producers, subscribers, aborts, `start` and `close` in the order that the scheduler picks. */
async function play(make, plan, scheduler) {
  const turn = () => scheduler.schedule(Promise.resolve());
  const run = { order: [], accepted: [], refusals: [], thrown: 0, reported: 0, overfilled: false };
  const { root, key, at } = make({ paused: plan.paused, buffer: plan.buffer, onError: () => run.reported++ });

  let ids = 0;
  const offer = async ({ name: event, verb, aborts, echo }) => {
    const message = { id: ids++, key: key(event), echo };
    const controller = new AbortController();
    if (aborts) turn().then(() => controller.abort("gave up"));
    try {
      await at(event)[verb](message, { signal: controller.signal });
      run.accepted.push(message);
    } catch (error) {
      run.refusals.push(error);
    }
  };

  const echoes = [];
  at("all").subscribe((message) => {
    run.order.push(message);
    run.overfilled ||= run.subscribers.some((one) => one.subscription.pending > one.buffer);
    if (message.echo) echoes.push(offer(message.echo));
  });

  const loops = [];
  run.subscribers = plan.subscribers.map((settings) => {
    const { kind, every, concurrency } = settings;
    const one = { ...settings, key: key(settings.name), seen: [], running: 0, mostRunning: 0 };
    const filter = every === 1 ? undefined : ({ id }) => id % every === 0;
    const handle = async (message) => {
      one.seen.push(message);
      one.mostRunning = Math.max(one.mostRunning, ++one.running);
      await turn();
      one.running--;
      if (settings.fails && kind !== "stream") throw ++run.thrown;
    };
    const queueing = { filter, buffer: settings.buffer, overflow: settings.overflow };
    const source = at(settings.name);
    if (kind === "subscribe") one.subscription = source.subscribe(handle, { filter });
    else if (kind === "listen") one.subscription = source.listen(handle, { ...queueing, concurrency });
    else {
      one.subscription = source.stream(queueing);
      const loop = async () => {
        for await (const message of one.subscription) await handle(message.payload ?? message);
      };
      loops.push(loop());
    }
    if (settings.leaves) {
      turn().then(() => {
        one.leftAt = run.order.length;
        one.subscription.unsubscribe();
      });
    }
    return one;
  });

  const producing = Promise.all(
    plan.producers.map(async (steps) => {
      for (const step of steps) await turn().then(() => offer(step));
    }),
  );
  const started = turn().then(() => root.start());
  // What an unsubscribed stream's loop does with its last message is no longer the topic's affair.
  const isBusy = (one) => one.subscription.pending > 0 || (one.running > 0 && !(one.leaves && one.kind === "stream"));
  run.unfinished = [];
  const drain = async (method) => {
    await root[method]();
    run.unfinished.push(...run.subscribers.filter(isBusy));
  };
  const idle = turn().then(() => drain("idle"));
  const closed = (plan.closeEarly ? turn() : producing).then(() => drain("close"));
  const outcome = track(Promise.all([producing, started, idle, closed, ...loops]).then(() => Promise.all(echoes)));
  do {
    await scheduler.waitIdle();
    await settle();
  } while (scheduler.count() > 0);
  return { ...run, outcome };
}

const idsOf = (messages) => messages.map((message) => message.id);
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

it.each(Object.keys(subjects))("%s: all see one order, and accepted = delivered + dropped", async (subject) => {
  const property = fc.asyncProperty(scenario, fc.scheduler(), async (plan, scheduler) => {
    const run = await play(subjects[subject], plan, scheduler);
    // Nobody is left waiting, and idle and close resolved only after the last handler.
    expect([run.outcome.state, run.unfinished, run.overfilled, run.reported]).toEqual([
      "resolved",
      [],
      false,
      run.thrown,
    ]);
    expect(ascending(idsOf(run.order))).toEqual(ascending(idsOf(run.accepted)));
    const isExpected = (error) =>
      error === "gave up" || error instanceof TopicFullError || error instanceof TopicClosedError;
    expect(run.refusals.filter((error) => !isExpected(error))).toEqual([]);
    for (const key of new Set(run.order.map((message) => message.key))) {
      const arrivals = idsOf(run.order.filter((message) => message.key === key));
      expect(arrivals).toEqual(ascending(arrivals));
    }
    for (const one of run.subscribers) {
      const wants = (message) => (one.key === "all" || one.key === message.key) && message.id % one.every === 0;
      const due = run.order.slice(0, one.leftAt).filter(wants);
      expect(one.seen.length + one.subscription.dropped).toBe(due.length);
      const lossless = one.kind === "subscribe" || one.overflow === "wait";
      const expected = lossless
        ? due.slice(0, one.leaves ? one.seen.length : undefined)
        : due.filter((message) => one.seen.includes(message));
      expect(idsOf(one.seen)).toEqual(idsOf(expected));
      if (one.kind === "listen") expect(one.mostRunning).toBeLessThanOrEqual(one.concurrency);
    }
  });
  await fc.assert(property, { numRuns: 300 });
});

it("agrees at every step with a model made of arrays", async () => {
  const step = fc.oneof(
    { weight: 1, arbitrary: fc.record({ act: fc.constant("open"), buffer, overflow }) },
    { weight: 8, arbitrary: fc.record({ act: fc.constantFrom("publish", "send", "read"), which: fc.nat() }) },
    { weight: 1, arbitrary: fc.record({ act: fc.constant("leave"), which: fc.nat() }) },
  );
  const property = fc.asyncProperty(fc.array(step, { size: "medium" }), async (steps) => {
    const topic = new Topic();
    const streams = [];
    const senders = [];
    const [expected, seen] = [[], []];
    topic.subscribe((n) => seen.push(n));
    const hasRoom = () => streams.every((one) => one.left || one.overflow !== "wait" || one.held.length < one.buffer);
    const deliver = (n) => {
      expected.push(n);
      for (const one of streams.filter(({ left }) => !left)) {
        one.held.push(n);
        if (one.held.length > one.buffer)
          one.lost.push(one.overflow === "drop-oldest" ? one.held.shift() : one.held.pop());
      }
    };
    for (const [n, { act, which, ...options }] of steps.entries()) {
      const one = streams[which % streams.length];
      if (act === "open") streams.push({ ...options, real: topic.stream(options), held: [], lost: [] });
      else if (act === "publish" && !hasRoom()) expect(() => topic.publish(n)).toThrow(TopicFullError);
      else if (act === "publish" || act === "send") {
        topic[act](n);
        senders.push(n);
      } else if (act === "read" && one?.held.length) expect((await one.real.next()).value).toBe(one.held.shift());
      else if (act === "leave" && one) {
        one.real.unsubscribe();
        one.left = true;
        one.lost.push(...one.held.splice(0));
      }
      while (senders.length > 0 && hasRoom()) deliver(senders.shift());
      for (const _ of range(2)) await undefined;
      expect([seen, streams.map(({ real }) => [real.pending, real.dropped])]).toEqual([
        expected,
        streams.map(({ held, lost }) => [held.length, lost.length]),
      ]);
    }
  });
  await fc.assert(property);
});

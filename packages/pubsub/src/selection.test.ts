import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { EventBus, TopicFullError } from "./index.js";
import { collect, range, record } from "./testing/helpers.js";

const label = ({ name, payload }) => `${String(name)}:${payload}`;

function recordAll(bus, options) {
  const events = [];
  bus.subscribeAll((event) => void events.push(label(event)), options);
  return events;
}

it("takes the events with one of the names, or with the prefix", async () => {
  const bus = new EventBus();
  const symbol = Symbol("order.secret");
  const names = ["order.paid", "order", "order.", "reorder.x", 404, symbol, "__proto__"];
  const selections = [{ prefix: "order." }, { prefix: "4" }, { prefix: "" }, { prefix: "__proto__" }, { names: [] }];
  const seen = [...selections, { names: ["order", "order", "404", 404, symbol] }].map((one) => recordAll(bus, one));
  const heard = [];
  bus.listenAll((event) => heard.push(event), { names: ["order", 404], filter: ({ payload }) => payload > 1 });
  const read = collect(bus.streamAll({ prefix: "re" }));
  for (const [i, name] of names.entries()) bus.publish(name, i);
  await bus.close();
  const indices = seen.map((events) => events.map((event) => Number(event.at(-1))));
  expect(indices).toEqual([[0, 2], [4], [0, 1, 2, 3, 4, 6], [6], [], [1, 4, 5]]);
  expect([heard, await read]).toEqual([[{ name: 404, payload: 4 }], [{ name: "reorder.x", payload: 3 }]]);
});

it("calls the handlers of the name first, and then the others in the order in which they joined", () => {
  const bus = new EventBus();
  const called = [];
  const selections = [{ prefix: "a" }, {}, { names: ["ab"] }, { prefix: "ab" }, {}, { prefix: "a" }];
  for (const [i, selection] of selections.entries()) bus.subscribeAll(() => void called.push(i), selection);
  bus.subscribe("ab", () => void called.push("named"));
  bus.publish("ab");
  expect([called, bus.subscriberCount("ab"), bus.subscriberCount()]).toEqual([["named", ...range(6)], 1, 7]);
});

it("keeps the other options, and its own copy of the names", () => {
  const onError = vi.fn();
  const bus = new EventBus({ onError });
  const names = ["a"];
  const seen = recordAll(bus, Object.create({ names, once: true }));
  bus.subscribeAll(() => JSON.parse("{"), { prefix: "b" });
  names[0] = "b";
  for (const [i, name] of [..."baa"].entries()) bus.publish(name, i);
  expect([seen, onError.mock.calls]).toEqual([["a:1"], [[expect.any(SyntaxError), { name: "b", payload: 0 }]]]);
});

it("replays the last events of the selection, however many others came since", () => {
  const bus = new EventBus({ replay: 2 });
  for (const [i, name] of ["a.x", "a.y", "a.x", "b", "b", "b"].entries()) bus.publish(name, i);
  expect(recordAll(bus, { prefix: "a." })).toEqual(["a.y:1", "a.x:2"]);
  expect(recordAll(bus, { names: ["a.x"] })).toEqual(["a.x:0", "a.x:2"]);
  expect(recordAll(bus, { names: ["a.x"], replay: false })).toEqual([]);
});

it.each([{ prefix: "order." }, { names: ["order.new", "order.paid"] }])(
  "%o when full holds up no other name",
  async (selection) => {
    const bus = new EventBus();
    const [stream, others] = [bus.streamAll({ ...selection, buffer: 1 }), record(bus.topic("user"))];
    const names = ["order.new", "order.new", "order.new", "order.paid", "order.new", "order.paid"];
    const sends = names.map((name, i) => bus.send(name, i));
    expect(() => bus.publish("order.paid", -1)).toThrow(TopicFullError);
    bus.publish("user", 1);
    await bus.send("user", 2);
    expect(others).toEqual([1, 2]);
    Promise.all(sends).then(() => bus.close());
    expect((await collect(stream)).map(label)).toEqual(names.map((name, i) => `${name}:${i}`));
  },
);

it("refuses a handler's event when a selection is full, but not one of another name", () => {
  const onError = vi.fn();
  const bus = new EventBus({ onError });
  bus.streamAll({ prefix: "order.", buffer: 1 });
  const others = record(bus.topic("user"));
  bus.subscribe("order.new", () => bus.publish("user", 1) ?? bus.publish("order.paid", 1));
  bus.publish("order.new", 1);
  expect([others, onError.mock.calls[0][0].eventName]).toEqual([[1], "order.paid"]);
});

it("asks a full subscriber's filter once about each event, however their turns interleave", async () => {
  const bus = new EventBus();
  const filter = vi.fn(() => true);
  const stream = bus.streamAll({ prefix: "", buffer: 1, filter });
  Promise.all([..."abcabc"].map((name, i) => bus.send(name, i))).then(() => bus.close());
  await collect(stream);
  expect(filter.mock.calls.map(([event]) => event.payload)).toEqual(range(6));
});

it("lets in senders of 30,000 names in order of arrival", async () => {
  const bus = new EventBus();
  const stream = bus.streamAll({ prefix: "user.", buffer: 1 });
  Promise.all(range(60_000).map((n) => bus.send(`user.${(n * 7919) % 30_000}`, n))).then(() => bus.close());
  const read = await collect(stream);
  expect([read.length, read.every((event, i) => event.payload === i)]).toEqual([60_000, true]);
});

it.each([
  [{ names: "a" }, "EventBus.streamAll: names must be an array"],
  [{ names: ["a", null] }, "each of names must be a string, a number or a symbol, got null"],
  [{ prefix: 1 }, "prefix must be a string"],
  [{ names: ["a"], prefix: "a" }, "give names or prefix, not both"],
  [{ name: "a" }, /unknown option "name".*names, prefix/],
  [{ prefix: "a", buffer: 0 }, "buffer must be a positive integer"],
  [AbortSignal.abort(), "rather than the signal itself"],
])("refuses %o", (options, message) => {
  const bus = new EventBus();
  expect(() => bus.streamAll(options)).toThrow(message);
  expect(bus.subscriberCount()).toBe(0);
});

it("agrees at every step with a model made of arrays", async () => {
  const name = fc.constantFrom("a.x", "a.y", "a.z", "b.x", "b.y", "c");
  const target = fc.oneof(
    fc.record({ name }),
    fc.record({ names: fc.array(name, { minLength: 2, maxLength: 4 }) }),
    fc.record({ prefix: fc.constantFrom("a.", "b.", "a.x", "") }),
  );
  const step = fc.oneof(
    { weight: 2, arbitrary: fc.record({ act: fc.constant("open"), target, buffer: fc.integer({ min: 1, max: 2 }) }) },
    {
      weight: 14,
      arbitrary: fc.record({ act: fc.constantFrom("send", "send", "read", "publish"), name, which: fc.nat() }),
    },
    { weight: 2, arbitrary: fc.record({ act: fc.constantFrom("leave", "abort", "read all"), which: fc.nat() }) },
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 120 }), async (steps) => {
    const bus = new EventBus();
    const [streams, expected, seen] = [[], [], []];
    let waiting = [];
    bus.subscribeAll((event) => void seen.push(event.payload));
    const takers = (event) =>
      streams.filter(
        ({ target }) => target.name === event || target.names?.includes(event) || event.startsWith(target.prefix),
      );
    const canGo = (event, before) =>
      !before.some((sender) => sender.name === event) && takers(event).every((one) => one.held.length < one.buffer);
    const read = ({ held, real }) => held.shift() !== undefined && real.next();
    for (const [n, { act, which, name, target, buffer }] of steps.entries()) {
      const one = streams[which % streams.length];
      if (act === "open") {
        const real = target.name ? bus.stream(target.name, { buffer }) : bus.streamAll({ ...target, buffer });
        streams.push({ target, buffer, real, held: [] });
      } else if (act === "publish" && !canGo(name, waiting)) expect(() => bus.publish(name, n)).toThrow(TopicFullError);
      else if (act === "publish" || act === "send") {
        const controller = new AbortController();
        bus[act](name, n, { signal: controller.signal })?.catch(() => {});
        waiting.push({ name, n, controller });
      } else if (act === "abort") waiting.splice(which % waiting.length, 1)[0]?.controller.abort(0);
      else if (act === "read all") streams.map(read);
      else if (act === "read" && one) read(one);
      else if (one) streams.splice(streams.indexOf(one), 1)[0].real.unsubscribe();
      waiting = waiting.reduce((before, sender) => {
        if (!canGo(sender.name, before)) return before.concat(sender);
        expected.push(sender.n);
        for (const taker of takers(sender.name)) taker.held.push(sender.n);
        return before;
      }, []);
      await undefined;
      expect(`${seen} ${streams.map(({ real }) => real.pending)}`).toBe(
        `${expected} ${streams.map(({ held }) => held.length)}`,
      );
    }
    bus.unsubscribeAll();
    await bus.idle();
  });
  await fc.assert(property, { numRuns: 200 });
});

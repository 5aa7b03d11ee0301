import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { EventBus, Topic } from "./index.js";
import { settle, throwing } from "./testing/helpers.js";

const tenant = new AsyncLocalStorage();
const TENANTS = ["a", "b", "c"];
const IN_OWN_CONTEXT = TENANTS.map((name) => `${name} in ${name}`);

/** A handler that notes the tenant as whom it runs, beside the one who published. */
function witness() {
  const seen = [];
  return Object.assign((message) => void seen.push(`${message.payload ?? message} in ${tenant.getStore()}`), { seen });
}

function asEachTenant(action) {
  return TENANTS.map((name) => tenant.run(name, action, name));
}

const subjects = {
  "a topic": (options) => {
    const topic = new Topic(options);
    return { root: topic, to: topic, from: topic };
  },
  "one event": (options) => {
    const bus = new EventBus(options);
    return { root: bus, to: bus.topic("order.paid"), from: bus.topic("order.paid") };
  },
  "a prefix": (options) => {
    const bus = new EventBus(options);
    const verb = (name) => (handler, settings) => bus[name](handler, { ...settings, prefix: "order." });
    return {
      root: bus,
      to: bus.topic("order.paid"),
      from: { subscribe: verb("subscribeAll"), listen: verb("listenAll") },
    };
  },
};

describe.each(Object.keys(subjects))("on %s", (subject) => {
  const make = subjects[subject];

  describe.each(["subscribe", "listen"])("%s and its filter run in the publisher's context", (verb) => {
    function join(from) {
      const [handler, filter] = [witness(), witness()];
      tenant.run("boot", () => from[verb](handler, { filter: (message) => filter(message) ?? true }));
      return async (root) => {
        await tenant.run("closer", () => root.close());
        expect([handler.seen, filter.seen]).toEqual([IN_OWN_CONTEXT, IN_OWN_CONTEXT]);
      };
    }

    it("when published at once", async () => {
      const { root, to, from } = make();
      const check = join(from);
      asEachTenant(to.publish.bind(to));
      await check(root);
    });

    it("when held while paused", async () => {
      const { root, to, from } = make({ paused: true });
      const check = join(from);
      asEachTenant(to.publish.bind(to));
      tenant.run("starter", () => root.start());
      await check(root);
    });

    it("when published from inside a handler", async () => {
      const { root, to, from } = make();
      const check = join(from);
      to.subscribe(() => TENANTS.slice(1).map((name) => tenant.run(name, () => to.publish(name))), { once: true });
      tenant.run("a", () => to.publish("a"));
      await check(root);
    });

    it("when the sender had to wait", async () => {
      const { root, to, from } = make();
      const check = join(from);
      const full = to.stream({ buffer: 1 });
      const sends = asEachTenant((name) => to.send(name));
      for (const _ of TENANTS) await tenant.run("reader", () => full.next().then(settle));
      await Promise.all(sends);
      await check(root);
    });

    it("when replayed", async () => {
      const { root, to, from } = make({ replay: 3 });
      asEachTenant(to.publish.bind(to));
      await join(from)(root);
    });
  });

  it.each([1, 2])("keeps the context across a listener's awaits, %s at a time", async (concurrency) => {
    const { root, to, from } = make();
    const handler = witness();
    from.listen((message) => settle().then(() => handler(message)), { concurrency });
    asEachTenant(to.publish.bind(to));
    await root.close();
    expect(handler.seen).toEqual(IN_OWN_CONTEXT);
  });

  it.each([throwing("bad"), () => Promise.reject("bad")])("calls onError in the publisher's context", async (fail) => {
    const onError = witness();
    const { root, to, from } = make({ onError: (_, message) => onError(message) });
    from.listen(fail);
    asEachTenant(to.publish.bind(to));
    await root.close();
    expect(onError.seen).toEqual(IN_OWN_CONTEXT);
  });
});

it("gives a message that was published in no context none", async () => {
  const topic = new Topic();
  const handler = witness();
  topic.listen(handler);
  tenant.run("a", () => topic.publish("a"));
  topic.publish("nobody");
  await topic.close();
  expect(handler.seen).toEqual(["a in a", "nobody in undefined"]);
});

it("leaves a loop over a stream in its own context", async () => {
  const topic = new Topic();
  const handler = witness();
  tenant.run("reader", async () => {
    for await (const message of topic.stream()) handler(message);
  });
  asEachTenant((name) => topic.publish(name));
  await topic.close();
  expect(handler.seen).toEqual(TENANTS.map((name) => `${name} in reader`));
});

describe("where the runtime gives no AsyncResource", () => {
  async function loadWithout() {
    const spy = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
    onTestFinished(() => spy.mockRestore());
    vi.resetModules();
    return import("./index.js");
  }

  it.each([1, 2])("a listener still runs in the publisher's context, %s at a time", async (concurrency) => {
    const topic = new (await loadWithout()).Topic();
    const handler = witness();
    topic.listen(handler, { concurrency });
    asEachTenant((name) => topic.publish(name));
    await topic.close();
    expect(handler.seen).toEqual(IN_OWN_CONTEXT);
    expect(process.getBuiltinModule).toHaveBeenCalledWith(expect.stringContaining("async_hooks"));
  });

  it("a listener is not called after unsubscribing, and counts what it had taken as dropped", async () => {
    const topic = new (await loadWithout()).Topic();
    const handler = vi.fn(() => listener.unsubscribe());
    const listener = topic.listen(handler, { concurrency: 2 });
    await Promise.all([1, 2, 3].map((n) => topic.publishAndWait(n)));
    expect([handler.mock.calls, listener.dropped]).toEqual([[[1]], 2]);
  });
});

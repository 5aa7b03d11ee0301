// A Worker that keeps topics and a bus at module scope, and uses them from many requests.
import { EventBus, Topic } from "@corbel/pubsub";

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// Only a Worker with Node's modules has contexts.
const hooks = globalThis.process?.getBuiltinModule?.("async_hooks");
const tenant = hooks && new hooks.AsyncLocalStorage();

const log = [];
const onError = (error) => log.push(String(error));

const bus = new EventBus({ onError });
bus.listen("order", async ({ from, controller }) => {
  await sleep(50);
  // This throws in any request but the one that made the controller.
  controller.abort();
  bus.publish("mail", from);
});
bus.listen("mail", (from) => log.push({ from, as: tenant?.getStore() ?? null }));

const audits = new Topic({ onError });
audits.subscribe((from) => sleep(50).then(() => log.push(from)));

const recent = new Topic({ replay: 2, onError });
recent.publish("module scope");

const narrow = new Topic({ buffer: 1, onError });
const unread = narrow.stream();

const routes = {
  orderAndLeave(order, context) {
    bus.publish("order", order);
    context.waitUntil(bus.idle());
  },
  orderAndStay: (order) => bus.publishAndWait("order", order),
  auditAndForget: ({ from }) => audits.publish(from),
  audit: ({ from }) => audits.publishAndWait(from),
  async log() {
    await bus.idle();
    return log.splice(0);
  },
  recent({ from }) {
    const seen = [];
    recent.subscribe((message) => seen.push(message)).unsubscribe();
    recent.publish(from);
    return seen;
  },
  send: ({ from }) => narrow.send(from, { signal: new AbortController().signal }),
  read: async () => (await unread.next()).value,
};

// biome-ignore lint/style/noDefaultExport: a Worker has one
export default {
  async fetch(request, _, context) {
    const [, route, from] = new URL(request.url).pathname.split("/");
    const answer = () => routes[route]({ from, controller: new AbortController() }, context);
    return Response.json((await (tenant ? tenant.run(from, answer) : answer())) ?? null);
  },
};

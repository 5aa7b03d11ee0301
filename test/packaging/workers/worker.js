// A Worker whose caches and topic live at module scope, and so outlast each request. A path names an action below.
import { waitUntil } from "cloudflare:workers";
import { Cache, memoize } from "@corbel/cache";
import { Topic } from "@corbel/pubsub";
import { HashMap } from "@corbel/sorted-map";

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// A Worker may draw no random numbers and set no timers here.
const KEYS = ["short", 7, 0.5, "long ".repeat(20), "very long ".repeat(2000)];
const seeded = new Cache({ max: 1000 });
for (const [index, key] of KEYS.entries()) seeded.set(key, index);
const places = new HashMap().set({ x: 0, y: "origin" }, 10);
const double = memoize((value) => 2 * value);
const topic = new Topic({ replay: 1 });

const expired = [];
const expiring = new Cache({ ttl: 20, sweepInterval: 10, onRemove: (key) => expired.push(key) });

const loading = {
  plain: new Cache(),
  timed: new Cache({ loadTimeout: 300 }),
  kept: new Cache({ waitUntil, ttl: 50, staleWhileRevalidate: 60_000 }),
};
const started = [];

function load({ cache, key, value, after = 0 }) {
  return loading[cache].fetch(key, async (_, { signal }) => {
    signal.throwIfAborted();
    started.push(value);
    await sleep(after);
    return value;
  });
}

const actions = {
  consumers: async () => (await import("../src/checks.mjs")).results,
  fill({ from, to }) {
    for (let id = from; id < to; id++) seeded.set(`key ${id}`, id);
    return seeded.size;
  },
  readSeeded: () => [KEYS.map((key) => seeded.get(key)), double(4)],
  visit: (place) => places.set(place, (places.get(place) ?? 0) + 1).get(place),
  publish: ({ message }) => void topic.publish(message),
  lastMessage: () => topic.next({ replay: true }),
  async setExpiring({ key, stay = 0 }) {
    expiring.set(key, true);
    if (stay > 0) await sleep(stay);
    return expired;
  },
  load,
  abandonLoad: (request) => void load(request).catch(() => {}),
  delete: ({ cache, key }) => void loading[cache].delete(key),
  started: () => started,
};

// biome-ignore lint/style/noDefaultExport: it is how a Worker is declared
export default {
  async fetch(request) {
    const action = actions[new URL(request.url).pathname.slice(1)];
    return Response.json((await action(await request.json())) ?? null);
  },
};

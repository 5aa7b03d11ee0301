import type { Suite } from "../harness/suite.js";
import { churnRows } from "./pubsub/churn.js";
import { listenRows } from "./pubsub/listen.js";
import { manyNamesRows } from "./pubsub/many-names.js";
import { publishRows } from "./pubsub/publish.js";
import { sizeRows } from "./pubsub/size.js";
import { streamRows } from "./pubsub/streams.js";

export const suite: Suite = {
  title: "Topics and the event bus",
  method: [
    "The publish rows count messages, each of which goes to every synchronous handler. Handlers have several",
    "different bodies. Corbel also isolates and reports a handler's failure and queues a nested publish, which the",
    "peers do not. Ratios are against eventemitter3; tseep generates code with `eval`. The listen rows have one async",
    "listener, which Corbel calls one message at a time from a bounded buffer, and emittery all at once. The stream rows",
    "read with `for await`; the empty loop does that with no emitter, which is the most any could reach.",
  ].join(" "),
  peers: ["eventemitter3", "tseep", "emittery"],
  rows: [...publishRows, ...listenRows, ...streamRows, ...churnRows, ...manyNamesRows, ...sizeRows],
};

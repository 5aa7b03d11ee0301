import { millionPerSecond } from "../../harness/measure.js";
import { type Measurement, MILLION_PER_SECOND, type Row } from "../../harness/suite.js";

type Handler = (message: never) => void;

/** One event of a new emitter. A process runs one contender, so these wrappers are inlined. */
export interface Emitter {
  /** Gives the function that unsubscribes. */
  on(handler: Handler): () => void;
  emit(message: unknown): void;
}

interface Classic {
  on(name: string, handler: (message: unknown) => void): unknown;
  off(name: string, handler: (message: unknown) => void): unknown;
  emit(name: string, message: unknown): unknown;
}

function classic(emitter: Classic): Emitter {
  return {
    on(handler): () => void {
      emitter.on("message", handler as (message: unknown) => void);
      return () => emitter.off("message", handler as (message: unknown) => void);
    },
    emit: (message) => emitter.emit("message", message),
  };
}

const classics: Record<string, () => Promise<() => Classic>> = {
  async eventemitter3() {
    const { EventEmitter } = await import("eventemitter3");
    return () => new EventEmitter();
  },
  async "node:events"() {
    const { EventEmitter } = await import("node:events");
    return () => new EventEmitter().setMaxListeners(0);
  },
  async tseep() {
    const { EventEmitter } = await import("tseep");
    return () => new EventEmitter().setMaxListeners(Infinity);
  },
};

/** A contender for `Topic` and for each peer, all doing `work`. */
export function withEachEmitter(work: (create: () => Emitter) => Promise<Measurement>): Row["contenders"] {
  const corbel = async (): Promise<Measurement> => {
    const { Topic } = await import("@corbel/pubsub");
    return work(() => {
      const topic = new Topic<never>();
      return {
        on: (handler) => topic.subscribe(handler).unsubscribe,
        emit: (message) => topic.publish(message as never),
      };
    });
  };
  const peers = Object.entries(classics).map(([name, load]) => [
    name,
    async (): Promise<Measurement> => {
      const create = await load();
      return work(() => classic(create()));
    },
  ]);
  return { corbel, ...Object.fromEntries(peers) };
}

/** Handler calls in a pass. */
const CALLS = 600_000;

let total = 0;

/** Handlers with five different bodies, as an application has: copies of one function would be inlined. */
function numberHandler(index: number): (n: number) => void {
  const bodies: ((n: number) => void)[] = [
    (n) => {
      total = (total + n) | 0;
    },
    (n) => {
      total ^= n;
    },
    (n) => {
      total = (total + (n & 7)) | 0;
    },
    (n) => {
      total = (total - n + index) | 0;
    },
    (n) => {
      total = (total + (n >> 1)) | 0;
    },
  ];
  return bodies[index % bodies.length];
}

function timePublishing(count: number, publishMany: (count: number) => void): Promise<Measurement> {
  return millionPerSecond(count, {
    passes: 14,
    run: () => {
      total = 0;
      publishMany(count);
      return total;
    },
  });
}

const level = { unit: MILLION_PER_SECOND, against: ["eventemitter3"], target: { ratio: 1 } };

function publishRow(handlers: number): Row {
  return {
    ...level,
    name: `publish to ${handlers} handler${handlers === 1 ? "" : "s"}`,
    contenders: withEachEmitter((create) => {
      const emitter = create();
      for (let i = 0; i < handlers; i++) emitter.on(numberHandler(i));
      return timePublishing(CALLS / handlers, (count) => {
        for (let n = 0; n < count; n++) emitter.emit(n);
      });
    }),
  };
}

const mixedRow: Row = {
  ...level,
  name: "publish on 6 topics of numbers, strings and objects",
  contenders: withEachEmitter((create) => {
    const kinds: [unknown, (index: number) => Handler][] = [
      [7, numberHandler],
      [
        "text",
        (index) => (text: string) => {
          total = (total + text.length + index) | 0;
        },
      ],
      [
        { id: 3 },
        (index) => (user: { id: number }) => {
          total = (total + user.id + index) | 0;
        },
      ],
    ];
    const topics = [1, 2, 1, 3, 1, 4].map((handlers, position) => {
      const [message, handler] = kinds[position % kinds.length];
      const emitter = create();
      for (let i = 0; i < handlers; i++) emitter.on(handler(i));
      return { emitter, message };
    });
    return timePublishing(CALLS / 2, (count) => {
      for (let n = 0; n < count; n++) {
        const { emitter, message } = topics[n % topics.length];
        emitter.emit(message);
      }
    });
  }),
};

function busRow(eventCount: number, handlers: number): Row {
  const names = ["created", "updated", "deleted", "opened", "closed", "failed", "retried", "tick"].slice(0, eventCount);
  const work = (bus: Pick<Classic, "on" | "emit">): Promise<Measurement> => {
    for (const [position, name] of names.entries()) {
      for (let i = 0; i < handlers; i++) bus.on(name, numberHandler(position + i) as (message: unknown) => void);
    }
    return timePublishing(CALLS / handlers, (count) => {
      for (let n = 0; n < count; n++) bus.emit(names[n % names.length], n);
    });
  };
  const corbel = async (): Promise<Measurement> => {
    const bus = new (await import("@corbel/pubsub")).EventBus();
    return work({ on: (name, handler) => bus.subscribe(name, handler), emit: (name, n) => bus.publish(name, n) });
  };
  const peers = Object.entries(classics).map(([name, load]) => [name, async () => work((await load())())]);
  return {
    ...level,
    name: `bus of ${eventCount} event${eventCount === 1 ? "" : "s"}, publish to ${handlers}`,
    contenders: { corbel, ...Object.fromEntries(peers) },
  };
}

export const publishRows: Row[] = [
  ...[1, 3, 100].map(publishRow),
  mixedRow,
  busRow(1, 1),
  busRow(1, 3),
  busRow(1, 100),
  busRow(8, 1),
];

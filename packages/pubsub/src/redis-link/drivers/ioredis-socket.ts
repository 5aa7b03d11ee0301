import type { Argument, Socket, SocketEvents } from "./driver.js";

/** A client of one server. */
export interface IoredisNode {
  readonly condition?: { select?: number; subscriber?: false | { channels(kind: string): string[] } } | null;
  readonly stream?: { readonly writableCorked: number; cork(): void; uncork(): void; destroy(): void };
  duplicate(overrides: object): IoredisNode;
  connect(): Promise<unknown>;
  disconnect(): void;
  call(name: string, channel: string): Promise<unknown>;
  callBuffer(name: Argument, args: readonly Argument[]): Promise<unknown>;
  on(event: "error" | "close" | "moved", listener: (error?: Error) => void): void;
  on(event: "messageBuffer" | "smessageBuffer", listener: (channel: Buffer, message: Buffer) => void): void;
}

const OVERRIDES = {
  lazyConnect: true,
  retryStrategy: null,
  sentinelRetryStrategy: null,
  reconnectOnError: null,
  enableOfflineQueue: false,
  // The check needs INFO, which ACL users often lack. A server that is loading says so to our own first command.
  enableReadyCheck: false,
  autoResubscribe: false,
  autoResendUnfulfilledCommands: false,
  maintNotifications: "disabled",
  commandTimeout: undefined,
  socketTimeout: undefined,
  blockingTimeout: undefined,
  disconnectTimeout: 0,
  enableAutoPipelining: false,
  keyPrefix: "",
  db: 0,
  readOnly: false,
  stringNumbers: false,
  replyMapping: "legacy",
};

/** What version 5 says, twice, of a SUNSUBSCRIBE that it did not ask for. Version 6 emits "moved". */
const UNASKED = /^Command queue state error.* Last reply: sunsubscribe,/;

/** A socket with the settings of `pattern`, but for those in `settings`. */
export function ioredisSocket(pattern: IoredisNode, settings: object, events: SocketEvents): Socket {
  const client = pattern.duplicate({ ...settings, ...OVERRIDES });
  const listeners = new Map<string, (message: Buffer) => void>();
  const shardedChannels = new Set<string>();

  // Neither version names the channel, but both strike it from their own list.
  const findMoved = (): boolean => {
    const subscriber = client.condition?.subscriber;
    const kept = new Set(subscriber ? subscriber.channels("ssubscribe") : []);
    const moved = [...shardedChannels].filter((channel) => !kept.has(channel));
    for (const channel of moved) {
      shardedChannels.delete(channel);
      events.onChannelMoved(channel);
    }
    return moved.length > 0;
  };
  const deliver = (channel: Buffer, message: Buffer): void => listeners.get(channel.toString())?.(message);
  client.on("error", (error) => (UNASKED.test(error?.message ?? "") ? findMoved() : events.onLost(error)));
  // It is also emitted for an SSUBSCRIBE that was redirected, which version 5 then leaves pending for ever.
  client.on("moved", () => findMoved() || events.onLost(new Error("the slot of a channel has moved")));
  client.on("close", () => events.onLost(new Error("the connection was closed")));
  client.on("messageBuffer", deliver);
  client.on("smessageBuffer", deliver);
  const uncork = (): void => client.stream?.uncork();

  return {
    connect: () => client.connect(),
    send(command, isOneOfMany) {
      // ioredis makes a system call for each command, which costs more than all the rest of sending it.
      if (isOneOfMany && client.stream?.writableCorked === 0) {
        client.stream.cork();
        process.nextTick(uncork);
      }
      return client.callBuffer(command[0], command.slice(1));
    },
    async subscribe(channel, sharded, onMessage) {
      listeners.set(channel, onMessage);
      await client.call(sharded ? "ssubscribe" : "subscribe", channel);
      if (!client.condition?.subscriber) throw new Error("this version of ioredis has no sharded Pub/Sub: update it");
      if (sharded) shardedChannels.add(channel);
    },
    unsubscribe(channel, sharded) {
      listeners.delete(channel);
      shardedChannels.delete(channel);
      return client.call(sharded ? "sunsubscribe" : "unsubscribe", channel);
    },
    destroy() {
      client.disconnect();
      // By itself, it asks the server to close, and gives up only on a timer.
      client.stream?.destroy();
    },
  };
}

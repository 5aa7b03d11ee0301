import type { Argument, Socket, SocketEvents } from "./driver.js";

interface CredentialsProvider {
  readonly type: string;
  credentials?(): Promise<unknown>;
  subscribe?(listener: unknown): Promise<unknown>;
}

export interface NodeOptions {
  readonly socket?: object;
  readonly database?: number;
  readonly keyPrefix?: Argument;
  readonly credentialsProvider?: CredentialsProvider;
  readonly RESP?: number;
}

type Listener = (message: Buffer) => void;

/** A client of one server. */
export interface NodeRedisNode {
  readonly options?: NodeOptions;
  connect(): Promise<unknown>;
  destroy(): void;
  sendCommand(command: readonly Argument[], options?: object): Promise<unknown>;
  subscribe(channel: string, listener: Listener, asBuffers: true): Promise<unknown>;
  sSubscribe(channel: string, listener: Listener, asBuffers: true): Promise<unknown>;
  unsubscribe(channel: string): Promise<unknown>;
  sUnsubscribe(channel: string): Promise<unknown>;
  on(event: "error", listener: (error: unknown) => void): void;
  on(event: "sharded-channel-moved", listener: (channel: string) => void): void;
}

const OVERRIDES = {
  disableOfflineQueue: true,
  maintNotifications: "disabled",
  commandsQueueMaxLength: undefined,
  commandOptions: { timeout: undefined },
  pingInterval: undefined,
  clientSideCache: undefined,
  emitInvalidate: undefined,
  readonly: false,
};

/** Keyed by the character that opens a type in the protocol: "$" for bytes and "%" for a map. */
const REPLY_SHAPES = { typeMapping: { 36: Buffer, 37: Array } };

/** The same provider, but each wait for it is made known. */
function observe(provider: CredentialsProvider | undefined, events: SocketEvents): CredentialsProvider | undefined {
  if (provider === undefined) return undefined;
  return new Proxy({} as CredentialsProvider, {
    get(_, name) {
      const member: unknown = Reflect.get(provider, name);
      if (typeof member !== "function") return member;
      return (...args: unknown[]): unknown => {
        const result: unknown = member.apply(provider, args);
        if (name === "credentials" || name === "subscribe") events.onCredentials(Promise.resolve(result));
        return result;
      };
    },
  });
}

/** Options for a client that connects once, and that `signal` closes. In version 5, `destroy` misses one that is connecting. */
export function singleUse(options: NodeOptions | undefined, signal: AbortSignal, events: SocketEvents): NodeOptions {
  return {
    ...options,
    ...OVERRIDES,
    credentialsProvider: observe(options?.credentialsProvider, events),
    socket: { ...options?.socket, reconnectStrategy: false, socketTimeout: undefined, signal },
  };
}

export function withSocket(options: NodeOptions | undefined, socket: object | undefined): NodeOptions {
  return { ...options, socket: { ...options?.socket, ...socket } };
}

export function destroyQuietly(client: NodeRedisNode | undefined): void {
  try {
    client?.destroy();
  } catch {
    // Version 5 throws if the client has closed itself already.
  }
}

/** `create` is called on connecting, and must stop whatever it has started when the signal aborts. */
export function nodeRedisSocket(
  options: NodeOptions | undefined,
  create: (options: NodeOptions, signal: AbortSignal) => NodeRedisNode | Promise<NodeRedisNode>,
  events: SocketEvents,
): Socket {
  const aborter = new AbortController();
  const { signal } = aborter;
  let client: NodeRedisNode;
  return {
    async connect() {
      client = await create(singleUse(options, signal, events), signal);
      client.on("error", events.onLost);
      client.on("sharded-channel-moved", events.onChannelMoved);
      return signal.aborted ? destroyQuietly(client) : client.connect();
    },
    send: (command) => client.sendCommand(command, REPLY_SHAPES),
    subscribe: (channel, sharded, onMessage) =>
      client[sharded ? "sSubscribe" : "subscribe"](channel, (message) => onMessage(message), true),
    unsubscribe: (channel, sharded) => client[sharded ? "sUnsubscribe" : "unsubscribe"](channel),
    destroy() {
      destroyQuietly(client);
      aborter.abort();
    },
  };
}

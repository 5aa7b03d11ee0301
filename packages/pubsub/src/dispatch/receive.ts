/** The four ways to receive. Each checks its arguments, for the method `owner`, before it subscribes to `target`. */
import { checkBoolean, checkFunction, checkLimit } from "@corbel/core-utils/internal";
import { checkReceiveOptions, readBufferOptions } from "../options.js";
import { Handler } from "../subscribers/handler.js";
import { StreamHandle, SubscriptionHandle } from "../subscribers/handles.js";
import { Listener } from "../subscribers/listener.js";
import { Reader } from "../subscribers/reader.js";
import { type Callback, passes } from "../subscribers/subscriber.js";
import type {
  ListenOptions,
  MessageStream,
  ReceiveOptions,
  StreamOptions,
  SubscribeOptions,
  Subscription,
} from "../types.js";
import type { Dispatcher } from "./dispatcher.js";

export function subscribe<T>(
  owner: string,
  dispatcher: Dispatcher,
  target: unknown,
  callback: (message: T) => unknown,
  options: SubscribeOptions<T> = {},
): Subscription {
  checkFunction(owner, "handler", callback);
  checkReceiveOptions(owner, options, "once");
  const { filter, once = false } = options;
  checkBoolean(owner, "once", once);
  const selective = (message: T): unknown => {
    if (!passes(filter as Callback, message) || handler.closed) return undefined;
    if (once) handler.leave();
    return callback(message);
  };
  const handler = new Handler(dispatcher, target, (filter || once ? selective : callback) as Callback);
  dispatcher.add(handler, options);
  return new SubscriptionHandle(handler);
}

export function listen<T>(
  owner: string,
  dispatcher: Dispatcher,
  target: unknown,
  callback: (message: T) => unknown,
  options: ListenOptions<T> = {},
): Subscription {
  checkFunction(owner, "handler", callback);
  checkReceiveOptions(owner, options, "buffer", "overflow", "concurrency");
  const { concurrency = 1 } = options;
  checkLimit(owner, "concurrency", concurrency);
  const settings = readBufferOptions(owner, options, dispatcher.buffer);
  const listener = new Listener(dispatcher, target, settings, callback as Callback, concurrency);
  dispatcher.add(listener, options);
  return new SubscriptionHandle(listener);
}

export function stream<T>(
  owner: string,
  dispatcher: Dispatcher,
  target: unknown,
  options: StreamOptions<T> = {},
): MessageStream<T> {
  checkReceiveOptions(owner, options, "buffer", "overflow");
  const reader = new Reader(dispatcher, target, readBufferOptions(owner, options, dispatcher.buffer));
  dispatcher.add(reader, options);
  return new StreamHandle(reader);
}

/** It has a caller to tell, so a failure of its filter rejects and does not go to `onError`. */
export function next<T>(
  owner: string,
  dispatcher: Dispatcher,
  target: unknown,
  options: ReceiveOptions<T> = {},
): Promise<T> {
  return new Promise((resolve, reject) => {
    checkReceiveOptions(owner, options);
    const { signal, filter, replay = false } = options;
    let settled = false;
    const onMessage = (message: unknown): void => {
      try {
        if (!passes(filter as Callback, message)) return;
        resolve(message as T);
      } catch (error) {
        reject(error);
      }
      settled = true;
      handler.leave();
    };
    const handler = new Handler(dispatcher, target, onMessage, (aborted) => {
      if (aborted) reject(aborted.reason);
      else if (!settled) reject(dispatcher.closedError("next"));
    });
    dispatcher.add(handler, { signal, replay });
  });
}

import { noop } from "@corbel/core-utils/internal";
import { TopicFullError } from "../errors.js";
import { detached } from "../redis-link/context.js";
import { RedisGapError } from "../redis-link/errors.js";
import type { Endpoint } from "../redis-link/links/endpoint.js";
import { callSafely } from "../redis-link/reporter.js";
import type { Topic } from "../topic.js";
import type { Inbox } from "./transport.js";
import type { Gap } from "./types.js";

const UNDECODABLE = Symbol("undecodable");

const LOSSES: Record<Gap["reason"], string> = {
  disconnected: "the subscription was lost for a time",
  overflow: "a subscriber's buffer was full",
  trimmed: "the stream no longer holds them",
};

/**
 * Decodes what a transport receives, and hands it to this process's subscribers. Each message gets a context of
 * its own: one that a handler entered would otherwise stay on the socket, which other topics share.
 */
export function createInbox<T>(
  { owner, envelope, report }: Endpoint,
  local: Topic<T>,
  onGap: ((gap: Gap) => void) | undefined,
): Inbox {
  const decode = (sealed: Buffer): T | typeof UNDECODABLE => {
    try {
      return envelope.open(sealed) as T;
    } catch (error) {
      report(error);
      return UNDECODABLE;
    }
  };
  return {
    offer(sealed) {
      const message = decode(sealed);
      try {
        if (message !== UNDECODABLE) detached(() => local.publish(message));
        return true;
      } catch (error) {
        return !(error instanceof TopicFullError);
      }
    },
    async put(sealed) {
      const message = decode(sealed);
      // It fails only when the topic is closed while it waits.
      if (message !== UNDECODABLE) await detached(() => local.send(message)).catch(noop);
    },
    gap(reason) {
      if (onGap !== undefined) callSafely(onGap, { reason });
      else report(new RedisGapError(`${owner}: messages may have been missed: ${LOSSES[reason]}`));
    },
  };
}

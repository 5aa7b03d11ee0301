import type { Link } from "../redis-link/links/link.js";
import type { Gap } from "./types.js";

/** Where a transport hands what it receives. */
export interface Inbox {
  /** Delivers a message now. Gives false if there was no room, and so nobody got it. */
  offer(sealed: Buffer): boolean;
  /** Delivers a message when there is room. It never rejects. */
  put(sealed: Buffer): Promise<void>;
  gap(reason: Gap["reason"]): void;
}

/** One way of carrying a topic's messages through Redis. */
export interface Transport {
  /** The most bytes that a message may have. */
  readonly largestMessage: number;
  /** The connection that receives. Once it has been opened, messages flow to the inbox. */
  readonly receiver: Link;
  readonly publisher: Link;
  /** Opens both links, or neither. */
  open(): Promise<void>;
  publish(sealed: Buffer): Promise<unknown>;
  /** Resolves when the messages that Redis has acknowledged to this process have come back to it, or are lost. */
  catchUp(): Promise<void>;
  /** Catches up, for no longer than the timeout, then stops receiving. */
  finish(): Promise<void>;
}

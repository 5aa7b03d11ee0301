/** What a failure says about the command, the server and the connection, and the error that a caller gets for it. */
import type { Address } from "./address.js";
import { messageOf, RedisCommandError, RedisUnavailableError } from "./errors.js";

/** Redis opens an error reply with a word in capitals. Anything else comes from the client, about its socket. */
const ERROR_REPLY = /^[A-Z]+ /;

/** Redis 6.2 puts this before the error of a command inside a script. */
const SCRIPT_WRAPPER = /^ERR Error running script .*?: -(?=[A-Z]+ )/;

const BAD_LOGIN = /^(WRONGPASS|NOAUTH|ERR invalid password|ERR AUTH|ERR Client sent AUTH)\b/;

/** Replies which mean that this is not, or not now, the server to talk to. */
const WRONG_SERVER = /^(READONLY|LOADING|MASTERDOWN|BUSY|UNBLOCKED)\b/;

/** Replies which mean that the command's slot is elsewhere, on its way, or not served now. Scripts give the last three. */
const WRONG_SLOT = /^(MOVED|ASK|TRYAGAIN|CLUSTERDOWN)\b|^ERR .*(a non local key|during rehashing|the cluster is down)/;

const REDIRECTION = /^(MOVED|ASK) \d+ (.*):(\d+)/;

/** Who is at fault: the whole connection, one slot of a Cluster, or only the command. */
export type Blame = "connection" | "slot" | "command";

function replyOf(cause: unknown): string {
  return messageOf(cause).replace(SCRIPT_WRAPPER, "");
}

export function blameFor(cause: unknown): Blame {
  const reply = replyOf(cause);
  if (!ERROR_REPLY.test(reply) || BAD_LOGIN.test(reply) || WRONG_SERVER.test(reply)) return "connection";
  return WRONG_SLOT.test(reply) ? "slot" : "command";
}

/** The command was not run, as its slot is not here. It is safe to send again, and no outage unless it lasts. */
export class Redirected extends RedisUnavailableError {}

/** The Sentinels have named another primary. What the old one acknowledged lately may be lost. */
export class Deposed extends RedisUnavailableError {}

export function unavailable(owner: string, cause: unknown, Kind = RedisUnavailableError): RedisUnavailableError {
  const reply = replyOf(cause);
  const reason = BAD_LOGIN.test(reply) ? `it refused the client's username or password: ${reply}` : reply;
  const error = new Kind(`${owner}: Redis is unavailable: ${reason}`, { cause });
  // It is kept for as long as the outage lasts. Until its stack has been read, it holds the frames, and their request.
  void error.stack;
  return error;
}

/** The error for a caller, from what a client or Redis gave. */
export function failureOf(owner: string, cause: unknown): Error {
  if (cause instanceof RedisUnavailableError || cause instanceof RedisCommandError) return cause;
  const blame = blameFor(cause);
  if (blame !== "command") return unavailable(owner, cause, blame === "slot" ? Redirected : undefined);
  return new RedisCommandError(`${owner}: Redis refused a command: ${messageOf(cause)}`, { cause });
}

/** Whether Redis was reached and said no, to a login or a command. Unlike an outage, that does not pass by itself. */
export function isRefusal(error: unknown): boolean {
  if (error instanceof RedisUnavailableError) return BAD_LOGIN.test(replyOf(error.cause));
  return error instanceof RedisCommandError;
}

/** Whether a node has stopped serving keys, as it does when it is cut off or, by default, when any slot has no primary. */
export function isClusterDown(cause: unknown): boolean {
  return replyOf(cause).startsWith("CLUSTERDOWN The cluster");
}

/** Where a MOVED or ASK points. An empty host stands for that of the node which said so. */
export function redirectionOf(error: Error): { readonly isFinal: boolean; readonly to: Address } | undefined {
  const [, kind, host, port] = REDIRECTION.exec(replyOf(error.cause)) ?? [];
  return kind === undefined ? undefined : { isFinal: kind === "MOVED", to: { host, port: Number(port) } };
}

import {
  badArgument,
  type Codec,
  checkBoolean,
  checkOptionalFunction,
  checkString,
  show,
} from "@corbel/core-utils/internal";
import { connectTimeout } from "../connections/wire.js";
import type { RedisClient } from "../drivers/client.js";
import type { Driver } from "../drivers/driver.js";
import { Envelope } from "../envelope.js";
import { createReporter, type Reporter } from "../reporter.js";
import { SLOTS, slotOf, tagsFor } from "../topology/slots.js";
import { Hub } from "./hub.js";
import { Outage } from "./outage.js";

/** The version in every key and channel name. A layout that older releases could misread takes a new one. */
const LAYOUT_VERSION = 1;

const DEFAULT_HEARTBEAT = 1000;

const LONGEST_DURATION = 24 * 60 * 60 * 1000;

/** Names travel in every invalidation, so they cannot be of any length. */
const LONGEST_NAME = 16_384;

const LONE_SURROGATE = /\p{Surrogate}/u;

/** What a topic and a cache both take, with the defaults that differ between them filled in. */
export interface EndpointOptions {
  redis: RedisClient;
  codec: Codec;
  timeout: number;
  heartbeat: number | undefined;
  onError: ((error: unknown) => void) | undefined;
  startOffline?: boolean | undefined;
}

/** Where one topic or cache lives in Redis, and how to talk to it. */
export interface Endpoint {
  /** The class that errors are reported under. */
  readonly owner: string;
  readonly kind: "topic" | "cache";
  readonly driver: Driver;
  readonly database: number;
  /** The start of each of its keys, without the client's prefix. The braces in it give them all one Cluster slot. */
  readonly route: string;
  /** `route` behind the client's prefix. */
  readonly prefix: string;
  /** Its Pub/Sub channel. Channels are shared by all databases, so the name includes the number. */
  readonly channel: string;
  readonly timeout: number;
  readonly heartbeat: number;
  readonly envelope: Envelope;
  /** Whether its links may open while Redis cannot be reached. */
  readonly startOffline: boolean;
  /** Whether it comes from `shardEndpoints`. Then its channel is a sharded one where the server has those. */
  readonly isShard: boolean;
  readonly outage: Outage;
  /** Of the RedisUnavailableErrors of one outage, it passes on only the first. */
  readonly report: Reporter;
}

/** A whole number of milliseconds that timers and Redis both take. */
export function checkDuration(owner: string, name: string, value: number): number {
  if (typeof value === "number" && value > 0 && value <= LONGEST_DURATION) return Math.ceil(value);
  throw badArgument(owner, name, `a positive number of milliseconds up to ${LONGEST_DURATION}`, value, "number");
}

/** Text that Redis can keep apart from all other text. In UTF-8, every lone surrogate becomes the same character. */
export function checkName(owner: string, name: string, value: string): string {
  if (checkString(owner, name, value).length > LONGEST_NAME) {
    throw new RangeError(`${owner}: ${name} must be at most ${LONGEST_NAME} characters long, got ${value.length}`);
  }
  if (LONE_SURROGATE.test(value)) {
    throw new RangeError(`${owner}: ${name} must be well-formed Unicode, got ${show(value)} with a lone surrogate`);
  }
  return value;
}

/** Checks the options, and works out the names in Redis. `name` is the option's name and its value. */
export async function resolveEndpoint(
  owner: string,
  kind: "topic" | "cache",
  [option, name]: [string, string],
  options: EndpointOptions,
): Promise<Endpoint> {
  const driver = Hub.driverOf(owner, options.redis);
  if (checkName(owner, option, name) === "") throw badArgument(owner, option, "a non-empty string", name, "string");
  const timeout = checkDuration(owner, "timeout", options.timeout);
  const heartbeat = checkDuration(owner, "heartbeat", options.heartbeat ?? DEFAULT_HEARTBEAT);
  const envelope = new Envelope(owner, options.codec);
  const outage = new Outage(createReporter(checkOptionalFunction(owner, "onError", options.onError)));
  const startOffline = checkBoolean(owner, "startOffline", options.startOffline ?? false);

  const database = await driver.database(connectTimeout(timeout));
  const route = `corbel:${kind}:${LAYOUT_VERSION}:{${name.replace(/[%{}]/g, encodeURIComponent)}}:`;
  const settings = { timeout, heartbeat, envelope, startOffline, outage, report: outage.report };
  return { owner, kind, driver, database, ...namesFor(route, driver, database), isShard: false, ...settings };
}

/**
 * Endpoints for `count` shards of `whole`, at most 16,384, whose slots are evenly spaced from its own. `routeOf` must put
 * `tag` in the first braces of a shard's route. They report as one, so an outage of several is told once.
 */
export function shardEndpoints(
  whole: Endpoint,
  count: number,
  routeOf: (tag: string, index: number) => string,
): Endpoint[] {
  const first = slotOf(whole.route);
  const slots = Array.from({ length: count }, (_, i) => (first + Math.floor((i * SLOTS) / count)) % SLOTS);
  return tagsFor(slots).map((tag, i) => ({
    ...whole,
    ...namesFor(routeOf(tag, i), whole.driver, whole.database),
    isShard: true,
  }));
}

function namesFor(route: string, driver: Driver, database: number): Pick<Endpoint, "route" | "prefix" | "channel"> {
  const prefix = driver.keyPrefix + route;
  return { route, prefix, channel: `${prefix}db${database}` };
}

/**
 * The wires that the caches and topics of one client share. To each primary there is one for commands, and beside it one
 * for the subscriptions of each kind of user: Redis drops a subscriber that falls behind, and a flood on a topic should
 * not cost the caches their copies.
 *
 * The heartbeat of the wire for commands checks the server's role, which a subscribed connection cannot ask for. Everyone
 * on the other wires is a member of that one too, and so leaves with it.
 */
import { type Hello, readHello } from "../connections/hello.js";
import { Wire } from "../connections/wire.js";
import type { Reply, Server } from "../drivers/driver.js";
import { blameFor, isClusterDown } from "../faults.js";
import type { Topology } from "../topology/topology.js";

/** A timeout this long is a sign of values that take seconds to send. Their commands get a wire apart from the rest. */
const PATIENT_TIMEOUT = 5000;

const DEMOTED = "READONLY the server is a replica";

/** What decides which wires a user may share. */
export interface Needs {
  readonly database: number;
  readonly timeout: number;
  /** A key of the user's, for checks that need one. */
  readonly prefix: string;
}

/** A refusal shows as well as any other reply that the server is there. */
function unlessFatal(cause: unknown): Reply {
  if (blameFor(cause) === "connection") throw cause;
  return null;
}

/** A server that is loading or busy refuses it. Early versions of ioredis 5 let a subscriber send it only in lower case. */
function ping(wire: Wire): Promise<unknown> {
  return wire.request(["ping"]).catch(unlessFatal);
}

async function select(wire: Wire, database: number): Promise<void> {
  // A server that has only database 0 may not know the command.
  await wire.request(["SELECT", String(database)]).catch((cause) => {
    if (database !== 0) throw cause;
    unlessFatal(cause);
  });
}

function obtain(wires: Map<string, Wire>, key: string, create: () => Wire): Wire {
  const known = wires.get(key);
  if (known?.takesMembers) return known;
  for (const [other, wire] of wires) if (!wire.takesMembers) wires.delete(other);
  const wire = create();
  wires.set(key, wire);
  return wire;
}

export class Pool {
  readonly #topology: Topology;
  readonly #commands = new Map<string, Wire>();
  /** By the wire for commands, not by the server: one address may lead to another machine each time it is dialled. */
  readonly #subscriptions = new WeakMap<Wire, Map<string, Wire>>();
  readonly #hellos = new WeakMap<Wire, Hello>();

  constructor(topology: Topology) {
    this.#topology = topology;
  }

  commands(server: Server, { database, timeout, prefix }: Needs): Wire {
    const check = (wire: Wire): Promise<unknown> =>
      Promise.all([this.#checkService(wire, prefix), this.#checkRole(wire)]);
    const greet = (wire: Wire): Promise<unknown> => Promise.all([select(wire, database), this.#greet(wire)]);
    const key = `${database} ${timeout >= PATIENT_TIMEOUT} ${server.name}`;
    return obtain(this.#commands, key, () => new Wire(server, { greet, check }));
  }

  subscriptions(server: Server, beside: Wire, kind: string): Wire {
    const wires = this.#subscriptions.get(beside) ?? new Map<string, Wire>();
    this.#subscriptions.set(beside, wires);
    return obtain(wires, kind, () => new Wire(server, { greet: (wire) => this.#greet(wire), check: ping }));
  }

  /** A wire for one user's blocking commands. */
  exclusive(server: Server, { database }: Needs): Wire {
    return new Wire(server, { greet: (wire) => Promise.all([select(wire, database), this.#greet(wire)]), check: ping });
  }

  /** For a wire that is ready. */
  hasShardedChannels(wire: Wire): boolean {
    return this.#hellos.get(wire)?.hasShardedChannels === true;
  }

  async #greet(wire: Wire): Promise<void> {
    // A Cluster's replica is left in a better way: asked for a key, it says where to go.
    if (!(await this.#hasRightRole(wire)) && this.#topology.follow === undefined) throw new Error(DEMOTED);
  }

  /** Only a command with a key finds that a node is cut off from its Cluster, and so may have been replaced. */
  #checkService(wire: Wire, key: string): Promise<unknown> {
    if (this.#topology.follow === undefined) return ping(wire);
    return wire.request(["EXISTS", key]).catch((cause) => {
      if (!isClusterDown(cause)) return unlessFatal(cause);
      wire.redirect("users of keys", cause);
      return this.#topology.doubt();
    });
  }

  async #checkRole(wire: Wire): Promise<void> {
    if (await this.#hasRightRole(wire)) return;
    if (this.#topology.follow === undefined) throw new Error(DEMOTED);
    wire.redirect("all", new Error(DEMOTED));
  }

  async #hasRightRole(wire: Wire): Promise<boolean> {
    const hello = readHello(await wire.request(["HELLO"]).catch(unlessFatal));
    this.#hellos.set(wire, hello);
    return this.#topology.accepts(hello.isReplica);
  }
}

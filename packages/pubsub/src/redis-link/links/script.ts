import { createHash } from "node:crypto";
import type { Argument, Reply } from "../drivers/driver.js";
import { messageOf } from "../errors.js";
import type { Connection } from "./connection.js";

/** A Lua script with one declared key, which decides its Cluster slot. */
export class Script {
  readonly #source: string;
  #digest: string | undefined;

  constructor(source: string) {
    this.#source = source;
  }

  /** Loads it ahead of use, so that a first run is not overtaken by later commands while it is being sent again. */
  load(connection: Connection): Promise<Reply> {
    return connection.send(["SCRIPT", "LOAD", this.#source]);
  }

  /** If Redis has forgotten the script, this sends it in full, and calls `onForgotten`. */
  run(
    connection: Connection,
    key: string,
    args: readonly Argument[],
    onForgotten?: (connection: Connection) => void,
  ): Promise<Reply> {
    this.#digest ??= createHash("sha1").update(this.#source).digest("hex");
    // In lower case, which ioredis otherwise converts it to several times over.
    return connection.send(["evalsha", this.#digest, "1", key, ...args]).catch((error: Error) => {
      if (!messageOf(error.cause).startsWith("NOSCRIPT")) throw error;
      onForgotten?.(connection);
      return connection.send(["EVAL", this.#source, "1", key, ...args]);
    });
  }
}

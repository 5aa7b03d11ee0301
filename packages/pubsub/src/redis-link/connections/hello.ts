import type { Reply } from "../drivers/driver.js";

/** A flat list of names and values, as HELLO and SENTINEL give. Anything else has no fields. */
export function fieldsOf(reply: Reply): Map<string, string> {
  const fields = new Map<string, string>();
  if (Array.isArray(reply))
    for (let i = 0; i < reply.length; i += 2) fields.set(String(reply[i]), String(reply[i + 1]));
  return fields;
}

/** What a server says of itself. HELLO is asked, not ROLE or INFO, because no ACL can forbid it. */
export interface Hello {
  readonly isReplica: boolean;
  readonly hasShardedChannels: boolean;
}

/** A proxy that does not know the command, for which `reply` is null, counts as a plain primary. */
export function readHello(reply: Reply): Hello {
  const fields = fieldsOf(reply);
  return {
    isReplica: fields.get("role") === "replica",
    hasShardedChannels: fields.get("mode") === "cluster" && Number.parseInt(fields.get("version") ?? "", 10) >= 7,
  };
}

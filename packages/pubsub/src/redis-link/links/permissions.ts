import { show } from "@corbel/core-utils/internal";
import { RedisCommandError } from "../errors.js";
import type { Connection } from "./connection.js";
import type { Endpoint } from "./endpoint.js";

/** Gives the positions, from 1, of the commands that the user may not run. Redis 6.2 cannot tell, and gives none. */
const FIND_DENIED = `
local denied = {}
if not rawget(redis, 'acl_check_cmd') then return denied end
for i, command in ipairs(cjson.decode(ARGV[1])) do
  if not redis.acl_check_cmd(unpack(command)) then denied[#denied + 1] = i end
end
return denied
`;

/**
 * Throws a RedisCommandError that names each of `commands` which the ACL forbids. None is run, but each needs the right
 * number of arguments, and a key or channel like the real ones. Inside a script, Redis does not say which it refused.
 */
export async function checkPermissions(
  { owner, prefix }: Endpoint,
  connection: Connection,
  commands: readonly (readonly string[])[],
): Promise<void> {
  // It declares no key, so it runs on any node, and whatever keys the user may touch.
  const positions = (await connection.send(["EVAL", FIND_DENIED, "0", JSON.stringify(commands)])) as number[];
  if (positions.length === 0) return;
  const names = [...new Set(positions.map((position) => commands[position - 1][0].toUpperCase()))].join(", ");
  const where = `on the keys and channels that start with ${show(prefix)}`;
  throw new RedisCommandError(`${owner}: NOPERM the Redis user lacks permission for ${names}, ${where}`);
}

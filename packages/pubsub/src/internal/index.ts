// Shared with @corbel/cache/redis. Applications should not import it.

export { detached } from "../redis-link/context.js";
export type { RedisClient } from "../redis-link/drivers/client.js";
export type { Argument, Reply } from "../redis-link/drivers/driver.js";
export { LARGEST_VALUE, startsWith } from "../redis-link/envelope.js";
export { RedisCommandError, RedisDecodeError, RedisUnavailableError } from "../redis-link/errors.js";
export { isRefusal } from "../redis-link/faults.js";
export type { Connection } from "../redis-link/links/connection.js";
export {
  checkDuration,
  checkName,
  type Endpoint,
  resolveEndpoint,
  shardEndpoints,
} from "../redis-link/links/endpoint.js";
export { Link, openAll } from "../redis-link/links/link.js";
export { checkPermissions } from "../redis-link/links/permissions.js";
export { Script } from "../redis-link/links/script.js";

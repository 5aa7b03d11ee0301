let workers: boolean | undefined;

/** Whether this is Cloudflare's workerd, where each timer, context and promise belongs to one request. */
export function isWorkers(): boolean {
  workers ??= "WebSocketPair" in globalThis;
  return workers;
}

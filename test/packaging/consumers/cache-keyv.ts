import { Cache } from "@corbel/cache";
import { type KeyvStore, keyvStore } from "@corbel/cache/keyv";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  const cache = new Cache<string, string>({ clock: () => 0 });
  const store: KeyvStore = keyvStore(cache);
  store.namespace = "users";
  await store.set("users:7", "first", 5000);
  same([await store.get("users:7"), cache.getEntry("users:7")?.expiresAt], ["first", 5000]);
  await store.clear();
  same(cache.size, 0);
  // @ts-expect-error: not a cache
  await fails(() => keyvStore(new Map()), TypeError);
}

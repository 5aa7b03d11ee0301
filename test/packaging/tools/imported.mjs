const names = ["bitset", "cache", "core-utils", "heap", "linked-list", "pubsub", "queue", "sorted-map"];
const entries = await Promise.all(names.map((name) => import(`@corbel/${name}`)));

export const load = (name) => entries[names.indexOf(name)];
export const runConsumers = async () => (await import("../portable/checks.mjs")).results;

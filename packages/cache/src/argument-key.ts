/**
 * The default key of a memoized call. A lone argument is its own key. Anything else is spelt out as a string that no
 * other call can give: primitives by type and value, objects by an identity that is held weakly. Nothing needs cleaning
 * up when an entry leaves.
 */

/** Begins every spelt-out key. A lone string that begins with it is spelt out too. */
const MARK = "\0";

const identities = /* @__PURE__ */ new WeakMap<WeakKey, string>();
let issued = 0;
/** Keeps an identity in a snapshot from matching an object of a later process. */
let processName: string | undefined;

function identityOf(object: WeakKey): string {
  let identity = identities.get(object);
  if (identity === undefined) {
    processName ??= Math.random().toString(36).slice(2);
    identity = `@${processName}.${issued++},`;
    identities.set(object, identity);
  }
  return identity;
}

function spell(value: unknown): string {
  switch (typeof value) {
    case "string":
      return `"${value.length}:${value}`;
    case "bigint":
      return `${value}n,`;
    case "symbol": {
      const registered = Symbol.keyFor(value);
      return registered === undefined ? identityOf(value) : `#${spell(registered)}`;
    }
    case "object":
    case "function":
      return value === null ? "null," : identityOf(value);
    default:
      return `${value},`;
  }
}

export function argumentKey(receiver: unknown, args: readonly unknown[]): unknown {
  const unbound = receiver === undefined || receiver === globalThis;
  const [first] = args;
  if (unbound && args.length === 1 && !(typeof first === "string" && first.startsWith(MARK))) return first;
  let key = unbound ? MARK : `${MARK}.${spell(receiver)}`;
  for (const argument of args) key += spell(argument);
  return key;
}

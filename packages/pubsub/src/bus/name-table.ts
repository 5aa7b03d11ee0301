/** Has no properties, so that `__proto__` and `constructor` are names like any other. */
const NOTHING_INHERITED: object = /* @__PURE__ */ Object.create(null);

/**
 * Values by event name. It is an object and not a `Map` because engines cache a property lookup where it is made, which
 * makes a bus's `publish` up to twice as fast. As in the type that describes the events, `1` and `"1"` are one name. An
 * object with no prototype at all would start as a hash table, and lose that. Unlike a `Map`, a large one is
 * no slower when one name is deleted and added again and again.
 */
export class NameTable<Value> {
  readonly #values: Record<PropertyKey, Value> = Object.create(NOTHING_INHERITED);

  get(name: PropertyKey): Value | undefined {
    return this.#values[name];
  }

  set(name: PropertyKey, value: Value): void {
    this.#values[name] = value;
  }

  delete(name: PropertyKey): void {
    delete this.#values[name];
  }

  keys(): (string | symbol)[] {
    return Reflect.ownKeys(this.#values);
  }

  values(): Value[] {
    return this.keys().map((name) => this.#values[name]);
  }
}

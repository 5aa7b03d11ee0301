/** Whether `value` is an object literal, from any realm, or has no prototype. */
export function isPlainObject(value: object): value is Record<PropertyKey, unknown> {
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

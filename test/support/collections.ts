/** What every collection must do inside the tools that users run. */
import assert from "node:assert/strict";
import { expect } from "vitest";
import { reactive, ref } from "vue";

/** `collection` must equal `twin` and none of `others`, to Node's assertions and to Vitest's. */
export function checkComparedByContents(collection, twin, others) {
  assert.deepStrictEqual(collection, twin);
  expect(collection).toEqual(twin);
  expect(collection).toStrictEqual(twin);
  for (const other of others) {
    assert.notDeepStrictEqual(collection, other);
    expect(collection).not.toEqual(other);
    expect(collection).not.toStrictEqual(other);
  }
}

/** A proxy would break private fields and the identity of handles. */
export function checkLeftAloneByVue(...objects) {
  for (const object of objects) assert.ok(reactive({ object }).object === object && ref(object).value === object);
}

/** The runtime, or a polyfill, puts `map`, `take` and the rest on the prototype that its own iterators share. */
export function checkIteratorHelpers(...iterators) {
  const shared = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
  for (const iterator of iterators) assert.ok(Object.prototype.isPrototypeOf.call(shared, iterator));
}

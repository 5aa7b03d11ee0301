import assert from "node:assert/strict";
import { test } from "node:test";
import { reactive, readonly, ref } from "vue";
import { collections, others } from "./cases.cjs";
import { load } from "./imported.mjs";

const keepers = {
  reactive: (value) => reactive({ value }).value,
  ref: (value) => ref(value).value,
  readonly: (value) => readonly({ value }).value,
};

for (const [keeper, keep] of Object.entries(keepers)) {
  for (const [name, make] of Object.entries(collections(load))) {
    test(`a ${name} works in ${keeper} state`, () => {
      const [kept, plain] = [keep(make([1, 2, 3])), make([1, 2, 3])];
      assert.equal(kept.size, 3);
      if (Symbol.iterator in plain) assert.deepEqual(keep(kept[Symbol.iterator]()).next().value, [...plain][0]);
    });
  }

  for (const [name, use] of Object.entries(others(load))) {
    test(`a ${name} works in ${keeper} state`, async () => assert.equal(await use(keep), 7));
  }

  test(`a node or a handle in ${keeper} state is still recognised`, () => {
    const list = new (load("linked-list").LinkedList)();
    assert.equal(list.delete(keep(list.push("a"))), true);
    const heap = new (load("heap").IndexedHeap)();
    assert.equal(heap.delete(keep(heap.push(1))), true);
  });
}

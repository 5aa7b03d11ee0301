// One process with the copies that `import` and `require` give.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { collections } from "./cases.cjs";
import { load as imported } from "./imported.mjs";

const require = createRequire(import.meta.url);
const required = (name) => require(`@corbel/${name}`);

test("the copies are separate", () => assert.notEqual(imported("bitset").BitSet, required("bitset").BitSet));

for (const [way, ours, theirs] of [
  ["imported", imported, required],
  ["required", required, imported],
]) {
  const [own, foreign] = [collections(ours), collections(theirs)];

  for (const name of ["BitSet", "CompressedBitSet", "RangeSet", "SortedSet", "OrderedSet"]) {
    test(`the ${way} ${name} combines with the other copy's`, () => {
      const [set, other] = [own[name]([1, 2]), foreign[name]([2, 3])];
      assert.deepEqual([...set.union(other)], [1, 2, 3]);
      assert.deepEqual([...set.intersection(other)], [2]);
      assert.deepEqual([...set.difference(other)], [1]);
      assert.equal(set.isSubsetOf(foreign[name]([1, 2, 3])), true);
    });
  }

  for (const name of Object.keys(own).filter((name) => "equals" in own[name]([]) && !name.startsWith("Categor"))) {
    test(`the ${way} ${name} equals the other copy's, as a key too`, () => {
      assert.equal(own[name]([1, 2]).equals(foreign[name]([1, 2])), true);
      assert.equal(own[name]([1, 2]).equals(foreign[name]([1, 3])), false);
      assert.equal(
        ours("sorted-map")
          .HashMap.from([[own[name]([1, 2]), 7]])
          .get(foreign[name]([1, 2])),
        7,
      );
    });
  }

  test(`the ${way} OrderedMap writes the other copy's inside it`, () => {
    const inner = new (theirs("sorted-map").OrderedMap)([["b", 1]]);
    assert.equal(new (ours("sorted-map").OrderedMap)([["a", inner]]).stringify(), '{"a":{"b":1}}');
  });
}

test("snapshots take the other copy's cache", async () => {
  const { loadFile, saveFile } = required("cache/node");
  const { Cache } = imported("cache");
  const copy = new Cache();
  await saveFile(new Cache().set("a", 1), "mixed.snapshot");
  await loadFile(copy, "mixed.snapshot");
  assert.equal(copy.get("a"), 1);
});

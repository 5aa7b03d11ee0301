import assert from "node:assert/strict";
import { NODE_CAPACITY } from "../tree/node-capacity.js";
import { Leaf, NODE_MINIMUM } from "../tree/nodes.js";

/** Checks everything that the comment at the top of tree.ts promises about the shape of a tree, among its clones. */
export function checkTree(tree, relatives = []) {
  const foreign = relatives.filter((other) => other !== tree).map((other) => other.token);
  const visit = (node, level) => {
    const fewest = node !== tree.root ? NODE_MINIMUM : level > 0 ? 2 : 0;
    assert.ok(node.keys.length >= fewest && node.keys.length <= NODE_CAPACITY, "fill of a node");
    assert.equal(node instanceof Leaf, level === 0, "leaves at one depth");
    assert.ok(!foreign.includes(node.token), "no node that another tree may change");
    if (level === 0) {
      assert.equal(node.values?.length ?? 0, tree.owner === "SortedMap" ? node.keys.length : 0, "a value for each key");
      return node.keys;
    }
    assert.ok(
      node.token === tree.token || node.children.every((child) => child.token !== tree.token),
      "no writable node below a shared one",
    );
    const below = node.children.map((child) => visit(child, level - 1));
    assert.deepEqual(
      node.counts,
      below.map((keys) => keys.length),
    );
    assert.equal(node.keys.length, below.length, "a key for each child");
    assert.ok(
      below.every((keys, slot) => Object.is(keys.at(-1), node.keys[slot])),
      "each key of a branch is the last under its child",
    );
    return below.flat();
  };
  const keys = visit(tree.root, tree.height);
  assert.equal(tree.size, keys.length);
  assert.ok(
    keys.every((key, index) => index === 0 || tree.compare(keys[index - 1], key) < 0),
    "ascending keys",
  );
}

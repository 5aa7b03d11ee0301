import { naturalOrder } from "@corbel/core-utils";
import type { KeyMatching } from "../overlap.js";
import type { Tree } from "./tree.js";

/** How `tree` tells keys apart. The default order does so as a native `Set` does, unless the keys are Dates. */
export function matchingOf<K, V>(tree: Tree<K, V>): KeyMatching {
  const isNatural = tree.compare === naturalOrder;
  const isLoose = !isNatural || typeof tree.at(0, "key") === "object";
  return {
    rule: isLoose ? tree.compare : undefined,
    isNatural,
    find(key: K): [K] | undefined {
      if (tree.size === 0) return undefined;
      const { leaf, index } = tree.placeOf({ key, after: false });
      const found = index < leaf.keys.length && tree.order.matches(leaf.keys, index, key);
      return found ? [tree.order.read(leaf.keys, index)] : undefined;
    },
  };
}

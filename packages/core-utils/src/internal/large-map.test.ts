import fc from "fast-check";
import { expect, test } from "vitest";
import { LargeMap } from "./index.js";

const KEYS = [...Array.from({ length: 60 }, (_, i) => i), "a", "", NaN, null, undefined, {}, {}, [], () => {}];

test("LargeMap agrees with a Map while keys leave and come back, in one shard or many", () => {
  const toggles = fc.array(fc.constantFrom(...KEYS), { maxLength: 300, size: "max" });
  fc.assert(
    fc.property(fc.constantFrom(2, 40, undefined), toggles, (shardSize, keys) => {
      const map = new LargeMap(shardSize);
      const model = new Map();
      for (const [value, key] of [...KEYS, ...keys].entries()) {
        map.delete(key);
        if (model.delete(key)) continue;
        map.add(key, value);
        model.set(key, value);
      }
      expect(KEYS.map((key) => map.get(key))).toEqual(KEYS.map((key) => model.get(key)));
    }),
  );
});

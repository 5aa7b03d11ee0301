import { expect, test } from "vitest";
import { SLOTS, slotOf, tagsFor } from "./slots.js";

test("the check value of the Cluster specification", () => {
  expect(slotOf("123456789")).toBe(0x31c3);
});

test("every slot has a tag", () => {
  const slots = Array.from({ length: SLOTS }, (_, slot) => slot);
  expect(tagsFor(slots).map((tag) => slotOf(`a{${tag}}b`))).toEqual(slots);
});

test("the tags, which are in stored keys, stay the same", () => {
  expect(tagsFor([0, 5461, 16_383])).toMatchInlineSnapshot(`
    [
      "1bz",
      "3zu",
      "hia",
    ]
  `);
});

import assert from "node:assert/strict";
import { describe, expect, it, vi } from "vitest";
import {
  checkComparedByContents,
  checkIteratorHelpers,
  checkLeftAloneByVue,
} from "../../../test/support/collections.js";
import * as exported from "./index.js";
import { ALGEBRA } from "./testing/algebra.js";

const here = { ...exported };
vi.resetModules();
const copy = await import("./index.js");

describe.each(["BitSet", "CompressedBitSet", "RangeSet"])("%s", (name) => {
  const make = (...values) => here[name].from(values);

  it("is compared by its values, whatever its history", () => {
    const worn = make(2, 1).addRange(50, 90_000).deleteRange(3, 90_000);
    checkComparedByContents(make(1, 2), worn, [make(1, 3), make(1), make()]);
    const large = () => make().addRange(0, 11_000);
    assert.deepStrictEqual(large().add(20_000), make(20_000).union(large()));
    assert.notDeepStrictEqual(large().add(20_000), large().add(20_001));
  });

  it("works in Vue's reactive state", () => checkLeftAloneByVue(make(1), make(1).values()));

  it("has iterators with the runtime's helpers", () => {
    const set = make(1);
    checkIteratorHelpers(set.values(), set.keys(), set[Symbol.iterator](), set.ranges?.() ?? set.values());
  });

  it("takes a set from another copy of the package", () => {
    const foreign = copy[name].from([2, 3, 70_000]);
    expect(foreign).not.toBeInstanceOf(here[name]);
    for (const method of [...ALGEBRA, "equals"]) {
      for (const values of [[1, 2], [2, 3, 70_000], [90_000]]) {
        assert.deepStrictEqual(make(...values)[method](foreign), make(...values)[method](make(...foreign)), method);
      }
    }
    expect([here[name].from(foreign).equals(foreign), foreign.hash()]).toEqual([true, make(...foreign).hash()]);
  });

  it("closes an iterator that it stops reading", () => {
    const values = [1, "bad", 2].values();
    values.return = vi.fn(() => ({}));
    expect(() => here[name].from(values)).toThrow(TypeError);
    expect(values.return).toHaveBeenCalledOnce();
  });
});

it("a RangeSet is copied from another copy of the package, and compared by Node, range by range", () => {
  const huge = (RangeSet, end) => new RangeSet([[0, end]]);
  assert.deepStrictEqual(new here.RangeSet(huge(copy.RangeSet, 2 ** 50)), huge(here.RangeSet, 2 ** 50));
  assert.notDeepStrictEqual(huge(here.RangeSet, 2 ** 50), huge(here.RangeSet, 2 ** 51));
});

describe("Categories and their sets", () => {
  const make = (...names) => new here.Categories(names);
  const roles = make("read", "write");

  it("are compared by their names", () => {
    checkComparedByContents(roles, make("read", "write"), [make("read"), make("read", "admin")]);
    checkComparedByContents(roles.of("read"), roles.all.without("write"), [roles.of("write"), roles.all]);
  });

  it("work in Vue's reactive state", () => checkLeftAloneByVue(roles, roles.all));

  it("have iterators with the runtime's helpers", () => {
    checkIteratorHelpers(roles[Symbol.iterator](), roles.all[Symbol.iterator]());
  });

  it("know a set from another copy of the package as one of another Categories", () => {
    expect(() => roles.all.union(new copy.Categories(roles).all)).toThrow("a set of the same Categories");
  });
});

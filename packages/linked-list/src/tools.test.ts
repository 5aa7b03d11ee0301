import { inspect } from "node:util";
import { expect, test, vi } from "vitest";
import { reactive } from "vue";
import {
  checkComparedByContents,
  checkIteratorHelpers,
  checkLeftAloneByVue,
} from "../../../test/support/collections.js";
import { LinkedList } from "./index.js";

const make = (...items) => LinkedList.from(items);

test("is compared by its elements and their order, whatever its history", () => {
  const worn = make(2);
  worn.append(make({ id: 1 }));
  worn.reverse();
  checkComparedByContents(make({ id: 1 }, 2), worn, [make({ id: 9 }, 2), make(2, { id: 1 }), make()]);
});

test("works in Vue's reactive state, and so does a node that is kept there", () => {
  const list = make(1, 2);
  checkLeftAloneByVue(list, list.firstNode, list.nodes());
  const state = reactive({ selected: list.firstNode });
  expect([list.delete(state.selected), ...list]).toEqual([true, 2]);
});

test("has iterators with the runtime's helpers", () => {
  checkIteratorHelpers(make()[Symbol.iterator](), make().reversed(), make().nodes(), make().drain());
});

test("prints once when it holds itself", () => {
  const list = make();
  list.push(list);
  expect(inspect(list, { depth: null })).toBe("LinkedList(1) [ [Circular LinkedList] ]");
});

test("trades nodes with a list from another copy of the package", async () => {
  vi.resetModules();
  const foreign = (await import("./index.js")).LinkedList.from([2, 3]);
  const [list, node] = [make(1), foreign.lastNode];
  expect(foreign).not.toBeInstanceOf(LinkedList);
  expect([list.hasNode(node), list.delete(node)]).toEqual([false, false]);
  expect(() => list.moveToFront(node)).toThrow("belongs to another list");
  list.append(foreign);
  list.moveToFront(node);
  expect([[...list], [...list.reversed()], foreign.size, foreign.hasNode(node)]).toEqual([
    [3, 1, 2],
    [2, 1, 3],
    0,
    false,
  ]);
  foreign.append(list);
  expect([foreign.delete(node), [...foreign], list.size]).toEqual([true, [1, 2], 0]);
});

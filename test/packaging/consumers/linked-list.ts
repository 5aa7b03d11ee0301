import { LinkedList, type ListNode } from "@corbel/linked-list";
import { fails, same } from "./harness.js";

export async function check(): Promise<void> {
  const list = LinkedList.from(["a"]);
  list.pushAll(["b"]);
  const node: ListNode<string> = list.push("c");
  list.moveToFront(node);
  list.insertAfter(node, "d");
  same([...list], ["c", "d", "a", "b"]);
  same([list.delete(node), list.delete(node), list.first], [true, false, "d"]);

  // @ts-expect-error: not a node
  await fails(() => list.moveToBack("a"), Error);
}

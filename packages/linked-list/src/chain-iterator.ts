import { BuiltinIterator } from "@corbel/core-utils/internal";
import type { Chain, Link, Removal } from "./chain.js";

/**
 * Walks a chain that may change. It stands on the node that it gave last. If that node leaves its place, it stands before
 * the one that followed, or, if none did, on the one that went before.
 */
export class ChainIterator<T, Result> extends BuiltinIterator<Result> {
  /** Cleared at the end, so that an iterator that has finished stays finished. */
  #chain: Chain<T> | undefined;
  /** Undefined before the first node. */
  #node: Link<T> | undefined;
  /** Whether `#node` has yet to be given. */
  #isBefore = false;
  /** The first record that has not been read. Undefined unless the loop is open. */
  #removal: Removal<T> | undefined;
  readonly #forward: boolean;
  readonly #givesNodes: boolean;

  /** `Result` is the node type for "nodes", and `T` for "values". */
  constructor(chain: Chain<T>, direction: "forward" | "backward", gives: "nodes" | "values") {
    super();
    this.#chain = chain;
    this.#forward = direction === "forward";
    this.#givesNodes = gives === "nodes";
  }

  override next(): IteratorResult<Result, undefined> {
    const node = this.#step();
    if (node === undefined) this.return();
    return { value: this.#givesNodes ? node : node?.value, done: node === undefined } as IteratorResult<
      Result,
      undefined
    >;
  }

  override return(): IteratorResult<Result, undefined> {
    if (this.#removal !== undefined) this.#chain?.closeLoop();
    this.#chain = undefined;
    this.#node = undefined;
    this.#removal = undefined;
    return { value: undefined, done: true };
  }

  #step(): Link<T> | undefined {
    const chain = this.#chain;
    if (chain === undefined) return undefined;
    this.#removal ??= chain.openLoop();
    if (this.#removal.later !== undefined) this.#followRemovals(this.#removal);
    const node = this.#node;
    if (this.#isBefore) this.#isBefore = false;
    else if (node === undefined) this.#node = this.#forward ? chain.head : chain.tail;
    else this.#node = this.#forward ? node.next : node.prev;
    return this.#node;
  }

  #followRemovals(unread: Removal<T>): void {
    for (let removal = unread; removal.later !== undefined; removal = removal.later) {
      this.#removal = removal.later;
      if (removal.node !== this.#node && removal.node !== undefined) continue;
      const ahead = this.#forward ? removal.next : removal.prev;
      const behind = this.#forward ? removal.prev : removal.next;
      this.#node = ahead ?? behind;
      this.#isBefore = ahead !== undefined;
    }
  }
}

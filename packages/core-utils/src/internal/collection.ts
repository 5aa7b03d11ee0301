/**
 * What every public collection inherits. Subclasses fill in members with plain names, because esbuild keeps any class that
 * has a computed key, used or not. The prefix keeps those names clear of the ones in an application's own subclass.
 */
import { exposeContents } from "./contents.js";
import { type InspectArguments, inspectItems, Printable } from "./inspect.js";

type Sized = Iterable<unknown> & { readonly size: number };

/** A collection that Vue leaves alone, that prints its elements, and that test tools compare by its contents. */
export abstract class Collection extends Printable {
  /** Pass "more than it yields" if iteration leaves out some of the contents, such as priorities. */
  constructor(holds?: "more than it yields") {
    super();
    exposeContents(this, holds === "more than it yields");
  }

  /**
   * The name of the class, which outlasts minifying and is the same in every copy of the package.
   * @internal
   */
  abstract get corbelKind(): string;

  /**
   * What test tools compare: plain data that does not depend on layout. Reading it changes nothing.
   * @internal
   */
  corbelContents(): unknown {
    return Array.from(this as unknown as Sized);
  }

  /** @internal */
  override corbelInspect(args: InspectArguments): string {
    return inspectItems(this.corbelKind, this as unknown as Sized, args);
  }
}

/**
 * Lets test tools compare collections. They look at own enumerable properties, so to them private fields are all equal.
 * Each collection therefore has one such property, under a symbol, which `Object.keys`, JSON and `structuredClone` skip.
 *
 * Its value is a view, `{ get items() }`, that reads the collection each time it is asked. Defining a getter on an object
 * costs several times as much as building an empty collection, so a proxy puts that off until something looks at the view.
 */

export interface HasContents {
  corbelContents(): unknown;
}

class Contents {
  #unread: HasContents | undefined;

  constructor(collection: HasContents) {
    this.#unread = collection;
  }

  /** Gives `view` its getter, if it has none yet. A test tool's copy of a view has no private field, and needs none. */
  static open(view: object): object {
    const collection = #unread in view ? view.#unread : undefined;
    if (collection === undefined) return view;
    (view as Contents).#unread = undefined;
    return Object.defineProperty(view, "items", { enumerable: true, get: () => collection.corbelContents() });
  }

  /** Node prints a failed assertion from behind the proxy, and reads this before it lists the keys. */
  get [Symbol.toStringTag](): undefined {
    open(this);
    return undefined;
  }
}

function open(view: object): object {
  return Contents.open(view);
}

const OPEN_ON_USE: ProxyHandler<object> = {
  get: (view, key) => Reflect.get(open(view), key),
  has: (view, key) => Reflect.has(open(view), key),
  ownKeys: (view) => Reflect.ownKeys(open(view)),
  getOwnPropertyDescriptor: (view, key) => Reflect.getOwnPropertyDescriptor(open(view), key),
  preventExtensions: (view) => Reflect.preventExtensions(open(view)),
};

const CONTENTS = /* @__PURE__ */ Symbol.for("corbel.contents");

/**
 * Gives `collection` the property that test tools compare.
 *
 * Jest and Vitest compare an iterable by what it yields and then by its string keys, so a collection that holds more than
 * it yields needs `byName`. The view is then still behind a symbol, one level down, as `structuredClone` refuses a proxy.
 */
export function exposeContents(collection: HasContents, byName: boolean): void {
  const view = new Proxy(new Contents(collection), OPEN_ON_USE);
  const properties = collection as { [CONTENTS]?: object; "[[contents]]"?: object };
  if (byName) properties["[[contents]]"] = { [CONTENTS]: view };
  else properties[CONTENTS] = view;
}

type IteratorClass = abstract new <T>() => MapIterator<T>;

function builtinIteratorClass(): IteratorClass {
  function BuiltinIterator(): void {}
  const shared: object = Object.getPrototypeOf(Object.getPrototypeOf([].keys()));
  // See `Opaque` for the flag.
  BuiltinIterator.prototype = Object.create(shared, { __v_skip: { value: true } });
  return BuiltinIterator as unknown as IteratorClass;
}

/**
 * The global `Iterator` class, which Node 20 does not name. Its subclasses have whichever iterator helpers the runtime
 * or a polyfill gives to the iterators of `Map` and `Set`, and Vue leaves them as they are.
 */
export const BuiltinIterator: IteratorClass = /* @__PURE__ */ builtinIteratorClass();

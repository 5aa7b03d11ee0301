// A way to make each exported class. `load` gives an entry by its name, through `import` or `require`.

/** Each collection, as a function from some integers to one that holds them. */
exports.collections = (load) => {
  const { BitSet, Categories, CompressedBitSet, RangeSet } = load("bitset");
  const { Heap, IndexedHeap, PriorityQueue, TopK } = load("heap");
  const { LinkedList } = load("linked-list");
  const { Deque, Queue, RingBuffer, Stack } = load("queue");
  const { HashMap, OrderedMap, OrderedSet, SortedMap, SortedSet } = load("sorted-map");
  const plain = {
    BitSet,
    CompressedBitSet,
    RangeSet,
    Heap,
    IndexedHeap,
    LinkedList,
    Deque,
    Queue,
    Stack,
    OrderedSet,
    SortedSet,
  };
  const each = (types, make) => Object.entries(types).map(([name, type]) => [name, (values) => make(type, values)]);
  const names = new Categories(Array.from({ length: 10 }, (_, value) => `name ${value}`));
  return Object.fromEntries([
    ...each(plain, (type, values) => type.from(values)),
    ...each({ TopK, RingBuffer }, (type, values) => type.from(values, 5)),
    // Only the values, or the priorities, tell these apart.
    ...each({ PriorityQueue, HashMap, OrderedMap, SortedMap }, (type, values) => type.from(values.entries())),
    ["Categories", (values) => new Categories(values.map(String))],
    ["CategorySet", (values) => names.from(values.map((value) => `name ${value}`))],
  ]);
};

/** Pairs with the same contents and different pasts. */
exports.twins = (load) => {
  const { BitSet, CompressedBitSet } = load("bitset");
  const { Heap, PriorityQueue } = load("heap");
  const { Deque, RingBuffer } = load("queue");
  const { OrderedMap, SortedSet } = load("sorted-map");
  const many = Array.from({ length: 5000 }, (_, value) => value);
  const after = (collection, change) => {
    for (const value of many.slice(0, -2)) change(collection, value);
    return collection;
  };
  const last = many.slice(-2);
  const pairs = (values) => values.map((value) => [value, value]);
  const remove = (collection, value) => collection.delete(value);
  return {
    BitSet: [after(BitSet.from(many), remove), BitSet.from(last)],
    CompressedBitSet: [after(CompressedBitSet.from(many), remove), CompressedBitSet.from(last)],
    SortedSet: [after(SortedSet.from(many), remove), SortedSet.from(last)],
    OrderedMap: [after(OrderedMap.from(pairs(many)), remove), OrderedMap.from(pairs(last))],
    Deque: [after(Deque.from(many), (deque) => deque.shift()), Deque.from(last)],
    RingBuffer: [RingBuffer.from([1, 2, 3, 4], 3), RingBuffer.from([2, 3, 4], 3)],
    Heap: [Heap.from([1, 2, 3, 4]), Heap.from([4, 3, 2, 1])],
    PriorityQueue: [PriorityQueue.from(pairs([1, 2, 3, 4])), PriorityQueue.from(pairs([4, 3, 2, 1]))],
  };
};

/** The classes that are not collections. Each is made, put through `keep`, and used; the result must be 7. */
exports.others = (load) => ({
  async Cache(keep) {
    const cache = keep(new (load("cache").Cache)({ max: 10 }));
    const long = "k".repeat(20_000);
    await cache.fetch(long, async () => 7);
    return cache.get(long);
  },
  Limiter: (keep) => keep(new (load("core-utils").Limiter)(2)).run(async () => 7),
  async Topic(keep) {
    const topic = keep(new (load("pubsub").Topic)());
    let sum = 0;
    const subscription = keep(
      topic.subscribe((message) => {
        sum += message;
      }),
    );
    const stream = keep(topic.stream());
    topic.publish(3);
    subscription.unsubscribe();
    topic.publish(4);
    await stream.next();
    return sum + (await stream.next()).value;
  },
  EventBus(keep) {
    const bus = keep(new (load("pubsub").EventBus)());
    const next = bus.next("order");
    bus.publish("order", 7);
    return next;
  },
});

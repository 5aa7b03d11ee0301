// Made-up traffic, scaled to a cache of `max` entries. A workload is phases, each a mixture of sources, and is plain data
// so that a failing one can be printed. Distances and sizes are in capacities.

export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Each gives a function that is called once a step, and emits `(delay in steps, key, verb)`. */
const SOURCES = {
  /** Each key is asked for, or written, and then read `reuses` times. */
  reuse({ distance, spread = 0, reuses = 1, written = false, consumed = false }, max, random) {
    return (step, emit) => {
      let delay = 0;
      emit(0, step, written ? "set" : "fetch");
      for (let i = 0; i < reuses; i++) {
        delay += max * distance * (1 - spread * random());
        emit(delay, step, written ? "get" : "fetch");
      }
      if (consumed) emit(delay, step, "delete");
    };
  },
  /** Roughly Zipf; `written` of the requests invalidate instead. */
  popular({ size, skew = 1, written = 0 }, max, random) {
    return (_, emit) =>
      emit(0, Math.floor((size * max) ** (random() ** skew)), random() < written ? "delete" : "fetch");
  },
  /** The newest keys are the most wanted, as in a feed. */
  latest({ size, pace }, max, random) {
    return (step, emit) => emit(0, Math.max(0, Math.floor(step * pace + size * max * Math.log(random()))), "fetch");
  },
  /** A set of keys is read in order, or at random, and replaced after `laps`. */
  workingSet({ size, laps = Infinity, shuffled = false }, max, random) {
    const keys = Math.max(1, Math.floor(size * max));
    return (step, emit) =>
      emit(
        0,
        Math.floor(step / (laps * keys)) * keys + (shuffled ? Math.floor(random() * keys) : step % keys),
        "fetch",
      );
  },
  scan: () => (step, emit) => emit(0, step, "fetch"),
};

/** The requests, as `{ key, verb, time, source }`. Sources that are the same object share their keys across phases. */
export function requestsOf(phases, max, seed = 1) {
  const random = seededRandom(seed);
  const sources = [...new Set(phases.flatMap((phase) => phase.sources))];
  const requests = [];
  let start = 0;
  for (const { length, sources: mixture } of phases) {
    for (const source of mixture) {
      const { kind, rate = 1 } = source;
      const next = SOURCES[kind](source, max, random);
      for (let step = Math.ceil(start * rate); step < (start + length * max) * rate; step++) {
        next(step, (delay, id, verb) => {
          requests.push({
            key: id * sources.length + sources.indexOf(source),
            verb,
            time: step / rate + delay,
            source,
          });
        });
      }
    }
    start += length * max;
  }
  return requests.sort((a, b) => a.time - b.time);
}

/** The per cent of the reads' cost that hits saved, in a cache made by `make(options)`. */
export function savedBy(make, requests, max) {
  let now = 0;
  const weighted = requests.some(({ source }) => source.weight !== undefined);
  const bound = weighted ? { maxWeight: 100 * max } : { max };
  const cache = make({ ...bound, clock: () => now, sweepInterval: Infinity });
  let [asked, saved] = [0, 0];
  for (const { key, verb, time, source } of requests) {
    const { lifetime, cost, weight = 100, uneven = 1 } = source;
    now = time;
    if (verb === "delete") cache.delete(key);
    const isRead = verb === "get" || verb === "fetch";
    const hit = isRead && cache.get(key) !== undefined;
    if (isRead) asked += cost ?? 1;
    if (hit) saved += cost ?? 1;
    if (hit || (verb !== "set" && verb !== "fetch")) continue;
    const ownWeight = weighted ? Math.ceil(weight * uneven ** (((key * 0.618) % 1) - 0.7)) : undefined;
    cache.set(key, true, { ttl: lifetime && lifetime * max, cost, weight: ownWeight });
  }
  return (100 * saved) / asked;
}

/** One to three phases of one to three sources. With `measured`, sources differ in weight and cost. */
export function randomWorkload(seed, measured) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const between = (least, most) => Number((least * (most / least) ** random()).toPrecision(2));
  const reuse = () => ({
    kind: "reuse",
    distance: between(0.03, 1.2),
    spread: pick(0, 0.3, 1),
    reuses: pick(1, 1, 1, 2, 3, 5),
    written: pick(true, false),
    consumed: pick(true, false, false, false),
  });
  const shapes = [
    reuse,
    reuse,
    () => ({ kind: "popular", size: between(0.5, 30), skew: pick(0.5, 1, 2), written: pick(0, 0, 0.1) }),
    () => ({ kind: "latest", size: between(0.05, 1), pace: between(0.02, 0.5) }),
    () => ({ kind: "workingSet", size: between(0.2, 1.5), laps: pick(2, 3, 5, 10, 1000), shuffled: pick(true, false) }),
    () => ({ kind: "scan" }),
  ];
  const source = () => ({
    ...pick(...shapes)(),
    rate: pick(1, 1, 0.3),
    lifetime: pick(undefined, undefined, undefined, between(0.3, 10)),
    ...(measured && { weight: pick(10, 100, 100, 400), uneven: pick(1, 10, 100), cost: pick(1, 1, 1, 30) }),
  });
  const times = (count, make) => Array.from({ length: count }, make);
  const lasting = times(pick(0, 0, 1), source);
  const count = pick(1, 1, 2, 3);
  const mixture = () => [...lasting, ...times(pick(1, 1, 2), source)];
  return times(count, () => ({ length: 60 / count, sources: mixture() }));
}

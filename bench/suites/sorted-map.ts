import { bytesEach, millionPerSecond } from "../harness/measure.js";
import { seededRandom } from "../harness/random.js";
import { BYTES, type Measurement, MILLION_PER_SECOND, type Row, type Suite } from "../harness/suite.js";
import { cloneRow } from "./sorted-map/clones.js";
import { type AnyLibrary, type Compare, libraries } from "./sorted-map/contenders.js";
import { orderedRows } from "./sorted-map/ordered.js";

const SMALL = 200_000;
const LARGE = 2_000_000;

interface Keys<K> {
  keys: K[];
  compare?: Compare<K>;
}

function generate<K>(count: number, make: (fraction: number) => K, compare?: Compare<K>): Keys<K> {
  const random = seededRandom();
  return { keys: Array.from({ length: count }, () => make(random())), compare };
}

const integers = (count: number): Keys<number> => generate(count, (fraction) => Math.floor(fraction * 2 ** 30));
const doubles = (count: number): Keys<number> => generate(count, (fraction) => fraction * 1000);
const strings = (count: number): Keys<string> =>
  generate(count, (fraction) => `u:${Math.floor(fraction * 2 ** 40).toString(36)}`);
const descending = (count: number): Keys<number> => ({ ...integers(count), compare: (a, b) => b - a });
const records = (count: number): Keys<{ score: number; id: number }> =>
  generate(
    count,
    (fraction) => ({ score: Math.floor(fraction * 1000), id: (fraction * 2 ** 32) % 2 ** 24 }),
    (a, b) => b.score - a.score || a.id - b.id,
  );

function fill<K>(library: AnyLibrary, { keys, compare }: Keys<K>): unknown {
  const map = library.create(keys[0], compare);
  for (let index = 0; index < keys.length; index++) library.set(map, keys[index], index);
  return map;
}

function sumOfGets<K>(library: AnyLibrary, map: unknown, keys: K[]): number {
  let sum = 0;
  for (let index = 0; index < keys.length; index++) sum += library.get(map, keys[index]) as number;
  return sum;
}

function countOfDeletes<K>(library: AnyLibrary, map: unknown, keys: K[]): number {
  let count = 0;
  for (let index = 0; index < keys.length; index++) if (library.delete(map, keys[index])) count++;
  return count;
}

function lifeCycle<K>(library: AnyLibrary, input: Keys<K>): number {
  const map = fill(library, input);
  return sumOfGets(library, map, input.keys) + countOfDeletes(library, map, input.keys);
}

type Work = (library: AnyLibrary) => Promise<Measurement>;

function setGetDelete<K>(make: (count: number) => Keys<K>, count: number): Work {
  return (library) => {
    const input = make(count);
    return millionPerSecond(3 * count, { passes: 2, run: () => lifeCycle(library, input) });
  };
}

/** Takes a sample of the keys out of a large map and puts it back, since filling one on the clock takes too long. */
function setGetDeleteWithin<K>(make: (count: number) => Keys<K>, count: number): Work {
  return (library) => {
    const input = make(count);
    const map = fill(library, input);
    const sample = input.keys.filter((_, index) => index % 40 === 0);
    const run = (): number => {
      const answer = sumOfGets(library, map, sample) + countOfDeletes(library, map, sample);
      for (let index = 0; index < sample.length; index++) library.set(map, sample[index], index);
      return answer;
    };
    return millionPerSecond(3 * sample.length, { passes: 2, run });
  };
}

function only(operation: "set" | "get" | "delete"): Work {
  return (library) => {
    const input = integers(SMALL);
    const setup = (): unknown => fill(library, input);
    if (operation === "set") return millionPerSecond(SMALL, { run: () => library.get(setup(), input.keys[0]) });
    if (operation === "delete") {
      return millionPerSecond(SMALL, { setup, passes: 3, run: (map) => countOfDeletes(library, map, input.keys) });
    }
    const map = setup();
    return millionPerSecond(SMALL, { run: () => sumOfGets(library, map, input.keys) });
  };
}

const mixed: Work = (library) => {
  const each = SMALL / 5;
  const inputs = [integers(each), strings(each), doubles(each), records(each), descending(each)] as Keys<unknown>[];
  const run = (): number => inputs.reduce((sum, input) => sum + lifeCycle(library, input), 0);
  return millionPerSecond(3 * SMALL, { passes: 2, run });
};

/** Scans ranges of `length` keys on average. The figure is in keys scanned. */
function scans(count: number, length: number, method: "scanRange" | "iterateRange" = "scanRange"): Work {
  return (library) => {
    const input = integers(count);
    const map = fill(library, input);
    const width = Math.round((2 ** 30 / count) * length);
    const starts = input.keys.slice(0, Math.min(50_000, 1_000_000 / length));
    const run = (): number => starts.reduce((sum, low) => sum + library[method](map, low, low + width), 0);
    return millionPerSecond(starts.length * length, { passes: 5, run });
  };
}

const wholeScan: Work = (library) => {
  const map = fill(library, integers(SMALL));
  const run = (): number => Array.from({ length: 10 }, () => library.scanAll(map)).reduce((a, b) => a + b);
  return millionPerSecond(10 * SMALL, { run });
};

function bytes(count: number): Work {
  return (library) => {
    const input = integers(count);
    return bytesEach(count, () => fill(library, input));
  };
}

function row(name: string, work: Work, extra: Partial<Row>): Row {
  const contenders = Object.entries(libraries).map(([peer, load]) => [peer, async () => work(await load())]);
  return { name: `SortedMap: ${name}`, unit: MILLION_PER_SECOND, contenders: Object.fromEntries(contenders), ...extra };
}

const ahead = { target: { ratio: 1.5 } };
const level = { target: { ratio: 1 } };

export const suite: Suite = {
  title: "Sorted and ordered maps",
  method: [
    "Keys arrive in random order. At 200,000, a pass fills a map, reads every key and deletes every key. At 2,000,000,",
    "a pass reads, deletes and sets again one key in forty of a full map. The peers get a comparator written for the",
    "key type, and Corbel uses its default order. Scans take a callback where a library offers one, as that is faster.",
    "The mixed row runs five maps in one process: integers, strings, doubles, records and descending integers.",
    "A native Map has no positions, so the rows against it show what they cost. Bytes exclude keys and values.",
  ].join(" "),
  peers: ["sorted-btree", "js-sdsl"],
  rows: [
    row("set, get, delete, integer keys, 200,000", setGetDelete(integers, SMALL), ahead),
    row("set, get, delete, double keys, 200,000", setGetDelete(doubles, SMALL), { ...ahead, rounds: 1 }),
    row("set, get, delete, integer keys, 2,000,000", setGetDeleteWithin(integers, LARGE), { ...ahead, rounds: 1 }),
    row("set alone, integer keys, 200,000", only("set"), { ...ahead, rounds: 1 }),
    row("get alone, integer keys, 200,000", only("get"), { ...ahead, rounds: 1 }),
    row("delete alone, integer keys, 200,000", only("delete"), { ...ahead, rounds: 1 }),
    row("set, get, delete, string keys, 200,000", setGetDelete(strings, SMALL), { ...level, rounds: 1 }),
    row("set, get, delete, string keys, 2,000,000", setGetDeleteWithin(strings, LARGE), { ...level, rounds: 1 }),
    row("set, get, delete, mixed key types and comparators, 200,000", mixed, { ...level, rounds: 1 }),
    row("range scans of 10, 200,000", scans(SMALL, 10), { ...level, rounds: 1 }),
    row("range scans of 1,000, 200,000", scans(SMALL, 1000), { target: { ratio: 1.1 }, rounds: 1 }),
    row("range scans of 100 by iterator, 200,000", scans(SMALL, 100, "iterateRange"), { ...level, rounds: 1 }),
    row("range scans of 100, 2,000,000", scans(LARGE, 100), { ...level, rounds: 1 }),
    row("forEach, 200,000", wholeScan, { rounds: 1 }),
    row("bytes an entry, integer keys, 200,000", bytes(SMALL), { unit: BYTES, rounds: 1 }),
    cloneRow,
    ...orderedRows,
  ],
};

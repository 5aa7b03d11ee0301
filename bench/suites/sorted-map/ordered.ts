import { bytesEach, millionPerSecond } from "../../harness/measure.js";
import { seededRandom } from "../../harness/random.js";
import { BYTES, type Measurement, MILLION_PER_SECOND, type Row } from "../../harness/suite.js";

const COUNT = 200_000;

interface BasicMap<K> {
  set(key: K, value: number): unknown;
  get(key: K): number | undefined;
  delete(key: K): boolean;
}

const corbel = (): Promise<typeof import("@corbel/sorted-map")> => import("@corbel/sorted-map");

function integers(): number[] {
  const random = seededRandom();
  return Array.from({ length: COUNT }, () => Math.floor(random() * 2 ** 30));
}

const strings = (): string[] => integers().map((bits) => ["user", bits.toString(36)].join(":"));
const objects = (): object[] => integers().map((id) => ({ id }));

function setGetDelete<K>(keys: K[], create: () => BasicMap<K>): Promise<Measurement> {
  return millionPerSecond(3 * keys.length, {
    passes: 8,
    run() {
      const map = create();
      let sum = 0;
      for (let index = 0; index < keys.length; index++) map.set(keys[index], index);
      for (const key of keys) sum += map.get(key) as number;
      for (const key of keys) sum += Number(map.delete(key));
      return sum;
    },
  });
}

function points(): [number, number][] {
  return integers().map((bits) => [bits >> 15, bits & 0x7fff]);
}

/** What people do without a HashMap: turn each key into a string. */
function joinedKeys(): BasicMap<[number, number]> {
  const map = new Map<string, number>();
  return {
    set: ([x, y], value) => map.set(`${x},${y}`, value),
    get: ([x, y]) => map.get(`${x},${y}`),
    delete: ([x, y]) => map.delete(`${x},${y}`),
  };
}

function bytes<K>(keys: K[], create: () => BasicMap<K>): Promise<Measurement> {
  return bytesEach(COUNT, () => filled(keys, create));
}

function filled<K>(keys: K[], create: () => BasicMap<K>): BasicMap<K> {
  const map = create();
  for (const key of keys) map.set(key, 0);
  return map;
}

function returningKey<K>(keys: K[], create: () => BasicMap<K>): Promise<Measurement> {
  const turns = 3000;
  const map = filled(keys, create);
  return millionPerSecond(turns, {
    passes: 5,
    run() {
      for (let turn = 0; turn < turns; turn++) {
        map.delete(keys[5]);
        map.set(keys[5], turn);
      }
      return map.get(keys[5]);
    },
  });
}

type Work = (keys: unknown[], create: () => BasicMap<unknown>) => Promise<Measurement>;

/** A row for each kind of key, against a native Map. */
function againstMap(name: string, work: Work, extra: Partial<Row>): Row[] {
  return Object.entries({ integer: integers, string: strings, object: objects }).map(([kind, makeKeys]) => ({
    name: `OrderedMap: ${name}, ${kind} keys, 200,000`,
    unit: MILLION_PER_SECOND,
    rounds: 1,
    contenders: {
      async corbel() {
        const { OrderedMap } = await corbel();
        return work(makeKeys(), () => new OrderedMap());
      },
      Map: () => work(makeKeys(), () => new Map()),
    },
    ...extra,
  }));
}

export const orderedRows: Row[] = [
  ...againstMap("set, get, delete", setGetDelete, { target: { ratio: 0.7 } }),
  ...againstMap("delete and set one key over and over", returningKey, { target: { ratio: 1 } }),
  ...againstMap("bytes an entry", bytes, { unit: BYTES, target: { ratio: 0.5 } }),
  {
    name: "OrderedMap: move, then at and indexOf, 200,000",
    unit: MILLION_PER_SECOND,
    rounds: 1,
    contenders: {
      async corbel() {
        const keys = integers();
        const map = new (await corbel()).OrderedMap(keys.map((key) => [key, 0]));
        return millionPerSecond(3 * COUNT, {
          passes: 2,
          run() {
            let sum = 0;
            for (const key of keys) {
              if (key % 2 === 0) map.moveToFront(key);
              else map.moveToBack(key);
              sum += map.indexOf((map.at(key % map.size) as [number, number])[0]);
            }
            return sum;
          },
        });
      },
    },
  },
  {
    name: "HashMap: set, get, delete, [x, y] keys, 200,000",
    unit: MILLION_PER_SECOND,
    rounds: 1,
    contenders: {
      async corbel() {
        const { HashMap } = await corbel();
        return setGetDelete(points(), () => new HashMap());
      },
      "Map of joined strings": () => setGetDelete(points(), joinedKeys),
    },
  },
];

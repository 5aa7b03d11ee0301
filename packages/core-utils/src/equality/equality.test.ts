import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { arraysEqual, equals, hash, hashBytes, hashString } from "../index.js";

function expectEqual(a, b) {
  assert.deepEqual([equals(a, b), equals(b, a), hash(a) === hash(b)], [true, true, true]);
}

function expectDifferent(a, b) {
  expect([equals(a, b), equals(b, a)]).toEqual([false, false]);
}

/** The model: a text that is the same exactly for equal values. */
function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (value instanceof Set) return `Set(${[...value].map(canonical).sort()})`;
  if (value instanceof Map) return `Map(${[...value].map(canonical).sort()})`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (typeof value === "object" && value) return `{${Object.entries(value).map(canonical).sort()}}`;
  return `${typeof value} ${value}`;
}

/** A deep copy with everything unordered in the opposite order. */
function mirrored(value) {
  if (Array.isArray(value)) return value.map(mirrored);
  if (value instanceof Set) return new Set([...value].map(mirrored).reverse());
  if (value instanceof Map) return new Map([...value].map(mirrored).reverse());
  if (value instanceof Date) return new Date(value);
  if (typeof value === "object" && value) return Object.fromEntries(Object.entries(value).map(mirrored).reverse());
  return value;
}

const { value: values } = fc.letrec((tie) => {
  const few = (item) => fc.array(item, { maxLength: 3 });
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, -0, 1, 0.5, NaN, "", "1", 1n, true, null, undefined),
      fc.constantFrom(0, NaN).map((time) => new Date(time)),
      few(tie("value")),
      few(tie("value")).map((members) => new Set(members)),
      few(fc.tuple(tie("value"), tie("value"))).map((entries) => new Map(entries)),
      few(fc.tuple(fc.constantFrom("a", "hash", "equals", "__proto__"), tie("value"))).map(Object.fromEntries),
    ),
  };
});

test("equals agrees with the model, and equal values hash alike", () => {
  fc.assert(
    fc.property(fc.array(values, { minLength: 6 }), (all) => {
      const texts = all.map(canonical);
      for (const [index, a] of all.entries()) {
        expectEqual(a, mirrored(a));
        assert.equal(hash(a), hash(a) >>> 0);
        const verdicts = all.map((b) => equals(a, b));
        assert.deepEqual(
          verdicts,
          texts.map((text) => text === texts[index]),
        );
      }
    }),
  );
});

test("equal members of a Set are counted", () => {
  expectDifferent(new Set([[1], [1], [2]]), new Set([[1], [2], [2]]));
  const [key, twin] = [[], []];
  const mapOf = (first, second) => new Map().set(key, first).set(twin, second);
  expectEqual(mapOf(1, 2), mapOf(2, 1));
  expectDifferent(mapOf(1, 1), mapOf(2, 1));
});

test("missing, undefined and hidden properties differ", () => {
  expectDifferent({ a: undefined }, { b: undefined });
  expectDifferent({ a: 1 }, Object.defineProperty({ b: 1 }, "a", { value: 1 }));
  expectEqual({ a: 1 }, Object.assign(Object.create(null), { a: 1 }));
});

test("binary data compares by type and content", () => {
  expectEqual(Buffer.from([1, 2]), Uint8Array.of(0, 1, 2).subarray(1));
  expectEqual(Float64Array.of(NaN, 0), Float64Array.of(-NaN, -0));
  expectEqual(Uint8Array.of(1).buffer, Uint8Array.of(1).buffer);
  expectEqual(new DataView(Uint8Array.of(9, 1).buffer, 1), new DataView(Uint8Array.of(1).buffer));
  expectDifferent(Uint8Array.of(1).buffer, Uint8Array.of(2).buffer);
  expectDifferent(Uint8Array.of(1), Int8Array.of(1));
  expectDifferent(Buffer.from([1]), [1]);
});

test("values from another realm compare by content", () => {
  const source = "({ list: [new Date(1), new Map([[1, new Set([2])]]), Uint8Array.of(3)] })";
  expectEqual(runInNewContext(source), { list: [new Date(1), new Map([[1, new Set([2])]]), Uint8Array.of(3)] });
});

test("an object's own methods win, and other instances go by identity", () => {
  class Name {
    constructor(text) {
      this.text = text;
    }
    equals(other) {
      return this.text.toLowerCase() === other.text.toLowerCase();
    }
  }
  class HashedName extends Name {
    hash() {
      return this.text.toLowerCase();
    }
  }
  class Stranger {
    equals = () => true;
  }
  expectEqual([new Name("a")], [new Name("A")]);
  expectEqual(new Set([new Name("a"), new Name("b")]), new Set([new Name("B"), new Name("A")]));
  expectEqual(new HashedName("a"), new HashedName("A"));
  expect(hash(new HashedName("a"))).toBe(hash("a"));
  expect(hash({ hash: () => -1 })).toBe(2 ** 32 - 1);
  expectDifferent(new Name("a"), new Stranger());
  expectDifferent(new Name("a"), { text: "a" });
  const url = new URL("file:///a");
  expectEqual([url, expect], [url, expect]);
  expectDifferent(url, new URL("file:///b"));
  expectDifferent(new Error("a"), new Error("a"));
});

test.each([
  ["arrays", (inner) => [inner]],
  ["objects", (inner) => ({ inner })],
  ["Sets", (inner) => new Set([inner, []])],
  ["Map keys", (inner) => new Map([[inner, 1]])],
])("%s nest deeper than the stack goes", (_, wrap) => {
  const nest = (core) => Array.from({ length: 12_000 }).reduce(wrap, core);
  const [one, two] = [nest(1), nest(2)];
  expectEqual(one, nest(1));
  expect(equals(one, two)).toBe(false);
  expect(hash(one)).not.toBe(hash(two));
});

test("shared parts are read once", () => {
  const doubled = (core, times) => Array.from({ length: times }).reduce((inner) => [inner, inner], core);
  expectEqual(doubled(1, 60), doubled(1, 60));
  expectDifferent([doubled(1, 60), 1], [doubled(1, 60), 2]);
  expectEqual(doubled(1, 16), JSON.parse(JSON.stringify(doubled(1, 16))));
});

test("a cycle equals itself unrolled", () => {
  const ring = (...labels) => {
    const nodes = labels.map((label) => ({ label }));
    for (const [index, node] of nodes.entries()) node.next = nodes[(index + 1) % nodes.length];
    return nodes[0];
  };
  expectEqual(ring(1), ring(1, 1, 1));
  expectEqual(ring(1, 2), { label: 1, next: ring(2, 1, 2, 1) });
  expectDifferent(ring(1), ring(...Array(200).fill(1), 2));
});

test("graphs of Sets agree with a model that unrolls them", () => {
  const node = fc.tuple(fc.nat(1), fc.uniqueArray(fc.nat(3), { maxLength: 3 }));
  const build = (shape) => {
    const nodes = shape.map(([label]) => [label, new Set()]);
    for (const [index, [, links]] of shape.entries()) for (const link of links) nodes[index][1].add(nodes[link]);
    return nodes;
  };
  const classes = (shape) =>
    shape.reduce(
      (names) => {
        const texts = shape.map(([label, links]) => `${label}:${links.map((link) => names[link]).sort()}`);
        return texts.map((text) => texts.indexOf(text));
      },
      [0, 0, 0, 0],
    );
  fc.assert(
    fc.property(fc.tuple(node, node, node, node), (shape) => {
      const [left, right, names] = [build(shape), build(shape), classes(shape)];
      for (const [i, a] of left.entries()) {
        for (const [j, b] of right.entries()) (names[i] === names[j] ? expectEqual : expectDifferent)(a, b);
      }
    }),
  );
});

test.each([
  ["integers", (n) => n << 16],
  ["fractions", (n) => n / 7],
  ["times", (n) => new Date(n * 2 ** 32)],
  ["strings", (n) => `user:${n}`],
  ["runs of zeros", (n) => "\0".repeat(n % 100) + "a".repeat(n / 100)],
  ["bytes", (n) => Uint8Array.of(0, 0, 0, n >> 8, n)],
  ["pairs", (n) => [n % 100, Math.floor(n / 100)]],
  ["points", (n) => ({ x: n % 100, y: Math.floor(n / 100) })],
  ["property names", (n) => ({ [`k${n}`]: 1 })],
  ["Sets", (n) => new Set([n, -n])],
  ["instances", () => new (class {})()],
])("hashes of %s spread out", (_, make) => {
  const hashes = Array.from({ length: 10_000 }, (_, n) => hash(make(n)));
  expect(new Set(hashes).size).toBeGreaterThan(9_990);
  // 10,000 random throws fill about 7,480 of 16,384 slots, give or take 35.
  expect(new Set(hashes.map((each) => each & 0x3fff)).size).toBeGreaterThan(7_200);
  expect(new Set(hashes.map((each) => each >>> 18)).size).toBeGreaterThan(7_200);
});

test("a string hashes as its UTF-16 bytes do", () => {
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (text) => hashString(text) === hashBytes(Buffer.from(text, "utf16le"))),
  );
  expect(() => hashString(1)).toThrow("hashString: text must be a string, got 1");
  expect(() => hashBytes([1])).toThrow(TypeError);
});

test("each process or worker draws a new seed", async () => {
  const entryPoints = [fileURLToPath(new URL("hash.ts", import.meta.url))];
  const [{ text }] = (await build({ entryPoints, bundle: true, globalName: "loaded", write: false })).outputFiles;
  const hashes = () => runInNewContext(`${text}; [1, "a", [1]].map(loaded.hash)`, { crypto });
  const [first, second] = [hashes(), hashes()];
  for (const index of [0, 1, 2]) expect(first[index]).not.toBe(second[index]);
});

test("arraysEqual is shallow unless told otherwise", () => {
  expect(arraysEqual([NaN, 0], [NaN, -0])).toBe(true);
  expect(arraysEqual([1], [1, undefined])).toBe(false);
  expect(arraysEqual([[]], [[]])).toBe(false);
  expect(arraysEqual([[]], [[]], equals)).toBe(true);
});

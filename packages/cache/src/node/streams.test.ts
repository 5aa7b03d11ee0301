import { readFileSync } from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { crc32, createGunzip, createGzip } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { countAlive } from "../../../../test/support/memory.js";
import { Cache } from "../index.js";
import { settled, watchedCache } from "../testing/index.js";
import { jsonCodec, load, SnapshotError, save, structuredCodec } from "./index.js";

async function bytesOf(cache, options) {
  const stream = new PassThrough();
  return (await Promise.all([buffer(stream), save(cache, stream, options)]))[0];
}

const loadBytes = (cache, bytes, options) => load(cache, Readable.from([bytes]), options);
const numbered = (count, options) => Cache.from(new Array(count).fill("value").entries(), options);

const RICH = {
  date: new Date(86_400_000),
  map: new Map([[1n, new Set(["a", NaN])]]),
  buffer: Buffer.from("bytes"),
  floats: new Float64Array([0.5]),
};

const nested = (depth) => JSON.parse(`${'{"a":'.repeat(depth)}1${"}".repeat(depth)}`);
const errorInCycle = new Error("failed", { cause: {} });
errorInCycle.cause.error = errorInCycle;

describe("round trips", () => {
  test.each([
    [
      structuredCodec,
      fc.anything({ withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true }),
    ],
    [jsonCodec, fc.jsonValue().map((value) => JSON.parse(JSON.stringify(value)))],
  ])("$name: entries come back as they went in, however the bytes are cut", async (codec, value) => {
    const options = fc.record(
      {
        ttl: fc.integer({ min: 1 }),
        weight: fc.nat(),
        cost: fc.double({ min: 1e-9, max: 1e9, noNaN: true }),
        tags: fc.array(fc.string({ unit: "binary" })),
      },
      { requiredKeys: [] },
    );
    const entries = fc.array(fc.tuple(fc.oneof(fc.string({ unit: "binary" }), fc.integer()), value, options));
    await fc.assert(
      fc.asyncProperty(entries, fc.integer({ min: 5, max: 300 }), async (list, step) => {
        const [source, target] = [watchedCache().cache, watchedCache().cache];
        for (const entry of list) source.set(...entry);
        const bytes = await bytesOf(source, { codec });
        const chunks = Array.from({ length: bytes.length / step + 1 }, (_, i) =>
          bytes.subarray(i * step, (i + 1) * step),
        );
        expect(await load(target, Readable.from(chunks), { codec })).toBe(source.size);
        for (const [key] of list) expect(target.getEntry(key)).toEqual(source.getEntry(key));
      }),
      { numRuns: 40 },
    );
  });

  test("rich values and odd keys, through gzip", async () => {
    const entries = [NaN, 5n, null, undefined, true, "__proto__"].map((key) => [key, RICH]);
    const target = new Cache();
    const gzip = createGzip();
    await Promise.all([save(Cache.from(entries), gzip), load(target, gzip.pipe(createGunzip()))]);
    expect(new Map(target)).toStrictEqual(new Map(entries));
    // It does not hold on to the frame that it was read from.
    expect(target.get(NaN).buffer.buffer.byteLength).toBe(5);
  });

  test("through web streams", async () => {
    const { readable, writable } = new TransformStream();
    expect(await Promise.all([save(numbered(50), writable), load(new Cache(), readable)])).toEqual([50, 50]);
  });

  test("deadlines are absolute, and a sliding lifetime is kept", async () => {
    const { cache } = watchedCache({ sliding: true });
    const bytes = await bytesOf(cache.set("brief", 1, { ttl: 1000 }).set("long", 2, { ttl: 5000 }));
    const later = watchedCache({ sliding: true });
    later.time.now = 3000;
    expect(await loadBytes(later.cache, bytes)).toBe(1);
    expect(later.cache.getEntry("long").expiresAt).toBe(5000);
    later.cache.get("long");
    expect(later.cache.getEntry("long").expiresAt).toBe(8000);
  });

  test.each(["adaptive", "lru"])("%s: a smaller cache keeps its own entries and the most valuable", async (policy) => {
    const source = numbered(5000, { policy, max: 5000 });
    for (const key of [7, 2500, 4999]) source.get(key);
    const target = new Cache({ policy, max: 3 }).set(7, "mine");
    expect(await loadBytes(target, await bytesOf(source))).toBe(2);
    expect(Object.fromEntries(target)).toEqual({ 7: "mine", 2500: "value", 4999: "value" });
  });

  test.each([structuredCodec, jsonCodec])("the version 1 fixture opens whole: $name", async (codec) => {
    const { cache, time } = watchedCache();
    const bytes = readFileSync(new URL(`fixtures/version-1-${codec.name}.snapshot`, import.meta.url));
    expect(await loadBytes(cache, bytes, { codec })).toBe(7);
    expect(cache.getEntry("user:1")).toEqual({
      value: { name: "Ünï ☃" },
      expiresAt: 9000,
      weight: 4,
      tags: ["a", "b"],
    });
    expect(cache.getEntry("rich").value).toStrictEqual(codec === jsonCodec ? [null, 1.5] : RICH);
    expect([0, 1, 2, 3, 4].map((key) => cache.get(key))).toEqual(new Array(5).fill("value"));
    time.now = 100;
    cache.touch("user:1");
    expect(cache.getEntry("user:1").expiresAt).toBe(8100);
  });
});

describe("what a load keeps", () => {
  test("the version 2 fixture opens whole", async () => {
    const { cache } = watchedCache();
    expect(await loadBytes(cache, readFileSync(new URL("fixtures/version-2-v8.snapshot", import.meta.url)))).toBe(2);
    expect(cache.getEntry("report")).toEqual({ value: RICH, expiresAt: 9000, weight: 4, cost: 250.5, tags: ["a"] });
    expect(cache.getEntry(7)).toEqual({ value: "plain", expiresAt: Infinity, weight: 1, cost: 1, tags: [] });
  });

  test("only a snapshot with costs is version 2", async () => {
    const versionOf = async (options) => (await bytesOf(new Cache().set(1, 1, options))).readUInt32LE(8);
    expect([await versionOf({ weight: 2 }), await versionOf({ cost: 2 })]).toEqual([1, 2]);
  });

  test("entries within the stale windows, for a cache that has such windows", async () => {
    const options = { ttl: 10, staleIfError: 100 };
    const [source, target, strict] = [watchedCache(options), watchedCache(options), watchedCache({ ttl: 10 })];
    source.cache.set("stale", 1).set("gone by then", 2, { ttl: 1 });
    source.time.now = 50;
    const bytes = await bytesOf(source.cache);
    target.time.now = strict.time.now = 105;
    expect([await loadBytes(target.cache, bytes), await loadBytes(strict.cache, bytes)]).toEqual([1, 0]);
    expect([target.cache.get("stale"), await target.cache.fetch("stale", () => Promise.reject())]).toEqual([
      undefined,
      1,
    ]);
  });

  test("live entries before stale ones", async () => {
    const options = { ttl: 10, staleIfError: 100 };
    const [source, target] = [watchedCache(options), watchedCache({ ...options, max: 2 })];
    source.cache.set("live", 1, { ttl: 99 });
    for (let key = 0; key < 20; key++) source.cache.set(key, 1).get(key);
    source.time.now = target.time.now = 50;
    expect([await loadBytes(target.cache, await bytesOf(source.cache)), [...target.cache.keys()]]).toEqual([
      2,
      ["live"],
    ]);
  });

  test("reapply leaves weights that were given by hand, and deadlines that are within the ttl", async () => {
    const options = { maxWeight: 100, ttl: 1000, jitter: 0.5 };
    const [source, target] = [watchedCache(options).cache, watchedCache(options).cache];
    for (let key = 0; key < 10; key++) source.set(key, 1, { weight: 10 });
    await loadBytes(target, await bytesOf(source), { reapply: true });
    for (const key of source.keys()) expect(target.getEntry(key)).toEqual(source.getEntry(key));
  });

  test("reapply weighs afresh, and caps deadlines and lifetimes", async () => {
    const source = watchedCache({ weigh: () => 1 })
      .cache.set("never", "abc")
      .set("soon", "abcde", { ttl: 5 });
    const { cache, time } = watchedCache({ ttl: 100, weigh: (text) => text.length });
    await loadBytes(cache, await bytesOf(source), { reapply: true });
    expect(cache.getEntry("never")).toMatchObject({ weight: 3, expiresAt: 100 });
    expect(cache.getEntry("soon")).toMatchObject({ weight: 5, expiresAt: 5 });
    time.now = 50;
    cache.touch("never");
    expect(cache.getEntry("never").expiresAt).toBe(150);
  });

  test("the best of a large snapshot, with their tags, and the rest is let go while it reads", async () => {
    const source = new Cache({ policy: "lru" });
    for (let i = 0; i < 20_000; i++) source.set(i, { i }, { tags: [`t${i}`], weight: 2 });
    const seen = [];
    const weigh = (value) => seen.push(new WeakRef(value)) && 2;
    const target = new Cache({ maxWeight: 200, weigh });
    const bytes = await bytesOf(source);
    async function* chunks() {
      yield bytes.subarray(0, -1);
      expect(await countAlive(seen)).toBeLessThan(2000);
      yield bytes.subarray(-1);
    }
    expect([await load(target, chunks(), { reapply: true }), seen.length]).toEqual([100, 20_000]);
    for (const [key, { i }] of target)
      expect([key >= 19_900, i, target.getEntry(key).tags]).toEqual([true, key, [`t${key}`]]);
  });

  test("everything, from a source that reuses its buffer", async () => {
    const bytes = await bytesOf(numbered(500));
    async function* chunks() {
      const chunk = Buffer.alloc(100);
      for (let at = 0; at < bytes.length; at += 100) yield chunk.subarray(0, bytes.copy(chunk, 0, at));
    }
    expect(await load(new Cache(), chunks())).toBe(500);
  });

  test("a value of any depth that was saved", async () => {
    let loaded = 0;
    for (let depth = 1000; depth < 4000; depth += 100) {
      const bytes = await bytesOf(new Cache().set("deep", nested(depth))).catch(() => undefined);
      if (bytes !== undefined) loaded += await loadBytes(new Cache(), bytes);
    }
    expect(loaded).toBeGreaterThan(0);
  });
});

describe("saving", () => {
  test("waits for a slow stream", async () => {
    let release;
    const stream = new Writable({ write: (_chunk, _encoding, done) => (release = done) });
    const saving = save(numbered(100_000), stream);
    for (let turn = 0; turn < 200; turn++) await settled();
    expect(stream.writableLength).toBeLessThan(100_000);
    release(new Error("disk full"));
    await expect(saving).rejects.toThrow("disk full");
  });

  test("an entry that stays is saved once, whatever happens to the others", async () => {
    const cache = numbered(20_000);
    const stream = new PassThrough();
    const chunks = [];
    stream.on("data", (chunk) => {
      if (chunks.push(chunk) !== 9) return;
      for (const key of cache.keys()) if (key % 100 !== 0) cache.delete(key);
      for (let key = 1; key < 100; key++) cache.set(key, "again");
    });
    const saved = await save(cache, stream);
    const target = new Cache();
    expect(await loadBytes(target, Buffer.concat(chunks))).toBe(saved);
    expect([...target.keys()].filter((key) => key % 100 === 0)).toHaveLength(200);
    expect([...target.values()]).not.toContain("again");
  });

  test("large values after small ones do not make one huge frame", async () => {
    const cache = numbered(3000);
    const large = "x".repeat(200_000);
    for (let i = 0; i < 100; i++) cache.set(`large ${i}`, { parts: [{ large }] });
    const sizes = [];
    await save(cache, new Writable({ write: (chunk, _, done) => done(void sizes.push(chunk.length)) }));
    expect(Math.max(...sizes)).toBeLessThan(600_000);
  });

  test.each([
    [structuredCodec, "bad", () => {}, '"bad": .*could not be cloned'],
    [structuredCodec, {}, 1, "an object: a key that is compared by identity"],
    [jsonCodec, "bad", { at: new Date(0) }, '"bad": .*JSON cannot hold a value of type Date'],
    [jsonCodec, "bad", [NaN], '"bad": .*JSON cannot hold NaN'],
    [{ ...jsonCodec, encode: JSON.stringify }, "any", 1, "the result of encode must be a Uint8Array"],
    [structuredCodec, "bad", errorInCycle, '"bad": the codec cannot read it back'],
    [structuredCodec, "bad", nested(2500), '"bad": '],
    [structuredCodec, "bad", new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)), '"bad": '],
    [jsonCodec, "bad", 1n, '"bad": .*BigInt'],
  ])("$name names the entry that it cannot hold (%#)", async (codec, key, value, message) => {
    const cache = numbered(500).set(key, value).set("after", 1);
    const saving = save(cache, new PassThrough().resume(), { codec });
    await expect(saving).rejects.toMatchObject({
      code: "CORBEL_SNAPSHOT_UNENCODABLE",
      message: expect.stringMatching(message),
    });
  });
});

describe("loading is all or nothing", async () => {
  const whole = await bytesOf(numbered(30).set("tagged", RICH, { tags: ["t"], ttl: 1e9, weight: 2 }));
  const patched = (patch) => {
    const copy = Buffer.from(whole);
    patch(copy);
    return copy;
  };

  async function refusal(bytes, options) {
    const { cache, removed } = watchedCache({ max: 5 });
    const error = await loadBytes(cache.set("mine", 1), bytes, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SnapshotError);
    expect([[...cache], removed]).toEqual([[["mine", 1]], []]);
    return error;
  }

  const claimFourGigabytes = (bytes) => {
    bytes.writeUInt32LE(2 ** 32 - 1, 13);
    bytes.writeUInt32LE(crc32(bytes.subarray(12, 21)), 21);
  };

  test.each([
    ["EMPTY", "is empty", Buffer.alloc(0)],
    ["FOREIGN", "not a Corbel snapshot", Buffer.from("{}")],
    ["NEWER", "version 3, newer", patched((bytes) => bytes.writeUInt32LE(3, 8))],
    ["CODEC", 'codec "v8", not "json"', whole, { codec: jsonCodec }],
    ["CORRUPT", "fails its checksum", patched((bytes) => bytes[200]++)],
    ["CORRUPT", "after its end marker", Buffer.concat([whole, whole])],
    ["CORRUPT", "claims 4294967295 bytes, and the limit is 536870912", patched(claimFourGigabytes)],
    ["CORRUPT", "cannot be decoded", whole, { codec: { ...structuredCodec, decode: () => [[], [], null] } }],
  ])("%s: %s", async (code, message, bytes, options) => {
    const error = await refusal(bytes, options);
    expect([error.code, error.message]).toEqual([`CORBEL_SNAPSHOT_${code}`, expect.stringContaining(message)]);
  });

  test("every cut is a truncation", async () => {
    for (let length = 1; length < whole.length; length++) {
      expect((await refusal(whole.subarray(0, length))).code).toBe("CORBEL_SNAPSHOT_TRUNCATED");
    }
  });

  test("every mutation is refused", async () => {
    const edit = fc.tuple(fc.noBias(fc.nat(whole.length)), fc.nat(40), fc.uint8Array({ maxLength: 8 }), fc.boolean());
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        const mutate = (bytes, [at, cut, inserted, overwrite]) =>
          Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + (overwrite ? inserted.length : cut))]);
        const bytes = edits.reduce(mutate, whole);
        fc.pre(!bytes.equals(whole));
        await refusal(bytes);
      }),
      { numRuns: 1000 },
    );
  });

  test("a stream of text is refused, and closed", async () => {
    const stream = Readable.from(["text", "more"]);
    await expect(load(new Cache(), stream)).rejects.toThrow("each chunk of the stream must be bytes");
    expect(stream.destroyed).toBe(true);
  });
});

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { RoaringBitmap32 } from "roaring-wasm";
import { describe, expect, it, vi } from "vitest";
import { dataPath } from "../../../../test/support/requirements.js";
import { CompressedBitSet, RoaringFormatError } from "../index.js";
import { between } from "../testing/algebra.js";
import { assertSameValues, CHUNK, flagsOf, randomBelow, shape, valuesOf } from "../testing/chunks.js";

const hexOf = (bytes) => Buffer.from(bytes).toString("hex");
const fromHex = (hex) => CompressedBitSet.fromBytes(Buffer.from(hex.replaceAll(" ", ""), "hex"));
const every = (gap, start, end) => between(0, Math.ceil((end - start) / gap)).map((step) => start + step * gap);

/** Passes `values` each way between the two libraries, and gives the length of our bytes and of its smallest. */
function exchange(values) {
  const ours = CompressedBitSet.from(values).toBytes();
  const [reader, writer] = [RoaringBitmap32.deserialize(ours, "portable"), new RoaringBitmap32(values)];
  assertSameValues(reader.toArray(), values, "read by roaring-wasm");
  const plain = writer.serialize("portable");
  writer.runOptimize();
  const optimised = writer.serialize("portable");
  for (const bytes of [plain, optimised]) {
    const set = CompressedBitSet.fromBytes(bytes);
    assertSameValues(set.toArray(), values, "written by roaring-wasm");
    assertSameValues(set.toBytes(), ours, "written again");
  }
  reader.dispose();
  writer.dispose();
  return [ours.length, optimised.length];
}

describe("the stored format", () => {
  // These bytes are in users' files and databases. They must read and write the same in every release.
  it.each([
    [[], "3a300000 00000000"],
    [[1, 2 ** 32 - 1], "3a300000 02000000 00000000 ffff0000 18000000 1a000000 0100 ffff"],
    [between(11, 16), "3b300000 01 00000400 0100 0b000400"],
  ])("of %j is 0x%s", (values, hex) => {
    expect(hexOf(CompressedBitSet.from(values).toBytes())).toBe(hex.replaceAll(" ", ""));
    expect(fromHex(hex).toArray()).toEqual(values);
  });

  it("of a set with every form of container is the fixture", () => {
    const values = [0, 7, 65_535, ...every(3, CHUNK, 2 * CHUNK), ...between(200_000, 400_000), 2 ** 31, 2 ** 32 - 1];
    const bytes = readFileSync(new URL("fixtures/portable.bin", import.meta.url));
    assertSameValues(CompressedBitSet.fromBytes(bytes).toArray(), values);
    assertSameValues(CompressedBitSet.from(values).toBytes(), bytes);
  });

  it("is read from a view at an odd offset, and copied", () => {
    const bytes = Uint8Array.of(9, ...CompressedBitSet.from([3, 9]).toBytes(), 9);
    const set = CompressedBitSet.fromBytes(bytes.subarray(1, -1));
    bytes.fill(0);
    expect(set.toArray()).toEqual([3, 9]);
  });

  it("may have runs that touch, or that are not the smallest form", () => {
    const touching = fromHex("3b300000 01 00000900 0200 00000400 05000400");
    expect([touching.nextAbsent(0), hexOf(touching.toBytes())]).toEqual([10, "3b3000000100000900010000000900"]);
    expect(fromHex("3b300000 01 00000100 0200 00000000 05000000").toArray()).toEqual([0, 5]);
  });

  it.each([[[1]], [Uint16Array.of(1)], [new ArrayBuffer(8)], ["3a30"]])("is not read from %o", (input) => {
    expect(() => CompressedBitSet.fromBytes(input)).toThrow("CompressedBitSet.fromBytes: bytes must be a Uint8Array");
  });
});

describe("other implementations", () => {
  it("roaring-wasm reads our bytes, and we read its bytes", () => {
    const run = (shapes, seed, high) => {
      const [ours, theirs] = exchange(valuesOf(flagsOf(shapes, seed), high ? 2 ** 32 - shapes.length * CHUNK : 0));
      assert.ok(ours <= theirs * 1.02, `${ours} bytes against ${theirs}`);
    };
    fc.assert(fc.property(fc.array(shape, { maxLength: 9 }), fc.nat(), fc.boolean(), run), { numRuns: 30 });
  });

  it("roaring-wasm agrees on a set with all 65,536 containers, with runs and without", () => {
    exchange(every(CHUNK, 5, 2 ** 32));
    exchange([0, 1, 2, 3, 4, ...every(CHUNK, 5, 2 ** 32)]);
  });

  it.for(["census-income", "census1881", "uscensus2000", "wikileaks-noquotes"])(
    "roaring-wasm agrees on %s, which takes at most a fiftieth more bytes",
    (name, context) => {
      const lines = gunzipSync(readFileSync(dataPath(context, "roaring", `${name}.txt.gz`)));
      let [ours, theirs] = [0, 0];
      for (const line of lines.toString().trim().split("\n")) {
        const values = line.split(/\D/).map(Number);
        for (let index = 1; index < values.length; index++) values[index] += values[index - 1];
        const lengths = exchange(values);
        ours += lengths[0];
        theirs += lengths[1];
      }
      expect(ours).toBeLessThanOrEqual(theirs * 1.02);
    },
  );

  it("the specification's test files are read, and the one with runs is written", (context) => {
    const values = [...every(1000, 0, 100_000), ...every(3, 300_000, 600_000), ...between(700_000, 800_000)];
    const [plain, withRuns] = ["bitmapwithoutruns.bin", "bitmapwithruns.bin"].map((name) =>
      readFileSync(dataPath(context, "roaring", name)),
    );
    for (const bytes of [plain, withRuns]) assertSameValues(CompressedBitSet.fromBytes(bytes).toArray(), values);
    assertSameValues(CompressedBitSet.from(values).toBytes(), withRuns);
  });
});

describe("bad bytes", () => {
  it.each([
    ["", "there are none"],
    ["3a3000", "cut short: the header needs 8, and there are 3"],
    ["01020304 00000000", "the cookie must be 12346 or 12347, got 67305985"],
    ["3a300100 00000000", "the cookie must be"],
    ["3a300000 ffffffff", "at most 65536 containers, and the header says 4294967295"],
    ["3b30ffff 00000000", "cut short: the header needs 532484"],
    ["3a300000 00000000 00", "the set ends after 8 bytes, and there are 9"],
    ["3a300000 01000000 0000ffff 10000000 0100", "cut short: a container needs 8208"],
    ["3a300000 01000000 00000000 11000000 0100", "starts at byte 16, and the header says 17"],
    ["3a300000 02000000 01000000 01000000 18000000 1a000000 0100 0100", "the key 1 is out of order"],
    ["3a300000 01000000 00000100 10000000 0100 0100", "values that are repeated or out of order"],
    [`3a300000 01000000 00000010 10000000 ${"00".repeat(8192)}`, "has 0 values, and the header says 4097"],
    ["3b300000 01 00000000 0000", "has 0 values, and the header says 1"],
    ["3b300000 01 00000000 ffff", "cut short: a container needs 262151"],
    ["3b300000 01 00000100 0100 ffff0100", "a run that goes past 65535"],
    ["3b300000 01 00000900 0200 00000400 04000400", "runs that overlap"],
  ])("are refused with the reason (%#)", (hex, reason) => {
    expect(() => fromHex(hex)).toThrow(reason);
    expect(() => fromHex(hex)).toThrow(
      expect.objectContaining({ name: "RoaringFormatError", code: "CORBEL_BITSET_ROARING_FORMAT" }),
    );
  });

  const samples = [
    ["few", "shortRuns"],
    ["few", "ends", "few"],
    ["shortRuns", "few", "longRuns", "ends", "leastBitmap"],
  ].map((shapes) => CompressedBitSet.from(valuesOf(flagsOf(shapes, 1))).toBytes());

  it("are refused wherever they are cut, before any container is allocated", () => {
    vi.stubGlobal("Uint16Array", undefined).stubGlobal("Int32Array", undefined);
    try {
      for (const bytes of samples) {
        for (let length = 0; length < bytes.length; length += length < 300 ? 1 : 97) {
          assert.throws(() => CompressedBitSet.fromBytes(bytes.subarray(0, length)), RoaringFormatError);
        }
      }
    } finally {
      vi.unstubAllGlobals();
    }
  });

  it("are refused after seeded mutations, or else give a sound set that roaring-wasm reads alike", () => {
    const outcomes = { refused: 0, read: 0 };
    const run = (sample, seed) => {
      const below = randomBelow(seed);
      let bytes = sample.slice();
      for (let left = 1 + below(3); left > 0; left--) {
        const at = below(below(8) === 0 ? bytes.length : Math.min(bytes.length, 160));
        const kind = below(6);
        if (kind < 2) bytes[at] ^= 1 << below(8);
        else if (kind === 2) bytes[at] = below(256);
        else if (kind === 3) bytes.fill(255 * below(2), at, at + 2);
        else if (kind === 4)
          bytes.set(bytes.slice(below(bytes.length)).subarray(0, Math.min(4, bytes.length - at)), at);
        else
          bytes = new Uint8Array(
            Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(0, at + below(9) - 4))]),
          );
      }
      let set;
      try {
        set = CompressedBitSet.fromBytes(bytes);
      } catch (error) {
        if (!(error instanceof RoaringFormatError)) throw error;
        outcomes.refused++;
        return;
      }
      outcomes.read++;
      const values = set.toArray();
      const peer = RoaringBitmap32.deserialize(bytes, "portable");
      assertSameValues(values, peer.toArray());
      peer.dispose();
      assert.ok(values.every((value, index) => index === 0 || value > values[index - 1]));
      assert.ok(CompressedBitSet.fromBytes(set.toBytes()).equals(set));
    };
    fc.assert(fc.property(fc.noBias(fc.constantFrom(...samples)), fc.noBias(fc.nat()), run), { numRuns: 3000 });
    expect(Math.min(outcomes.refused, outcomes.read)).toBeGreaterThan(100);
  });
});

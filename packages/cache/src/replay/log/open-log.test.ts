import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fingerprint } from "./fingerprint.js";
import { openLog } from "./open-log.js";

async function read(content, { format, chunk = 7, ...fields } = {}) {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunk) }, (_, i) =>
    bytes.subarray(i * chunk, (i + 1) * chunk),
  );
  const log = await openLog(Readable.from(chunks), { ...fields, key: [fields.key ?? []].flat() }, format);
  const found = { keys: [], sizes: [], costs: [], skipped: [], description: log.description, warning: log.warning };
  await log.read({
    request(key, size, cost) {
      found.keys.push(key);
      found.sizes.push(size);
      found.costs.push(cost);
    },
    skip: (line, reason) => found.skipped.push(`${line} ${reason}`),
  });
  return found;
}

/** As the readers of bytes see them. JSON is decoded first. */
const asBytes = (keys) => keys.map((key) => fingerprint(Buffer.from(key).toString("latin1")));

test("keys that are nearly alike have different fingerprints", () => {
  const keys = Array.from({ length: 300_000 }, (_, id) => (id % 2 ? `${id}` : `/item/${id}/reviews?page=${id % 7}`));
  expect(new Set(keys.map(fingerprint)).size).toBe(keys.length);
});

describe("plain keys", () => {
  const keys = ["a", "voilà", "a", "b c", "voilà", "a"];
  const clean = `${keys.join("\n")}\n`;

  test.each([
    ["a clean file", clean],
    ["a BOM and CRLF", `\ufeff${keys.join("\r\n")}`],
    ["CR alone", keys.join("\r")],
    ["blank lines and stray blanks", `\n${keys.join(" \n\t\n")}\n\n`],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(clean, "utf16le").swap16()],
    ["gzip of UTF-16", gzipSync(Buffer.from(`\ufeff${clean}`, "utf16le"))],
  ])("%s gives the same keys", async (_, content) => {
    expect(await read(content, { chunk: 1 })).toMatchObject({ keys: asBytes(keys), warning: undefined });
  });

  test("what is not text is refused by name", async () => {
    await expect(read("PK\x03\x04\0\0")).rejects.toThrow("a zip archive");
    await expect(read("BZh91AY&SY")).rejects.toThrow("bzcat");
    await expect(read("\x7fELF\x02\x01\x01\0\0\0\0\0")).rejects.toThrow("not text");
    await expect(read(gzipSync(clean).subarray(0, 20))).rejects.toMatchObject({ code: "Z_BUF_ERROR" });
    await expect(read("k".repeat(2 ** 21), { chunk: 65_536 })).rejects.toThrow("over 1 MiB");
  });

  test.each([
    ["url,bytes\n/a,1\n", 'CSV, with the first row "url", "bytes"'],
    ['{"req":{"url":"/a"},"ms":1}\n{}', 'JSON Lines, with the fields "req.url", "ms"'],
  ])("without --key, %j is still whole lines, with a warning that --format keys ends", async (content, hint) => {
    const lines = asBytes(content.trim().split("\n"));
    expect(await read(content)).toMatchObject({ keys: lines, warning: expect.stringContaining(hint) });
    expect(await read(content, { format: "keys" })).toMatchObject({ keys: lines, warning: undefined });
    await expect(read(content, { size: "bytes" })).rejects.toThrow(hint);
  });
});

describe("an access log", () => {
  const line = (request, rest) => `192.0.2.1 - - [10/Oct/2024:13:55:36 +0000] "${request}" ${rest}`;
  const log = [
    line("GET /a?x=1 HTTP/1.1", '200 2326 "-" "Mozilla/5.0 (X11; \\"Linux\\") 200 9"'),
    `example.com:443 ${line("GET http://example.com/a?x=2 HTTP/2.0", "200 17")}`,
    line("\\x16\\x03\\x01", "400 0"),
    line("GET /a?x=1 HTTP/1.1", "304 -"),
    line("HEAD /a?x=2 HTTP/1.1", "200 0"),
    "logfile turned over",
    line('GET /say "hi" HTTP/1.0', "404 -"),
    line("GET /old", "200 5"),
  ].join("\r\n");

  test("gives the path and query, and the bytes that a body would have had", async () => {
    expect(await read(log, { chunk: 1 })).toMatchObject({
      description: "an access log; key path and query, size bytes",
      keys: asBytes(["/a?x=1", "/a?x=2", "/a?x=1", "/a?x=2", '/say "hi"', "/old"]),
      sizes: [2326, 17, 2326, 17, 0, 5],
      skipped: ["3 has no HTTP request", "6 is not in the common or combined format"],
    });
  });

  test("can leave out the query, and count bytes as the cost", async () => {
    const { keys, sizes, costs } = await read(log, { key: "path", cost: "bytes" });
    expect(keys.slice(0, 2)).toEqual(asBytes(["/a", "/a"]));
    expect(costs).toEqual(sizes);
    await expect(read(log, { key: "agent" })).rejects.toThrow('--key can be url or path, got "agent"');
  });
});

describe("a table", () => {
  const fields = { key: "clé", size: "bytes", cost: "ms" };
  const expected = { keys: asBytes(["a,b", "à"]), sizes: [1200, 5], costs: [1.5, 20], skipped: [] };

  test.each([
    ["commas", 'clé,bytes,ms\n"a,b",1200,1.5\nà,5,20\n'],
    ["tabs", "clé\tbytes\tms\na,b\t1200\t1.5\nà\t5\t20"],
    ["quoted tabs", '"clé"\t"bytes"\t"ms"\n"a,b"\t"1200"\t"1.5"\n"à"\t"5"\t"20"'],
    ["semicolons and decimal commas", "\ufeffsep=;\r\nclé;bytes;ms\r\na,b;1 200;1,5\r\n;;\r\nà;5;20\r\n"],
    ["aligned columns", "clé   bytes  ms\na,b   1200  1.5\n  à      5   20\n"],
    ["a title, other case and blanks", 'Export of "May\n\nMS , Bytes , CLÉ,\n1.5, 1200,"a,b",\n20, 5, "à",\n'],
    ["a repeated header, units and groups", 'clé,bytes,ms\n"a,b","1,200",1500us\nclé,bytes,ms\nà,5 B,0.02s\n'],
  ])("is read with %s", async (_, content) => {
    expect(await read(content, fields)).toMatchObject(expected);
  });

  test("gives back any keys that are written as CSV", async () => {
    const key = fc.string({ unit: fc.constantFrom(...'ab,;"é |\n'), maxLength: 6 }).map((text) => `<${text}>`);
    await fc.assert(
      fc.asyncProperty(fc.array(key, { minLength: 1 }), async (keys) => {
        const rows = keys.map((text, index) => `${index},"${text.replaceAll('"', '""')}"\n`);
        expect((await read(`n,key\n${rows.join("")}`, { key: "key" })).keys).toEqual(asBytes(keys));
      }),
      { numRuns: 50 },
    );
  });

  test("has columns by number, with a header or without", async () => {
    for (const content of ["a 10\nb 20\n", "key,size\na,10\nb,20\n"]) {
      expect(await read(content, { key: "1", size: "2" })).toMatchObject({
        keys: asBytes(["a", "b"]),
        sizes: [10, 20],
      });
    }
  });

  test("may have one column, with spaces in it", async () => {
    expect((await read('url\n/a b\n"/b, c"\n/a b\n', { key: "url" })).keys).toEqual(asBytes(["/a b", "/b, c", "/a b"]));
  });

  test("joins several columns without confusing them", async () => {
    const [first, second, third] = (await read("a,b\nx,yz\nxy,z\nx,yz\n", { key: ["a", "b"] })).keys;
    expect([first === second, first === third]).toEqual([false, true]);
  });

  test("in TSV, a lone quote is part of the key", async () => {
    expect((await read('k\tn\n"a\t1\nb\t2\nc"\t3\n', { key: "k" })).keys).toEqual(asBytes(['"a', "b", 'c"']));
  });

  test("skips, by line, the rows that are short of something or out of step", async () => {
    const { sizes, skipped } = await read('k,n\n"two\nlines",1\n,2\nc,\nd,4,4\ne\nf,6\n', { key: "k", size: "n" });
    expect(sizes).toEqual([1, 6]);
    expect(skipped).toEqual([
      "4 has no key",
      "5 has no size",
      "6 does not have 2 columns",
      "7 does not have 2 columns",
    ]);
  });

  test.each([
    ["k,n\na,1\n", { key: "url" }, 'no column named "url"; its first row has "k", "n"'],
    ["k,n\na,1\n", { key: "3" }, "numbered from 1 to 2"],
    ["k,k\na,1\n", { key: "k" }, "give a number instead, 1 or 2"],
    [
      "k,n\na,1\nb,\x1b[2Jbig\n",
      { key: "k", size: "n" },
      'the size on line 3 must be a number from 0 to 2^53, got "\\u001b[2Jbig"',
    ],
    ["k,n\na,-1\n", { key: "k", cost: "n" }, "the cost on line 2 must be a number"],
    ["k,n\na,1.200\n", { key: "k", size: "n" }, 'line 2, "1.200", can be read in two ways'],
    ["k\tn\na\t1,200\n", { key: "k", cost: "n" }, 'line 2, "1,200", can be read in two ways'],
    ['k,n\na,1\n"b,2\nc,3\n', { key: "k" }, "the row on line 3 is not closed"],
  ])("%j with %j is refused", async (content, given, message) => {
    for (const chunk of [1, 1000]) await expect(read(content, { ...given, chunk })).rejects.toThrow(message);
  });

  test("--decimal settles a number that reads two ways", async () => {
    const costs = async (decimal) => (await read("k;n\na;1.200\n", { key: "k", cost: "n", decimal })).costs;
    expect([await costs("."), await costs(",")]).toEqual([[1.2], [1200]]);
  });
});

describe("JSON Lines", () => {
  test("gives nested and dotted fields, and skips other lines", async () => {
    const content = [
      '{"msg":"listening"}',
      '{"req":{"url":"/é"},"res.bytes":10,"ms":"1.5"}',
      '{"req":{"url":"/\\u00e9"},"res":{"bytes":20},"ms":0,"rate":NaN}',
      '{"req":{"url":"/b"},"res.bytes":null,"ms":1}',
      '{"req":{"url":"/cut',
    ].join("\n");
    expect(await read(content, { key: "req.url", size: "res.bytes", cost: "ms" })).toMatchObject({
      keys: ["/é", "/é"].map(fingerprint),
      sizes: [10, 20],
      costs: [1.5, 0],
      skipped: ["1 has no key", "4 has no size", "5 is not a JSON object"],
    });
  });

  test("keeps 64-bit ids apart", async () => {
    const ids = ["1234567890123456781", "1234567890123456782"];
    expect((await read(ids.map((id) => `{"id":${id}}`).join("\n"), { key: "id" })).keys).toEqual(ids.map(fingerprint));
  });

  test("refuses a field that no line has, and JSON that is not in lines", async () => {
    await expect(read('{"url":"/a"}', { key: "constructor" })).rejects.toThrow('the first lines have "url"');
    await expect(read('[\n{"url":"/a"},\n{"url":"/b"}\n]', { key: "url" })).rejects.toThrow("not one object a line");
  });
});

import { expect, test } from "vitest";
import { parseArguments } from "./arguments.js";

const MB = 2 ** 20;

test.each([
  ["log --sizes 30,10 20", [10, 20, 30], "entries"],
  ["-- --sizes 1_000 5 log --sizes 5", [5, 1000], "entries"],
  ["log --sizes 64MB,1.5gb 512 KiB", [MB / 2, 64 * MB, 1536 * MB], "bytes"],
  ["log --key url --size bytes --sizes 50000000,1MB", [MB, 50_000_000], "bytes"],
])("%s", (line, sizes, unit) => {
  expect(parseArguments(line.split(" "))).toMatchObject({ file: "log", sizes, unit });
});

test.each([
  ["log --sizes 1,000", 'got "000"'],
  ["log --sizes 10k", 'got "10k"'],
  ["log --sizes 1.5", 'got "1.5"'],
  ["log --sizes 16000001", "from 1 to 16000000"],
  ["log --sizes 100,1MB", "entries or bytes, but not both"],
  ["log --size 64MB", "write --sizes 64MB"],
  ["log --format xml", 'one of keys, access, csv, tsv, jsonl; got "xml"'],
  ["log --format keys --key 1", "cannot go with --key"],
  ["log other", "expected one file"],
])("%s is refused", (line, message) => {
  expect(() => parseArguments(line.split(" "))).toThrow(message);
});

import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import * as fs from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Cache } from "../index.js";
import { startScript } from "../testing/index.js";
import { loadFile, persist, saveFile } from "./index.js";

vi.mock("node:fs/promises", async (original) => {
  const real = await original();
  return { ...real, writeFile: vi.fn(real.writeFile) };
});

let folder;
let file;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "corbel-snapshot-"));
  file = join(folder, "cache.snapshot");
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

const holding = (value) => new Cache().set("key", value);

async function contents() {
  const cache = new Cache();
  await loadFile(cache, pathToFileURL(file));
  return cache;
}

describe("saveFile", () => {
  test("a new file is private, and an existing one keeps its mode", async () => {
    expect(await saveFile(holding(1), file)).toBe(1);
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
    fs.chmodSync(file, 0o644);
    await saveFile(holding(2), file);
    expect([fs.statSync(file).mode & 0o777, (await contents()).get("key")]).toEqual([0o644, 2]);
  });

  test("it writes through a link, and refuses what is not a file", async () => {
    const link = join(folder, "link");
    fs.symlinkSync("cache.snapshot", link);
    for (const value of [1, 2]) await saveFile(holding(value), link);
    expect([fs.lstatSync(link).isSymbolicLink(), (await contents()).get("key")]).toEqual([true, 2]);
    await expect(saveFile(holding(1), folder)).rejects.toThrow("not a regular file");
    await expect(saveFile(holding(1), join(folder, "no", "file"))).rejects.toMatchObject({ code: "ENOENT" });
  });

  test("an unencodable value or a full disk leaves the old snapshot and nothing else", async () => {
    await saveFile(holding("old"), file);
    await expect(saveFile(holding(Symbol()), file)).rejects.toThrow('whose key is "key"');
    writeFile.mockImplementationOnce(async (handle) => {
      await handle.write("part");
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
    });
    await expect(saveFile(holding("new"), file)).rejects.toMatchObject({ code: "ENOSPC" });
    expect([fs.readdirSync(folder), (await contents()).get("key")]).toEqual([["cache.snapshot"], "old"]);
  });

  test("of overlapping saves, the one called last stays", async () => {
    const slow = Cache.from(new Array(20_000).fill("slow").entries());
    await Promise.all([saveFile(slow, file), saveFile(holding("last"), file)]);
    expect([fs.readdirSync(folder), [...(await contents())]]).toEqual([["cache.snapshot"], [["key", "last"]]]);
  });

  test("processes killed while saving leave a whole snapshot, and their files do not pile up", async () => {
    const script = `import { Cache } from "@corbel/cache";
      import { saveFile } from "@corbel/cache/node";
      const cache = Cache.from(new Array(20_000).fill("value").entries());
      for (;;) console.log(await saveFile(cache, process.argv[1]));`;
    const temporaries = () => fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"));
    let leftBehind = 0;
    for (let round = 0; round < 2 || (leftBehind === 0 && round < 10); round++) {
      const children = [startScript(script, file), startScript(script, file)];
      const exits = children.map((child) => once(child, "exit"));
      await Promise.all(children.map((child) => once(child.stdout, "data")));
      await vi.waitUntil(() => temporaries().length > 0, { interval: 1, timeout: 20_000 });
      for (const child of children) child.kill("SIGKILL");
      for (const exit of exits) expect(await exit).toEqual([null, "SIGKILL"]);
      expect((await contents()).size).toBe(20_000);
      expect(temporaries().length).toBeLessThanOrEqual(2);
      leftBehind += temporaries().length;
    }
    fs.writeFileSync(join(folder, ".cache.snapshot.mine.tmp"), "");
    await saveFile(holding(1), file);
    expect([leftBehind > 0, temporaries()]).toEqual([true, [".cache.snapshot.mine.tmp"]]);
  });
});

describe("persist", () => {
  test("starts cold, saves on close, and starts warm", async () => {
    const first = await persist(holding(1), file);
    await Promise.all([first.close(), first[Symbol.asyncDispose]()]);
    const cache = new Cache();
    const second = await persist(cache, file, { interval: Infinity });
    expect([first.loaded, second.loaded, cache.get("key"), await second.flush()]).toEqual([0, 1, 1, 1]);
  });

  test("saves on its timer, in no request's context, reports a failure and tries again", async () => {
    const requests = new AsyncLocalStorage();
    const later = join(folder, "later", "file");
    const seen = [];
    const onError = () => seen.push(requests.getStore()) === 2 && fs.mkdirSync(join(folder, "later"));
    const persistence = await requests.run("first", () => persist(holding(1), later, { interval: 5, onError }));
    await vi.waitUntil(() => fs.existsSync(later), { timeout: 20_000 });
    await persistence.close();
    expect(seen).toEqual(["first", undefined]);
  });

  test("leaves out what cannot be encoded, says so, and does not bring deleted data back", async () => {
    const cache = new Cache().set("deleted", 1);
    const onError = vi.fn();
    const persistence = await persist(cache, file, { interval: Infinity, onError });
    await persistence.flush();
    cache.set("deleted", undefined).set("fresh", 2);
    for (let i = 0; i < 25; i++) cache.set(`odd ${i}`, Symbol());
    expect(await persistence.flush()).toBe(1);
    const messages = onError.mock.calls.map(([{ message }]) => message);
    expect([messages.length, messages[0], messages[10]]).toEqual([
      11,
      expect.stringContaining('"odd 0"'),
      expect.stringContaining("15 more"),
    ]);
    const next = new Cache();
    await loadFile(next, file);
    expect(next.toArray()).toEqual([["fresh", 2]]);
  });

  test("reports a missing folder at the start, and close can be tried again", async () => {
    const onError = vi.fn();
    const persistence = await persist(holding(1), join(folder, "later", "file"), { onError });
    expect(onError.mock.calls).toMatchObject([[{ code: "ENOENT" }]]);
    await expect(persistence.close()).rejects.toMatchObject({ code: "ENOENT" });
    fs.mkdirSync(join(folder, "later"));
    await persistence.close();
    expect(fs.readdirSync(join(folder, "later"))).toEqual(["file"]);
  });

  test.each(["", "someone else's data"])("leaves alone a file that holds %j", async (text) => {
    fs.writeFileSync(file, text);
    await expect(persist(holding(1), file, { interval: 1 })).rejects.toThrow(file);
    expect(fs.readFileSync(file, "utf8")).toBe(text);
  });

  test("does not keep the process alive", async () => {
    const script = `import { Cache } from "@corbel/cache";
      import { persist } from "@corbel/cache/node";
      await persist(new Cache(), process.argv[1], { interval: 1 });`;
    expect(await once(startScript(script, file), "exit")).toEqual([0, null]);
  });
});

import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { bytesEach } from "../../harness/measure.js";
import { BYTES, type Measurement, type Row } from "../../harness/suite.js";

const NAMES = 100_000;

function bytesForEachName(subscribe: (name: string, handler: () => void) => unknown): Promise<Measurement> {
  // As keys of an object, the names are already in the form in which a table will hold them.
  const names = Object.keys(Object.fromEntries(Array.from({ length: NAMES }, (_, n) => [`user.${n}`, n])));
  const handler = (): void => {};
  return bytesEach(NAMES, () => names.map((name) => subscribe(name, handler)));
}

async function gzippedBundle(statement: string): Promise<Measurement> {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    stdin: { contents: statement, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    // Without the workspace's `paths`, the package resolves to its build.
    tsconfigRaw: {},
    write: false,
  });
  return { value: gzipSync(outputFiles[0].contents, { level: 9 }).length };
}

export const sizeRows: Row[] = [
  {
    name: "memory for each subscribed name",
    unit: BYTES,
    target: { value: 600 },
    against: [],
    rounds: 1,
    note: "100,000 names with one handler each. What `subscribe` or `on` returns is kept, and counted.",
    contenders: {
      async corbel() {
        const bus = new (await import("@corbel/pubsub")).EventBus();
        return bytesForEachName((name, handler) => bus.subscribe(name, handler));
      },
      async eventemitter3() {
        const emitter = new (await import("eventemitter3")).EventEmitter();
        return bytesForEachName((name, handler) => emitter.on(name, handler));
      },
      async emittery() {
        const emitter = new (await import("emittery")).default();
        return bytesForEachName((name, handler) => emitter.on(name, handler));
      },
    },
  },
  {
    name: "a bundle of Topic alone, gzipped",
    unit: BYTES,
    target: { value: 5 * 1024 },
    against: [],
    rounds: 1,
    contenders: {
      corbel: () => gzippedBundle('export { Topic } from "@corbel/pubsub";'),
      eventemitter3: () => gzippedBundle('export { EventEmitter } from "eventemitter3";'),
      emittery: () => gzippedBundle('export { default } from "emittery";'),
    },
  },
];

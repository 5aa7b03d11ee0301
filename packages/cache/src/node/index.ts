export { type Codec, jsonCodec, structuredCodec } from "./codecs.js";
export { loadFile, saveFile } from "./files.js";
export { type Persistence, type PersistOptions, persist } from "./persist.js";
export { SnapshotError, type SnapshotErrorCode } from "./snapshot-error.js";
export { type LoadOptions, load, type SnapshotOptions, save } from "./streams.js";

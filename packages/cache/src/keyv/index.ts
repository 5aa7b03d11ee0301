export { type KeyvBackend, type KeyvStore, keyvStore } from "./keyv-store.js";

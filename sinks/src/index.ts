export { openStore } from "./stores/open-store.js";
export type { Store, StoreEntry } from "./stores/store.js";

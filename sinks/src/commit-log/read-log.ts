import type { Json } from "@windrow/core/json";
import type { Store } from "../stores/store.js";
import { listRecords, readRecord, type StoredRecord, unusableRecord } from "./commit-record.js";

/** The newest record of the log in the folder `log`. Safe beside a writer. */
export async function readNewestRecord<Summary>(
  store: Store,
  log: string,
): Promise<StoredRecord<Summary> | undefined> {
  for (;;) {
    const newest = (await listRecords(store, log)).at(-1);
    if (newest === undefined) return undefined;
    const record = await readRecord<Summary>(store, log, newest);
    if (record) return record;
  }
}

/** The records that make up the present state, oldest first. Safe beside a writer. */
export async function readChain<Summary>(
  store: Store,
  log: string,
): Promise<StoredRecord<Summary>[]> {
  const newest = await readNewestRecord<Summary>(store, log);
  if (!newest) return [];
  const chain: StoredRecord<Summary>[] = [];
  for (let number = newest.base; number < newest.number; number++) {
    const record = await readRecord<Summary>(store, log, number);
    if (!record) {
      const wasPruned = (await listRecords(store, log)).at(-1) !== newest.number;
      if (wasPruned) return readChain(store, log);
      throw unusableRecord(store, log, number, "missing");
    }
    chain.push(record);
  }
  return [...chain, newest];
}

export function applyChanges(
  state: Map<string, Json>,
  changes: Iterable<readonly [string, Json]>,
): void {
  for (const [key, value] of changes) {
    if (value === null) state.delete(key);
    else state.set(key, value);
  }
}

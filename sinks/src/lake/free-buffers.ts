import { MessageChannel } from "node:worker_threads";
import type { EncodedGroup } from "@windrow/formats/encoding";

/** What is transferred to a closed port is freed on the spot. */
const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Passes row groups on to a store, and frees each when it asks for the next. Left to the collector,
 * these buffers would cause a full collection every few windows.
 */
export async function* freeWritten(
  groups: Iterable<EncodedGroup> | AsyncIterable<EncodedGroup>,
): AsyncGenerator<EncodedGroup> {
  for await (const group of groups) {
    yield group;
    nowhere.postMessage(null, [group.bytes.buffer]);
  }
}

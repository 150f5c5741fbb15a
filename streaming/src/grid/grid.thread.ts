import type { RowsToBuffer } from "@windrow/core/columns";
import type { WindowSlice } from "@windrow/core/panes";
import type { PlaceKind } from "@windrow/core/places";
import { transferring } from "@windrow/core/pool";
import { encodeSlice, type PieceEncoding } from "@windrow/sinks/lake";
import { encodeByDay } from "./log/encode-readings.js";

export { ingest } from "./ingest/ingest-task.js";
export { replay } from "./log/replay-task.js";

export function encodeLog({ rows, places }: { rows: RowsToBuffer; places: PlaceKind }) {
  const groups = encodeByDay(rows, places);
  return transferring(
    groups,
    groups.map(({ encoded }) => encoded.bytes.buffer),
  );
}

export function mergeWindows({ slice, ...encoding }: PieceEncoding & { slice: WindowSlice }) {
  const pieces = encodeSlice(slice, encoding);
  return transferring(
    pieces,
    pieces.map(({ group }) => group.bytes.buffer),
  );
}

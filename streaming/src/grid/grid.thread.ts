import type { WindowSlice } from "@windrow/core/panes";
import { transferring } from "@windrow/core/pool";
import type { PartFormatName } from "@windrow/formats/encoding";
import { encodeWindow } from "@windrow/sinks/lake";

export { ingest } from "./ingest/ingest-task.js";
export { replay } from "./log/replay-task.js";

export function mergeGroup({ slice, format }: { slice: WindowSlice; format: PartFormatName }) {
  const group = encodeWindow(slice, format);
  return group && transferring(group, [group.bytes.buffer]);
}

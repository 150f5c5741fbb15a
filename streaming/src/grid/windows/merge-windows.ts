import { type PaneSet, sliceWindows, TileLister } from "@windrow/core/panes";
import { mapAhead } from "@windrow/core/pool";
import type { TimeRange } from "@windrow/core/time";
import { type PieceEncoding, sliceSizeOf, type WindowPiece } from "@windrow/sinks/lake";
import type { WorkerContext } from "../worker-context.js";

/** The windows at `starts`, merged and encoded by the workers. The panes must not change meanwhile. */
export async function* mergeWindows(
  { pool, depth, arena, idleListers }: WorkerContext,
  panes: PaneSet,
  starts: TimeRange,
  encoding: PieceEncoding,
): AsyncGenerator<WindowPiece> {
  const slices = sliceWindows(panes, starts, sliceSizeOf(encoding));
  const merged = mapAhead(slices, depth, async (makeSlice) => {
    const lister = idleListers.pop() ?? new TileLister(arena);
    const pieces = await pool.run("mergeWindows", { ...encoding, slice: makeSlice(lister) });
    idleListers.push(lister);
    return pieces;
  });
  for await (const pieces of merged) yield* pieces;
}

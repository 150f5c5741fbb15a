import code from "#kernels/merge-panes";
import { startKernel } from "../../kernel.js";
import type { Tile } from "./tile.js";

/** The most slots that the kernel merges at once. */
export const MAX_GROUP_SLOTS = 131_072;

/** Where each part of a result lies in a scratch block, and the size of that. */
type Offset = "MIN" | "MAX" | "VARIABILITY" | "COUNT" | "SLOT" | "ORIGIN" | "SCRATCH_BYTES";

/** All but a `Tile` are given by their byte addresses. */
export interface MergeKernel extends Record<Offset, WebAssembly.Global> {
  clearThinTile(tile: number): void;
  fillNarrowTile(tile: Tile, values: number): boolean;
  foldRows(tiles: number, slots: number, values: number, firstRow: number, endRow: number): number;
  widenTile(full: number, tile: Tile): void;
  mergeAsDoubles(scratch: number, tiles: number, runCount: number, paneCount: number): number;
  mergeAsDecimals(
    scratch: number,
    tiles: number,
    runCount: number,
    paneCount: number,
    scaleCode: number,
  ): number;
}

export function startMergeKernel(memory: WebAssembly.Memory): MergeKernel {
  return startKernel<MergeKernel>(code, { env: { memory } });
}

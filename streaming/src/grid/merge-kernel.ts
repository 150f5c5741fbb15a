import { startKernel } from "@windrow/core/kernel";
import code from "#kernels/merge";

/** The most rows that the kernel's columns hold. */
export const MAX_ROWS = 65_536;
/** The distance between those five columns. */
export const COLUMN_STRIDE = MAX_ROWS * 8 + 1088;

/** Tiles, rows and columns are given by their byte addresses. */
export interface MergeKernel {
  clearThinTile(tile: number): void;
  widenTile(full: number, thin: number): void;
  openRows(firstRow: number): void;
  mergeThinTile(firstRow: number, tile: number): void;
  mergeThreeThinTiles(firstRow: number, first: number, second: number, third: number): void;
  mergeFullTile(firstRow: number, tile: number): void;
  closeRows(columns: number, rowCount: number, firstSlot: number): number;
  fillVariability(columns: number, rowCount: number): void;
}

export function startMergeKernel(memory: WebAssembly.Memory): MergeKernel {
  return startKernel<MergeKernel>(code, { env: { memory } });
}

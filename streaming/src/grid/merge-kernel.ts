import { startKernel } from "@windrow/core/kernel";
import code from "#kernels/merge";

/** Tiles and columns are given by their byte addresses. */
export interface MergeKernel {
  clearTile(tile: number): void;
  mergeTile(into: number, from: number): void;
  appendRows(
    tile: number,
    firstSlot: number,
    columns: number,
    stride: number,
    rows: number,
  ): number;
  fillVariability(columns: number, stride: number, rowCount: number): void;
}

export function startMergeKernel(memory: WebAssembly.Memory): MergeKernel {
  return startKernel<MergeKernel>(code, { env: { memory } });
}

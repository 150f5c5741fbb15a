import type { DecimalColumn } from "@windrow/sinks/parts/part-format";
import { type MergeKernel, startMergeKernel } from "./merge-kernel.js";

/** For each run of `TILE_SLOTS` places in turn, its tile in each of a window's panes. */
export interface TileList {
  /** In the arena. */
  readonly address: number;
  readonly runCount: number;
  readonly paneCount: number;
}

/** A row for each place with readings. Its slot counts from the list's first place. */
export interface MergedRows<Values> {
  readonly slots: Int32Array;
  readonly min: Values;
  readonly max: Values;
  readonly variability: Values;
  readonly count: Values;
}

/** A scale that does not suit the values is given up at the first row that shows it. */
const SCALES = [1, 10, 100, 1000, 10_000];

/** Merges on this thread. Its rows are views of the scratch block, which the next merge reuses. */
export class TileMerger {
  private readonly kernel: MergeKernel;

  constructor(private readonly memory: WebAssembly.Memory) {
    this.kernel = startMergeKernel(memory);
  }

  asDoubles(scratchAt: number, { address, runCount, paneCount }: TileList) {
    const rowCount = this.kernel.mergeAsDoubles(scratchAt, address, runCount, paneCount);
    const { buffer } = this.memory;
    return this.rowsAt(scratchAt, rowCount, (at) => new Float64Array(buffer, at, rowCount));
  }

  /** Undefined if the values have too many digits, or lie too far apart. */
  asDecimals(scratchAt: number, tiles: TileList): MergedRows<DecimalColumn> | undefined {
    const { kernel } = this;
    const { address, runCount, paneCount } = tiles;
    for (const scale of SCALES) {
      const rowCount = kernel.mergeAsDecimals(scratchAt, address, runCount, paneCount, scale);
      if (rowCount < 0) continue;
      const { buffer } = this.memory;
      const origin = new Float64Array(buffer, scratchAt + kernel.ORIGIN.value, 1)[0]!;
      const rows = this.rowsAt(scratchAt, rowCount, (at) => new Uint16Array(buffer, at, rowCount));
      return {
        slots: rows.slots,
        min: { steps: rows.min, origin, scale },
        max: { steps: rows.max, origin, scale },
        variability: { steps: rows.variability, origin: 0, scale },
        count: { steps: rows.count, origin: 0, scale: 1 },
      };
    }
    return undefined;
  }

  private rowsAt<Values>(
    scratchAt: number,
    rowCount: number,
    view: (address: number) => Values,
  ): MergedRows<Values> {
    const { MIN, MAX, VARIABILITY, COUNT, SLOT } = this.kernel;
    return {
      slots: new Int32Array(this.memory.buffer, scratchAt + SLOT.value, rowCount),
      min: view(scratchAt + MIN.value),
      max: view(scratchAt + MAX.value),
      variability: view(scratchAt + VARIABILITY.value),
      count: view(scratchAt + COUNT.value),
    };
  }
}

import { threadId } from "node:worker_threads";
import type { DecimalColumn } from "../../columns/batches.js";
import { type MergeKernel, startMergeKernel } from "./merge-kernel.js";
import { MAX_SCALE_CODE } from "./tile.js";
import type { ArenaHandle } from "./tile-arena.js";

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

/** Merges on this thread. Its rows are views of its scratch block, which the next merge reuses. */
export class TileMerger {
  private readonly kernel: MergeKernel;
  private readonly memory: WebAssembly.Memory;
  private readonly scratchAt: number;

  constructor({ memory, scratchBlocks, owners }: ArenaHandle) {
    this.memory = memory;
    this.kernel = startMergeKernel(memory);
    const own = threadId + 1;
    const isOwn = (index: number) =>
      [0, own].includes(Atomics.compareExchange(owners, index, 0, own));
    const scratchAt = scratchBlocks.find((_block, index) => isOwn(index));
    if (scratchAt === undefined)
      throw new Error("A worker thread crashed, and took its memory along.");
    this.scratchAt = scratchAt;
  }

  asDoubles({ address, runCount, paneCount }: TileList) {
    const rowCount = this.kernel.mergeAsDoubles(this.scratchAt, address, runCount, paneCount);
    const { buffer } = this.memory;
    return this.rowsAt(rowCount, (at) => new Float64Array(buffer, at, rowCount));
  }

  /** Undefined if the values have too many digits, or lie too far apart. */
  asDecimals(tiles: TileList): MergedRows<DecimalColumn> | undefined {
    const { kernel, scratchAt } = this;
    const { address, runCount, paneCount } = tiles;
    // A scale that does not suit the values is given up at the first row that shows it.
    for (let scaleCode = 1; scaleCode <= MAX_SCALE_CODE; scaleCode++) {
      const rowCount = kernel.mergeAsDecimals(scratchAt, address, runCount, paneCount, scaleCode);
      if (rowCount < 0) continue;
      const scale = 10 ** (scaleCode - 1);
      const { buffer } = this.memory;
      const origin = new Float64Array(buffer, scratchAt + kernel.ORIGIN.value, 1)[0]!;
      const rows = this.rowsAt(rowCount, (at) => new Uint16Array(buffer, at, rowCount));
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

  private rowsAt<Values>(rowCount: number, view: (address: number) => Values): MergedRows<Values> {
    const { scratchAt } = this;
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
